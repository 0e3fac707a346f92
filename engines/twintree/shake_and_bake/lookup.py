"""Looks a source bag up in the bilingual lexicon, keeping every way of covering it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.rules import Costs, Use
from twintree.shake_and_bake.bilingual import ANY, Correspondence, Pointer, arity
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.resolution import Bag, Member

_LATER_ENTRY = 0.4
_FURTHER_SIGN = -1.5
_CONDITION = -0.6
_BY_ORIGIN = {"personal": -1.2, "glossary": -1.0, "learned": -0.8, "imported": 0.3}
_INSERTED_SIGN = 0.2
_ROLES = ("", "&", "!")


class Match(NamedTuple):
    """An entry that applies: the positions that it covers in the source bag, and what it gives."""

    use: Use
    covers: tuple[int, ...]
    targets: tuple[Member, ...]


class _Ranked(NamedTuple):
    entry: Correspondence
    use: Use
    conditions: tuple[Pointer, ...]
    """The source side: first what it covers, then what must be there, then what must not."""


class Dictionary:
    """The entries of one direction, each with its source on the left."""

    def __init__(self, entries: Iterable[Correspondence], target: Lexicon) -> None:
        self._target = target
        self._by_name: dict[str, list[_Ranked]] = {}
        self._insertions: list[_Ranked] = []
        self._covered: set[str] = set()
        ranks: dict[tuple[object, ...], int] = {}
        for entry in entries:
            if entry.arrow == "<=":
                continue
            conditions = tuple(sorted(entry.left, key=lambda pointer: _ROLES.index(pointer.role)))
            names = [pointer.name for pointer in conditions if not pointer.role]
            sorts = [a.sorts for pointer in conditions for a in pointer.arguments or () if a.sorts]
            rivals = (entry.rule.origin, *(p.role + p.name for p in conditions), *sorts)
            rank = ranks[rivals] = ranks.get(rivals, -1) + 1
            required = sum(pointer.role == "&" for pointer in conditions)
            terms = {
                "entry": entry.cost + (0 if names else _INSERTED_SIGN),
                "order of entries": _LATER_ENTRY * rank,
                "longer entry": _FURTHER_SIGN * max(len(names) - 1, 0),
                "more specific entry": _CONDITION * (len(sorts) + required),
                "origin": _BY_ORIGIN.get(entry.rule.origin, 0.0),
            }
            costs: Costs = tuple(term for term in terms.items() if term[1])
            ranked = _Ranked(entry, Use(entry.rule, costs), conditions)
            self._covered.update(names)
            (self._by_name.setdefault(names[0], []) if names else self._insertions).append(ranked)

    def covers(self, name: str) -> bool:
        return name in self._covered

    def matches(self, bag: Bag, weights: Mapping[str, float], budget: Budget) -> list[Match]:
        sorts = bag.sorts()
        unused = max((index for member in bag.members for index in member.indices), default=0) + 1
        candidates = dict.fromkeys(
            ANY + member.lexeme.template.name if member.lexeme and member.lexeme.copied else name
            for member in bag.members
            for name in [member.name]
        )
        matches: dict[tuple[Use, object], Match] = {}
        ranked = [entry for name in candidates for entry in self._by_name.get(name, ())]
        for entry, use, conditions in ranked + self._insertions:
            if weights.get(use.rule.key) == math.inf:
                continue
            for covers, bound in _ways(conditions, bag.members, sorts, {}, (), budget):
                for pointer in entry.right:
                    own = pointer.argument(0).variable
                    if covers and not pointer.role and own != "_" and own not in bound:
                        bound[own], unused = unused, unused + 1
                targets = self._targets(entry, [bag.members[at] for at in covers], bound)
                if targets is not None:
                    key = (use, frozenset(covers) or targets)
                    matches.setdefault(key, Match(use, covers, targets))
        return list(matches.values())

    def _targets(
        self, entry: Correspondence, sources: Sequence[Member], bound: Mapping[str, int]
    ) -> tuple[Member, ...] | None:
        tokens = tuple(sorted({token for member in sources for token in member.tokens}))
        targets = []
        for pointer in entry.right:
            if pointer.role:
                continue
            name, lexeme = pointer.name, self._target.lexemes.get(pointer.name)
            if name.startswith(ANY):
                copied = next((m.lexeme for m in sources if m.lexeme and m.lexeme.copied), None)
                if copied:
                    template = name.removeprefix(ANY)
                    lexeme = self._target.copy_of(copied.lemma, template, copied.copied)
                if lexeme is None:
                    return None
                name = lexeme.name
            count = arity(pointer.name, self._target)
            if count is None:
                return None
            indices = tuple(bound.get(pointer.argument(at).variable, 0) for at in range(count))
            targets.append(Member(name, indices, lexeme, 0, tokens))
        return tuple(targets)


def _ways(
    conditions: Sequence[Pointer],
    members: Sequence[Member],
    sorts: Mapping[int, frozenset[str]],
    bound: dict[str, int],
    covers: tuple[int, ...],
    budget: Budget,
) -> Iterator[tuple[tuple[int, ...], dict[str, int]]]:
    if not conditions:
        yield covers, bound
        return
    pointer = conditions[0]
    for position, member in enumerate(members):
        if position in covers or not _names(pointer, member):
            continue
        extended = _bind(pointer, member, sorts, bound)
        if extended is None:
            continue
        if pointer.role == "!" or (len(conditions) > 1 and not budget.spend()):
            return
        taken = covers if pointer.role else (*covers, position)
        yield from _ways(conditions[1:], members, sorts, extended, taken, budget)
    if pointer.role == "!":
        yield from _ways(conditions[1:], members, sorts, bound, covers, budget)


def _names(pointer: Pointer, member: Member) -> bool:
    """As a condition `*.n` is any noun. To be covered, it is a noun that was guessed."""
    lexeme = member.lexeme
    if not pointer.name.startswith(ANY):
        return pointer.name == member.name and not (lexeme and lexeme.copied)
    if lexeme is None or pointer.name != ANY + lexeme.template.name:
        return False
    return bool(pointer.role or lexeme.copied)


def _bind(
    pointer: Pointer, member: Member, sorts: Mapping[int, frozenset[str]], bound: dict[str, int]
) -> dict[str, int] | None:
    extended = dict(bound)
    for position, index in enumerate(member.indices):
        variable, wanted = pointer.argument(position)
        if wanted and sorts.get(index, frozenset()).isdisjoint(wanted):
            return None
        if variable != "_" and extended.setdefault(variable, index) != index:
            return None
    return extended
