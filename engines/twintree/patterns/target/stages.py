"""Finds the few realisation rules that may apply to a phrase, without trying them all."""

from collections.abc import Sequence
from typing import NamedTuple

from twintree.patterns.notation.realisation import (
    ANY_CHILD,
    ANY_DESCENDANT,
    PARENT,
    Match,
    Relative,
    Rewrite,
    Stage,
)
from twintree.patterns.target.phrases import Phrase

_MOST_REMEMBERED = 50_000


class Prepared(NamedTuple):
    """`first` is the relative for each of whose matches the rule applies."""

    rewrite: Rewrite
    first: Relative | None
    others: Sequence[Relative]


class _Sieve:
    """Tells which of many matches a phrase fits, as bits, and remembers it for phrases alike."""

    def __init__(self, tests: Sequence[tuple[int, tuple[str, ...], Match]]) -> None:
        """A test is its bit, the fields in which it looks (none for any), and its match."""
        self._tests = tests
        self._lemmas = {lemma for _, _, match in tests for lemma in match.lemmas}
        self._tested = 0
        for _, _, match in tests:
            for mask in (match.need, match.forbid, *match.either):
                self._tested |= mask
        self._by_place: dict[tuple[str, str], list[tuple[int, Match]]] = {}
        self._known: dict[tuple[str, str, str, int], int] = {}

    def bits(self, phrase: Phrase) -> int:
        lemma = phrase.lemma if phrase.lemma in self._lemmas else ""
        key = (phrase.field, phrase.category, lemma, phrase.mask & self._tested)
        bits = self._known.get(key)
        if bits is None:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            tests = self._placed(phrase.field, phrase.category)
            bits = self._known[key] = sum([bit for bit, match in tests if fits(match, phrase)])
        return bits

    def _placed(self, field: str, category: str) -> list[tuple[int, Match]]:
        if (field, category) not in self._by_place:
            self._by_place[field, category] = [
                (bit, match)
                for bit, fields, match in self._tests
                if field in (fields or (field,)) and category in (match.categories or (category,))
            ]
        return self._by_place[field, category]


class IndexedStage:
    """Sets of rules are integers, with a bit for each rule in its order."""

    def __init__(self, stage: Stage) -> None:
        self.upward = stage.upward
        self.rewrites = [_prepared(rewrite) for rewrite in stage.rewrites]
        self._size = size = len(stage.rewrites)
        matches = [rewrite.match for rewrite in stage.rewrites]
        self._roots = _Sieve([(1 << n, (), match) for n, match in enumerate(matches)])
        # Up to two children that a rule needs are looked for, in the low and the high half.
        needed = [
            (1 << (number + half * size), relative.fields, relative.match)
            for number, match in enumerate(matches)
            for half, relative in enumerate(_needed_children(match)[:2])
        ]
        self._children = _Sieve(needed)
        self._unneeded = (1 << 2 * size) - 1 - sum(bit for bit, _, _ in needed)

    def candidates(self, phrase: Phrase) -> int:
        found = self._roots.bits(phrase)
        if not found:
            return 0
        present = self._unneeded
        bits = self._children.bits
        for child in phrase.children:
            present |= bits(child)
        return found & present & present >> self._size


def fits(match: Match, phrase: Phrase) -> bool:
    """Whether the phrase itself fits, whatever its relatives."""
    mask = phrase.mask
    if mask & match.need != match.need or mask & match.forbid:
        return False
    if match.categories and phrase.category not in match.categories:
        return False
    if match.lemmas and phrase.lemma not in match.lemmas:
        return False
    if match.fields and phrase.field not in match.fields:
        return False
    return not match.either or all(mask & one for one in match.either)


def _prepared(rewrite: Rewrite) -> Prepared:
    relatives = rewrite.match.relatives
    if relatives and not relatives[0].negated and relatives[0].match.name:
        return Prepared(rewrite, relatives[0], relatives[1:])
    return Prepared(rewrite, None, relatives)


def _needed_children(match: Match) -> list[Relative]:
    distant = (PARENT, ANY_CHILD, ANY_DESCENDANT)
    return [one for one in match.relatives if not one.negated and one.fields[0] not in distant]
