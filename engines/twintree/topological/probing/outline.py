"""A topological grammar seen whole: its categories, random sentences and shadowed lines."""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from twintree.core.diagnostics import Diagnostic
from twintree.core.outline import Outline, Production, shadowed
from twintree.core.rules import Rule
from twintree.topological.categories import Description
from twintree.topological.model import ANY_WORD, Linkage, PhenoRule, TopologicalGrammar

_CHANCE_OF_AN_OPTIONAL_FIELD = 0.1
_MOST_REGIONS = 20


def outline(grammar: TopologicalGrammar) -> Outline:
    """Regions and fields, down to the categories of words."""
    productions = [
        Production(
            rule.rule,
            rule.region,
            tuple((part.field,) for part in rule.descriptors if not part.optional),
            tuple(part.field for part in rule.descriptors if part.optional),
        )
        for rule in grammar.pheno_rules
    ]
    given: set[str] = set()
    for line in _linkages(grammar):
        names = (
            (line.content,)
            if isinstance(line.content, str)
            else tuple(f"[{n}]" for n in line.content.names)
        )
        given.update(name for name in names if name not in grammar.regions)
        productions.append(Production(line.rule, line.field, (names,)))
    return Outline((grammar.start_region,), tuple(productions), frozenset(given))


def built(grammar: TopologicalGrammar) -> set[str]:
    """The categories that some word or tecto rule gives."""
    lines = (*grammar.words, *grammar.tag_rules)
    names = {name for line in lines for category in line.categories for name in category.names}
    return names | {rule.mother.names[0] for rule in grammar.tecto_rules}


def warnings(grammar: TopologicalGrammar) -> Iterator[Diagnostic]:
    yield from outline(grammar).unproductive()
    taken: dict[str, Rule] = {}
    for entry in grammar.tag_rules:
        if all(tag in taken for tag in entry.tags):
            yield shadowed(
                entry.rule, taken[entry.tags[0]], "it comes first, and has no conditions"
            )
        elif not entry.conditions:
            taken = dict.fromkeys(entry.tags, entry.rule) | taken
    cheapest: dict[object, Rule] = {}
    for rule in sorted(grammar.pheno_rules, key=lambda rule: rule.cost):
        first = cheapest.setdefault((rule.region, rule.descriptors, rule.fallback), rule.rule)
        if first.text != rule.rule.text:
            yield shadowed(rule.rule, first, "it has the same fields and no higher cost")


def sentences(
    grammar: TopologicalGrammar, random: Random, usage: Mapping[str, int]
) -> Iterator[Sequence[str]]:
    """Only listed words are drawn. The parser checks afterwards that a tecto tree exists."""
    ways: dict[str, list[PhenoRule | Linkage]] = {}
    for rule in (rule for rule in grammar.pheno_rules if not rule.fallback):
        ways.setdefault(rule.region, []).append(rule)
    words: dict[object, list[str]] = {}
    for line in (line for line in _linkages(grammar) if not line.fallback):
        if line.content not in grammar.regions:
            words[line.content] = _words(grammar, line.content)
        if words.get(line.content, True):
            ways.setdefault(line.field, []).append(line)

    def expand(label: str, left: list[int]) -> list[str]:
        options = ways[label]
        (way,) = random.choices(
            options,
            [math.exp(-min(one.cost, 20)) * (usage.get(one.rule.key, 0) + 0.3) for one in options],
        )
        if isinstance(way, Linkage):
            if way.content in words:
                return [random.choice(words[way.content])]
            left[0] -= 1
            return expand(str(way.content) if left[0] > 0 else "", left)
        said = []
        for part in way.descriptors:
            if not part.optional or (
                part.field in ways and random.random() < _CHANCE_OF_AN_OPTIONAL_FIELD
            ):
                said += expand(part.field, left)
        return said

    while True:
        try:
            yield expand(grammar.start_region, [_MOST_REGIONS])
        except KeyError:
            yield ()


def _linkages(grammar: TopologicalGrammar) -> Iterator[Linkage]:
    yield from grammar.linkages
    for rule, kind, categories, labels, *_ in grammar.constraints:
        for name in sorted(labels - grammar.regions) if kind == "matches" else ():
            yield from (Linkage(rule, name, category) for category in categories)


def _words(grammar: TopologicalGrammar, content: str | Description) -> list[str]:
    describes = grammar.signature.describes
    return [
        form
        for entry in grammar.words
        for category in entry.categories
        if category.cost < 2
        and (
            content == ANY_WORD
            or (
                not isinstance(content, str)
                and any(describes([content], n, category.values) for n in category.names)
            )
        )
        for form in entry.forms
    ]
