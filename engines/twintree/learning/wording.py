"""Putting a sentence together from stored wording and the grammar's own translation.

A beam search from left to right. Reordering comes from within the pieces: phrases with a slot,
near matches and the grammar's stretches.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from twintree.core.words import Word
from twintree.learning.examples import COPIED, TAG_MARK
from twintree.learning.fluency import EDGE, START, Context
from twintree.learning.near_matches import NearMatch, near_matches, ranked
from twintree.learning.phrases import LONGEST_PHRASE, LONGEST_SLOT, MOST_AROUND_SLOT, SLOT
from twintree.learning.pieces import (
    Features,
    Known,
    Piece,
    grammar_pieces,
    phrase_features,
    weighed,
)
from twintree.learning.usage import Usage

KEY_PREFIX = "wording:"
_BEAM = 5
_PIECES_PER_SPAN = 5
_FILLERS = 2
_MATCHES_TRIED = 2
_REMEMBERED_PHRASES = 40_000

_Stored = tuple[float, tuple[str, ...], tuple[int, ...], Features, str]
_Path = tuple[float, "_Path | None", Piece | None]
_Beam = dict[Context, _Path]


class Wording(NamedTuple):
    cost: float
    pieces: tuple[Piece, ...]


class Composer:
    """`costs` are the user's own adjustments by rule key; they can switch a phrase off."""

    def __init__(
        self, usage: Usage, weights: Mapping[str, float], costs: Mapping[str, float]
    ) -> None:
        self.usage = usage
        self.weights = weights
        self._costs = costs
        self.stored: Callable[[str], list[_Stored]] = lru_cache(_REMEMBERED_PHRASES)(self._stored)

    def _stored(self, source: str) -> list[_Stored]:
        found = []
        for phrase in self.usage.phrases(source):
            features = phrase_features(phrase, SLOT in source)
            text = as_pattern(source.split(" "), phrase.target)
            cost = weighed(features, self.weights) + self.adjustment(text)
            if cost < float("inf"):
                found.append((cost, phrase.target, phrase.origins, features, text))
        return found

    def adjustment(self, text: str) -> float:
        return self._costs.get(KEY_PREFIX + text, 0.0)


def as_pattern(source: Sequence[str], target: Sequence[str]) -> str:
    sides = (" ".join(side).replace(SLOT, "*") for side in (source, target))
    return " => ".join(sides).replace(TAG_MARK + "pronoun", "")


