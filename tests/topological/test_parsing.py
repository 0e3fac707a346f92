import math

import pytest

from tests.topological.support import best, count, grammar_of, parse
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.core.words import split_tokens
from twintree.topological.engine import load

ROW = "start row s\npheno row -> f+\nlink f -> x | y\nword a = x\nword b = y\n"
RELATIVE = "Wir haben einen Mann getroffen , der in Bremen wohnt ."


@pytest.fixture(scope="module")
def german():
    return load(read_grammar(shipped("grammars") / "german"))


def positions(tree):
    return sorted(leaf.position for leaf in tree.leaves())


def test_recursive_rules_give_every_bracketing():
    grammar = grammar_of(ROW + "tecto s => s s\ntecto s -> x")
    assert [count(grammar, "a " * length) for length in range(1, 8)] == [1, 1, 2, 5, 14, 42, 132]


def test_a_cycle_of_unary_rules_counts_as_endless_and_still_has_a_best_tree():
    grammar = grammar_of(ROW + "tecto s -> s\ntecto s => x y")
    assert count(grammar, "a b") == math.inf
    assert positions(best(parse(grammar, "a b")).views[1].tree) == [0, 1]


def test_both_trees_are_needed():
    grammar = grammar_of(ROW.replace("f+", "f f") + "tecto s -> x+")
    assert [count(grammar, words) for words in ("a a", "a a a", "a b")] == [1, 0, 0]


def test_a_soft_constraint_costs_and_does_not_forbid():
    grammar = grammar_of(ROW + "tecto s -> x y ; 1 < 2 else +1.5")
    assert best(parse(grammar, "a b")).costs() == {}
    assert best(parse(grammar, "b a")).costs() == {"order": 1.5}


def test_punctuation_is_in_no_field_and_may_be_required():
    marks = 'mark comma +2 = ","\ntecto s -> x y\n'
    assert best(parse(grammar_of(ROW + marks), "a , b")).costs() == {"punctuation": 2}
    grammar = grammar_of(ROW + marks + "pause before f = comma none never")
    assert (count(grammar, "a , b ."), count(grammar, "a b .")) == (1, 0)
    assert dict(best(parse(grammar, "a , b .")).extras)["fields"] == ("f", "_", "f", "_")


def test_a_free_mark_excuses_a_missing_mark_but_not_a_forbidden_one():
    marks = 'mark colon +2 = ":"\nmark quote = "»"\ntecto s -> x y\n'
    grammar = grammar_of(ROW + marks + "pause before f = quote colon never none never")
    assert [count(grammar, text) for text in ("a b", "a » b", "a : » b")] == [0, 1, 0]


def test_fallback_rules_stay_outside_the_count():
    grammar = grammar_of(ROW + "tecto s => x y\nfallback tecto s => y x")
    result = parse(grammar, "b a")
    assert (count(grammar, "b a"), result.level) == (0, "fragments")
    assert best(result).views[1].tree.label == "s"


def test_a_rule_can_be_switched_off():
    grammar = grammar_of(ROW + "tecto s => x y\ntecto +9 s -> x y")
    assert best(parse(grammar, "a b", weights={"tecto s => x y": math.inf})).cost == 9
    assert parse(grammar, "a b", weights={"word a = x": math.inf}).level == "fragments"


def test_an_extraposed_relative_crosses_branches_to_reach_its_noun(german):
    result = parse(german, RELATIVE)
    derivation = best(result)
    pheno, tecto = (view.tree for view in derivation.views)
    assert (
        " ".join(dict(derivation.extras)["fields"]) == "VF LK MF MF RK _ NF-LK NF-MF NF-MF NF-RK _"
    )
    assert [leaf.position for leaf in pheno.leaves()] == [0, 1, 2, 3, 4, 6, 7, 8, 9]
    yields = {(node.label, *positions(node)) for node in tecto.walk()}
    assert {("OBJ:npx", 2, 3, 6, 7, 8, 9), ("VERB:vc", 1, 4)} <= yields
    assert derivation.cost == pytest.approx(result.forest.best_cost)
    ids = [node.id for tree in (pheno, tecto) for node in tree.walk()]
    assert len(ids) == len(set(ids))
    assert {step.rule for step in derivation.steps} <= set(german.rules())


