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
