"""The line for adding a pattern, and what it would do, shown before it is saved."""

from collections.abc import Callable, Mapping
from html import escape

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QSizePolicy, QWidget

from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Understanding
from twintree_workbench import theme
from twintree_workbench.pages.translate import fixes
from twintree_workbench.session import Session
from twintree_workbench.widgets import differences
from twintree_workbench.widgets.offsets import qt_length
from twintree_workbench.widgets.parts import button, column, counted, label, row, set_role

_TYPING_PAUSE = 220
_CHANGES_SHOWN = 3
_EXAMPLES = {
    "en-fr": "to leave * = de déserter *",
    "en-es": "a boat = una barca",
    "en-ja": "to hear from * = *から連絡をもらう",
}


class PatternLine(QWidget):
    """`on_screen` gives the sentences to try a pattern on, with their translations."""

    def __init__(self, session: Session, on_screen: Callable[[], Mapping[str, str]] = dict) -> None:
        super().__init__()
        self.session = session
        self.line = QLineEdit(clearButtonEnabled=True)
        self.line.setAccessibleName("Add a pattern")
        self.add_button = button("Add", self.add, "primary")
        self.report = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.report.setAccessibleName("What the pattern would do")
        self.report.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.outcome: fixes.Preview | TwintreeError | None = None
        self._on_screen = on_screen
        self._tried = 0
        self._key = f"preview {id(self)}"
        caption = label("Add a pattern", "heading")
        caption.setBuddy(self.line)
        self.setLayout(column(row(caption, self.line, self.add_button), self.report, spacing=6))
        self.setFocusProxy(self.line)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self._preview)
        self.line.textChanged.connect(self._edited)
        self.line.returnPressed.connect(self.add)
        session.described.connect(self._suit_grammar)
        self._suit_grammar()
        self._edited()

    def fill(self, source: str, target: str) -> None:
        """The translation is left selected, since that is the part to type over."""
        self.line.setText(f"{source} = {target}")
        self.line.setFocus()
        self.line.setSelection(qt_length(source) + 3, qt_length(target))

    def add(self) -> None:
        if (text := self.line.text()).strip():
            self._pause.stop()
            self.session.worker.cancel_key(self._key)
            title = f"adding “{text.strip()}”"
            self.session.edit(
                title, fixes.add_pattern, text, done=self._added, failed=self._refused
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.line.clear()
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if theme.is_change(event) and self.layout():
            self._show(self.outcome)

    def _suit_grammar(self) -> None:
        info = self.session.grammar
        example = _EXAMPLES.get(info.manifest.pair, "") if info else ""
        self.line.setPlaceholderText(
            f"Such as: {example}" if example else "words = their translation"
        )

    def _edited(self) -> None:
        self.session.worker.cancel_key(self._key)
        self.add_button.setEnabled(bool(self.line.text().strip()))
        if self.add_button.isEnabled():
            self._pause.start()
        else:
            self._pause.stop()
            self._show(None)

    def _preview(self) -> None:
        shown, text = self._on_screen(), self.line.text()
        self._tried = len(shown)
        # Half a pattern is not yet a mistake.
        failed = self._show if text.partition("=")[2].strip() else lambda _: self._show(None)
        self.session.run(
            fixes.preview, text, shown, partial=self._show, failed=failed, key=self._key
        )

    def _added(self, understood: Understanding) -> None:
        self.line.setText("")
        self.session.announce(f"Added {understood.line}")

    def _refused(self, error: TwintreeError) -> None:
        self._show(error)
        if error.place.column:
            self.line.setCursorPosition(qt_length(self.line.text()[: error.place.column - 1]))

    def _show(self, outcome: fixes.Preview | TwintreeError | None) -> None:
        self.outcome = outcome
        set_role(self.line, "error" if isinstance(outcome, TwintreeError) else "")
        set_role(self.report, "refusal" if isinstance(outcome, TwintreeError) else "report")
        if isinstance(outcome, TwintreeError):
            self.report.setText(_fault(self.line.text(), outcome))
        elif outcome:
            self.report.setText(_effects(outcome, self._tried))
        self.report.setVisible(outcome is not None)


def _fault(line: str, error: TwintreeError) -> str:
    colour, at = theme.current().error, error.place.column - 1
    message = f'<span style="color: {colour}">{escape(error.message)}</span>'
    if at < 0:
        return message
    word, space, rest = line[at:].partition(" ")
    culprit = f'<u style="color: {colour}"><b>{escape(word) or "&nbsp;&nbsp;"}</b></u>'
    return f"{escape(line[:at])}{culprit}{space}{escape(rest)}<br>Column {at + 1}: {message}"


def _effects(preview: fixes.Preview, tried: int) -> str:
    understood, muted = preview.understanding, theme.current().muted
    reading = [f"<b>{escape(understood.summary[:1].upper() + understood.summary[1:])}</b>"]
    reading += [f'<span style="color: {muted}">{escape(note)}</span>' for note in understood.notes]
    reading += [
        f'<span style="color: {muted}">{escape(source)} →</span> {escape(target)}'
        for source, target in preview.examples
    ]
    effect = []
    if preview.changes:
        effect = [f"<b>Changes {counted(len(preview.changes), 'sentence')} on screen</b>"]
        effect += [differences.marked(*pair) for pair in preview.changes[:_CHANGES_SHOWN]]
    elif preview.finished and tried:
        effect = ["<b>Changes no sentence on screen</b>"]
    cells = "".join(f'<td width="50%">{"<br>".join(lines)}</td>' for lines in (reading, effect))
    return f'<table width="100%"><tr>{cells}</tr></table>'
