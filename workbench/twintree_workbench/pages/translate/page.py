"""Source and translation side by side, the pattern line, and tabs about the current sentence."""

import re
from pathlib import Path

from PySide6.QtGui import QAction, QFontDatabase, QKeyEvent
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QWidget

from twintree.core.diagnostics import TwintreeError
from twintree.debugging.findings import Mend
from twintree.drawing.links import Related
from twintree_workbench.export import Drawn
from twintree_workbench.pages.base import LazyTabs, Page
from twintree_workbench.pages.learn.correction_tab import CorrectionTab
from twintree_workbench.pages.translate.derivation_tab import DerivationTab
from twintree_workbench.pages.translate.linking import LEVEL_TIPS, Linking, Spot
from twintree_workbench.pages.translate.live_text import LiveText
from twintree_workbench.pages.translate.panes import SourcePane, TargetPane
from twintree_workbench.pages.translate.pattern_line import PatternLine
from twintree_workbench.pages.translate.tabs import TABS
from twintree_workbench.pages.translate.text_files import TextFiles
from twintree_workbench.pages.translate.word_choices import WordChoices
from twintree_workbench.session import Session
from twintree_workbench.widgets import parts
from twintree_workbench.widgets.find_bar import FindBar
from twintree_workbench.widgets.parts import button, column, framed, label, row, tool
from twintree_workbench.widgets.tab_room import SHARED, TabRoom

_ONE_LINE_PATTERN = re.compile(r"([^\n=]+?) <?=>? ([^\n={]+?)(?:\s+\{.*\})?")
_LONG_TEXT = 900
_NO_JAPANESE_FONT = (
    "No Japanese font is installed, so Japanese shows as empty boxes. "
    "On Debian or Ubuntu: sudo apt install fonts-ipaexfont-gothic"
)


