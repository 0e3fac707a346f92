"""The pheno rules and linkages, compiled into the tables that the pheno chart reads."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from graphlib import TopologicalSorter

from twintree.core.rules import Rule, Use
from twintree.topological.model import (
    ANY_WORD,
    NO_MARK,
    SENTENCE_EDGE,
    Linkage,
    TopologicalGrammar,
    following,
    may_end,
)

_REMEMBERED = 20_000
_ENDS = ("opening", "closing")


@dataclass(eq=False, slots=True)
class State:
    """A pheno rule, just after the field of one of its descriptors."""

    region: str
    field: str
    use: Use
    final: bool
    following: Sequence["State"] = ()


def use_of(rule: Rule, cost: float, name: str = "rule") -> Use:
    return Use(rule, ((name, cost),) if cost else ())


class Topology:
    """Raises `graphlib.CycleError` if a region can hold itself and nothing else."""

    def __init__(self, grammar: TopologicalGrammar, *, fallback: bool) -> None:
        self._grammar = grammar
        self.fallback = fallback
        self.first: dict[str, list[State]] = {}
        self.holders: dict[str, dict[str, Use]] = {}
        self._word_linkages: list[Linkage] = []
        order: TopologicalSorter[str] = TopologicalSorter()
        for label in sorted(grammar.regions | grammar.fields):
            order.add(label)
        for rule in grammar.pheno_rules:
            if fallback or not rule.fallback:
                use, parts = use_of(rule.rule, rule.cost), rule.descriptors
                states = [
                    State(rule.region, part.field, use, may_end(parts, at))
                    for at, part in enumerate(parts)
                ]
                for at, state in enumerate(states):
                    state.following = [states[after] for after in following(parts, at)]
                for at in following(parts, -1):
                    self.first.setdefault(parts[at].field, []).append(states[at])
                    if states[at].final:
                        order.add(rule.region, parts[at].field)
        for linkage in self._linkages(fallback):
            if isinstance(linkage.content, str) and linkage.content != ANY_WORD:
                holders = self.holders.setdefault(linkage.content, {})
                holders.setdefault(linkage.field, use_of(linkage.rule, linkage.cost))
                order.add(linkage.field, linkage.content)
            else:
                self._word_linkages.append(linkage)
        self.rank = {label: rank for rank, label in enumerate(order.static_order())}
        """Over the same words, a field or region is built only from those of lower rank."""
        self.fields_of = lru_cache(_REMEMBERED)(self._fields_of)
        self.pause = lru_cache(_REMEMBERED)(self._pause)
        self.enclosed = {label for side, label in grammar.pauses if side in _ENDS}
        """The fields and regions that mind the marks at their own ends."""
        self.barred = lru_cache(_REMEMBERED)(self._barred)
        self.enclosure = lru_cache(_REMEMBERED)(self._enclosure)

    def _linkages(self, fallback: bool) -> Iterator[Linkage]:
        """Cheapest first. A word may also stand in a field that its category must match."""
        grammar = self._grammar
        stated = [found for found in grammar.linkages if fallback or not found.fallback]
        only: dict[tuple[object, Rule], set[str]] = {}
        for linkage in stated:
            if linkage.exclusive:
                only.setdefault((linkage.content, linkage.rule), set()).add(linkage.field)
        for linkage in sorted(stated, key=lambda found: found.cost):
            limits = (fields for (region, _), fields in only.items() if region == linkage.content)
            if all(linkage.field in fields for fields in limits):
                yield linkage
        for rule, kind, categories, labels, _ in grammar.constraints:
            if kind == "matches":
                for name in sorted(labels - grammar.regions):
                    yield from (Linkage(rule, name, category) for category in categories)

    def _fields_of(self, name: str, values: int) -> dict[str, Use]:
        """The fields that may hold a word of this category."""
        describes = self._grammar.signature.describes
        found: dict[str, Use] = {}
        for rule, holder, content, cost, _, _ in self._word_linkages:
            if isinstance(content, str) or describes([content], name, values):
                found.setdefault(holder, use_of(rule, cost))
        return found

    def _barred(self, marks: frozenset[str]) -> frozenset[str]:
        """The fields that cannot begin after these marks, and so are not worth building there."""
        grammar = self._grammar
        return frozenset(
            label
            for side, label in grammar.pauses
            if side == "before" and label not in self.first and label not in grammar.fragments
            if label in grammar.fields and (use := self.pause(marks, "", label))
            if use.cost == math.inf
        )

    def _enclosure(self, label: str, *ends: frozenset[str]) -> tuple[Use, ...]:
        """At each end, the cheapest of the named classes that are there counts."""
        uses = []
        for side, marks in zip(_ENDS, ends, strict=True):
            if table := self._grammar.pauses.get((side, label)):
                named = [table.costs[name] for name in marks if name in table.costs]
                cost = min(named, default=table.costs.get(NO_MARK, 0.0))
                uses.append(use_of(table.rule, cost, "punctuation"))
        return tuple(uses)

    def _pause(self, marks: frozenset[str], before: str, after: str) -> Use | None:
        """What it costs to have these classes of marks, or none, between two sister fields."""
        grammar = self._grammar
        tables = grammar.pauses.get(("after", before)), grammar.pauses.get(("before", after))
        classes = sorted(marks - {SENTENCE_EDGE})
        # A class without a cost of its own is seen only by the tables that name it.
        usual = {name: grammar.marks[name] for name in classes if grammar.marks[name].cost}
        options = []
        for rule, costs in filter(None, tables):
            each = [costs.get(name, cost) for name, (_, cost) in usual.items()]
            dearest = max(each, default=costs.get(NO_MARK, 0.0))
            waivers = [costs[name] for name in marks - usual.keys() if name in costs]
            # A quotation mark excuses a missing comma, but not a mark that is forbidden.
            forbidden = math.inf in each
            options.append((rule, dearest if forbidden else min([dearest, *waivers])))
        if not options and not usual:
            return None
        rule, cost = max(options or usual.values(), key=lambda option: option[1])
        return use_of(rule, cost, "punctuation")
