import math

import pytest

from tests.tree_pairs.grammars import grammar_of, parse, texts, translations
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.sources import SourceFile

SLEEPS = """
ignore , .
pair sleeps  (S NP!1 (VP@2 schläft)) = (S NP!1 (VP@2 sleeps) .)
template noun open (NP Det!1 (N@2 <>)) = (NP Det!1 (N@2 <>))
words noun
    Hund = dog
    Hund = hound [cost=1]
template article (Det <>) = (Det <>)
words article
    der = the
template adjective open (N@1 <> N*) = (N@1 <> N*)
words adjective
    alte = old
pair often (VP VP* sehr oft) = (VP often VP*)
"""


def best(result):
    return result.derivation(next(best_first(result.forest)))


def leaves(view):
    return " ".join(leaf.label for leaf in view.tree.leaves())


def test_weights_rank_the_translations_and_the_user_can_change_them():
    grammar = grammar_of(SLEEPS)
    assert translations(grammar, "der Hund schläft") == ["the dog sleeps .", "the hound sleeps ."]
    weights = {"noun: Hund = dog": 2.0}
    assert translations(grammar, "der Hund schläft", weights=weights)[0] == "the hound sleeps ."
    assert best(parse(grammar, "der Hund schläft", weights={"pair sleeps": 2.0})).cost == 2.0


def test_links_on_one_node_apply_innermost_first_on_each_side():
    grammar = grammar_of("""
pair host (S@1@2 x) = (S@2@1 x)
pair a (S S* a) = (S S* A)
pair b (S S* b) = (S S* B)""")
    assert translations(grammar, "x a b") == ["x B A"]
    assert translations(grammar, "x a") == ["x A", "x A"]
    assert translations(grammar, "x a b a") == []


def test_adjunction_can_part_the_top_and_bottom_of_a_node():
    grammar = grammar_of("""
pair go (S he (VP@1[top.finite=yes bottom.finite=no] go)) = (S il (VP@1 partir))
pair must (VP[finite=yes] must VP*[finite=no]) = (VP doit VP*)""")
    assert translations(grammar, "he must go") == ["il doit partir"]
    assert translations(grammar, "he go") == []


def test_a_unary_cycle_counts_as_infinite_and_still_translates():
    grammar = grammar_of("pair a (S a) = (S b)\npair loop (S S!1) = (S c S!1)")
    result = parse(grammar, "a", exact=True)
    assert result.forest.count() == math.inf
    assert texts(result)[0] == "b"


def test_the_three_levels():
    grammar = grammar_of(SLEEPS)
    sentence = "der alte Hund schläft sehr oft ."
    levels = [parse(grammar, sentence, ceiling=level) for level in ("words", "fragments", "full")]
    assert [result.level for result in levels] == ["words", "fragments", "full"]
    assert texts(levels[0])[0] == "the old dog sleeps often ."
    assert texts(levels[2])[0] == "the old dog often sleeps ."


def test_fragments_keep_unknown_words_and_the_source_punctuation():
    result = parse(grammar_of(SLEEPS), "der Hund schläft , bellt sehr oft .")
    derivation = best(result)
    assert (result.level, texts(result)[0]) == ("fragments", "the dog sleeps , bellt often .")
    assert [word.text for word in derivation.words if "unknown" in word.tags] == ["bellt"]
    assert "bellt" in result.notes[0]
    assert derivation.cost == result.forest.best_cost


@pytest.mark.parametrize("items", [0, 5, 12, 20])
def test_an_interrupted_parse_answers_with_what_it_has(items):
    result = parse(grammar_of(SLEEPS), "der alte Hund schläft", Budget(items))
    assert result.level != "full"
    assert texts(result)[0] == "the old dog sleeps"


def test_a_derivation_has_four_linked_views_and_true_places():
    result = parse(grammar_of(SLEEPS), "der Hund , schläft sehr oft")
    derivation = best(result)
    source, target, steps, _ = derivation.views
    assert [leaf.position for leaf in source.tree.leaves()] == [0, 1, 3, 4, 5]
    assert leaves(target) == "the dog often sleeps ."
    assert [node.label for node in steps.tree.children] == ["α noun: Hund (1)", "β often (2)"]
    assert [word.sources for word in derivation.words[:3]] == [(0,), (1,), (4, 5)]
    ids = [node.id for view in derivation.views for node in view.tree.walk()]
    assert len(set(ids)) == len(ids)
    assert {end for link in derivation.links for end in (link.first, link.second)} <= set(ids)
    dog = derivation.steps[target.tree.leaves()[1].step]
    assert (dog.rule.text, dog.rule.place.line, dog.start, dog.end) == ("Hund = dog", 6, 0, 2)
    assert {"NP", "Det", "S", "VP around VP*"} == {str(node.item) for node in result.chart()}


