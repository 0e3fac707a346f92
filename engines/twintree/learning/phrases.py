"""The stretches of stored sentences that translate each other, counted over the memory.

Extraction follows Koehn, Och and Marcu, "Statistical Phrase-Based Translation"; phrases with a slot
follow Chiang, "Hierarchical Phrase-Based Translation", with one slot at most.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from sys import intern
from typing import NamedTuple

from twintree.learning.examples import COPIED, Example

SLOT = "⟨*⟩"
LONGEST_PHRASE = 6
LONGEST_SLOT = 4
MOST_AROUND_SLOT = 3
_LOOSE_WORDS = 2
_TRANSLATIONS_KEPT = 5
_MOST_ENTRIES = 400_000
_EXAMPLES_FOR_SLOTS = 8000
_NO_SOURCE = "-"

Box = tuple[int, int, int, int]
"""A source start and end, and a target start and end."""


class Phrase(NamedTuple):
    """`origins` give, for each target unit, its position in the source phrase, or -1."""

    target: tuple[str, ...]
    origins: tuple[int, ...]
    times: int
    doubts: tuple[float, ...]
    """Negative log chances: of the target, of the source, and of each word by word."""

    @classmethod
    def read(cls, row: str) -> "Phrase":
        target, origins, count, *doubts = row.split("\t")
        positions = tuple([-1 if origin == _NO_SOURCE else int(origin) for origin in origins])
        return cls(tuple(target.split(" ")), positions, int(count), tuple(map(float, doubts)))


def boxes(example: Example, longest: int = LONGEST_PHRASE) -> Iterator[Box]:
    """Each source stretch whose links stay within one target stretch, which has no others."""
    by_source: list[list[int]] = [[] for _ in example.source]
    lowest = [len(example.source)] * len(example.target)
    highest = [-1] * len(example.target)
    for source, target in example.links:
        by_source[source].append(target)
        lowest[target], highest[target] = min(lowest[target], source), max(highest[target], source)
    for start in range(len(example.source)):
        left, right = len(example.target), 0
        for end in range(start + 1, min(start + longest, len(example.source)) + 1):
            for target in by_source[end - 1]:
                left, right = min(left, target), max(right, target + 1)
            if not right or right - left > 2 * (end - start) + 3:
                continue
            if min(lowest[left:right]) < start:
                break
            if max(highest[left:right]) < end:
                yield start, end, left, right


def phrase_rows(examples: Sequence[Example]) -> Iterator[tuple[str, str]]:
    """Each source phrase with each of its commonest translations, as `Phrase.read` takes them."""
    counts: Counter[str] = Counter()
    origins: dict[str, str] = {}
    floor = 1
    for number, example in enumerate(reversed(examples)):
        for key, linked in _phrases(example, with_slots=number < _EXAMPLES_FOR_SLOTS):
            counts[key] += 1
            if key not in origins:
                origins[key] = intern(linked)
        while len(counts) > _MOST_ENTRIES:  # In a very large memory, the rarest are forgotten.
            counts = Counter({key: count for key, count in counts.items() if count > floor})
            origins = {key: origins[key] for key in counts}
            floor += len(counts) > _MOST_ENTRIES // 2
    by_source: dict[str, list[tuple[int, str]]] = {}
    target_totals: Counter[str] = Counter()
    source_totals: Counter[str] = Counter()
    for key, count in counts.items():
        source, _, target = key.partition("\t")
        source_totals[source] += count
        target_totals[target] += count
        if count > 1 or SLOT not in source:
            by_source.setdefault(source, []).append((count, target))
    del counts
    words = _WordChances(examples)
    for source, found in by_source.items():
        found.sort(key=lambda one: -one[0])
        for count, target in found[:_TRANSLATIONS_KEPT]:
            linked = origins[f"{source}\t{target}"]
            doubts = (
                math.log((source_totals[source] + 0.5) / (count - 0.4)),
                math.log((target_totals[target] + 0.5) / (count - 0.4)),
                *words.doubts(source.split(" "), target.split(" ")),
            )
            yield source, "\t".join([target, linked, str(count), *(f"{d:.1f}" for d in doubts)])


def _phrases(example: Example, with_slots: bool) -> Iterator[tuple[str, str]]:
    source, target = example.source, example.target
    origin = [-1] * len(target)
    for position, linked in reversed(example.links):
        origin[linked] = position
    copied = {position for position, _ in example.copies}
    lost = [n for n, unit in enumerate(source) if unit in COPIED and n not in copied]
    found = [box for box in boxes(example) if not any(box[0] <= n < box[1] for n in lost)]
    linked_sources = {position for position, _ in example.links}
    tight = [b for b in found if b[0] in linked_sources and b[1] - 1 in linked_sources]
    holes: dict[int, list[Box]] = {}
    for box in tight:
        if box[1] - box[0] <= LONGEST_SLOT:
            holes.setdefault(box[0], []).append(box)
    for start, end, left, right in found:
        ours = " ".join(source[start:end])
        for low in _loosened(origin, target, left, -1):
            for high in _loosened(origin, target, right, 1):
                marks = [str(o - start) if o >= 0 else _NO_SOURCE for o in origin[low:high]]
                yield f"{ours}\t{' '.join(target[low:high])}", "".join(marks)
    for start, end, left, right in found if with_slots else ():
        for first in range(start, min(start + MOST_AROUND_SLOT + 1, end)):
            for _, last, low, high in holes.get(first, ()):
                if last > end or not 0 < (first - start) + (end - last) <= MOST_AROUND_SLOT:
                    continue
                if (first == start and low == left) or (last == end and high == right):
                    continue  # Two plain phrases, one after the other, say the same.
                shift = last - first - 1
                marks = [
                    _NO_SOURCE if o < 0 else str(o - start - shift * (o >= last))
                    for o in (*origin[left:low], first, *origin[high:right])
                ]
                ours = " ".join((*source[start:first], SLOT, *source[last:end]))
                theirs = " ".join((*target[left:low], SLOT, *target[high:right]))
                yield f"{ours}\t{theirs}", "".join(marks)


def _loosened(origin: list[int], target: Sequence[str], edge: int, step: int) -> Iterator[int]:
    """An edge, and that edge moved over words that translate nothing, such as articles."""
    yield edge
    for _ in range(_LOOSE_WORDS):
        beyond = edge - (step < 0)
        if not 0 <= beyond < len(origin) or origin[beyond] >= 0:
            return
        if not target[beyond][0].isalpha():
            return
        edge += step
        yield edge


class _WordChances:
    """How likely one word is to be linked to another, or to nothing."""

    def __init__(self, examples: Sequence[Example]) -> None:
        linked: Counter[tuple[str, str]] = Counter()
        for example in examples:
            linked.update((example.source[s], example.target[t]) for s, t in example.links)
            sources, targets = {s for s, _ in example.links}, {t for _, t in example.links}
            linked.update((u, "") for n, u in enumerate(example.source) if n not in sources)
            linked.update(("", u) for n, u in enumerate(example.target) if n not in targets)
        totals: tuple[Counter[str], Counter[str]] = Counter(), Counter()
        for (source, target), count in linked.items():
            totals[0][source] += count
            totals[1][target] += count
        self._of_target: dict[str, dict[str, float]] = {}
        self._of_source: dict[str, dict[str, float]] = {}
        for (source, target), count in linked.items():
            self._of_target.setdefault(target, {})[source] = count / (totals[0][source] + 1)
            self._of_source.setdefault(source, {})[target] = count / (totals[1][target] + 1)

    def doubts(self, source: list[str], target: list[str]) -> tuple[float, float]:
        return _doubt(target, source, self._of_target), _doubt(source, target, self._of_source)


def _doubt(words: list[str], others: list[str], chances: dict[str, dict[str, float]]) -> float:
    others = [*others, ""]
    product = 1.0
    for word in words:
        if given := chances.get(word):
            product *= max([given.get(other, 1e-4) for other in others])
    return -math.log(product)
