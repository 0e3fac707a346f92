"""Edit the current sentence's translation, and see the smallest pattern that would explain it."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTreeWidget, QTreeWidgetItem

from twintree.front.corrections import Suggestion
from twintree_workbench.pages.base import SentenceTab
from twintree_workbench.pages.learn import jobs
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets.parts import ElidedLabel, button, column, row

_TYPING_PAUSE = 400
_HINT = "Change the translation above to what it should be."


class CorrectionTab(SentenceTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.editor = QPlainTextEdit(tabChangesFocus=True)
        self.editor.setAccessibleName("Corrected translation")
        self.editor.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 12)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Patterns that explain the correction")
        self.list.setHeaderLabels(["Pattern", "The sentence would become"])
        self.list.setColumnWidth(0, 440)
        self.hint = ElidedLabel(_HINT, "muted")
        self.add_button = button("Add the pattern", self._add, "primary")
        self.remember_button = button("Remember only this sentence", self._remember)
        buttons = row(self.hint, self.remember_button, self.add_button)
        self.setLayout(column(self.editor, self.list, buttons, margin=8))
        self._sentence = self._original = ""
        self._suggestions: list[Suggestion] = []
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self._look)
        self.editor.textChanged.connect(self._edited)
        self.list.itemActivated.connect(self._add)
        self._edited()

    def show_sentence(self, selection: Selection | None) -> None:
        sentence = selection.result.source if selection else ""
        shown = selection.translation.text if selection else ""
        best = selection.result.text if selection else ""
        is_typing = sentence == self._sentence and self.editor.document().isModified()
        self._sentence, self._original = sentence, best
        self.editor.setEnabled(selection is not None)
        if is_typing:
            self._edited()
        else:
            self.editor.setPlainText(shown)

    def take_caret(self, sentence: str, anchor: int, position: int) -> bool:
        """False if the editor does not hold that sentence's translation as the page shows it."""
        self.editor.setFocus()
        document, cursor = self.editor.document(), self.editor.textCursor()
        if sentence != self._sentence or document.isModified():
            return False
        last = document.characterCount() - 1
        cursor.setPosition(max(0, min(anchor, last)))
        cursor.setPosition(max(0, min(position, last)), QTextCursor.MoveMode.KeepAnchor)
        self.editor.setTextCursor(cursor)
        return True

    def _text(self) -> str:
        return " ".join(self.editor.toPlainText().split())

    def _edited(self) -> None:
        differs = self._text() not in ("", " ".join(self._original.split()))
        self.session.worker.cancel_key("correction")
        self._show([])
        self.hint.setText("Looking for a pattern…" if differs else _HINT)
        self.remember_button.setEnabled(differs)
        if differs:
            self._pause.start()
        else:
            self._pause.stop()

    def _look(self) -> None:
        self.session.run(
            jobs.suggest, self._sentence, self._text(), done=self._show, key="correction"
        )

    def _show(self, suggestions: list[Suggestion]) -> None:
        self._suggestions = suggestions
        self.list.clear()
        for suggestion in suggestions:
            outcome = "as you wrote it" if suggestion.exact else suggestion.translation
            QTreeWidgetItem(self.list, ["\n".join(suggestion.lines), outcome])
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self.add_button.setEnabled(bool(suggestions))
        found = "A pattern holds in other sentences too."
        self.hint.setText(found if suggestions else "No short pattern explains this change.")

    def _add(self) -> None:
        lines = self._suggestions[self.list.currentIndex().row()].lines
        self.editor.document().setModified(False)
        message = f"Added {'; '.join(lines)}"
        self.session.edit(
            "the correction",
            jobs.add_patterns,
            lines,
            done=lambda _: self.session.announce(message),
        )

    def _remember(self) -> None:
        redo = (jobs.remember, self._sentence, self._text())
        undo = (jobs.forget, self._sentence)

        def finish(_: object) -> None:
            self.session.push("the correction", undo=undo, redo=redo)
            self.session.announce("Stored. The Learn page lists your corrections.")

        self.editor.document().setModified(False)
        self.session.run(*redo, done=finish)
