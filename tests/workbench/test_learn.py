from PySide6.QtCore import Qt

from tests.front.tiny import write_grammar
from twintree import open_grammar

TABLE = "note,b,a\nfine,Le chat répond au chien.,The cat answers the dog.\nodd,<b>Oui</b>,Yes\n"


def test_importing_reviewing_and_undoing(open_window, settle, qtbot, tmp_path):
    grammar = write_grammar(tmp_path)
    window = open_window(grammar, page="Learn")
    page = window.pages.page("Learn")

    def click(button):
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        settle(window)

    (tmp_path / "pairs.csv").write_text(TABLE, encoding="utf-8")
    assert page.take_file(tmp_path / "pairs.csv")
    settle(window)
    for box, number in zip(page.preview.sides, (2, 1), strict=True):
        box.setCurrentIndex(number)
        box.activated.emit(number)
    settle(window)
    assert page.preview.table.model.rows[-1].cells == ("Yes", "<b>Oui</b>")

    click(page.preview.learn_button)
    assert "Le chat répond au chien." in page.review.evidence.toPlainText()
    assert open_grammar(grammar).translate("Yes") == "Yes"
    assert window.focusWidget() is page.review.table.view
    click(page.review.none_button)
    assert page.review.chosen() == []
    click(page.review.all_button)
    click(page.review.accept_button)
    assert (
        open_grammar(grammar).translate("The bird answers the dog.") == "L'oiseau répond au chien."
    )
    assert {"pattern", "pair"} <= {row.cells[2] for row in page.history.contents.model.rows}

    window.menus.actions["Undo"].trigger()
    assert "pairs.csv" in page.notice.message.text()
    page.notice.hide()
    click(page.history.undo_button)
    click(page.notice.buttons[0])
    assert page.history.lessons.model.rows == []
    assert open_grammar(grammar).translate("Yes") == "Yes"


def test_cancelling_saves_nothing(open_window, settle, tmp_path, home):
    window = open_window(write_grammar(tmp_path), page="Learn")
    page = window.pages.page("Learn")
    (tmp_path / "pairs.tsv").write_text("The cat.\tLe matou.\n", encoding="utf-8")
    page.take_file(tmp_path / "pairs.tsv")
    settle(window)
    page.preview.learn_button.click()
    page.cancel_button.click()
    settle(window)
    assert page.stages.currentWidget() is page.start
    assert not (home / "pairs").exists()


def test_a_correction_offers_a_pattern_that_can_be_undone(open_window, settle, tmp_path):
    (tmp_path / "text.txt").write_text("I see the house.", encoding="utf-8")
    window = open_window("en-fr", tmp_path / "text.txt")
    tab = window.pages.page("Translate").tabs.show_tab("Correct")
    settle(window)
    tab.editor.setPlainText("Je vois le logis.")
    settle(window)
    tab.add_button.click()
    settle(window)
    personal = window.session.grammar.additions / "personal.patterns"
    assert personal.read_text(encoding="utf-8") == "a house => un logis\n"
    window.session.undo_stack.undo()
    settle(window)
    assert window.session.selection.result.text == "Je vois la maison."

    tab.editor.setPlainText("La voilà.")
    tab.remember_button.click()
    settle(window)
    assert window.session.selection.result.text == "La voilà."
    window.session.undo_stack.undo()
    settle(window)
    assert window.session.selection.result.text == "Je vois la maison."
