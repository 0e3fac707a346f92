"""The chart parser against the paper's definition, applied by trying every split."""

from functools import cache
from itertools import islice
from typing import NamedTuple

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.patterns.conftest import toy
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.words import split_tokens

CATEGORIES = "SXY"
NO_PREFERENCES = "%start S\n%cost heads: 0\n%cost words: 0\n%cost steps: 0\n%agreement n: sg, pl\n"


class Daughter(NamedTuple):
    name: str
    test: str = ""
    head: str = ""
    agrees: bool = False


class Rule(NamedTuple):
    mother: str
    daughters: tuple
    head: int | None
    sets: str
    order: tuple
    cost: int


@st.composite
def rules(draw):
    phrases = st.builds(
        Daughter,
        st.sampled_from(CATEGORIES),
        st.sampled_from(["", "", "", "+f", "-f"]),
        st.sampled_from(["", "", "", "a"]),
        st.booleans(),
    )
    words = st.sampled_from([Daughter("a"), Daughter("b")])
    daughters = tuple(draw(st.lists(words | phrases, max_size=3)))
    return Rule(
        draw(st.sampled_from(CATEGORIES)),
        daughters,
        draw(st.integers(0, len(daughters) - 1)) if daughters else None,
        draw(st.sampled_from(["", "", "+f", "-f", "+sg", "+pl"])),
        tuple(draw(st.permutations(range(len(daughters))))),
        draw(st.integers(0, 3)),
    )


def written(number, rule):
    source = [
        f"{one.head}:" * bool(one.head) + f"{one.name}:{link}{one.test}" + "*n" * one.agrees
        if one.name.isupper()
        else f"{one.name}:{link}"
        for link, one in enumerate(rule.daughters, 1)
    ]
    target = [
        f"{rule.daughters[index].name}:{index + 1}"
        for index in rule.order
        if rule.daughters[index].name.isupper()
    ]
    mother = rule.mother + ("" if rule.head is None else f":{rule.head + 1}") + rule.sets
    return f"{' '.join(source)} -> {mother} <- r{number} {' '.join(target)} {{cost {rule.cost}}}"


class EndlessError(Exception):
    pass


def derivations(grammar, words):
    """Each derivation of S as its cost and its target words."""
    open_items = set()

    @cache
    def phrases(category, start, end):
        if (category, start, end) in open_items:
            raise EndlessError
        open_items.add((category, start, end))
        found = [
            phrase
            for number, rule in enumerate(grammar)
            if rule.mother == category
            for parts in sequences(rule.daughters, start, end)
            if (phrase := build(number, rule, parts))
        ]
        open_items.remove((category, start, end))
        return found

    def shortest(daughters):
        return sum(one.name not in nullable for one in daughters)

    def sequences(daughters, start, end):
        if not daughters:
            return [()] if start == end else []
        first, rest = daughters[0], daughters[1:]
        found = []
        for middle in range(start + shortest([first]), end - shortest(rest) + 1):
            if first.name.isupper():
                heads = phrases(first.name, start, middle)
            else:
                heads = [(0, (), first.name, set())] * (words[start:middle] == [first.name])
            if heads:
                found += [(one, *more) for one in heads for more in sequences(rest, middle, end)]
        return found

    nullable = set()
    for _ in CATEGORIES:
        nullable |= {rule.mother for rule in grammar if not shortest(rule.daughters)}
    return sorted((cost, text) for cost, text, _, _ in phrases("S", 0, len(words)))


def build(number, rule, parts):
    numbers = {"sg", "pl"}
    for wanted, (_, _, head, features) in zip(rule.daughters, parts, strict=True):
        if wanted.head not in ("", head) or wanted.test == ("-f" if "f" in features else "+f"):
            return None
        if wanted.agrees and features - {"f"}:
            numbers &= features
    if not numbers:
        return None
    _, _, head, features = (0, (), "", set()) if rule.head is None else parts[rule.head]
    phrasal_head = rule.head is not None and rule.daughters[rule.head].name.isupper()
    if len(numbers) == 1 and (not phrasal_head or rule.daughters[rule.head].agrees):
        features = features | numbers
    if rule.sets in ("+sg", "+pl"):
        features = features & {"f"}
    if rule.sets:
        features = features | {rule.sets[1:]} if rule.sets[0] == "+" else features - {"f"}
    text = (f"r{number}", *(word for index in rule.order for word in parts[index][1]))
    return rule.cost + sum(part[0] for part in parts), text, head, features


@settings(max_examples=250)
@given(st.lists(rules(), min_size=2, max_size=6), st.lists(st.sampled_from("ab"), max_size=4))
def test_counts_costs_and_translations_agree(extra, words):
    grammar = [
        Rule("S", (Daughter("X"), Daughter("S")), 1, "", (1, 0), 1),
        Rule("S", (Daughter("b"),), 0, "+pl", (0,), 0),
        Rule("X", (Daughter("a"),), 0, "+f", (0,), 0),
        *extra,
    ]
    try:
        expected = derivations(grammar, words)
    except EndlessError:
        assume(False)
    assume(len(expected) < 300)
    loaded = toy(NO_PREFERENCES + "\n".join(written(*rule) for rule in enumerate(grammar)))
    parse = loaded.parse(split_tokens(" ".join(words)), Budget(), Options(exact=True))
    assert parse.forest.count() == len(expected)
    choices = list(islice(best_first(parse.forest), 301))
    assert [choice.cost for choice in choices] == pytest.approx([cost for cost, _ in expected])
    texts = [tuple(word.text for word in parse.words(choice)) for choice in choices]
    assert sorted(texts) == sorted(text for _, text in expected)
