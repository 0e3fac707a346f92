"""Putting a sentence together from stored wording and the grammar's own translation.

A beam search from left to right. Reordering comes from within the pieces: phrases with a slot,
near matches and the grammar's stretches.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from operator import itemgetter
from typing import NamedTuple

from twintree.core.words import Word
from twintree.learning.fluency import EDGE, START, Context
from twintree.learning.near_matches import NearMatch, near_matches, ranked
from twintree.learning.phrasebook import Phrasebook
from twintree.learning.phrases import LONGEST_PHRASE, LONGEST_SLOT, MOST_AROUND_SLOT, SLOT
from twintree.learning.pieces import (
    NO_CONTEXT,
    Features,
    Piece,
    as_pattern,
    grammar_boxes,
    grammar_target,
    weighed,
    word_features,
)

_BEAM = 3
_BEAM_MARGIN = 3.0
_PIECES_PER_SPAN = 3
_SPAN_MARGIN = 3.0
_MATCHES_TRIED = 1
_FIRST = itemgetter(0)

_Path = tuple[float, "_Path | None", Piece | None, Context]
_Beam = dict[Context, _Path]
_Spans = dict[tuple[int, int], list[Piece]]


class Wording(NamedTuple):
    cost: float
    pieces: tuple[Piece, ...]


class Search:
    """The search for one sentence."""

    def __init__(self, book: Phrasebook, units: Sequence[str]) -> None:
        self._book = book
        self._usage = usage = book.usage
        self._weights = book.weights
        self._units = units
        self._nearest = ranked(units, usage.similar(units))
        self.similarity, example = self._nearest[0] if self._nearest else (0.0, None)
        self.familiarity = usage.familiarity(units)
        self.frequencies = [usage.frequency(unit) for unit in units]
        self.words: Sequence[Word] = ()
        self.unchanged: Wording | None = None
        """The grammar's translation as it stands."""
        self._echoes = frozenset(pairwise(example.target)) if example else frozenset()
        self._agreed: frozenset[str] = frozenset()
        self._fixed: set[int] = set()
        self._starting: list[list[Piece]] = []

    def best(self, words: Sequence[Word], fixed: Sequence[range] = ()) -> list[Wording]:
        """The best wordings, given the grammar's. Tokens in a `fixed` range keep the grammar's."""
        self.words = words
        self._fixed = {position for span in fixed for position in span}
        spans: _Spans = {}
        start: _Beam = {START: (0.0, None, None, START)}
        for piece in self._grammar_pieces(fixed) if words else ():
            if not spans:
                whole: _Beam = {}
                self._extend(list(start.values()), piece, whole)
                [self.unchanged] = self._finished(list(whole.values()))
            spans.setdefault((piece.start, piece.end), []).append(piece)
        self._add_stored(spans)
        paths = list(self._cover(start, range(len(self._units))).values())
        # A fixed token counts as a difference, so that it gets a slot.
        units = [SLOT if n in self._fixed else unit for n, unit in enumerate(self._units)]
        for similarity, example in self._nearest[:_MATCHES_TRIED]:
            for match in near_matches(units, example, similarity):
                paths += self._follow(start, match).values()
        return self._finished(paths)

    def features(self, wording: Wording) -> dict[str, float]:
        """The value of each named cost, before it is weighted."""
        totals = dict.fromkeys(self._weights, 0.0)
        context = START
        for piece in wording.pieces:
            found = [*self._sentence_features(piece.target)]
            for one in (piece, piece.inner[1]) if piece.inner else (piece,):
                found += one.features
                for position in range(one.start, one.end) if one.kind == "grammar" else ():
                    found += self._token_features(position)
            for unit in piece.target:
                doubt, context = self._usage.fluency.step(context, unit)
                found += [("fluency", doubt), *word_features(unit, self._usage.fluency)]
            for name, value in found:
                totals[name] += value
        totals["fluency"] += self._usage.fluency.step(context, EDGE)[0]
        return totals

    def _token_features(self, position: int) -> Features:
        """What it costs to leave a token to the grammar."""
        return (
            ("grammar's words", 1.0),
            ("stored words passed over", min(math.log1p(self.frequencies[position]), 3.0)),
            ("familiar sentence", self.familiarity - 0.5),
            ("similar sentence", self.similarity - 0.5),
        )

    def _sentence_features(self, target: Sequence[str]) -> Features:
        echoes = sum(map(self._echoes.__contains__, pairwise(target)))
        return (
            ("agrees with the grammar", sum(map(self._agreed.__contains__, target))),
            ("like the nearest sentence", echoes * self.similarity),
        )

    def _sentence_cost(self, target: Sequence[str]) -> float:
        (agreeing, agreed), (echoing, echoes) = self._sentence_features(target)
        return self._weights[agreeing] * agreed + self._weights[echoing] * echoes

    def _grammar_pieces(self, fixed: Sequence[range]) -> Iterator[Piece]:
        """Running totals make each stretch's cost a subtraction."""
        book, weights, step = self._book, self._weights, self._usage.fluency.step
        target = grammar_target(self._units, self.words)
        self._agreed = frozenset(target)
        steps = list(
            accumulate(target, lambda last, u: step(last[1], u), initial=(0.0, NO_CONTEXT))
        )
        flow = list(accumulate(weights["fluency"] * doubt for doubt, _ in steps))
        agreeing = weights["agrees with the grammar"]
        words = [0.0, *accumulate(book.word_cost(unit) + agreeing for unit in target)]
        echoing = weights["like the nearest sentence"] * self.similarity
        echoes = [0.0, *accumulate(echoing * (two in self._echoes) for two in pairwise(target))]
        each = (weighed(self._token_features(n), weights) for n in range(len(self._units)))
        tokens = [0.0, *accumulate(cost + book.grammar_cost for cost in each)]
        features = (("grammar's piece", 1.0),)
        base = weighed(features, weights)
        for start, end, left, right in grammar_boxes(len(self._units), self.words, fixed):
            settled = min(left + 2, right)
            cost = base + tokens[end] - tokens[start] + words[right] - words[left]
            cost += echoes[right - 1] - echoes[left] + flow[right] - flow[settled]
            scores = cost + flow[settled] - flow[left], cost, steps[right][1]
            yield Piece(
                *scores, target[left:right], start, end, "grammar", range(left, right), features
            )

    def _add_stored(self, spans: _Spans) -> None:
        seen = self._seen_stretches()
        for start, ends in enumerate(seen):
            for end in ends:
                for stored in self._book.pieces(" ".join(self._units[start:end])):
                    extra = self._sentence_cost(stored.target)
                    outlook, cost = stored.outlook + extra, stored.cost + extra
                    piece = stored._replace(outlook=outlook, cost=cost, start=start, end=end)
                    spans.setdefault((start, end), []).append(piece)
        for piece in list(self._with_slots(spans, seen)):
            spans.setdefault((piece.start, piece.end), []).append(piece)
        self._starting = [[] for _ in self._units]
        for (start, _), pieces in spans.items():
            pieces.sort(key=_FIRST)
            limit = pieces[0].outlook + _SPAN_MARGIN
            self._starting[start] += [p for p in pieces[:_PIECES_PER_SPAN] if p.outlook <= limit]

    def _seen_stretches(self) -> list[range]:
        """For each start, the ends of the stretches that may have been stored."""
        units, frequency = self._units, self._usage.frequency
        seen = []
        reach = len(units)
        for start in reversed(range(len(units))):
            if start in self._fixed or not self.frequencies[start]:
                reach = start
            elif start + 1 < len(units) and not frequency(f"{units[start]} {units[start + 1]}"):
                reach = start + 1
            seen.append(range(start + 1, min(reach, start + LONGEST_PHRASE) + 1))
        return seen[::-1]

    def _with_slots(self, spans: _Spans, seen: list[range]) -> Iterator[Piece]:
        units, pieces = self._units, self._book.pieces
        stored = {span for span, found in spans.items() if found[-1].kind != "grammar"}
        for (first, last), fillers in spans.items():
            if last - first > LONGEST_SLOT:
                continue
            for start in range(first, max(first - MOST_AROUND_SLOT, 0) - 1, -1):
                if start < first and first not in seen[start]:
                    break
                room = MOST_AROUND_SLOT - (first - start)
                for end in (last, *(seen[last][:room] if last < len(units) else ())):
                    # A stretch that was stored as it stands needs no slot.
                    if (start, end) in stored:
                        continue
                    frames = pieces(" ".join((*units[start:first], SLOT, *units[last:end])))
                    if frames:
                        yield self._filled(frames[0], start, end, min(fillers, key=_FIRST))

    def _filled(self, frame: Piece, start: int, end: int, inner: Piece) -> Piece:
        at = frame.target.index(SLOT)
        target = (*frame.target[:at], *inner.target, *frame.target[at + 1 :])
        opening, settled, after = self._book.flow(target)
        cost = frame.cost + inner.cost - self._book.flow(inner.target)[1] + settled
        cost += self._sentence_cost(target) - self._sentence_cost(inner.target)
        return Piece(cost + opening, cost, after, target, start, end, *frame[6:10], (at, inner))

    def _cover(self, beam: _Beam, span: range) -> _Beam:
        beams: list[_Beam] = [beam, *map(dict, repeat((), len(span)))]
        for position in span:
            if paths := _pruned(beams[position - span.start]):
                for piece in self._starting[position]:
                    if piece.end <= span.stop:
                        self._extend(paths, piece, beams[piece.end - span.start])
        return beams[-1]

    def _extend(self, paths: list[_Path], piece: Piece, into: _Beam) -> None:
        step, fluency = self._usage.fluency.step, self._weights["fluency"]
        cost, after, target = piece[1:4]
        for path in paths:
            doubt, context = step(path[3], target[0])
            if len(target) > 1:
                doubt += step(context, target[1])[0]
                context = after
            total = path[0] + cost + fluency * doubt
            rival = into.get(context)
            if rival is None or total < rival[0]:
                into[context] = (total, path, piece, context)

    def _follow(self, beam: _Beam, match: NearMatch) -> _Beam:
        text = as_pattern(match.example.source, match.example.target)
        features: Features = (
            ("near match", 1.0),
            ("words reused", match.reused),
            ("differences", match.slots),
            ("distance", (1 - match.similarity) * match.reused),
        )
        cost = weighed(features, self._weights) + self._book.adjustment(text)
        if cost == math.inf:
            return {}
        run: list[tuple[str, int]] = []
        for part in (*match.parts, range(0)):
            if not isinstance(part, range):
                run.append(part)
                continue
            if run:
                target, origins = zip(*run, strict=True)
                _, settled, after = self._book.flow(target)
                cost += (
                    settled + sum(map(self._book.word_cost, target)) + self._sentence_cost(target)
                )
                piece = Piece(cost, cost, after, target, 0, 0, "match", origins, features, text)
                extended: _Beam = {}
                self._extend(_pruned(beam), piece, extended)
                beam, run, cost, features = extended, [], 0.0, ()
            beam = self._cover(beam, part)
        return {} if features else beam

    def _finished(self, paths: list[_Path]) -> list[Wording]:
        step, fluency = self._usage.fluency.step, self._weights["fluency"]
        found = (Wording(p[0] + fluency * step(p[3], EDGE)[0], _pieces_of(p)) for p in paths)
        return sorted(found, key=_FIRST)


def _pruned(beam: _Beam) -> list[_Path]:
    paths = sorted(beam.values(), key=_FIRST)[:_BEAM]
    return [path for path in paths if path[0] <= paths[0][0] + _BEAM_MARGIN]


def _pieces_of(path: _Path | None) -> tuple[Piece, ...]:
    pieces = []
    while path is not None and path[2] is not None:
        pieces.append(path[2])
        path = path[1]
    return tuple(reversed(pieces))
