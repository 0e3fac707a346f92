"""The translated document: a copy of the source in which each sentence is replaced in place.

So headings, lists and tables need no rebuilding, and emphasis and links follow their words.
"""

import time
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby, pairwise

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QTextCharFormat, QTextCursor, QTextDocument

from twintree.front.results import Result
from twintree.text.protected import FIRST_STAND_IN
from twintree_workbench.pages.translate.panes import Pane
from twintree_workbench.pages.translate.spans import Span
from twintree_workbench.widgets.offsets import qt_length

_SECONDS_AT_A_TIME = 0.015
Run = tuple[str, QTextCharFormat]


@dataclass(eq=False)
class Placed:
    """A sentence, and where the translation has it. With no `result` it is not yet translated."""

    span: Span
    start: int
    length: int
    result: Result | None = None

    @property
    def end(self) -> int:
        return self.start + self.length

    def token_range(self, token: int) -> tuple[int, int]:
        assert self.result is not None
        found, span = self.result.tokens[token], self.span
        start, end = (span.start + span.position(span.text, at) for at in (found.start, found.end))
        return start, end

    def word_range(self, word: int) -> tuple[int, int]:
        assert self.result is not None
        found, text = self.result.words[word], self.result.text
        start, end = (self.start + self.span.position(text, at) for at in (found.start, found.end))
        return start, end


class Mirror:
    def __init__(self, source: Pane, target: Pane, lookup: Callable[[str], Result | None]) -> None:
        self.source = source
        self.target = target
        self.sentences: list[Placed] = []
        self._lookup = lookup
        self._source_length = 0

    def rebuild(self, spans: list[Span]) -> None:
        document = self.source.document().clone(self.target)
        document.setUndoRedoEnabled(False)
        self.sentences = [Placed(span, span.start, span.end - span.start) for span in spans]
        self._source_length = document.characterCount()
        self.fill(document)
        old = self.target.document()
        replaces_copy = old.parent() is self.target
        self.target.setExtraSelections([])  # Qt would follow them into the deleted document.
        with QSignalBlocker(self.target):
            self.target.setDocument(document)
        if replaces_copy:
            old.deleteLater()

    def patch(self, spans: list[Span], position: int) -> bool:
        """Redo only the paragraph at `position`. False if the sentences changed beyond it."""
        document = self.source.document()
        block, grown = document.findBlock(position), document.characterCount() - self._source_length
        start, end = block.position(), block.position() + block.length() - 1
        head = [placed for placed in self.sentences if placed.span.end <= start]
        tail = [placed for placed in self.sentences if placed.span.start >= end - grown]
        old = self.sentences[len(head) : len(self.sentences) - len(tail)]
        new = spans[len(head) : len(spans) - len(tail)]
        moved = [placed.span.moved(grown) for placed in tail]
        if (
            spans != [*(placed.span for placed in head), *new, *moved]
            or any(p.span.start < start or p.span.end > end - grown for p in old)
            or any(span.start < start or span.end > end for span in new)
        ):
            return False
        shift = head[-1].end - head[-1].span.end if head else 0
        old_end = end - grown + (old[-1].end - old[-1].span.end if old else shift)
        cursor = self.target.cursor_over(start + shift, old_end)
        cursor.beginEditBlock()
        _write(cursor, self._source_runs(start, end))
        for placed, span in zip(tail, moved, strict=True):
            placed.span = span
        self.sentences = [*head, *(Placed(span, 0, span.end - span.start) for span in new), *tail]
        self._source_length += grown
        self.fill()
        self._end_edit(cursor)
        return True

    def fill(self, document: QTextDocument | None = None) -> bool:
        """Put in the results that have come, for a moment. False if some are left to put in."""
        cursor = QTextCursor(document or self.target.document())
        deadline, shift, finished = 0.0, 0, True
        cursor.beginEditBlock()
        for placed in self.sentences:
            placed.start = placed.span.start + shift
            result = self._lookup(placed.span.text)
            if result is not None and result is not placed.result:
                # Timed from the first, or a long text would use its moment up in getting here.
                deadline = deadline or time.monotonic() + _SECONDS_AT_A_TIME
                finished = finished and time.monotonic() < deadline
                if finished:
                    self._replace(cursor, placed, result)
            shift = placed.end - placed.span.end
        self._end_edit(cursor)
        return finished

    def at(self, pane: Pane, position: int) -> Placed | None:
        """The sentence that starts last before a position of either pane."""
        index = self._index(pane, position)
        return self.sentences[max(index, 0)] if self.sentences else None

    def visible(self, pane: Pane) -> list[Placed]:
        first, last = (self._index(pane, position) for position in pane.visible_range())
        return self.sentences[max(first, 0) : last + 1]

    def _end_edit(self, cursor: QTextCursor) -> None:
        """New text moves the pane's caret, which must not be taken for the user's doing."""
        with QSignalBlocker(self.target):
            cursor.endEditBlock()

    def _index(self, pane: Pane, position: int) -> int:
        if pane is self.source:
            return bisect_right(self.sentences, position, key=lambda each: each.span.start) - 1
        return bisect_right(self.sentences, position, key=lambda each: each.start) - 1

    def _replace(self, cursor: QTextCursor, placed: Placed, result: Result) -> None:
        unchanged = placed.result is not None and placed.result.translations == result.translations
        placed.result = result
        if not unchanged:
            cursor.setPosition(placed.start)
            cursor.setPosition(placed.end, QTextCursor.MoveMode.KeepAnchor)
            runs = self._source_runs(placed.span.start, placed.span.end)
            _write(cursor, _translated_runs(placed.span, result, runs))
            placed.length = cursor.position() - placed.start

    def _source_runs(self, start: int, end: int) -> list[Run]:
        runs: list[Run] = []
        block = self.source.document().findBlock(start)
        while block.isValid() and block.position() < end:
            if runs:
                runs.append((" ", runs[-1][1]))
            for run in block.textFormats():
                first = max(start, block.position() + run.start)
                last = min(end, block.position() + run.start + run.length)
                if first < last:
                    text = self.source.cursor_over(first, last).selectedText()
                    runs.append((text, QTextCharFormat(run.format)))
            block = block.next()
        return runs


