"""The global constraints and the tecto rules, compiled for the tecto chart.

Fields and regions that some constraint names are bits here, and so are the constraints that are
quantified over them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from twintree.topological.categories import Description
from twintree.topological.model import (
    Indexed,
    TectoRule,
    TopologicalGrammar,
    following,
    may_end,
    may_stand_alone,
)

_REMEMBERED = 20_000


class Profile(NamedTuple):
    """What the global constraints ask of a category, and which of them it meets.

    It must match one label of each set in `matches`, and cover one of each in `covers`. `keys` are
    the `matched_by` constraints that it meets, and `thaws` the `covered_by` ones.
    """

    values: int
    matches: tuple[int, ...]
    covers: tuple[int, ...]
    compact: bool
    keys: int
    thaws: int

    def allows(self, used: int, labels: int, inside: int) -> bool:
        return (
            all(labels & wanted for wanted in self.matches)
            and all(inside & wanted for wanted in self.covers)
            and (not self.compact or is_compact(used))
        )


def is_compact(bits: int) -> bool:
    return not bits & bits + (bits & -bits)


@dataclass(frozen=True, eq=False)
class Slot:
    """A daughter's place in a rule, with the constraints to test when it is filled."""

    number: int
    function: str
    by_name: dict[str, list[Description]]
    repeats: bool
    is_last: bool
    may_end: bool
    following: list[int]
    constraints: list[tuple[Indexed, int]]
    remembered: bool


@dataclass(frozen=True, eq=False)
class Plan:
    rule: TectoRule
    name: str
    slots: list[Slot]
    first: list[int]
    at_the_end: list[tuple[Indexed, int]]


class Prospects(NamedTuple):
    """Given the categories at hand: the rules that might apply, and what a category may hold."""

    plans: dict[str, list[Plan]]
    inner: frozenset[str]
    holds: dict[str, frozenset[str]]