class TranslatePage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.source, self.target = SourcePane(), TargetPane()
        self.live = LiveText(session, self.source, self.target)
        self.files = TextFiles(self.live)
        self.linking = Linking(self.live)
        self.choices = WordChoices(self.live)
        self.pattern = PatternLine(session, self._on_screen)
        self.find_bar = FindBar(self.source)
        self.notice = parts.Notice()
        self.tabs = LazyTabs(session, TABS, "About the current sentence")
        self.languages = (label("Source", "heading"), label("Translation", "heading"))
        self.remark = parts.ElidedLabel(role="muted")
        self._direction: tuple[str, str] | None = None
        self._lay_out()
        derivation = self.tabs.tab("Derivation")
        assert isinstance(derivation, DerivationTab)
        self.view = derivation.view
        self._connect()
        self.commands = {
            "save": self.files.save_as,
            "copy": self.files.copy,
            "pattern": self.start_pattern,
        }

    def refresh(self) -> None:
        self.notice.hide()
        if "ja" in (self._direction or ()) and not _has_japanese_font():
            self.notice.say(_NO_JAPANESE_FONT)
        if self.files.shows_examples and self.source.document().isEmpty():
            self.files.show_examples()
        self.live.outdate()

    def reveal(self, what: object) -> None:
        """A file to open, a pattern to complete, or a sentence to add unless it is there."""
        self.room.show_upper()
        if isinstance(what, Path):
            self.files.open(what)
        elif isinstance(what, Mend):
            source, _, target = what.lines[0].partition(" = ")
            self.pattern.fill(source, target)
        elif isinstance(what, str):
            cursor = self.source.document().find(what)
            if cursor.isNull():
                self.source.append("")
                end = self.source.document().characterCount()
                cursor = self.source.cursor_over(end, end)
                cursor.insertText(what)
            cursor.clearSelection()
            self.source.setTextCursor(cursor)

    def start_pattern(self) -> None:
        """From the selection, or from the word last clicked in the translation."""
        spot = self.linking.caret_spot()
        selecting = any(pane.textCursor().hasSelection() for pane in (self.source, self.target))
        if spot and (selecting or self.target.hasFocus()):
            self._fill_pattern(spot)
        self.pattern.setFocus()

    def start_search(self) -> None:
        self.room.show_upper()
        self.find_bar.start()

    def save(self) -> None:
        self.files.save_as()

    def drawing(self) -> Drawn | None:
        return self.view.canvas.drawn()

    def closing(self) -> None:
        self.files.keep()

    def _lay_out(self) -> None:
        files = self.files
        examples = button("Examples", files.show_examples, "chip")
        clear = tool("close", "Clear the text", lambda: self.source.replace_text(""))
        copy = tool("copy", "Copy the translation", files.copy)
        save = tool("save", "Save the translation", files.save_as)
        left = column(_header(self.languages[0], None, examples, clear), self.source, spacing=0)
        right = column(_header(self.languages[1], self.remark, copy, save), self.target, spacing=0)
        right.addWidget(self.choices)
        texts = parts.splitter("texts", (framed(left, "card"), 1), (framed(right, "card"), 1))
        upper = framed(column(texts, self.find_bar))
        lower = framed(column(self.pattern, self.tabs, spacing=4))
        halves = parts.splitter("translate", (upper, 36), (lower, 64), vertical=True)
        self.room = TabRoom(halves, self.tabs)
        self.setLayout(column(self.notice, halves))
        self.setFocusProxy(self.source)

    def _connect(self) -> None:
        session = self.session
        self.source.file_dropped.connect(session.path_requested)
        self.source.replaced.connect(self._make_room)
        self.target.typed.connect(self._correct)
        self.source.refused.connect(session.complain)
        self.live.updated.connect(lambda: self.set_status(self.live.summary()))
        self.live.failed.connect(self._report)
        self.linking.lit.connect(self._light)
        self.linking.picked.connect(self._offer)
        self.view.pointed.connect(self.linking.light)
        for pane in (self.source, self.target):
            pane.menu_opening.connect(self._extend_menu)
        session.opened.connect(self._suit_grammar)
        session.described.connect(self._note_state)
        session.selected.connect(self._follow_selection)

    def _make_room(self) -> None:
        """A page of text needs more height than a few sentences, unless the user has set it."""
        if self.room.state == SHARED and not self.session.remembered("layout/translate"):
            long = self.source.document().characterCount() > _LONG_TEXT
            self.room.halves.setSizes([52_000, 48_000] if long else [36_000, 64_000])

    def _correct(self, key: QKeyEvent | None = None) -> None:
        """Typing in the translation goes on in the Correct tab, at the same place."""
        placed, cursor = self.linking.current, self.target.textCursor()
        if placed is None:
            return
        self.room.unfold()
        tab = self.tabs.show_tab("Correct")
        assert isinstance(tab, CorrectionTab)
        ends = (cursor.anchor() - placed.start, cursor.position() - placed.start)
        if tab.take_caret(placed.span.text, *ends) and key and not placed.span.kept:
            QApplication.sendEvent(tab.editor, key)

    def _suit_grammar(self) -> None:
        info = self.session.grammar
        assert info is not None
        old, self._direction = self._direction, (info.source_language, info.target_language)
        swapped = old != self._direction and old == self._direction[::-1]
        self.files.suit_language(info.source_language, swapped=swapped)
        self.live.forget()

    def _note_state(self) -> None:
        info = self.session.grammar
        assert info is not None
        self.pattern.setVisible(info.takes_patterns)
        self.languages[0].setText(parts.language_name(info.source_language) or "Source")
        target = info.target_language if info.target_language != info.source_language else ""
        self.languages[1].setText(parts.language_name(target) or "Result")
        self.choices.setVisible(bool(target))
        if info.errors and not info.usable:
            fault = info.errors[0]
            mend = ("Show the place", lambda: self.session.open_place(fault.place))
            self.notice.say(
                f"This grammar cannot be used. {fault.message}", *[mend] * bool(info.files)
            )
            self.live.blank()

    def _report(self, error: TwintreeError | None) -> None:
        self.notice.say(str(error or ""), ("Try again", self.refresh))

    def _follow_selection(self) -> None:
        selection = self.session.selection
        remarks: list[str] = []
        if selection:
            result = selection.result
            remarks = [*result.notes] or [LEVEL_TIPS.get(result.level, "")]
            remarks += ["Cut short by the clock."] * result.cut_short
            shown = self.live.result_of(result.source)
            chosen = selection.choice or result.source in self.live.chosen
            if shown and chosen and shown.text != selection.translation.text:
                self.live.choose(result.source, selection.translation)
        self.remark.setText(" ".join(remarks))
        self.remark.setToolTip(parts.plain_tip(self.remark.text()))

    def _light(self, related: Related, keep: bool) -> None:
        self.view.light(related, keep=keep)

    def _offer(self, spot: Spot | None) -> None:
        self.choices.offer(spot if self.linking.leader is self.target else None)

    def _on_screen(self) -> dict[str, str]:
        sentences = (placed.span.text for placed in self.live.mirror.visible(self.source))
        return {text: self.live.results[text].text for text in sentences if text in self.live.fresh}

    def _extend_menu(self, menu: QMenu) -> None:
        spot, first = self.linking.caret_spot(), menu.actions()[0]
        if spot is None or not spot.tokens:
            return
        if self.pattern.isVisible():
            action = QAction("Translate this differently…", menu)
            action.triggered.connect(lambda: self._fill_pattern(spot))
            menu.insertAction(first, action)
        if self.linking.leader is self.target:
            action = QAction("Correct this sentence…", menu)
            action.triggered.connect(lambda: self._correct())
            menu.insertAction(first, action)
        action = QAction("Open its rule", menu)
        action.triggered.connect(lambda: self._open_rule(spot))
        menu.insertAction(first, action)
        menu.insertSeparator(first)

    def _open_rule(self, spot: Spot) -> None:
        if rule := self.linking.rule_at(spot):
            self.session.open_rule(rule)
        else:
            self.session.announce("No written rule is behind this word.")

    def _fill_pattern(self, spot: Spot) -> None:
        """One word starts from the pattern behind it, which has its dictionary form and slots."""
        result, span = spot.placed.result, spot.placed.span
        if result is None or not spot.tokens:
            return
        rule = self.linking.rule_at(spot) if len(spot.tokens) == 1 else None
        if rule and rule.lexical and (sides := _ONE_LINE_PATTERN.fullmatch(rule.text)):
            self.pattern.fill(sides[1], sides[2])
            return
        source = span.text[
            result.tokens[min(spot.tokens)].start : result.tokens[max(spot.tokens)].end
        ]
        words = [result.words[number] for number in spot.words]
        target = (
            result.text[min(w.start for w in words) : max(w.end for w in words)] if words else ""
        )
        self.pattern.fill(span.restored(source), span.restored(target))


def _header(title: QLabel, *items: parts.Item) -> QWidget:
    layout = row(title, *items, spacing=6)
    layout.setContentsMargins(11, 5, 5, 0)
    return framed(layout)


def _has_japanese_font() -> bool:
    return bool(QFontDatabase.families(QFontDatabase.WritingSystem.Japanese))
