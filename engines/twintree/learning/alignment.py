"""Word alignment: IBM Model 1, then a hidden Markov model, in both directions at once.

The two directions are trained to agree (Liang, Taskar and Klein, "Alignment by Agreement"). The
lexicon and similar spellings enter as counts that are there before the corpus is read, so a
handful of pairs aligns too.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from twintree.learning.examples import COPIED, LONGEST_EXAMPLE, TAG_MARK, Example, Link
from twintree.morphology.forms import without_accents

_Floats = NDArray[np.floating[Any]]
_Indices = NDArray[np.int64]

_STEM_LETTERS = 5
_CELLS_AT_ONCE = 2_500_000
_BATCH = 96
_MODEL_1_ROUNDS = 5
_MARKOV_ROUNDS = 3
_UNLINKED = 0.15
_HINT_COUNT = 1.0
_PLENTY = 3000
_SMOOTHING = 0.002
_SURE = 0.5
_POSSIBLE = 0.4


def stem(unit: str) -> str:
    if unit in COPIED:
        return unit
    return without_accents(unit.partition(TAG_MARK)[0].lower())[:_STEM_LETTERS]


def align(examples: Sequence[Example], hints: Collection[tuple[str, str]] = ()) -> None:
    """Fills in the links. `hints` are pairs of stems that the lexicon says may correspond."""
    chunk: list[Example] = []
    cells = 0
    for done, example in enumerate(examples):
        if (
            0 < len(example.source) <= LONGEST_EXAMPLE
            and 0 < len(example.target) <= LONGEST_EXAMPLE
        ):
            chunk.append(example)
            cells += len(example.source) * len(example.target)
        # A chunk at a time keeps memory flat. The last one is not left too small to learn from.
        if cells > _CELLS_AT_ONCE and len(examples) - done > len(chunk) // 4:
            _Model(chunk, hints).link()
            chunk, cells = [], 0
    if chunk:
        _Model(chunk, hints).link()


@dataclass
class _Batch:
    """Examples of like length, padded with word 0. `cells` number their pairs of words."""

    examples: list[Example]
    sources: _Indices
    targets: _Indices
    cells: _Indices
    allowed: _Floats


class _Model:
    def __init__(self, examples: list[Example], hints: Collection[tuple[str, str]]) -> None:
        numbers = {"": 0}
        units = {unit for example in examples for unit in example.source + example.target}
        stems = {unit: stem(unit) for unit in sorted(units)}
        words = {unit: numbers.setdefault(text, len(numbers)) for unit, text in stems.items()}
        size = self._size = len(numbers)
        examples = sorted(examples, key=lambda one: (len(one.source) // 3, len(one.target)))
        self._batches = [
            _batch(examples[at : at + _BATCH], words, size)
            for at in range(0, len(examples), _BATCH)
        ]
        pairs = np.unique(np.concatenate([np.unique(batch.cells) for batch in self._batches]))
        for batch in self._batches:
            batch.cells = np.searchsorted(pairs, batch.cells)
        self._sides = pairs // size, pairs % size
        known = [numbers[s] * size + numbers[t] for s, t in hints if s in numbers and t in numbers]
        beginnings: dict[str, int] = {}
        alike = np.array([beginnings.setdefault(text[:4], len(beginnings)) for text in numbers])
        similar = alike[self._sides[0]] == alike[self._sides[1]]
        self._prior = _HINT_COUNT * (np.isin(pairs, known) | similar)
        # A word that has a hinted partner in its sentence is less free, the less data there is.
        freedom = np.float32(min(max(len(examples) / _PLENTY, 0.01), 0.4))
        for batch in self._batches:
            hinted = (self._prior[batch.cells] > 0) & (batch.allowed > 0)
            for axis in (1, 2):
                batch.allowed[hinted.any(axis, keepdims=True) & ~hinted] *= freedom
        self._estimate(np.full(len(pairs), 0.1), np.ones(size), np.ones(size))

    def link(self) -> None:
        for round_ in range(_MODEL_1_ROUNDS + _MARKOV_ROUNDS):
            counts = np.zeros(len(self._prior))
            alone = [np.zeros(self._size), np.zeros(self._size)]
            for batch, forward, backward in self._posteriors(round_ >= _MODEL_1_ROUNDS):
                # Full agreement too early would lock in what is only nearness.
                agreed = (forward * backward) ** (0.5 if round_ < _MODEL_1_ROUNDS else 1)
                counts += np.bincount(batch.cells.ravel(), agreed.ravel(), len(counts))
                for side, words in enumerate((batch.sources, batch.targets)):
                    rest = 1 - (backward, forward)[side].sum(axis=2 - side)
                    alone[side] += np.bincount(words.ravel(), rest.clip(0).ravel(), self._size)
            self._estimate(counts, *alone)
        for batch, forward, backward in self._posteriors(markov=True):
            for example, chances in zip(batch.examples, (forward + backward) / 2, strict=True):
                example.links = _links(example, chances)

    def _estimate(self, counts: NDArray[np.float64], *alone: NDArray[np.float64]) -> None:
        counts = counts + self._prior
        self._given = []
        for side in self._sides:
            totals = np.bincount(side, counts, self._size)
            self._given.append(((counts + _SMOOTHING) / (totals[side] + 1)).astype(np.float32))
        for unlinked in alone:
            unlinked[0] = 0
        self._alone = [((n + 0.1) / (n.sum() + 50)).astype(np.float32) for n in alone]

    def _posteriors(self, markov: bool) -> Iterator[tuple[_Batch, _Floats, _Floats]]:
        """Chances by example, source and target: from the target's side and from the source's."""
        expect = _markov if markov else _model_1
        for batch in self._batches:
            forward = expect(
                (self._given[0][batch.cells] * batch.allowed).transpose(0, 2, 1),
                self._alone[1][batch.targets],
                batch.sources > 0,
            )
            backward = expect(
                self._given[1][batch.cells] * batch.allowed,
                self._alone[0][batch.sources],
                batch.targets > 0,
            )
            yield batch, forward.transpose(0, 2, 1), backward


def _batch(examples: list[Example], words: dict[str, int], size: int) -> _Batch:
    sources = np.zeros((len(examples), max(len(one.source) for one in examples)), np.int64)
    targets = np.zeros((len(examples), max(len(one.target) for one in examples)), np.int64)
    for row, example in enumerate(examples):
        sources[row, : len(example.source)] = [words[unit] for unit in example.source]
        targets[row, : len(example.target)] = [words[unit] for unit in example.target]
    allowed = ((sources > 0)[:, :, None] & (targets > 0)[:, None, :]).astype(np.float32)
    for row, example in enumerate(examples):
        for source, target in example.copies:
            allowed[row, source, :] *= 0.05
            allowed[row, :, target] = 0
            allowed[row, source, target] = 1
    return _Batch(
        examples, sources, targets, sources[:, :, None] * size + targets[:, None], allowed
    )


def _model_1(emissions: _Floats, alone: _Floats, states: NDArray[np.bool_]) -> _Floats:
    """For each observed word, the chance of each word on the other side. Near ones are likelier."""
    lengths = states.sum(axis=1)[:, None, None]
    observed = np.maximum((emissions.sum(axis=2) > 0).sum(axis=1), 1)[:, None, None]
    here = (np.arange(emissions.shape[1])[None, :, None] + 0.5) / observed
    there = (np.arange(emissions.shape[2])[None, None, :] + 0.5) / lengths
    nearness = np.exp(-1 * np.abs(here - there)) * states[:, None, :]
    weighted = emissions * nearness / nearness.sum(axis=2, keepdims=True) * (1 - _UNLINKED)
    total = weighted.sum(axis=2, keepdims=True) + _UNLINKED * alone[:, :, None]
    return np.asarray(weighted / total, np.float32)


def _markov(emissions: _Floats, alone: _Floats, states: NDArray[np.bool_]) -> _Floats:
    """The forward–backward algorithm. An unlinked word leaves the position as it was."""
    _, steps, width = emissions.shape
    distance = np.arange(width)[None, :] - np.arange(width)[:, None]
    jumps = (0.5 ** np.abs(distance - 1) * np.where(distance == 1, 2, 1) + 0.01).astype(np.float32)
    leaving = 1 / _times(states.astype(np.float32), jumps.T)
    linked = emissions * np.float32(1 - _UNLINKED)
    unlinked = alone * np.float32(_UNLINKED)
    chances = np.empty_like(linked)
    scales = np.empty_like(unlinked)
    position = (states * (0.5 ** np.arange(width) + 0.01)).astype(np.float32)
    position /= position.sum(axis=1, keepdims=True)
    for step in range(steps):
        moved = _times(position * leaving, jumps) if step else position
        chances[:, step] = moved * linked[:, step]
        position = chances[:, step] + position * unlinked[:, step, None]
        scales[:, step] = position.sum(axis=1)
        position /= scales[:, step, None]
    rest: _Floats = np.ones_like(position)
    for step in reversed(range(steps)):
        rest /= scales[:, step, None]
        chances[:, step] *= rest
        rest = leaving * _times(linked[:, step] * rest, jumps.T) + unlinked[:, step, None] * rest
    return chances


def _times(rows: _Floats, matrix: _Floats) -> _Floats:
    # Not `@`: for matrices this small, the threads of a BLAS library cost more than they save.
    product: _Floats = np.einsum("bi,ij->bj", rows, matrix)
    return product


def _links(example: Example, chances: _Floats) -> list[Link]:
    sources, targets = np.nonzero(chances > _POSSIBLE)
    found = sorted(
        zip((-chances[sources, targets]).tolist(), sources.tolist(), targets.tolist(), strict=True)
    )
    links = set(example.copies)
    copied = {target for _, target in links}
    for doubt, source, target in found:
        is_free = all(source != s for s, _ in links) or all(target != t for _, t in links)
        if target not in copied and (-doubt > _SURE or is_free):
            links.add((source, target))
    return sorted(links)
