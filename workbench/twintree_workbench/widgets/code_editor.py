"""An editor for grammar text: colours, line numbers, underlined faults and completion."""

import re
from collections.abc import Iterable

from pygments.lexer import Lexer
from PySide6.QtCore import QEvent, QRect, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)
from PySide6.QtWidgets import QCompleter, QPlainTextEdit, QTextEdit, QToolTip, QWidget

from twintree.core.diagnostics import Diagnostic
from twintree_workbench import theme
from twintree_workbench.widgets.highlighting import highlight
from twintree_workbench.widgets.offsets import python_offset, qt_length
from twintree_workbench.widgets.parts import plain_tip

NAME = re.compile(r"\w+(?:-\w+)*")
_MOST_UNDERLINES = 200
_LETTERS_BEFORE_COMPLETING = 3
_POPUP_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Escape)


def selection(cursor: QTextCursor, form: QTextCharFormat) -> QTextEdit.ExtraSelection:
    extra = QTextEdit.ExtraSelection()
    extra.cursor, extra.format = cursor, form
    return extra


class _Gutter(QWidget):
    def __init__(self, editor: "CodeEditor") -> None:
        super().__init__(editor)
        self._editor = editor

    def paintEvent(self, event: QPaintEvent) -> None:
        editor, colours = self._editor, theme.current()
        faulty = {cursor.blockNumber(): fault.severity for cursor, fault in reversed(editor.faults)}
        block, height = editor.firstVisibleBlock(), editor.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setFont(editor.font())
            while block.isValid():
                area = editor.blockBoundingGeometry(block).translated(editor.contentOffset())
                if area.top() > self.height():
                    break
                line = QRect(0, round(area.top()), self.width() - 8, height)
                painter.setPen(QColor(colours.faint))
                painter.drawText(line, Qt.AlignmentFlag.AlignRight, str(block.blockNumber() + 1))
                if severity := faulty.get(block.blockNumber()):
                    mark = theme.icon(severity, getattr(colours, severity))
                    mark.paint(painter, QRect(3, line.top(), 14, height))
                block = block.next()


