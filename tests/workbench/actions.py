"""What a user does with mouse, keyboard and clipboard."""

from PySide6.QtCore import QMimeData, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

CONTROL = Qt.KeyboardModifier.ControlModifier


def paste(pane, text="", html=""):
    """In place of all that the pane has."""
    data = QMimeData()
    data.setText(text)
    if html:
        data.setHtml(html)
    QApplication.clipboard().setMimeData(data)
    pane.selectAll()
    QTest.keyClick(pane, Qt.Key.Key_V, CONTROL)
    QApplication.clipboard().clear()


def place_of(pane, word):
    cursor = pane.document().find(word)
    cursor.setPosition(cursor.selectionStart() + 1)
    return pane.cursorRect(cursor).center() + QPoint(2, 0)


def click_word(pane, word):
    QTest.mouseClick(pane.viewport(), Qt.MouseButton.LeftButton, pos=place_of(pane, word))


def type_after(editor, words, text):
    cursor = editor.document().find(words)
    cursor.clearSelection()
    editor.setTextCursor(cursor)
    QTest.keyClicks(editor, text)


def lit_words(pane):
    from twintree_workbench import theme

    glow = theme.current().glow
    marks = pane.extraSelections()
    return [m.cursor.selectedText() for m in marks if m.format.background().color().name() == glow]


def underlined(pane):
    marks = pane.extraSelections()
    plain = type(pane.currentCharFormat()).UnderlineStyle.NoUnderline
    return {
        mark.cursor.selectedText(): mark.format.underlineStyle().name
        for mark in marks
        if mark.format.underlineStyle() != plain
    }
