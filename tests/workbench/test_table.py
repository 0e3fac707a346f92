from PySide6.QtCore import Qt

from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row, batches


def test_rows_load_lazily_and_search_ignores_case_and_accents(qtbot):
    table = SearchTable("Words", [Column("Word"), Column("Number")])
    qtbot.addWidget(table)
    for batch in batches(Row((f"Été {number}", number)) for number in range(20_000)):
        table.add_rows(batch)
    assert table.model.rowCount() < 1000
    qtbot.keyClicks(table.search, "ete 1999")
    assert table.count.text() == "12 of 20,000"
    table.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert table.model.index(0, 0).data() == "Été 19999"
    table.select(table.model.rows[15_000])
    assert table.current().cells[1] == 15_000


def test_a_search_brings_the_word_itself_first_and_leads_to_it_by_keyboard(qtbot):
    table = SearchTable("Words", [Column("Word")])
    qtbot.addWidget(table)
    table.set_rows(Row((word,)) for word in ("education", "to rain cats", "a fat cat", "a cat"))
    with qtbot.waitActive(table):
        table.show()
    table.start_search()
    qtbot.keyClicks(table.search, "cat")
    found = [row.cells[0] for row in table.model.matching]
    assert found == ["a cat", "a fat cat", "to rain cats", "education"]
    assert table.current().cells == ("a cat",)
    qtbot.keyClick(table.search, Qt.Key.Key_Down)
    assert table.view.hasFocus()
