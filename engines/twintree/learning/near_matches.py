"""A stored sentence as a pattern for a new one: where the two differ, it gets slots."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from twintree.learning.examples import COPIED, Example

_LEAST_SIMILARITY = 0.5
_LONGEST_SMALL_WORD = 4
_MOST_WIDENING = 3

_Change = tuple[int, int, int, int]
"""A start and end in the stored source, and a start and end in the new one."""


@dataclass(frozen=True)
class NearMatch:
    """`parts` are in target order: a stored unit with its new origin, or a range to translate."""

    example: Example
    parts: tuple[tuple[str, int] | range, ...]
    similarity: float
    reused: int
    slots: int


def ranked(units: Sequence[str], examples: Sequence[Example]) -> list[tuple[float, Example]]:
    """The examples by their share of units in common, in order, with the new sentence."""
    places: dict[str, int] = {}
    for position, unit in enumerate(units):
        places[unit] = places.get(unit, 0) | 1 << position
    everything = (1 << len(units)) - 1
    found = []
    for example in examples:
        row = everything  # The longest common subsequence, a row of the table in one integer.
        for unit in example.source:
            matches = row & places.get(unit, 0)
            row = (row + matches | row - matches) & everything
        common = len(units) - row.bit_count()
        found.append((common / max(len(units), len(example.source)), example))
    return sorted(found, key=lambda one: -one[0])


def near_matches(units: Sequence[str], example: Example, similarity: float) -> Iterator[NearMatch]:
    """The match with the smallest slots, and one whose slots take in the word before them."""
    if similarity < _LEAST_SIMILARITY or not example.links:
        return
    opcodes = SequenceMatcher(None, example.source, units, autojunk=False).get_opcodes()
    changes = [(a, b, c, d) for kind, a, b, c, d in opcodes if kind != "equal"]
    seen = set()
    # An article may have to change with its noun.
    for first in (changes, [_widened(change, -1, example) for change in changes]):
        match = _match(units, example, _merged(first), similarity)
        if match and match.parts not in seen:
            seen.add(match.parts)
            yield match


def _match(
    units: Sequence[str], example: Example, changes: list[_Change], similarity: float
) -> NearMatch | None:
    for _ in range(_MOST_WIDENING + len(changes)):
        spans = [_target_span(example, change) for change in changes]
        if None not in spans:
            break
        at = spans.index(None)
        options = [_widened(changes[at], side, example) for side in (1, -1)]
        options = [option for option in options if option != changes[at]]
        if not options:
            return None
        changes[at] = next((o for o in options if _target_span(example, o)), options[0])
        changes = _merged(changes)
    else:
        return None
    moved: dict[int, int] = {}
    for position in range(len(example.source)):
        shift = sum((d - c) - (b - a) for a, b, c, d in changes if b <= position)
        moved[position] = position + shift
    origin = {target: moved[source] for source, target in reversed(example.links)}
    slots = {
        span[0]: (span[1], change) for span, change in zip(spans, changes, strict=True) if span
    }
    parts: list[tuple[str, int] | range] = []
    position = 0
    while position < len(example.target):
        if position in slots:
            position, (_, _, start, end) = slots[position]
            parts += [range(start, end)] if end > start else []
        else:
            parts.append((example.target[position], origin.get(position, -1)))
            position += 1
    reused = len(units) - sum(end - start for _, _, start, end in changes)
    kept = {part[1] for part in parts if not isinstance(part, range) and part[0] in COPIED}
    covered = {n for _, _, start, end in changes for n in range(start, end)} | kept
    if not reused or any(unit in COPIED and n not in covered for n, unit in enumerate(units)):
        return None
    # Words with no link are kept blindly, which only much in common can justify.
    shared = (unit for n, unit in enumerate(units) if n not in covered)
    unlinked = (part[0] for part in parts if not isinstance(part, range) and part[1] < 0)
    if changes and _long_words(unlinked) > _long_words(shared):
        return None
    return NearMatch(example, tuple(parts), similarity, reused, len(changes))


def _long_words(units: Iterable[str]) -> int:
    return sum(len(unit) > _LONGEST_SMALL_WORD for unit in units)


def _target_span(example: Example, change: _Change) -> tuple[int, int] | None:
    """The stored words to replace, if they stand together and translate nothing else."""
    start, end = change[:2]
    targets = [target for source, target in example.links if start <= source < end]
    if not targets:
        return None
    left, right = min(targets), max(targets) + 1
    if any(left <= t < right and not start <= s < end for s, t in example.links):
        return None
    return left, right


def _widened(change: _Change, side: int, example: Example) -> _Change:
    start, end, new_start, new_end = change
    if side < 0:
        return (start - 1, end, new_start - 1, new_end) if start and new_start else change
    return (start, end + 1, new_start, new_end + 1) if end < len(example.source) else change


def _merged(changes: list[_Change]) -> list[_Change]:
    merged: list[_Change] = []
    for change in changes:
        if merged and change[0] <= merged[-1][1]:
            merged[-1] = (merged[-1][0], change[1], merged[-1][2], change[3])
        else:
            merged.append(change)
    return merged