class Search:
    """The search for one sentence. Tokens in a `fixed` range keep the grammar's translation."""

    def __init__(self, composer: Composer, units: Sequence[str]) -> None:
        self._composer = composer
        self._usage = composer.usage
        self._weights = composer.weights
        self._units = units
        self.nearest = ranked(units, self._usage.similar(units))
        similarity, example = self.nearest[0] if self.nearest else (0.0, None)
        self.similarity = similarity
        self.familiarity = self._usage.familiarity(units)
        self._whole: Piece | None = None
        self._echoes = dict.fromkeys(pairwise(example.target), similarity) if example else {}
        self._grammar_words: frozenset[str] = frozenset()
        self._fixed: set[int] = set()
        self._starting: list[list[tuple[float, Context, Piece]]] = []

    def best(self, words: Sequence[Word], fixed: Sequence[range] = ()) -> list[Wording]:
        """The best wordings, given the words of the grammar's translation."""
        frequencies = [self._usage.frequency(unit) for unit in self._units]
        known = Known(frequencies, self.familiarity, self._usage.size)
        theirs = grammar_pieces(self._units, words, known, fixed, self._weights) if words else []
        self._whole = max(theirs, key=lambda p: (p.end - p.start, len(p.target)), default=None)
        self._grammar_words = frozenset(unit for piece in theirs for unit in piece.target)
        self._fixed = {position for span in fixed for position in span}
        self._gather(theirs)
        start: _Beam = {START: (0.0, None, None)}
        finished = list(self._cover(start, range(len(self._units))).items())
        for similarity, example in self.nearest[:_MATCHES_TRIED]:
            for match in near_matches(self._units, example, similarity):
                finished += self._follow(start, match).items()
        fluency = self._weights["fluency"]
        ends = [
            (path[0] + fluency * self._usage.fluency.step(c, EDGE)[0], path) for c, path in finished
        ]
        return [Wording(cost, _pieces_of(path)) for cost, path in sorted(ends, key=itemgetter(0))]

    def gain(self, wording: Wording) -> float:
        """By how much a wording beats the grammar's translation as it stands."""
        if self._whole is None:
            return 0.0
        features = self.features(Wording(0.0, (self._whole,)))
        return max(weighed(tuple(features.items()), self._weights) - wording.cost, 0.0)

    def features(self, wording: Wording) -> dict[str, float]:
        """The value of each named cost, before it is weighted."""
        totals = dict.fromkeys(self._weights, 0.0)
        for piece in wording.pieces:
            inner = piece.inner[1].features if piece.inner else ()
            for name, value in (*piece.features, *inner, *self._word_features(piece)):
                totals[name] += value
        context = START
        for unit in (*(unit for piece in wording.pieces for unit in piece.target), EDGE):
            doubt, context = self._usage.fluency.step(context, unit)
            totals["fluency"] += doubt
        return totals

    def _gather(self, theirs: list[Piece]) -> None:
        spans: dict[tuple[int, int], list[Piece]] = {}
        for piece in theirs:
            spans.setdefault((piece.start, piece.end), []).append(piece)
        seen = self._seen_stretches()
        for start, ends in enumerate(seen):
            for end in ends:
                source = " ".join(self._units[start:end])
                for cost, target, origins, features, text in self._composer.stored(source):
                    placed = tuple([origin + start if origin >= 0 else -1 for origin in origins])
                    piece = Piece("phrase", start, end, target, placed, cost, features, text)
                    spans.setdefault((start, end), []).append(piece)
        scored = {span: self._shortlist(pieces) for span, pieces in spans.items()}
        for span, pieces in self._with_slots(scored, seen).items():
            scored[span] = sorted(scored.get(span, []) + self._shortlist(pieces), key=itemgetter(0))
        self._starting = [[] for _ in self._units]
        for (start, _), found in scored.items():
            self._starting[start] += [entry[1:] for entry in found[:_PIECES_PER_SPAN]]

    def _seen_stretches(self) -> list[range]:
        """For each start, the ends of the stretches that may have been stored."""
        units, frequency = self._units, self._usage.frequency
        seen = []
        reach = len(units)
        for start in reversed(range(len(units))):
            if start in self._fixed or not frequency(units[start]):
                reach = start
            elif start + 1 < len(units) and not frequency(f"{units[start]} {units[start + 1]}"):
                reach = start + 1
            seen.append(range(start + 1, min(reach, start + LONGEST_PHRASE) + 1))
        return seen[::-1]

    def _with_slots(
        self, scored: Mapping[tuple[int, int], list["_Scored"]], seen: list[range]
    ) -> dict[tuple[int, int], list[Piece]]:
        units = self._units
        made: dict[tuple[int, int], list[Piece]] = {}
        for (first, last), fillers in scored.items():
            if last - first > LONGEST_SLOT:
                continue
            for start in range(first, max(first - MOST_AROUND_SLOT, 0) - 1, -1):
                if start < first and first not in seen[start]:
                    break
                room = MOST_AROUND_SLOT - (first - start)
                for end in (last, *(seen[last][:room] if last < len(units) else ())):
                    source = " ".join((*units[start:first], SLOT, *units[last:end]))
                    for stored in self._composer.stored(source):
                        for filler in fillers[:_FILLERS]:
                            piece = _filled(stored, start, end, filler[3])
                            made.setdefault((start, end), []).append(piece)
        return made

    def _shortlist(self, pieces: list[Piece]) -> list["_Scored"]:
        return sorted(map(self._scored, pieces), key=itemgetter(0))

    def _scored(self, piece: Piece) -> "_Scored":
        """A guess at the whole cost; the part that no context changes; the context after it."""
        step, fluency = self._usage.fluency.step, self._weights["fluency"]
        context = ("", "")
        opening = settled = 0.0
        for position, unit in enumerate(piece.target):
            doubt, context = step(context, unit)
            if position < 2:
                opening += doubt
            else:
                settled += doubt
        cost = piece.cost + fluency * settled + weighed(self._word_features(piece), self._weights)
        return cost + fluency * opening, cost, context, piece

    def _word_features(self, piece: Piece) -> Features:
        target = piece.target
        echoes, agreed, knows = self._echoes, self._grammar_words, self._usage.fluency.knows
        return (
            ("words", len(target)),
            ("letters", sum([len(unit) for unit in target if unit not in COPIED]) / 5),
            ("new words", len(target) - sum(map(knows, target))),
            ("agrees with the grammar", sum([unit in agreed for unit in target])),
            ("like the nearest sentence", sum([echoes.get(two, 0.0) for two in pairwise(target)])),
        )

    def _cover(self, beam: _Beam, span: range) -> _Beam:
        beams: dict[int, _Beam] = {span.start: beam}
        for position in span:
            if paths := _pruned(beams.pop(position, {})):
                for cost, after, piece in self._starting[position]:
                    if piece.end <= span.stop:
                        self._extend(paths, cost, after, piece, beams.setdefault(piece.end, {}))
        return beams.get(span.stop, {})

    def _extend(
        self,
        paths: list[tuple[Context, _Path]],
        cost: float,
        after: Context,
        piece: Piece,
        into: _Beam,
    ) -> None:
        step, fluency = self._usage.fluency.step, self._weights["fluency"]
        opening = piece.target[:2]
        for context, path in paths:
            total = path[0] + cost
            for unit in opening:
                doubt, context = step(context, unit)
                total += fluency * doubt
            if len(opening) == 2:
                context = after
            rival = into.get(context)
            if rival is None or total < rival[0]:
                into[context] = (total, path, piece)

    def _follow(self, beam: _Beam, match: NearMatch) -> _Beam:
        slots = [part for part in match.parts if isinstance(part, range)]
        if self._fixed - {position for slot in slots for position in slot}:
            return {}
        text = as_pattern(match.example.source, match.example.target)
        features: Features = (
            ("near match", 1.0),
            ("words reused", match.reused),
            ("differences", match.slots),
            ("distance", (1 - match.similarity) * match.reused),
        )
        cost = weighed(features, self._weights) + self._composer.adjustment(text)
        run: list[tuple[str, int]] = []
        for part in (*match.parts, range(0)) if cost < float("inf") else ():
            if not isinstance(part, range):
                run.append(part)
                continue
            if run:
                target, origins = zip(*run, strict=True)
                piece = Piece("match", 0, len(self._units), target, origins, cost, features, text)
                extended: _Beam = {}
                self._extend(_pruned(beam), *self._scored(piece)[1:], extended)
                beam, run, cost, features = extended, [], 0.0, ()
            beam = self._cover(beam, part)
        return {} if features else beam


_Scored = tuple[float, float, Context, Piece]


def _filled(stored: _Stored, start: int, end: int, inner: Piece) -> Piece:
    cost, target, origins, features, text = stored
    at = target.index(SLOT)
    shift = inner.end - inner.start - 1
    placed = [o if o < 0 else o + start + shift * (o > origins[at]) for o in origins]
    return Piece(
        "phrase",
        start,
        end,
        (*target[:at], *inner.target, *target[at + 1 :]),
        (*placed[:at], *inner.origins, *placed[at + 1 :]),
        cost + inner.cost,
        features,
        text,
        inner=(at, inner),
    )


def _pruned(beam: _Beam) -> list[tuple[Context, _Path]]:
    return sorted(beam.items(), key=lambda entry: entry[1][0])[:_BEAM]


def _pieces_of(path: _Path | None) -> tuple[Piece, ...]:
    pieces = []
    while path is not None and path[2] is not None:
        pieces.append(path[2])
        path = path[1]
    return tuple(reversed(pieces))