def _write(cursor: QTextCursor, runs: list[Run]) -> None:
    cursor.removeSelectedText()
    for text, form in runs:
        cursor.insertText(text, form)


def _translated_runs(span: Span, result: Result, runs: list[Run]) -> list[Run]:
    """A word takes its source's format. A gap takes the format or link its neighbours share."""
    text, formats = result.text, [form for _, form in runs] or [QTextCharFormat()]
    plainest = min(formats, key=QTextCharFormat.propertyCount)
    if all(form == plainest for form in formats):
        return [(span.restored(text), plainest)]
    starts = [0]
    for written, _ in runs[:-1]:
        starts.append(starts[-1] + qt_length(written))

    def number_at(offset: int) -> int:
        return formats.index(formats[bisect_right(starts, span.position(span.text, offset)) - 1])

    plain = formats.index(plainest)
    numbers: list[int | None] = [None] * len(text)
    for word in result.words:
        found = [number_at(result.tokens[token].start) for token in word.sources]
        if found and word.end > word.start and numbers[word.start] in (None, plain):
            marked = next((number for number in found if number != plain), plain)
            numbers[word.start : word.end] = [marked] * (word.end - word.start)
    for index in range(len(span.kept)):
        mark = chr(FIRST_STAND_IN + index)
        if mark in text:
            numbers[text.index(mark)] = number_at(span.text.index(mark))
    known = [offset for offset, number in enumerate(numbers) if number is not None]
    for before, after in pairwise(known):
        first, second = (formats[numbers[at] or 0] for at in (before, after))
        if first == second or (first.isAnchor() and first.anchorHref() == second.anchorHref()):
            between = formats.index(min(first, second, key=QTextCharFormat.propertyCount))
            numbers[before + 1 : after] = [between] * (after - before - 1)
    grouped = groupby(zip(text, numbers, strict=True), lambda p: plain if p[1] is None else p[1])
    return [(span.restored("".join(c for c, _ in group)), formats[n]) for n, group in grouped]
