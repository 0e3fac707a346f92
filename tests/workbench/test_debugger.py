from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest

from tests.workbench.actions import paste, type_after

SUITE = """Anna sees the cat. => Anna voit le chat.
Anna sees the dog. => Anna voit le clebs.
Anna misses the dog. => Le chien manque à Anna.
The cat sees. ## 0
"""
LEFT = Qt.MouseButton.LeftButton


def follow(report, start):
    number = next(n for n, (text, _) in enumerate(report.links) if start in text)
    report.anchorClicked.emit(QUrl(f"link:{number}"))


def tab_on(window, settle, sentence, title):
    page = window.pages.page("Translate")
    paste(page.source, sentence)
    settle(window)
    tab = page.tabs.show_tab(title)
    settle(window)
    return tab


def ask(window, settle, tab, text):
    tab.question.setText(text)
    QTest.keyClick(tab.question, Qt.Key.Key_Return)
    settle(window)
    return tab.report.toPlainText()


def test_why_tab_explains_mends_and_keeps_a_test(open_window, settle, small_grammar):
    window = open_window(small_grammar)
    tab = tab_on(window, settle, "Anna sees the cat.", "Why?")
    assert "Not: Anna voit le matou." in tab.report.toPlainText()
    assert "template verb" not in tab.report.toPlainText()
    follow(tab.report, "Used")
    assert "template verb" in tab.report.toPlainText()

    assert "<b>" in ask(window, settle, tab, "Anna voit le <b>.")
    assert "another wins" in ask(window, settle, tab, "Anna voit le matou.")
    QTest.mouseClick(tab.test_button, LEFT)
    settle(window)
    assert (
        small_grammar / "suite.tests"
    ).read_text() == "Anna sees the cat. => Anna voit le matou.\n"
    follow(tab.report, "Prefer this reading")
    settle(window)
    assert window.session.selection.translation.text == "Anna voit le matou."
    window.session.undo_stack.undo()
    settle(window)
    assert window.session.selection.translation.text == "Anna voit le chat."

    tab.kind.setCurrentIndex(1)
    assert "lacks its word “misses”" in ask(window, settle, tab, "misses")
    follow(tab.report, "pair misses")
    settle(window)
    assert not tab.isVisible()


def test_an_unknown_word_offers_a_pattern(open_window, settle, small_grammar):
    window = open_window(small_grammar)
    tab = tab_on(window, settle, "Anna sees the fox.", "Why?")
    assert "The largest pieces" in tab.report.toPlainText()
    follow(tab.report, "Add the word")
    assert window.pages.page("Translate").pattern.line.text() == "fox = "


def test_chart_and_readings(open_window, settle, small_grammar):
    window = open_window(small_grammar)
    chart = tab_on(window, settle, "The cat sees the cat.", "Chart")
    cell = chart.map.visualItemRect(chart.map.item(3, 4)).center()
    QTest.mouseClick(chart.map.viewport(), LEFT, pos=cell)
    settle(window)
    item = chart.tree.topLevelItem(0)
    assert (item.text(0), item.text(1), item.childCount()) == ("● NP", "the cat", 2)
    assert item.child(0).text(0).startswith("by template noun")

    tab = window.pages.page("Translate").tabs.show_tab("Readings")
    settle(window)
    assert (tab.narrowed.count, len(tab.answers)) == (4, 4)
    for left in (2, 1):
        number = [one.label for one in tab.narrowed.discriminants].index("cat = chat")
        QTest.mouseClick(tab.answers[number][1], LEFT)
        settle(window)
        assert tab.narrowed.count == left
    assert not tab.answers
    QTest.mouseClick(tab.prefer_button, LEFT)
    QTest.mouseClick(tab.test_button, LEFT)
    settle(window)
    assert window.session.selection.translation.text == "Le matou voit le matou."
    assert "=> Le matou voit le matou." in (small_grammar / "suite.tests").read_text()


def test_an_edit_gets_its_verdict(open_window, settle, small_grammar):
    (small_grammar / "suite.tests").write_text(SUITE, "utf-8")
    window = open_window(small_grammar, page="Grammar")
    page = window.pages.page("Grammar")
    assert page.verdict.text.text() == "3 of 4 cases pass"
    type_after(page.editor.code, "dog = chien", " [cost=1]")
    QTest.keyClick(page.editor.code, Qt.Key.Key_Return)
    QTest.keyClicks(page.editor.code, "    dog = clebs")
    settle(window)
    assert page.verdict.text.text() == "Your edit mends 1, breaks 1"
    QTest.mouseClick(page.verdict.show_button, LEFT)
    settle(window)
    assert "Le chien clebs manque" in page.tabs.tab("Changes").report.toPlainText()
    QTest.mouseClick(page.verdict.accept_button, LEFT)
    settle(window)
    assert page.verdict.text.text() == "4 of 4 cases pass"
    assert (small_grammar / "suite.tests").read_text() == SUITE.replace("Le chien", "Le clebs")
    window.session.undo_stack.undo()
    settle(window)
    assert (small_grammar / "suite.tests").read_text() == SUITE


def test_tests_page(open_window, settle, small_grammar):
    (small_grammar / "suite.tests").write_text(SUITE + "no sign here\n", "utf-8")
    window = open_window(small_grammar, page="Tests")
    page = window.pages.page("Tests")
    assert page.table.current().cells[:2] == ("✗ fails", "Anna sees the dog.")
    assert "No rule gives “clebs”" in page.report.toPlainText()
    assert "Line 5" in page.notice.message.text()
    QTest.mouseClick(page.accept_button, LEFT)
    QTest.mouseClick(page.add_button, LEFT)
    settle(window)
    assert page.status == "5 of 5 cases pass"
    QTest.mouseClick(page.delete_button, LEFT)
    settle(window)
    assert page.status == "4 of 4 cases pass"
    assert "no sign here" in (small_grammar / "suite.tests").read_text()
    page.scope.setCurrentText("Rules that no case uses")
    settle(window)
    assert "cat = matou [cost=1]" in [row.cells[0] for row in page.rules.model.rows]


def test_categories_and_random_sentences(open_window, settle, small_grammar):
    window = open_window(small_grammar, page="Grammar")
    tabs = window.pages.page("Grammar").tabs
    graph = tabs.show_tab("Categories")
    settle(window)
    QTest.mouseClick(
        graph.view.viewport(), LEFT, pos=graph.view.mapFromScene(graph.view.boxes["NP"].center())
    )
    assert (graph.names.currentText(), graph.rules.count()) == ("NP", 2)

    samples = tabs.show_tab("Random sentences")
    settle(window)
    assert len(samples.table.model.rows) == 8
    samples.table.select(samples.table.model.rows[0])
    QTest.mouseClick(samples.reject_button, LEFT)
    settle(window)
    assert (small_grammar / "suite.tests").read_text().endswith(" ## 0\n")
