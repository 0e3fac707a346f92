"""Keeps a table of the lexicon in step with the worker, without listing it anew at each edit."""

from PySide6.QtCore import QObject, Signal

from twintree_workbench.pages.lexicon import listing
from twintree_workbench.session import Session
from twintree_workbench.widgets.table import SearchTable
from twintree_workbench.work.rows import Row


class EntryRows(QObject):
    """The user's own rows come first. `settled` follows the arrival of the last row."""

    settled = Signal()

    def __init__(self, session: Session, table: SearchTable) -> None:
        super().__init__(table)
        self._session = session
        self._table = table
        self._overview = listing.Overview(0, [], {}, {})
        self._listed_stamp: int | None = None

    def refresh(self) -> None:
        self._session.run(listing.overview, done=self._take_overview, key="lexicon")

    def _take_overview(self, overview: listing.Overview) -> None:
        old, self._overview = self._overview, overview
        if overview.stamp != self._listed_stamp:
            self._listed_stamp = None
            self._table.set_rows(overview.own)
            self._session.run(
                listing.other_rows,
                partial=self._take_rows,
                done=self._finish,
                key="lexicon",
                title="Listing the lexicon",
            )
            return
        rows = self._table.model.rows
        changes = [(0, len(old.own), overview.own)]
        keys = {key for key, _ in old.weights.items() ^ overview.weights.items()}
        places = {place for place, _ in old.faults.items() ^ overview.faults.items()}
        for number in range(len(old.own), len(rows)) if keys or places else ():
            entry = rows[number].payload
            if entry.key in keys or (places and (entry.file, entry.line) in places):
                changes.append((number, number + 1, [self._amended(rows[number])]))
        self._table.replace_rows(changes)
        self.settled.emit()

    def _take_rows(self, rows: list[Row]) -> None:
        _, _, weights, faults = self._overview
        self._table.add_rows(
            self._amended(row)
            if row.payload.key in weights or (row.payload.file, row.payload.line) in faults
            else row
            for row in rows
        )

    def _amended(self, row: Row) -> Row:
        entry, (_, _, weights, faults) = row.payload, self._overview
        fault = faults.get((entry.file, entry.line), "")
        return listing.amended(row, weights.get(entry.key, 1.0), fault)

    def _finish(self, _: object) -> None:
        self._listed_stamp = self._overview.stamp
        self.settled.emit()
