import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from tests.workbench.actions import CONTROL, type_after, underlined
from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.folders import shipped
from twintree.front.translator import open_grammar
from twintree_workbench import open_files


@pytest.fixture
def window(open_window, small_grammar):
    return open_window(small_grammar, page="Grammar")


@pytest.fixture
def page(window):
    return window.pages.page("Grammar")


def results(page):
    return [result.text for result in page.tabs.tab("Results").results.values()]


def test_edits_are_live_and_a_fault_leaves_the_last_good_grammar(window, page, qtbot, settle):
    code = page.editor.code
    assert code.firstVisibleBlock().next().layout().formats()
    type_after(code, "cat = chat", "on")
    settle(window)
    assert "Anna voit le chaton." in results(page)
    type_after(code, "words verb", "z")
    settle(window)
    assert window.status.text() == "1 error. The last good grammar is translating."
    assert "verbz" in page.health.text()
    assert underlined(code)
    assert "Anna voit le chaton." in results(page)
    qtbot.keyClick(code, Qt.Key.Key_Backspace)
    qtbot.keyClick(code, Qt.Key.Key_S, CONTROL)
    settle(window)
    assert not underlined(code)
    assert "chaton" in page.editor.file.path.read_text("utf-8")
    assert not window.isWindowModified()


def test_definition_completion_and_replacing(window, page, qtbot, settle):
    code = page.editor.code
    type_after(code, "words nou", "")
    qtbot.keyClick(code, Qt.Key.Key_F12)
    settle(window)
    assert code.textCursor().block().text().startswith("template noun")
    type_after(code, "dog = chien", " # templ")
    qtbot.keyClick(code, Qt.Key.Key_Space, CONTROL)
    qtbot.keyClick(code.completer.popup(), Qt.Key.Key_Return)
    assert code.textCursor().block().text().endswith("# template")
    window.menus.actions["Find…"].trigger()
    qtbot.keyClicks(page.editor.find_bar.wanted, "chat")
    assert code.textCursor().selectedText() == "chat"
    page.editor.find_bar.replacement.setText("chat-tigre")
    page.editor.find_bar.replace_all()
    assert "cat = chat-tigre\n" in code.toPlainText()


def test_an_outside_change_is_loaded_or_else_shown_as_a_conflict(window, page, qtbot, settle):
    file = page.editor.file
    file.path.write_text(file.text.replace("voit", "regarde"), "utf-8")
    qtbot.waitUntil(lambda: "Anna regarde le chat." in results(page), timeout=20_000)
    type_after(page.editor.code, "cat = chat", "on")
    file.path.write_text(file.path.read_text("utf-8").replace("regarde", "observe"), "utf-8")
    qtbot.waitUntil(page.editor.notice.isVisible, timeout=20_000)
    window.menus.actions["Save"].trigger()
    assert "observe" in file.path.read_text("utf-8")
    assert "chaton" in file.text
    page.editor.notice.buttons[1].click()
    settle(window)
    assert "Anna observe le chat." in results(page)


def test_unsaved_edits_come_back_after_a_crash(
    window, page, open_window, small_grammar, settle, monkeypatch
):
    type_after(page.editor.code, "cat = chat", "on")
    settle(window)
    asked = []
    cancel = QMessageBox.StandardButton.Cancel
    monkeypatch.setattr(QMessageBox, "question", lambda *call: asked.append(call) or cancel)
    assert not window.close()
    assert len(asked) == 1
    again = open_window(small_grammar)
    assert "chaton" in again.pages.current.target.toPlainText()
    assert "rules.trees were recovered" in again.notice.message.text()
    again.notice.buttons[0].click()
    assert "recovered" in again.pages.current.editor.notice.message.text()


def test_a_grammar_that_cannot_load_opens_for_mending(open_window, small_grammar, settle):
    manifest = small_grammar / "grammar.toml"
    manifest.write_text(manifest.read_text().replace("files", "file"))
    window = open_window(small_grammar)
    window.pages.current.notice.buttons[0].click()
    page = window.pages.page("Grammar")
    assert page.editor.code.textCursor().block().text().startswith("file =")
    type_after(page.editor.code, "file", "s")
    window.menus.actions["Save"].trigger()
    window.show_page("Translate")
    settle(window)
    assert "Anna voit le chat." in window.pages.current.target.toPlainText()


def test_editing_a_shipped_grammar_makes_a_copy(open_window, home, qtbot, settle):
    window = open_window("scope")
    original = window.session.grammar.files[1]
    before = original.read_bytes()
    window.session.open_place(Place(str(original), 1))
    page = window.pages.page("Grammar")
    qtbot.keyClicks(page.editor.code, "# mine ")
    settle(window)
    qtbot.keyClicks(page.editor.code, "too ")
    window.menus.actions["Save"].trigger()
    settle(window)
    assert (home / "grammars/scope" / original.name).read_text("utf-8").startswith("# mine too ")
    assert original.read_bytes() == before
    assert "yours" in window.grammar_bar.picker.currentText()


def test_every_engine_has_a_new_grammar_that_can_be_handed_on(
    window, page, settle, tmp_path, monkeypatch
):
    starters = list(shipped("resources").glob("starters/*"))
    for number in range(len(starters)):
        window.menus.actions["New grammar…"].trigger()
        page.dialog.engines.setCurrentRow(number)
        name = page.dialog.name.text()
        page.dialog.create_button.click()
        settle(window)
        assert window.grammar_bar.picker.currentText() == name
        assert {result.level for result in page.tabs.tab("Results").results.values()} == {"full"}
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "gift"), ""))
    window.menus.actions["Save as a folder…"].trigger()
    settle(window)
    gift = open_grammar(tmp_path / "gift")
    assert gift.translate(gift.manifest.examples[0]) == results(page)[0]


def test_a_failed_save_keeps_the_window_open_and_offers_another_place(
    window, page, settle, tmp_path, monkeypatch
):
    def refuse(path, _):
        raise TwintreeError("Cannot write it: Read-only file system.", Place(str(path)))

    type_after(page.editor.code, "cat = chat", "on")
    settle(window)
    monkeypatch.setattr(open_files, "write_atomically", refuse)
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Save)
    assert not window.close()
    assert "Read-only" in window.notice.message.text()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "other"), ""))
    window.notice.buttons[0].click()
    settle(window)
    assert "chaton" in (tmp_path / "other/rules.trees").read_text("utf-8")
    assert not window.isWindowModified()


def test_no_cases_are_said_to_pass_while_a_file_is_broken(window, page, settle):
    assert page.verdict.isVisible()
    type_after(page.editor.code, "(NP le <>)", ")")
    settle(window)
    assert not page.verdict.isVisible()
    window.show_page("Tree pairs")
    settle(window)
    assert "rules.trees, line 13" in window.status.text()


def test_an_edit_can_be_saved_after_its_folder_is_deleted(window, page, small_grammar, settle):
    type_after(page.editor.code, "cat = chat", "on")
    shutil.rmtree(small_grammar)
    settle(window)
    window.menus.actions["Save"].trigger()
    assert "chaton" in (small_grammar / "rules.trees").read_text("utf-8")
