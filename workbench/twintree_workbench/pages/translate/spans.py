"""The sentences of the source pane, at Qt's positions."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from twintree.text.layout import text_sentences
from twintree.text.protected import FIRST_STAND_IN, LAST_STAND_IN
from twintree_workbench.widgets.offsets import qt_length

_KEPT = chr(LAST_STAND_IN)
_LINE_ENDS = str.maketrans(dict.fromkeys("\u2028\u2029\ufdd0\ufdd1", "\n"))


class Snapshot(NamedTuple):
    """A document's raw text. No sentence crosses one of the `breaks`; `kept` ranges are code."""

    text: str
    breaks: tuple[int, ...] = ()
    kept: tuple[tuple[int, int], ...] = ()


class Span(NamedTuple):
    """A sentence. Its `text` has a stand-in character for each of the `kept` pieces."""

    start: int
    end: int
    text: str
    kept: tuple[str, ...] = ()

    def restored(self, text: str) -> str:
        """The sentence, its translation or a part of either, with the kept pieces put back."""
        if not self.kept:
            return text
        return text.translate({FIRST_STAND_IN + n: piece for n, piece in enumerate(self.kept)})

    def position(self, text: str, offset: int) -> int:
        """How far Qt counts to an offset in the sentence or its translation."""
        return qt_length(self.restored(text[:offset]))

    def moved(self, distance: int) -> "Span":
        return self._replace(start=self.start + distance, end=self.end + distance)


def split(snapshot: Snapshot, language: str) -> Iterator[Span]:
    units = snapshot.text.translate(_LINE_ENDS).encode("utf-16-le", "surrogatepass")

    def between(start: int, end: int) -> str:
        return units[2 * start : 2 * end].decode("utf-16-le", "surrogatepass")

    waiting = list(reversed(snapshot.kept))
    for start, end in pairwise([0, *snapshot.breaks, len(units) // 2]):
        parts, pieces, at = [], [], start
        while waiting and waiting[-1][0] < end:
            piece_start, piece_end = waiting.pop()
            parts.append(between(at, piece_start))
            pieces.append(between(piece_start, piece_end))
            at = piece_end
        parts.append(between(at, end))
        text = _KEPT.join(part.replace(_KEPT, "  ") for part in parts)
        yield from _spans(text, start, iter(pieces), language)


def _spans(text: str, position: int, pieces: Iterator[str], language: str) -> Iterator[Span]:
    def advance(stretch: str) -> tuple[str, ...]:
        nonlocal position
        kept = tuple(next(pieces) for _ in range(stretch.count(_KEPT)))
        position += qt_length(stretch.replace(_KEPT, "")) + sum(map(qt_length, kept))
        return kept

    done = 0
    for sentence in text_sentences(text, language):
        advance(text[done : sentence.start])
        start, done = position, sentence.end
        kept, numbered = advance(text[sentence.start : done]), sentence.text
        for number in range(len(kept)):
            numbered = numbered.replace(_KEPT, chr(FIRST_STAND_IN + number), 1)
        if sentence.text.strip(_KEPT + " "):
            yield Span(start, position, numbered, kept)
