"""What is computed on the packed forest, against a plain list of all its derivations."""

import math

from hypothesis import given
from hypothesis import strategies as st

from tests.debugging.support import cfg
from twintree.core.best_first import best_first
from twintree.debugging.readings import Readings
from twintree.debugging.subject import parsed
from twintree.debugging.survey import Survey, fact_of, facts_of

GRAMMAR = "S -> S S | S A S | A | B\nA -> 'a' | 'b' | B 'a'\nB -> 'a' | 'b' 'b'\n"
SENTENCES = st.lists(st.sampled_from("ab"), min_size=1, max_size=4).map(" ".join)


@given(SENTENCES, st.lists(st.tuples(st.integers(0, 50), st.booleans()), max_size=4))
def test_each_decision_leaves_exactly_the_derivations_that_agree(sentence, clicks):
    subject = cfg(GRAMMAR)
    left = [facts_of(choice) for choice in best_first(parsed(subject, sentence)[1].forest)]
    readings, decisions = Readings(subject, sentence), {}
    for number, wanted in [*clicks, (0, True)]:
        found = readings.narrow(decisions)
        assert found.count == len(left)
        assert bool(found.discriminants) == (len(left) > 1)
        for one in found.discriminants:
            assert 0 < one.count == sum(one.key in facts for facts in left) < len(left)
        if found.discriminants:
            key = found.discriminants[number % len(found.discriminants)].key
            decisions[key] = wanted
            left = [facts for facts in left if (key in facts) == wanted]


@given(SENTENCES)
def test_the_survey_finds_the_cheapest_derivation_with_each_use(sentence):
    forest = parsed(cfg(GRAMMAR), sentence)[1].forest
    cheapest, found = {}, {}
    for choice in best_first(forest):
        for fact in facts_of(choice):
            cheapest.setdefault(fact, choice.cost)
    survey = Survey(forest)
    for way in [way for way in survey.ways() if way.edge[0]]:
        fact, choice = fact_of(way.node, way.edge[0]), survey.through(way)
        assert fact in facts_of(choice)
        assert math.isclose(choice.cost, forest.best_cost + way.margin)
        found[fact] = min(found.get(fact, math.inf), choice.cost)
    assert found.keys() == cheapest.keys()
    assert all(math.isclose(found[fact], cheapest[fact]) for fact in found)


def test_millions_of_derivations_come_down_to_one():
    readings, decisions = Readings(cfg("S -> S S | 'a'\n"), "a " * 16), {}
    found = readings.narrow(decisions)
    assert found.count == 9_694_845
    while found.discriminants:
        decisions[found.discriminants[-1].key] = True
        found = readings.narrow(decisions)
    assert found.count == 1
    assert len(decisions) < 16
