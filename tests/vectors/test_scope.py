import math
import re

import pytest

from tests.vectors.support import grammar_of, readings
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.core.words import split_tokens
from twintree.vectors.engine import load

PAPER = "Every man thinks some official said some Norwegian arrived"


@pytest.fixture(scope="module")
def scope():
    return load(read_grammar(shipped("grammars") / "scope"))


def parse(grammar, sentence, budget=None, **options):
    return grammar.parse(split_tokens(sentence), budget or Budget.unlimited(), Options(**options))


def chain(quantifiers):
    return "every man thinks " * (quantifiers - 1) + "some woman arrived"


def unbound(formula):
    scopes, free, binding = [None], set(), None
    words = formula.split()
    for before, word in zip(["", *words], words, strict=False):
        if before in ("∀", "∃"):
            binding = word
        elif word == "(":
            scopes.append(binding)
            binding = None
        elif word == ")":
            scopes.pop()
        elif re.fullmatch(r"[u-z]\d*", word) and word not in scopes:
            free.add(word)
    return free


def test_the_papers_sentence_has_six_closed_readings_in_four_groups(scope):
    formulas = readings(scope, PAPER)
    assert len(formulas) == formulas.total() == 6
    assert not any(map(unbound, formulas))
    assert unbound("∀ x ( man ( x ) → see ( x , y ) )") == {"y"}
    grouped = parse(scope, PAPER)
    assert grouped.notes == ("6 readings in 4 groups.",)
    extras = [dict(grouped.derivation(choice).extras) for choice in best_first(grouped.forest)]
    assert sorted(len(found.get("group", "1")) for found in extras) == [1, 1, 2, 2]


def test_groups_are_the_readings_up_to_the_order_of_like_neighbours(scope):
    sentence = "every spy thinks a guard knows no clerk showed some visitor every letter"

    def prefix(formula):
        runs = []
        for negated, sign, name in re.findall(r"(¬ )?([∀∃]) (\w)", formula):
            kind = name if negated else sign
            if not runs or runs[-1][0] != kind:
                runs.append((kind, set()))
            runs[-1][1].add(name)
        return tuple(frozenset(names) for _, names in runs)

    groups = [prefix(formula) for formula in readings(scope, sentence, exact=False).elements()]
    assert len(groups) == len(set(groups))
    assert set(groups) == set(map(prefix, readings(scope, sentence)))


@pytest.mark.parametrize("quantifiers", [1, 2, 4, 8])
def test_a_factorial_of_readings_fits_an_exponential_forest(scope, quantifiers):
    forest = parse(scope, chain(quantifiers), exact=True).forest
    assert forest.count() == math.factorial(quantifiers)
    assert len(forest.nodes) < 40 + 12 * quantifiers * 2**quantifiers


def test_past_the_budget_the_order_of_the_sentence_still_comes(scope):
    result = parse(scope, chain(18), Budget(items=5000))
    formula = " ".join(word.text for word in result.words(next(best_first(result.forest))))
    assert result.level == "full"
    assert "budget" in result.notes[0]
    assert re.findall(r"[∀∃] (\w+)", formula)[:8] == ["x", "y", "z", "u", "v", "w", "x1", "y1"]
    assert not unbound(formula)


def test_a_derivation_has_both_trees_their_links_and_the_shared_tree(scope):
    result = parse(scope, "Every man , admires some woman .")
    for choice in best_first(result.forest):
        derivation = result.derivation(choice)
        source, target, shared = (view.tree for view in derivation.views)
        assert [leaf.position for leaf in source.leaves()] == [0, 1, 3, 4, 5]
        assert [leaf.label for leaf in target.leaves()] == [w.text for w in derivation.words]
        assert [node.label for node in shared.walk()] == [
            "admires",
            "Every",
            "man",
            "some",
            "woman",
        ]
        nodes = {node.id: node for view in derivation.views for node in view.tree.walk()}
        dominance = [link for link in derivation.links if link.kind == "dominance"]
        assert len(dominance) == 2
        assert all(nodes[link.second] in nodes[link.first].walk() for link in dominance)
        assert derivation.cost == pytest.approx(choice.cost)
    assert ("NP of 'some' (2 productions)", 4, 6) in {
        (str(node.item), node.start, node.end) for node in result.chart()
    }


def test_an_answer_always_comes(scope):
    result = parse(scope, "zzz every man arrived")
    derivation = result.derivation(next(best_first(result.forest)))
    assert result.level == "fragments"
    assert [word.text for word in derivation.words[:3]] == ["zzz", "∀", "x"]
    assert "unknown" in derivation.words[0].tags
    assert parse(scope, "zzz").level == "words"
    assert parse(scope, "").forest


def test_a_rule_can_be_switched_off(scope):
    weights = {"vector universal": math.inf}
    assert parse(scope, PAPER, exact=True, weights=weights).forest.count() == 0
    assert parse(scope, PAPER, weights=weights).level != "full"


def test_a_quantifier_inside_a_restriction_is_not_grouped_away():
    grammar = grammar_of("""start S = F
vector all commutes universal
  source * NP -> all NP:1
  target F -> all $ T:1 F^>*
  target * T -> $
vector each commutes universal
  source * NP -> each
  target F -> each $ F^>*
  target * T -> $
vector go
  source * S -> NP:1 go
  target * F -> go T:1
""")
    assert list(readings(grammar, "all each go", exact=False)) == ["each y all x y go x"]