def test_stages_add_one_adjunction_at_a_time():
    result = parse(grammar_of(SLEEPS), "der alte Hund schläft sehr oft")
    stages = result.stages(next(best_first(result.forest)))
    assert [leaves(stage.derivation.views[1]) for stage in stages] == [
        "the dog sleeps .",
        "the dog often sleeps .",
        "the old dog often sleeps .",
    ]
    assert stages[1].caption == "β often adjoins at VP (2) of α sleeps"


SECTIONS = """
pair base (S@1 x) = (S@1 y)
section loud
pair loud (S S* !) = (S S*)
section quiet
pair quiet (S S* -) = (S S* hush)
pair one-way (S S* ~) => (S S*)
"""


def test_sections_choose_pairs():
    grammar = grammar_of(SECTIONS)
    assert translations(grammar, "x !") == ["y"]
    assert translations(grammar, "x !", sections=frozenset({"quiet"})) == []
    with pytest.raises(TwintreeError, match="Did you mean 'quiet'"):
        parse(grammar, "x", sections=frozenset({"quite"}))


def test_reversing_names_the_empty_trees_that_prevent_it():
    grammar = grammar_of(SECTIONS, reverse=True)
    assert translations(grammar, "y hush", sections=frozenset({"quiet"})) == ["x -"]
    with pytest.raises(TwintreeError, match=r"test.trees:4:1: pair loud\n.*reversed: quiet"):
        parse(grammar, "y")


DYNAMIC = """
dynamic d
pair top (S (V@d v) N!1 N!2) = (S V N!1 N!2)
template n (N <>) = (N@d[gender=?gender] <>)
words n
    m = M [gender=m]
    f = F [gender=f]
pair any (V any V*) = (N ANY N*)
pair his (V his V*) = (N HIS N*[gender=m])
pair own (V@d own V*) = (N@d OWN N*)
"""


def test_a_dynamic_link_reaches_each_pair_in_the_derivation_that_agrees():
    grammar = grammar_of(DYNAMIC)
    assert sorted(translations(grammar, "any v m f")) == ["V ANY M F", "V M ANY F"]
    assert translations(grammar, "his v f m") == ["V F HIS M"]
    assert translations(grammar, "his v f f") == []


def test_a_dynamic_end_is_used_once_and_the_target_stays_a_tree():
    assert sorted(translations(grammar_of(DYNAMIC), "own own v m f")) == [
        "V M OWN OWN F",
        "V OWN M OWN F",
        "V OWN M OWN F",
        "V OWN OWN M F",
    ]


def test_the_dynamic_search_obeys_the_budget():
    budget = Budget(5000)
    result = parse(grammar_of(DYNAMIC), "own " * 14 + "v m f", budget)
    assert budget.stopped == "work"
    assert budget.spent < 5200
    assert texts(result)[0] if result.level == "full" else result.notes


def test_a_word_pair_becomes_an_anchor_and_outranks_the_shipped_one():
    grammar = grammar_of(SLEEPS)
    lines = "Kater=tomcat\nHund = pooch\nnoun: Bär = bear\nder Wolf = the wolf\nto see * = *\n"
    (fault,) = grammar.set_personal([SourceFile("mine.patterns", lines, "personal")])
    assert (fault.place.line, fault.place.column) == (5, 8)
    for german, english in [("Kater", "tomcat"), ("Hund", "pooch"), ("Wolf", "wolf")]:
        assert translations(grammar, f"der {german} schläft")[0] == f"the {english} sleeps ."
    assert translations(grammar, "der Bär Hund schläft") == []
    assert grammar.understand("greise = old").summary == "anchors adjective"
    grammar.set_personal([])
    assert translations(grammar, "der Kater schläft") == []


def test_personal_pairs_replace_by_name_and_faulty_ones_are_skipped():
    grammar = grammar_of(SLEEPS)
    text = "pair sleeps (S NP!1 schläft) = (S NP!1 naps)\npair often (VP VP* oft) = (VP often)"
    (fault,) = grammar.set_personal([SourceFile("mine.trees", text, "personal")])
    assert fault.place.line == 2
    assert translations(grammar, "der Hund schläft")[0] == "the dog naps"


def test_check_finds_slips():
    text = SLEEPS + "pair bark (S NPP!1[nmu=sg] bellt) = (S NPP!1 barks)\npair lost (T a) = (T b)\n"
    messages = "\n".join(map(str, grammar_of(text + "words noun\n  Hund = dog").check()))
    for expected in (
        "Did you mean 'NP'",
        "feature 'nmu'",
        "use 'lost'",
        "repeats what test.trees:6",
    ):
        assert expected in messages
    assert grammar_of(SLEEPS).check() == []
