"""The chosen entry: its line, its inflected forms and, where it has them, its signs."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QWidget

from twintree_workbench.pages.lexicon.jobs import Details
from twintree_workbench.pages.lexicon.listing import Listed
from twintree_workbench.pages.lexicon.sign_board import SignBoard
from twintree_workbench.widgets.parts import column, label, row, set_role, tool

_NOTHING_CHOSEN = "Choose an entry to see its inflected forms."
_HOW_TO_TIE = "Drag an index onto another to tie them."


class EntryCard(QFrame):
    rewritten = Signal(str)
    tied = Signal(object, object)
    created = Signal(str)
    opened = Signal()

    def __init__(self) -> None:
        super().__init__()
        set_role(self, "card")
        self.line = QLineEdit()
        self.line.setAccessibleName("The entry as a line")
        self.line.setToolTip("Edit the line and press Enter.")
        self.line.returnPressed.connect(self._rewrite)
        self.open_button = tool("open", "Show it in its file", self.opened.emit)
        self.fault = label(role="error", wrap=True)
        self.forms = (label(wrap=True), label(wrap=True))
        self.board: SignBoard | None = None
        self._entry: Listed | None = None
        self._titles = (label(role="heading"), label(role="heading"))
        self._hint = label(_NOTHING_CHOSEN, "muted", wrap=True)
        self._body = column(self._hint, spacing=6)
        for title, forms in zip(self._titles, self.forms, strict=True):
            forms.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._body.addWidget(title)
            self._body.addWidget(forms)
        self._body.addStretch()
        inside = QWidget()
        inside.setLayout(self._body)
        set_role(inside, "flat")
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setAccessibleName("Forms and signs")
        scroller.setStyleSheet("QScrollArea { background: transparent; border: none; }")
        scroller.viewport().setAutoFillBackground(False)
        scroller.setWidget(inside)
        self.setLayout(column(row(self.line, self.open_button), self.fault, scroller, margin=10))
        self.show_entry(None)

    def set_languages(self, source: str, target: str) -> None:
        for title, language in zip(self._titles, (source, target), strict=True):
            title.setText(f"{language} forms")

    def show_entry(self, entry: Listed | None) -> None:
        self._entry = entry
        self.line.setText(entry.text if entry else "")
        self.line.setCursorPosition(0)
        self.line.setEnabled(entry is not None)
        self.open_button.setEnabled(entry is not None)
        self.fault.setText(entry.fault if entry else "")
        self.fault.setVisible(bool(self.fault.text()))
        self.show_details(Details(([], []), None))

    def show_details(self, details: Details) -> None:
        for title, shown, forms in zip(self._titles, self.forms, details.forms, strict=True):
            shown.setText(", ".join(form.removesuffix(" *") for form in forms))
            title.setVisible(bool(forms))
            shown.setVisible(bool(forms))
        if self.board:
            self.board.hide()
            self.board.deleteLater()
        self.board = SignBoard(*details.signs) if details.signs else None
        if self.board:
            self.board.tied.connect(self.tied)
            self.board.created.connect(self.created)
            self._body.insertWidget(1, self.board)
        self._hint.setText(_HOW_TO_TIE if self._entry else _NOTHING_CHOSEN)
        self._hint.setVisible(self.board is not None or self._entry is None)

    def _rewrite(self) -> None:
        if self._entry and self.line.text().strip() != self._entry.text:
            self.rewritten.emit(self.line.text())
