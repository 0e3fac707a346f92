"""Ties the panes to each other and to the current sentence, and marks what needs a second look."""

from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import QScrollBar, QTextEdit

from twintree.core.rules import Rule
from twintree.drawing.links import Connections, Related
from twintree.front.results import Result
from twintree_workbench import theme
from twintree_workbench.pages.translate import jobs
from twintree_workbench.pages.translate.live_text import LiveText
from twintree_workbench.pages.translate.mirror import Placed
from twintree_workbench.pages.translate.panes import Pane
from twintree_workbench.session import Selection
from twintree_workbench.widgets.code_editor import selection

Underline = QTextCharFormat.UnderlineStyle
_WORD_TIPS = {
    "unknown": "The grammar does not know this word. Add a pattern for it.",
    "guess": "A guess, from the word’s spelling.",
}
LEVEL_TIPS = {
    "memory": "You stored this translation.",
    "fragments": "Translated in pieces: no rule covers the whole sentence.",
    "words": "Translated word by word.",
}


class Spot(NamedTuple):
    """Source tokens of one sentence, with the words that translate them."""

    placed: Placed
    tokens: frozenset[int] = frozenset()
    words: frozenset[int] = frozenset()


class Linking(QObject):
    """`lit` carries a `Related` for the drawing, and whether it is to stay. `picked`, a `Spot`."""

    lit = Signal(object, bool)
    picked = Signal(object)

    def __init__(self, live: LiveText) -> None:
        super().__init__(live)
        self.live = live
        self.session = live.session
        self.source, self.target = live.mirror.source, live.mirror.target
        self.current: Placed | None = None
        self.spot: Spot | None = None
        self._pointed: Spot | None = None
        self.leader: Pane = self.source
        self._analysed: Result | None = None
        self._connections: Connections | None = None
        self._following = False
        self._marking = QTimer(self, singleShot=True, interval=0)
        self._marking.timeout.connect(self._mark)
        for pane in (self.source, self.target):
            self._watch(pane)
        live.updated.connect(self._update)
        self.session.selected.connect(self._connect_drawing)

    def spot_in(self, pane: Pane, start: int, end: int) -> Spot | None:
        """What lies between two positions of a pane, within the sentence of the first."""
        placed = self.live.mirror.at(pane, start) if self.live.aligned and start >= 0 else None
        if placed is None or placed.result is None:
            return None if placed is None else Spot(placed)
        result = placed.result
        ranges = map(placed.token_range, range(len(result.tokens)))
        if pane is self.target:
            ranges = map(placed.word_range, range(len(result.words)))
        found = frozenset(
            n for n, (first, last) in enumerate(ranges) if first < end and start < last
        )
        if pane is self.target:
            return Spot(placed, frozenset(t for n in found for t in result.words[n].sources), found)
        words = (n for n, word in enumerate(result.words) if found.intersection(word.sources))
        return Spot(placed, found, frozenset(words))

    def caret_spot(self) -> Spot | None:
        """The selection in the pane last used, or else the word at its caret."""
        cursor = self.leader.textCursor()
        start, end = cursor.selectionStart(), cursor.selectionEnd()
        after = self.leader.document().characterAt(start)
        if start == end and not after.isalnum() and start:
            start -= 1
        return self.spot_in(self.leader, start, max(end, start + 1))

    def related(self, spot: Spot | None) -> Related:
        if spot is None or spot.placed is not self.current or self._connections is None:
            return Related()
        derivation = self._connections.derivation
        if spot.tokens and min(spot.tokens) < len(derivation.tokens):
            return self._connections.of_token(min(spot.tokens))
        if spot.words and min(spot.words) < len(derivation.words):
            return self._connections.of_word(min(spot.words))
        return Related()

    def rule_at(self, spot: Spot) -> Rule | None:
        step = self.related(spot).step
        if step is None or self._connections is None:
            return None
        rule = self._connections.derivation.steps[step].rule
        return rule if rule.place.file else None

    def light(self, related: Related) -> None:
        """Something is pointed at in the drawing."""
        self._pointed = Spot(self.current, related.tokens, related.words) if self.current else None
        self._marking.start()

    def _watch(self, pane: Pane) -> None:
        pane.pointed.connect(lambda position: self._point(pane, position))
        pane.cursorPositionChanged.connect(lambda: self._move(pane))
        pane.restyled.connect(self._marking.start)
        bar = pane.verticalScrollBar()
        bar.valueChanged.connect(lambda: self._scrolled(pane))
        bar.rangeChanged.connect(lambda: self._scrolled(self.source))

    def _scrolled(self, pane: Pane) -> None:
        self._marking.start()
        if not self._following and (pane is self.source or pane.underMouse() or pane.hasFocus()):
            other = self.target if pane is self.source else self.source
            self._following = True
            _follow(pane.verticalScrollBar(), other.verticalScrollBar())
            self._following = False

    def _point(self, pane: Pane, position: int) -> None:
        spot = self.spot_in(pane, position, position + 1)
        if spot != self._pointed:
            self._pointed = spot
            pane.setToolTip(_tip(spot))
            self.lit.emit(self.related(spot or self.spot), False)
            self._marking.start()

    def _move(self, pane: Pane) -> None:
        if not self.live.aligned:
            self.spot = None
            return
        self.leader = pane
        spot = self.caret_spot()
        self._make_current(spot.placed if spot else None)
        if spot != self.spot:
            self.spot = spot
            self.lit.emit(self.related(spot), True)
            self.picked.emit(spot)
        self._marking.start()

    def _update(self) -> None:
        self._pointed = None
        if not any(placed is self.current for placed in self.live.mirror.sentences):
            self.leader, self.spot = self.source, None
            self.current = self.live.mirror.at(self.source, self.source.textCursor().position())
            self.picked.emit(None)
        self._make_current(self.current)
        self._marking.start()

    def _make_current(self, placed: Placed | None) -> None:
        self.current = placed
        if placed is None:
            self._analysed = None
            self.session.worker.cancel_key("analyse")
            self.session.select(None)
        elif self.live.is_settled(placed) and placed.result is not self._analysed:
            self._analysed, self._connections, self.spot = placed.result, None, None
            chosen = self.live.chosen.get(placed.span.text)
            wanted = chosen.translations[0] if chosen else None
            self.session.run(
                jobs.analyse, placed.span.text, wanted, done=self._select, key="analyse"
            )

    def _select(self, result: Result) -> None:
        shown = self.live.result_of(result.source)
        texts = [translation.text for translation in result.translations]
        choice = texts.index(shown.text) if shown and shown.text in texts else 0
        self.session.select(Selection(result, choice))
        if self.spot:
            self.lit.emit(self.related(self.spot), True)

    def _connect_drawing(self) -> None:
        chosen = self.session.selection
        derivation = chosen.translation.derivation if chosen else None
        self._connections = Connections(derivation) if derivation else None

    def _mark(self) -> None:
        """Only what is on screen is marked, so that a long text costs no more than a short one."""
        for pane in (self.source, self.target):
            pane.setExtraSelections(self._marks(pane) if self.live.aligned else [])

    def _marks(self, pane: Pane) -> list[QTextEdit.ExtraSelection]:
        colours, mirror = theme.current(), self.live.mirror
        marks: list[tuple[tuple[int, int], QTextCharFormat]] = []
        for placed in mirror.visible(pane):
            whole = (placed.start, placed.end) if pane is self.target else placed.span[:2]
            if placed is self.current and len(mirror.sentences) > 1:
                marks.append((whole, _form(background=colours.current)))
            if placed.result is None or placed.span.text not in self.live.fresh:
                if pane is self.target:
                    marks.append((whole, _form(text=colours.faint)))
                continue
            if pane is self.target and placed.result.level in ("fragments", "words"):
                marks.append((whole, _form(Underline.DashUnderline, colours.faint)))
            for number, word in enumerate(placed.result.words):
                spot = Spot(placed, frozenset(word.sources), frozenset({number}))
                if "unknown" in word.tags:
                    form = _form(Underline.WaveUnderline, colours.drawing.unknown)
                    marks += [(found, form) for found in self._ranges(pane, spot)]
                elif "guess" in word.tags and pane is self.target:
                    marks.append(
                        (placed.word_range(number), _form(Underline.DotLine, colours.warning))
                    )
        if lit := self._pointed or (self.spot if self.leader is self.target else None):
            marks += [(found, _form(background=colours.glow)) for found in self._ranges(pane, lit)]
        return [selection(pane.cursor_over(*found), form) for found, form in marks]

    def _ranges(self, pane: Pane, spot: Spot) -> list[tuple[int, int]]:
        placed, result = spot.placed, spot.placed.result
        if result is None:
            return []
        if pane is self.source:
            return [placed.token_range(n) for n in spot.tokens if n < len(result.tokens)]
        return [placed.word_range(n) for n in spot.words if n < len(result.words)]


def _follow(leader: QScrollBar, follower: QScrollBar) -> None:
    if leader.maximum():
        follower.setValue(round(follower.maximum() * leader.value() / leader.maximum()))


def _form(
    underline: Underline | None = None, line: str = "", *, background: str = "", text: str = ""
) -> QTextCharFormat:
    form = QTextCharFormat()
    if underline is not None:
        form.setUnderlineStyle(underline)
        form.setUnderlineColor(QColor(line))
    if background:
        form.setBackground(QColor(background))
    if text:
        form.setForeground(QColor(text))
    return form


def _tip(spot: Spot | None) -> str:
    if spot is None or spot.placed.result is None:
        return ""
    result = spot.placed.result
    tags = {tag for number in spot.words for tag in result.words[number].tags}
    tips = [tip for tag, tip in _WORD_TIPS.items() if tag in tags]
    return "\n".join(filter(None, [*tips, LEVEL_TIPS.get(result.level)]))