def test_the_pruned_search_finds_the_best_of_all_derivations(german):
    for sentence in (RELATIVE, "Den Kindern hat die Geschichte des Königs gut gefallen ."):
        pruned, exact = (parse(german, sentence, exact=flag).forest for flag in (False, True))
        assert pruned.best_cost == pytest.approx(exact.best_cost)


def test_the_chart_has_readable_items_of_both_kinds(german):
    items = {(str(node.item), node.start, node.end) for node in parse(german, RELATIVE).chart()}
    assert ("relative-clause (pheno)", 6, 10) in items
    assert any(text.startswith("vc[") and text.endswith("with gaps") for text, _, _ in items)


def test_a_faulty_clause_keeps_its_fields(german):
    result = parse(german, "Die Kinder hat den Ball gefunden .")
    assert result.level == "fragments"
    assert " ".join(dict(best(result).extras)["fields"]) == "VF VF LK MF MF RK _"


@pytest.mark.parametrize("sentence", ["", "?!", "Xq " * 30, "日本語 😀 \ud800x", "der " * 250])
def test_an_answer_always_comes(german, sentence):
    derivation = best(parse(german, sentence))
    assert len(dict(derivation.extras)["fields"]) == len(sentence.split())


@pytest.mark.parametrize("items", [0, 50, 400, 1500])
def test_an_answer_comes_when_the_budget_runs_out(german, items):
    result = german.parse(split_tokens(RELATIVE), Budget(items), Options())
    for view in result.derivation(next(best_first(result.forest))).views:
        assert positions(view.tree) == [0, 1, 2, 3, 4, 6, 7, 8, 9]


def test_counting_refuses_a_sentence_past_the_limit(german):
    with pytest.raises(TwintreeError, match="200 words"):
        count(german, "der " * 201)


def test_unlisted_words_are_tagged(german):
    derivation = best(parse(german, "Den Flurbanz hat der Knorzer gestern verplompft ."))
    assert dict(derivation.extras)["functions"][:5] == ("OBJ", "OBJ", "VERB", "SUBJ", "SUBJ")


def test_the_fields_of_real_text(german, shared):
    rows = (shared / "corpora/german-fields.dev.tsv").read_text("utf-8").splitlines()[::3]
    right = []
    for sentence, paths in (row.split("\t") for row in rows):
        found = dict(best(parse(german, sentence)).extras)["fields"]
        pairs = zip(paths.split(), found, strict=True)
        right += [a.split("-")[-1] == b.split("-")[-1] for a, b in pairs if a != "_"]
    assert sum(right) / len(right) >= 0.88


def test_marks_at_the_ends_of_a_region_are_charged_once():
    marks = 'mark open = "("\nmark stop = "." "?"\nmark query = "?"\ntecto s -> x y\n'
    ends = "pause opening row = edge open +1\npause closing row = query stop +2 none never"
    grammar = grammar_of(ROW + marks + ends)
    costs = [best(parse(grammar, text)).costs() for text in ("a b ?", "( a b .")]
    assert costs == [{}, {"punctuation": 2}]
    assert parse(grammar, "a b .").forest.best_cost == 2
    assert (count(grammar, "a b ?"), count(grammar, "a b")) == (1, 0)


def test_a_field_may_need_a_mark_before_it_although_it_comes_first():
    grammar = grammar_of(ROW + 'mark open = "("\ntecto s -> x y\npause opening f = open none never')
    assert (count(grammar, "( a ( b"), count(grammar, "a ( b")) == (1, 0)


@pytest.mark.parametrize(
    "rules",
    [
        "tecto s => x (x | fallback y)",
        "tecto s => x x\nword b = z | fallback x",
        "tecto s => x (x | z)\nword b = z\nlink f -> x | fallback z",
    ],
)
def test_a_fallback_alternative_stays_outside_the_count(rules):
    grammar = grammar_of(ROW + rules)
    assert (count(grammar, "a a"), count(grammar, "a b")) == (1, 0)
    assert best(parse(grammar, "a b")).views[1].tree.label == "s"


def test_a_clause_keeps_its_functions_beside_a_faulty_afterthought(german):
    result = parse(german, "Das hatte niemand erwartet , am wenigsten ich .")
    assert dict(best(result).extras)["functions"][:3] == ("OBJ", "VERB", "SUBJ")