class Structure:
    def __init__(self, grammar: TopologicalGrammar, *, fallback: bool) -> None:
        self.signature = grammar.signature
        self._constraints = grammar.constraints
        indexed = [found for rule in grammar.tecto_rules for found in rule.constraints]
        named: list[tuple[str, frozenset[str]]]
        named = [(found.kind, found.labels) for found in grammar.constraints]
        named += [(found.kind, found.labels) for found in indexed]
        labels = sorted({label for _, labels in named for label in labels})
        self.bit = {label: 1 << at for at, label in enumerate(labels)}
        self.covered = self._bits(label for kind, of in named if kind == "covers" for label in of)
        self.sponsors = self._bits(
            label
            for found in grammar.constraints
            if found.kind == "matched_by"
            for label in found.labels
        )
        self._tested: dict[str, set[str]] = {}
        for description in (d for c in grammar.constraints for d in (*c.categories, *c.implied)):
            for name in description.names:
                features = self.signature.narrowed_by(description.values)
                self._tested.setdefault(name, set()).update(features)
        self._plans = [
            self._plan(rule, fallback)
            for rule in grammar.tecto_rules
            if fallback or not rule.fallback
        ]
        self.unary: dict[str, list[tuple[Plan, Slot]]] = {}
        for plan in self._plans:
            for at in may_stand_alone(plan.rule.daughters):
                for name in plan.slots[at].by_name:
                    self.unary.setdefault(name, []).append((plan, plan.slots[at]))
        self.profiles = lru_cache(_REMEMBERED)(self._profiles)
        self.quantified = lru_cache(_REMEMBERED)(self._quantified)
        self.predicted = lru_cache(_REMEMBERED)(self._predicted)
        self.prospects = lru_cache(_REMEMBERED)(self._prospects)
        self._may_match = lru_cache(_REMEMBERED)(self._could_match)
        self.fitting = lru_cache(_REMEMBERED * 10)(self._fitting)

    def _bits(self, labels: Iterable[str]) -> int:
        return sum({self.bit[label] for label in labels})

    def _plan(self, rule: TectoRule, fallback: bool) -> Plan:
        constraints = [(found, self._bits(found.labels)) for found in rule.constraints]
        slots = []
        for at, (function, alternatives, _, repeats) in enumerate(rule.daughters):
            by_name: dict[str, list[Description]] = {}
            for description in alternatives:
                for name in description.names if fallback or not description.fallback else ():
                    by_name.setdefault(name, []).append(description)
            own = [c for c in constraints if (at in c[0][1:3]) != (c[0].kind == "matched_by")]
            slots.append(
                Slot(
                    number=at,
                    function=function,
                    by_name=by_name,
                    repeats=repeats,
                    is_last=at == len(rule.daughters) - 1,
                    may_end=may_end(rule.daughters, at),
                    following=following(rule.daughters, at),
                    constraints=own,
                    remembered=any(found.kind in ("<", "<<") for found, _ in own),
                )
            )
        last = [c for c in constraints if c[0].first < 0 or c[0].kind == "matched_by"]
        return Plan(rule, rule.mother.names[0], slots, following(rule.daughters, -1), last)

    def _fitting(self, plan: Plan, slot: Slot, name: str, values: int) -> list[Description]:
        """The alternatives of a daughter that a category could meet, whatever its sisters are."""
        unify, bindings = self.signature.unify, plan.rule.bindings
        return [one for one in slot.by_name[name] if unify(one, values, bindings) is not None]

    def _profiles(self, name: str, values: int) -> list[Profile]:
        """A category is split by the features that constraints test, so each applies or not."""
        profiles = []
        for part in self.signature.split(values, sorted(self._tested.get(name, ()))):
            met = [
                (at, constraint)
                for at, constraint in enumerate(self._constraints)
                if self.signature.describes(constraint.categories, name, part)
            ]
            if all(self.signature.describes(c.implied, name, part) for _, c in met if c.implied):
                profiles.append(
                    Profile(
                        part,
                        tuple(self._bits(c.labels) for _, c in met if c.kind == "matches"),
                        tuple(self._bits(c.labels) for _, c in met if c.kind == "covers"),
                        any(c.kind == "compact" for _, c in met),
                        sum(1 << at for at, c in met if c.kind == "matched_by"),
                        sum(1 << at for at, c in met if c.kind == "covered_by"),
                    )
                )
        return profiles

    def _quantified(self, kind: str, labels: int) -> int:
        """The constraints of a kind that apply to any of these fields and regions."""
        return sum(
            1 << at
            for at, constraint in enumerate(self._constraints)
            if constraint.kind == kind and labels & self._bits(constraint.labels)
        )

    def _predicted(self, labels: int) -> list[str]:
        """The categories from which unary rules could reach all that these sponsors ask for."""
        predicted = {plan.name for plan in self._plans}
        for constraint in self._constraints:
            if constraint.kind == "matched_by" and labels & self._bits(constraint.labels):
                asked = {name for found in constraint.categories for name in found.names}
                predicted = {name for name in predicted if self._above(name) & asked}
        return sorted(predicted)

    def _above(self, name: str) -> set[str]:
        found, stack = {name}, [name]
        while stack:
            new = {plan.name for plan, _ in self.unary.get(stack.pop(), ())} - found
            found |= new
            stack.extend(new)
        return found

    def _prospects(self, names: frozenset[str], labels: int) -> Prospects:
        """`labels` are those of the accessible fields and regions, short of the sponsor itself."""
        inner: set[str] = set()
        while True:
            at_hand = names | inner
            plans = [
                plan
                for plan in self._plans
                if all(
                    daughter.optional or not at_hand.isdisjoint(slot.by_name)
                    for daughter, slot in zip(plan.rule.daughters, plan.slots, strict=True)
                )
            ]
            new = {plan.name for plan in plans if self._may_match(plan.name, labels)} - inner
            if not new:
                break
            inner |= new
        by_name: dict[str, list[Plan]] = {}
        for plan in plans:
            by_name.setdefault(plan.name, []).append(plan)
        holds = {}
        for name in inner:
            held, stack = set[str](), [name]
            while stack:
                slots = [slot for plan in by_name[stack.pop()] for slot in plan.slots]
                below = {daughter for slot in slots for daughter in slot.by_name} - held
                held |= below
                stack.extend(below & inner)
            holds[name] = frozenset(held)
        return Prospects(by_name, frozenset(inner), holds)

    def _could_match(self, name: str, labels: int) -> bool:
        return all(
            labels & self._bits(constraint.labels)
            for constraint in self._constraints
            if constraint.kind == "matches"
            and any(
                name in found.names and found.values == self.signature.anything
                for found in constraint.categories
            )
        )
