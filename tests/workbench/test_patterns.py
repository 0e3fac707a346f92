"""The main job: a one-line pattern, from typing it to deleting it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.workbench.actions import CONTROL, click_word, paste

LINE = "to leave * = de déserter *"


def labels(page):
    return {text.text for text in page.view.canvas.drawing.texts}


def test_a_pattern_is_previewed_added_and_undone(open_window, qtbot, settle, home):
    window = open_window("en-fr")
    page = window.pages.current
    paste(page.source, "She leaves the house. The cat sleeps.")
    settle(window)
    before = page.target.toPlainText()
    click_word(page.target, "quitte")
    settle(window)
    qtbot.keyClick(page.target, Qt.Key.Key_L, CONTROL)
    line = page.pattern.line
    assert line.text().startswith("to leave * = ")
    assert "quitter" in line.selectedText()

    line.setText("to leave * = de déserter")
    qtbot.keyClick(line, Qt.Key.Key_Return)
    settle(window)
    assert "Column 10" in page.pattern.report.text()
    assert not list(home.glob("pairs/*/personal.patterns"))

    assert line.cursorPosition() == 9
    qtbot.keyClick(line, Qt.Key.Key_End)
    qtbot.keyClicks(line, " *")
    settle(window)
    preview = page.pattern.outcome
    assert preview.understanding.summary == "verb, one object"
    assert all("désert" in translation for _, translation in preview.examples)
    assert preview.changes == (("Elle quitte la maison.", "Elle déserte la maison."),)
    assert page.target.toPlainText() == before

    qtbot.keyClick(line, Qt.Key.Key_Return)
    settle(window)
    assert page.target.toPlainText().startswith("Elle déserte la maison.")
    assert "déserte" in labels(page)
    assert page.view.card.text.text() == LINE
    assert (home / "pairs/en-fr/personal.patterns").read_text("utf-8") == LINE + "\n"

    qtbot.keyClick(line, Qt.Key.Key_Z, CONTROL)
    settle(window)
    assert page.target.toPlainText() == before
    assert "quitte" in labels(page)

    paste(page.source, "You sing.")
    window.grammar_bar.settings["you"].setCurrentText("tu")
    settle(window)
    assert page.target.toPlainText() == "Tu chantes."


def test_the_patterns_page_edits_the_file_and_keeps_the_rest_of_it(
    open_window, qtbot, settle, home
):
    path = home / "pairs/en-fr/personal.patterns"
    path.parent.mkdir(parents=True)
    original = f"# mine\nno equals sign\n{LINE}\na laptop = une ardoise\n"
    path.write_text(original, "utf-8")
    window = open_window("en-fr")
    window.pages.current.view.card.open_button.click()
    settle(window)
    page = window.pages.page("Patterns")
    table, model = page.table, page.table.model
    assert table.current().cells[1] == LINE
    assert [row.tone for row in model.rows] == ["error", "", ""]

    def type_into(row, column, text):
        table.view.edit(model.index(row, column))
        editor = QApplication.focusWidget()
        editor.setText(text)
        qtbot.keyClick(editor, Qt.Key.Key_Return)
        qtbot.wait(10)
        settle(window)

    qtbot.keyClick(table.view, Qt.Key.Key_Space)
    settle(window)
    type_into(2, 3, "2,5")
    type_into(2, 1, "a laptop = une tablette")
    type_into(2, 1, "* = *")
    assert "was not saved" in page.notice.message.text()
    qtbot.keyClicks(table.search, "EQUALS")
    table.view.selectRow(0)
    page.delete_button.click()
    settle(window)
    expected = f"# mine\n#off {LINE}\na laptop = une tablette {{weight 2.5}}\n"
    assert path.read_text("utf-8") == expected
    while page.undo_button.isEnabled():
        page.undo_button.click()
    settle(window)
    assert path.read_text("utf-8") == original

    path.write_text(original + "a cat = un matou\n", "utf-8")
    qtbot.waitUntil(lambda: len(model.rows) == 4, timeout=20_000)
