from PySide6.QtCore import Qt
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from twintree import open_grammar
from twintree_workbench.pages.lexicon.listing import ORIGIN

LEFT = Qt.MouseButton.LeftButton


def test_import_undo_remove_and_export(open_window, settle, tmp_path, monkeypatch):
    path = tmp_path / "pets.csv"
    path.write_text("English,Japanese\ndog,ワン公\n<b>cat</b>,\n", "cp932")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "o"), "*.tbx"))
    window = open_window("en-ja", page="Lexicon")
    page = window.pages.page("Lexicon")
    page.table.search.setText("ワン公")

    def origins():
        settle(window)
        return [row.cells[ORIGIN] for row in page.table.model.matching]

    QTest.mouseClick(page.imports.import_button, LEFT)
    assert origins() == ["pets.csv"]
    assert "Line 3: The ja side is empty." in page.notice.message.text()
    page.imports.export_button.menu().actions()[1].trigger()
    settle(window)
    assert "<term>ワン公</term>" in (tmp_path / "o.tbx").read_text("utf-8")
    QTest.mouseClick(page.undo_button, LEFT)
    assert origins() == []
    window.session.undo_stack.redo()
    assert origins() == ["pets.csv"]
    QTest.mouseClick(page.imports.remove_button, LEFT)
    assert origins() == []
    assert not page.imports.remove_button.isVisible()
    page.take_file(path)
    settle(window)
    QTest.mouseClick(page.notice.buttons[0], LEFT)
    assert origins() == ["pets.csv"]
    assert page.imports.made.currentText() == "pets.csv (dictionary)"


def test_an_entry_typed_through_an_input_method(open_window, settle):
    window = open_window("en-ja", page="Lexicon")
    form = window.pages.page("Lexicon").form
    QTest.keyClicks(form.source, "dog")
    QApplication.sendEvent(form.target, QInputMethodEvent("ばんけん", []))
    committed = QInputMethodEvent()
    committed.setCommitString("番犬")
    QApplication.sendEvent(form.target, committed)
    settle(window)
    QTest.mouseClick(form.add_button, LEFT)
    settle(window)
    assert open_grammar("en-ja").translate("dogs") == "番犬"