class CodeEditor(QPlainTextEdit):
    """Set `lexer`, and give it faults and names. F12 or Ctrl-click asks for a definition."""

    edited = Signal()
    definition_requested = Signal(str)

    def __init__(self, name: str = "Editor", lexer: Lexer | None = None) -> None:
        super().__init__()
        self.lexer = lexer
        self.faults: list[tuple[QTextCursor, Diagnostic]] = []
        """Each cursor moves with the text, so a fault stays on its word during edits."""
        self._names = QStringListModel(self)
        self._gutter = _Gutter(self)
        self._colouring = QTimer(self, singleShot=True, interval=0)
        self._colouring.timeout.connect(self._colour)
        self.completer = QCompleter(self._names, self)
        self.completer.setWidget(self)
        self.completer.activated.connect(self._complete)
        self.setAccessibleName(name)
        self.setFont(theme.code_font())
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setTabChangesFocus(True)
        self.textChanged.connect(self.edited)
        self.textChanged.connect(self._refresh)
        self.verticalScrollBar().valueChanged.connect(self._refresh)
        self.cursorPositionChanged.connect(self._decorate)

    def show_document(self, document: QTextDocument, lexer: Lexer | None) -> None:
        self.faults, self.lexer = [], lexer
        self.setExtraSelections([])
        document.setDefaultFont(self.font())
        self.blockSignals(True)
        self.setDocument(document)
        self.blockSignals(False)
        self._refresh()

    def set_names(self, names: Iterable[str]) -> None:
        self._names.setStringList(sorted(set(names)))

    def set_faults(self, faults: Iterable[Diagnostic]) -> None:
        """The faults of this file. One with no column underlines its whole line."""
        placed = sorted((f for f in faults if f.place.line), key=lambda fault: fault.severity)
        self.faults = [(self._span(fault), fault) for fault in placed[:_MOST_UNDERLINES]]
        self._decorate()
        self._gutter.update()

    def go_to(self, line: int, column: int = 0) -> None:
        self.setTextCursor(self._cursor_at(line, column))
        self.centerCursor()
        self.setFocus()

    def name_at_cursor(self) -> str:
        cursor = self.textCursor()
        text = cursor.block().text()
        at = python_offset(text, cursor.positionInBlock())
        return next((m[0] for m in NAME.finditer(text) if m.start() <= at <= m.end()), "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.completer.popup()
        assert popup is not None
        control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        if popup.isVisible() and event.key() in _POPUP_KEYS:
            if popup.currentIndex().isValid() or event.key() == Qt.Key.Key_Escape:
                event.ignore()
                return
            popup.hide()
        if event.key() == Qt.Key.Key_F12:
            self.definition_requested.emit(self.name_at_cursor())
        elif control and event.key() == Qt.Key.Key_Space:
            self._offer(asked=True)
        else:
            super().keyPressEvent(event)
            if popup.isVisible() or (event.text().isalnum() and not control):
                self._offer(asked=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.definition_requested.emit(self.name_at_cursor())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            line = self.cursorForPosition(event.pos()).blockNumber()
            here = [fault.message for cursor, fault in self.faults if cursor.blockNumber() == line]
            QToolTip.showText(event.globalPos(), plain_tip("\n".join(here)), self)
            return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if theme.is_change(event):
            self._refresh()

    def _refresh(self) -> None:
        self._colouring.start()
        self._gutter.update()

    def _colour(self) -> None:
        digits = max(3, len(str(self.blockCount())))
        width = 26 + digits * self.fontMetrics().horizontalAdvance("9")
        if self.viewportMargins().left() != width:
            self.setViewportMargins(width, 0, 0, 0)
        area = self.viewport().geometry()
        self._gutter.setGeometry(area.left() - width, area.top(), width, area.height())
        if self.lexer:
            lines = area.height() // self.fontMetrics().height() + 2
            # Qt announces new colours as if they were an edit.
            self.document().blockSignals(True)
            highlight(self.lexer, self.firstVisibleBlock(), lines)
            self.document().blockSignals(False)
        self._decorate()

    def _decorate(self) -> None:
        colours = theme.current()
        line, cursor = QTextCharFormat(), self.textCursor()
        line.setBackground(QColor(colours.current))
        line.setProperty(QTextFormat.Property.FullWidthSelection, True)
        cursor.clearSelection()
        extras = [selection(cursor, line)]
        for span, fault in self.faults:
            form = QTextCharFormat()
            form.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            form.setUnderlineColor(QColor(getattr(colours, fault.severity)))
            extras.append(selection(span, form))
        self.setExtraSelections(extras)

    def _cursor_at(self, line: int, column: int) -> QTextCursor:
        block = self.document().findBlockByNumber(max(0, min(line, self.blockCount()) - 1))
        cursor = QTextCursor(block)
        cursor.setPosition(block.position() + qt_length(block.text()[: max(column - 1, 0)]))
        return cursor

    def _span(self, fault: Diagnostic) -> QTextCursor:
        cursor = self._cursor_at(fault.place.line, fault.place.column)
        rest = cursor.block().text()[max(fault.place.column - 1, 0) :]
        word = re.match(r"\s*(\w+|\S)", rest) if fault.place.column else None
        length = qt_length(word[0] if word else rest) or -min(1, cursor.positionInBlock())
        cursor.setPosition(cursor.position() + length, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _prefix(self) -> str:
        cursor = self.textCursor()
        text = cursor.block().text()
        before = text[: python_offset(text, cursor.positionInBlock())]
        found = re.search(r"\w[\w-]*$", before[-80:])
        return found[0] if found else ""

    def _offer(self, *, asked: bool) -> None:
        """Unasked, nothing is preselected, so that Enter still ends the line."""
        prefix, popup = self._prefix(), self.completer.popup()
        assert popup is not None
        self.completer.setCompletionPrefix(prefix)
        count = self.completer.completionCount()
        finished = count == 1 and self.completer.currentCompletion() == prefix
        if not count or finished or not (asked or len(prefix) >= _LETTERS_BEFORE_COMPLETING):
            popup.hide()
            return
        area = self.cursorRect().translated(self.viewportMargins().left(), 2)
        area.setWidth(max(180, popup.sizeHintForColumn(0) + 30))
        self.completer.complete(area)
        if asked:
            popup.setCurrentIndex(self.completer.completionModel().index(0, 0))

    def _complete(self, name: str) -> None:
        self.insertPlainText(name[len(self._prefix()) :])
