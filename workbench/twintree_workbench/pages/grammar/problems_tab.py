"""The list of a grammar's errors and warnings."""

from pathlib import Path

from twintree.core.diagnostics import Diagnostic
from twintree_workbench.pages.base import Page
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import column, set_role
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_COLUMNS = (Column("Kind", 90), Column("Problem"), Column("File", 210), Column("Line", 70))


class ProblemsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = SearchTable("Problems", _COLUMNS, "No problems.")
        set_role(self.table.view, "flat")
        self.setLayout(column(self.table, margin=6))
        self.table.activated.connect(lambda row: session.open_place(row.payload))
        self.table.view.clicked.connect(self.table.view.activated)

    def show_problems(self, problems: list[Diagnostic]) -> None:
        self.table.set_rows(map(_row, problems))


def _row(fault: Diagnostic) -> Row:
    place = fault.place
    cells = (fault.severity.capitalize(), fault.message, Path(place.file).name, place.line or "")
    return Row(cells, place, "error" if fault.severity == "error" else "")
