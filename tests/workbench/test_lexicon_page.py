import shutil

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from twintree import open_grammar
from twintree.core.folders import shipped
from twintree.shake_and_bake.matrices import Port
from twintree_workbench.pages.lexicon.listing import ON, SOURCE, TARGET

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def starter(tmp_path):
    return shutil.copytree(shipped("resources") / "starters/shake_and_bake", tmp_path / "starter")


@pytest.fixture
def lexicon(open_window, settle):
    """Opens the page, and gives it with a function that waits for it."""

    def start(grammar):
        window = open_window(grammar, page="Lexicon")
        return window.pages.page("Lexicon"), lambda: settle(window)

    return start


def add(page, wait, source, target, word_class):
    QTest.keyClicks(page.form.source, source)
    QTest.keyClicks(page.form.target, target)
    page.form.word_class.setCurrentText(word_class)
    QTest.mouseClick(page.form.add_button, LEFT)
    wait()


def choose(page, wait, search, number=0):
    page.table.search.setText(search)
    page.table.view.setCurrentIndex(page.table.model.index(number, SOURCE))
    wait()


def set_cell(page, wait, column, value, role=Qt.ItemDataRole.EditRole):
    page.table.model.setData(page.table.view.currentIndex().siblingAtColumn(column), value, role)
    wait()


def test_added_words_translate_both_ways_inflected(lexicon):
    page, wait = lexicon("en-es")
    add(page, wait, "otter", "nutria", "Noun")
    assert page.table.current().cells[SOURCE : TARGET + 1] == ("otter", "nutria")
    assert [shown.text() for shown in page.card.forms] == ["otter, otters", "nutria, nutrias"]
    add(page, wait, "nudge", "codear", "Transitive verb")

    english, spanish = "The otters nudged the cat.", "Las nutrias codearon el gato."
    assert open_grammar("en-es", seconds=60).translate(english) == spanish
    assert open_grammar("es-en", seconds=60).translate(spanish) == english


def test_entries_are_edited_ranked_switched_off_and_undone(lexicon, starter):
    page, wait = lexicon(starter)

    def translation():
        return open_grammar(starter, seconds=60).translate("The cat sleeps.")

    add(page, wait, "cat", "minino", "Noun")
    assert translation() == "El minino duerme."
    set_cell(page, wait, TARGET, "felino")
    assert translation() == "El felino duerme."
    choose(page, wait, "gato")
    QTest.mouseClick(page.prefer_button, LEFT)
    wait()
    assert translation() == "El gato duerme."
    set_cell(page, wait, ON, Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    assert (translation(), page.table.current().cells[ON]) == ("El felino duerme.", False)
    QTest.mouseClick(page.undo_button, LEFT)
    wait()
    assert translation() == "El gato duerme."
    choose(page, wait, "felino")
    QTest.mouseClick(page.delete_button, LEFT)
    wait()
    assert not page.table.model.matching


def test_dragging_an_index_switches_the_arguments(lexicon, starter, qtbot):
    page, wait = lexicon(starter)
    choose(page, wait, "see")
    agent, patient = page.card.board.tags[Port(0, 0, 1)], page.card.board.tags[Port(1, 0, 2)]
    # Until the board is laid out, all its tags lie on one spot.
    qtbot.waitUntil(
        lambda: (
            patient.isVisible()
            and agent.mapToGlobal(QPoint()).x() < patient.mapToGlobal(QPoint()).x()
        )
    )
    end = agent.mapFromGlobal(patient.mapToGlobal(patient.rect().center()))
    QTest.mousePress(agent, LEFT)
    QTest.mouseMove(agent, end)
    QTest.mouseRelease(agent, LEFT, pos=end)
    wait()
    assert page.card.line.text() == "see.vt(E, X, Y) = ver.vt(E, Y, X)"
    assert (
        open_grammar(starter, seconds=60).translate("The cat sees the house.")
        == "La casa ve el gato."
    )

    for port in (Port(0, 0, 1), Port(1, 0, 1)):
        QTest.keyClick(page.card.board.tags[port], Qt.Key.Key_Space)
    wait()
    assert page.card.line.text() == "see.vt(E, X, Y) = ver.vt(E, X, Y)"


def test_a_missing_sign_is_flagged_and_can_be_created(lexicon, starter):
    with (starter / "lexicon.bilingual").open("a", encoding="utf-8") as file:
        file.write("house.n = morada.n cost -1\n")
    page, wait = lexicon(starter)
    choose(page, wait, "morada")
    assert page.table.current().tone == "warning"
    assert "no sign 'morada.n'" in page.card.fault.text()
    QTest.mouseClick(page.card.board.create_buttons[0], LEFT)
    wait()
    assert (page.table.current().cells[TARGET], page.table.current().tone) == ("morada", "")
    assert (
        open_grammar(starter, seconds=60).translate("Mary sees the houses.")
        == "María ve las moradas."
    )


def test_a_faulty_line_is_refused_in_place(lexicon, starter):
    page, wait = lexicon(starter)
    choose(page, wait, "see")
    page.card.line.setText("see.vt(E, <b>) = ver.vt")
    QTest.keyClick(page.card.line, Qt.Key.Key_Return)
    wait()
    assert "Expected an index" in page.notice.message.text()
    assert open_grammar(starter).patterns.lines() == []


def test_another_engine_lists_its_word_pairs(lexicon, small_grammar):
    page, wait = lexicon(small_grammar)
    choose(page, wait, "dog")
    assert (page.table.current().cells[TARGET], page.card.board) == ("chien", None)


def test_the_pattern_engine_takes_the_same_edits(lexicon):
    page, wait = lexicon("en-fr")
    add(page, wait, "gadget", "une babiole", "Noun")
    assert "babioles" in page.card.forms[1].text()
    set_cell(page, wait, TARGET, "une bricole")
    add(page, wait, "nudge", "bousculer", "Transitive verb")
    translator = open_grammar("en-fr", seconds=60)
    assert translator.translate("We nudge the gadgets.") == "Nous bousculons les bricoles."
