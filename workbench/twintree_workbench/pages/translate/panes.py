"""The two text panes. They load nothing from elsewhere."""

from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QPoint, Qt, QUrl, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication, QTextEdit

from twintree.core.diagnostics import TwintreeError
from twintree.text.blocks import check_size
from twintree_workbench import theme
from twintree_workbench.pages.translate.cleaning import KEPT_TIP, clean
from twintree_workbench.pages.translate.portable import portable_html
from twintree_workbench.pages.translate.spans import Snapshot
from twintree_workbench.widgets.parts import set_role

NOWHERE = -1
_TABLE_MARKS = ("\ufdd0", "\ufdd1")


class Pane(QTextEdit):
    """`pointed` carries the position under the mouse; `menu_opening`, a menu to add to."""

    pointed = Signal(int)
    menu_opening = Signal(object)
    restyled = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setMouseTracking(True)
        font = QApplication.font()
        font.setPointSizeF(font.pointSizeF() * 1.15)
        self.setFont(font)
        self.document().setDocumentMargin(9)
        self.document().setIndentWidth(24)
        set_role(self, "flat")

    def visible_range(self) -> tuple[int, int]:
        corner = self.viewport().rect().bottomRight()
        first, last = self.cursorForPosition(QPoint(0, 0)), self.cursorForPosition(corner)
        return first.position(), max(first.position(), last.position())

    def cursor_over(self, start: int, end: int) -> QTextCursor:
        last = self.document().characterCount() - 1
        cursor = QTextCursor(self.document())
        cursor.setPosition(min(start, last))
        cursor.setPosition(min(end, last), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def loadResource(self, type: int, name: QUrl | str) -> bytes:
        return b""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        point = event.position().toPoint()
        scrolled = QPoint(self.horizontalScrollBar().value(), self.verticalScrollBar().value())
        layout = self.document().documentLayout()
        self.pointed.emit(layout.hitTest(point + scrolled, Qt.HitTestAccuracy.ExactHit))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(NOWHERE)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if by_mouse and not self.textCursor().hasSelection():
            self.setTextCursor(self.cursorForPosition(event.pos()))
        menu = self.createStandardContextMenu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_opening.emit(menu)
        menu.popup(event.globalPos())

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if theme.is_change(event):
            self.restyled.emit()


class SourcePane(Pane):
    """`replaced`: a whole new text has come, rather than an edit."""

    replaced = Signal()
    file_dropped = Signal(object)
    refused = Signal(object)

    def __init__(self) -> None:
        super().__init__("Source text")
        self.setPlaceholderText("Type or paste text here, or drop a file.")

    def replace_text(self, text: str, *, html: bool = False) -> None:
        """One undoable step. `html` must be clean."""
        self._insert(self.cursor_over(0, self.document().characterCount()), text, html)

    def is_rich(self) -> bool:
        return any(
            form.isListFormat()
            or form.isTableFormat()
            or (form.isBlockFormat() and _stands_apart(form.toBlockFormat()))
            or (form.isCharFormat() and _is_marked(form.toCharFormat()))
            for form in self.document().allFormats()
        )

    def snapshot(self) -> Snapshot:
        document = self.document()
        if not self.is_rich():
            return Snapshot(document.toRawText())
        breaks: list[int] = []
        kept: list[tuple[int, int]] = []
        formats = document.allFormats()
        has_code = any(form.isCharFormat() and _is_kept(form.toCharFormat()) for form in formats)
        block, after_apart = document.firstBlock(), False
        while block.isValid():
            apart = _stands_apart(block.blockFormat()) or block.blockFormat().objectIndex() >= 0
            at_cell = document.characterAt(block.position() - 1) in _TABLE_MARKS
            if apart or after_apart or at_cell:
                breaks.append(block.position())
            if has_code:
                kept += _kept_ranges(block)
            block, after_apart = block.next(), apart
        return Snapshot(document.toRawText(), tuple(breaks), tuple(kept))

    def canInsertFromMimeData(self, source: QMimeData) -> bool:
        return source.hasText() or source.hasHtml() or source.hasUrls()

    def insertFromMimeData(self, source: QMimeData) -> None:
        if files := [url.toLocalFile() for url in source.urls() if url.isLocalFile()]:
            self.file_dropped.emit(Path(files[0]))
            return
        try:
            check_size(source.text())
            html = clean(source.html()) if source.hasHtml() else ""
        except TwintreeError as error:
            self.refused.emit(error)
        else:
            self._insert(self.textCursor(), html or source.text(), bool(html))

    def _insert(self, cursor: QTextCursor, text: str, html: bool) -> None:
        """A text that replaces all is shown from its top, where translation will begin."""
        everything = cursor.selectionEnd() - cursor.selectionStart() + 1
        replaces_all = everything == self.document().characterCount()
        cursor.beginEditBlock()
        cursor.removeSelectedText()
        if replaces_all:
            cursor.setBlockFormat(QTextBlockFormat())
            if items := cursor.currentList():
                items.remove(cursor.block())
                cursor.setBlockFormat(QTextBlockFormat())
            cursor.setBlockCharFormat(QTextCharFormat())
            cursor.setCharFormat(QTextCharFormat())
        (cursor.insertHtml if html else cursor.insertText)(text)
        if replaces_all and len(text) > 400:
            cursor.setPosition(0)
            self.setTextCursor(cursor)
            self.verticalScrollBar().setValue(0)
        cursor.endEditBlock()
        self.setTextCursor(cursor)
        if replaces_all:
            self.replaced.emit()


class TargetPane(Pane):
    """It cannot be edited. `typed` carries the key of someone who tries."""

    typed = Signal(QKeyEvent)

    def __init__(self) -> None:
        super().__init__("Translation")
        self.setReadOnly(True)
        flag = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flag.TextSelectableByMouse | flag.TextSelectableByKeyboard)
        self.setPlaceholderText("The translation appears here.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        writes = bool(event.text()) and event.text().isprintable()
        erases = event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete)
        if (writes or erases) and event.modifiers() != Qt.KeyboardModifier.ControlModifier:
            self.typed.emit(event)
        else:
            super().keyPressEvent(event)

    def createMimeDataFromSelection(self) -> QMimeData:
        data, part = super().createMimeDataFromSelection(), QTextDocument()
        QTextCursor(part).insertFragment(self.textCursor().selection())
        text = data.text()  # It fills itself in when first asked, and would overwrite ours.
        data.clear()
        data.setText(text)
        data.setHtml(portable_html(part))
        return data


def _stands_apart(form: QTextBlockFormat) -> bool:
    return bool(form.headingLevel() or form.topMargin() or form.bottomMargin())


def _is_kept(form: QTextCharFormat) -> bool:
    return form.toolTip() == KEPT_TIP or form.fontFixedPitch()


def _is_marked(form: QTextCharFormat) -> bool:
    return _is_kept(form) or form.isAnchor() or form.fontItalic() or form.fontWeight() > 400


def _kept_ranges(block: QTextBlock) -> list[tuple[int, int]]:
    start = block.position()
    runs = block.textFormats()
    return [(start + r.start, start + r.start + r.length) for r in runs if _is_kept(r.format)]
