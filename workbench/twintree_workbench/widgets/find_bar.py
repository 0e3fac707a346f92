"""Find and replace, under an editor."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QTextEdit, QWidget

from twintree_workbench.widgets.parts import button, counted, label, row, set_role, tool


class FindBar(QWidget):
    def __init__(self, editor: QPlainTextEdit | QTextEdit) -> None:
        super().__init__()
        self._editor = editor
        self.wanted = QLineEdit(placeholderText="Find")
        self.wanted.setAccessibleName("Find")
        self.replacement = QLineEdit(placeholderText="Replace with")
        self.replacement.setAccessibleName("Replace with")
        self.outcome = label(role="muted")
        self.setLayout(
            row(
                self.wanted,
                tool("up", "Previous", lambda: self.find_next(backwards=True)),
                tool("down", "Next", self.find_next),
                self.replacement,
                button("Replace", self.replace_one),
                button("All", self.replace_all),
                self.outcome,
                tool("close", "Close", self.hide),
                spacing=5,
            )
        )
        self.wanted.textEdited.connect(self._find_from_here)
        self.hide()

    def start(self) -> None:
        chosen = self._editor.textCursor().selectedText()
        if chosen and "\u2029" not in chosen:
            self.wanted.setText(chosen)
        self.show()
        self.wanted.setFocus()
        self.wanted.selectAll()

    def find_next(self, *, backwards: bool = False) -> None:
        document, text = self._editor.document(), self.wanted.text()
        flags = QTextDocument.FindFlag.FindBackward if backwards else QTextDocument.FindFlag(0)
        found = document.find(text, self._editor.textCursor(), flags)
        if found.isNull():
            found = document.find(text, document.characterCount() - 1 if backwards else 0, flags)
        missing = bool(text) and found.isNull()
        set_role(self.wanted, "error" if missing else "")
        self.outcome.setText("Not found" if missing else "")
        if not found.isNull():
            self._editor.setTextCursor(found)

    def replace_one(self) -> None:
        cursor = self._editor.textCursor()
        if cursor.hasSelection() and cursor.selectedText().lower() == self.wanted.text().lower():
            cursor.insertText(self.replacement.text())
        self.find_next()

    def replace_all(self) -> None:
        document, count = self._editor.document(), 0
        whole = found = QTextCursor(document)
        whole.beginEditBlock()
        while not (found := document.find(self.wanted.text(), found)).isNull():
            found.insertText(self.replacement.text())
            count += 1
        whole.endEditBlock()
        self.outcome.setText(counted(count, "change"))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.hide()
            self._editor.setFocus()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.find_next(backwards=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)

    def _find_from_here(self) -> None:
        cursor = self._editor.textCursor()
        cursor.setPosition(cursor.selectionStart())
        self._editor.setTextCursor(cursor)
        self.find_next()
