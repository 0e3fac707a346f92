"""A searchable, sortable table that stays quick with 100,000 rows."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QWidget

from twintree_workbench import theme
from twintree_workbench.widgets.parts import column, label, plain_tip, row
from twintree_workbench.work.rows import Row

Index = QModelIndex | QPersistentModelIndex
Splice = tuple[int, int, list[Row]]
"""The rows to put in place of those from one number up to another."""
_ROOT = QModelIndex()
_ROWS_PER_FETCH = 300
_MOST_RANKED = 10_000
_ACCENTS = re.compile("[\u0300-\u036f]")


@dataclass(frozen=True)
class Column:
    """With no `width`, it shares the spare room. A cell that is a bool is a check box."""

    title: str
    width: int = 0
    editable: bool = False


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFD", text.casefold().replace("’", "'")))


def _search_texts(rows: list[Row]) -> list[str]:
    return [_folded("\n".join([c for c in each.cells if isinstance(c, str)])) for each in rows]


class RowModel(QAbstractTableModel):
    """Edits are only announced, so that the page can make an undoable command of them."""

    edited = Signal(object, int, object)

    def __init__(self, columns: Sequence[Column], parent: QWidget) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: list[Row] = []
        self.matching: list[Row] = []
        self._texts: list[str] = []
        self._terms: list[str] = []
        self._order: tuple[int, bool] | None = None
        self._fetched = _ROWS_PER_FETCH

    def set_rows(self, rows: Iterable[Row]) -> None:
        self.beginResetModel()
        self.rows, self._texts, self.matching = [], [], []
        self.endResetModel()
        self.add_rows(rows)

    def add_rows(self, rows: Iterable[Row]) -> None:
        added = list(rows)
        texts = _search_texts(added)
        self.rows += added
        self._texts += texts
        if self._order:
            self._refresh()
        elif found := self._found(added, texts):
            before, after = self.rowCount(), min(self._fetched, len(self.matching) + len(found))
            if after > before:
                self.beginInsertRows(_ROOT, before, after - 1)
            self.matching += found
            if after > before:
                self.endInsertRows()

    def replace_rows(self, changes: Iterable[Splice]) -> None:
        for start, end, rows in sorted(changes, key=lambda change: change[:2], reverse=True):
            self.rows[start:end] = rows
            self._texts[start:end] = _search_texts(rows)
        self._refresh()

    def search(self, text: str) -> None:
        self._terms = _folded(text).split()
        self._refresh()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self._refresh()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else min(self._fetched, len(self.matching))

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def canFetchMore(self, parent: Index) -> bool:
        return not parent.isValid() and self._fetched < len(self.matching)

    def fetchMore(self, parent: Index) -> None:
        self.fetch_to(self._fetched + _ROWS_PER_FETCH)

    def fetch_to(self, count: int) -> None:
        count = min(count, len(self.matching))
        if count > self._fetched:
            self.beginInsertRows(_ROOT, self._fetched, count - 1)
            self._fetched = count
            self.endInsertRows()

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.columns[section].title if wanted else None

    def data(self, index: Index, role: int = 0) -> Any:
        shown = self.matching[index.row()]
        cell = shown.cells[index.column()]
        if isinstance(cell, bool):
            state = Qt.CheckState.Checked if cell else Qt.CheckState.Unchecked
            return state if role == Qt.ItemDataRole.CheckStateRole else None
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return cell
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(str(cell)) if len(str(cell)) > 30 else None
        if role == Qt.ItemDataRole.ForegroundRole and shown.tone:
            return QColor(getattr(theme.current(), shown.tone))
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if not index.isValid() or not self.columns[index.column()].editable:
            return flags
        shown = self.matching[index.row()]
        if index.column() in shown.locked:
            return flags
        is_box = isinstance(shown.cells[index.column()], bool)
        return flags | (Qt.ItemFlag.ItemIsUserCheckable if is_box else Qt.ItemFlag.ItemIsEditable)

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        if role == Qt.ItemDataRole.CheckStateRole:
            value = Qt.CheckState(value) == Qt.CheckState.Checked
        edited = self.matching[index.row()]
        if value != edited.cells[index.column()]:
            self.edited.emit(edited, index.column(), value)
        return True

    def _found(self, rows: list[Row], texts: list[str]) -> list[Row]:
        numbers: Sequence[int] = range(len(rows))
        for term in self._terms:
            numbers = [number for number in numbers if term in texts[number]]
        if self._terms and len(numbers) <= _MOST_RANKED:
            wanted = re.compile(rf"\b{re.escape(' '.join(self._terms))}(\w?)")
            numbers = sorted(numbers, key=lambda number: _distance(wanted, texts[number]))
        return [rows[number] for number in numbers]

    def _refresh(self) -> None:
        self.beginResetModel()
        self.matching = self._found(self.rows, self._texts)
        if self._order:
            at, descending = self._order
            self.matching.sort(key=lambda found: _sort_key(found.cells[at]), reverse=descending)
        self._fetched = _ROWS_PER_FETCH
        self.endResetModel()


def _distance(wanted: re.Pattern[str], text: str) -> float:
    """For "cat": the cat, its idioms, "catalogue", then "education". Senses keep their order."""
    found = wanted.search(text)
    if found is None:
        return math.inf
    cell = text.split("\n")[text.count("\n", 0, found.start())]
    return len(cell) + (1000 if found[1] else 0)


def _sort_key(cell: str | float) -> tuple[float, str]:
    return (0.0, cell.casefold()) if isinstance(cell, str) else (cell, "")


class _View(QTableView):
    placeholder = ""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.current().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                area = self.viewport().rect().adjusted(20, 0, -20, 0)
                painter.drawText(area, flags, self.placeholder)


class SearchTable(QWidget):
    """`tools` is the row above the table, for a page's buttons. Signals carry a `Row`."""

    current_changed = Signal(object)
    activated = Signal(object)
    edited = Signal(object, int, object)

    def __init__(self, name: str, columns: Sequence[Column], empty: str = "") -> None:
        super().__init__()
        self.empty = empty
        self.model = RowModel(columns, self)
        self.search = QLineEdit(placeholderText=f"Search {name.lower()}", clearButtonEnabled=True)
        self.search.setAccessibleName(self.search.placeholderText())
        self.search.addAction(theme.icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.count = label(role="muted")
        self.view = _View()
        self.view.setAccessibleName(name)
        self.view.setModel(self.model)
        self._style(columns)
        self.tools = row(self.search, self.count)
        self.setLayout(column(self.tools, self.view))
        self.search.textChanged.connect(self._search)
        self.model.edited.connect(self.edited, Qt.ConnectionType.QueuedConnection)
        self.view.selectionModel().currentRowChanged.connect(self._announce_current)
        self.view.activated.connect(lambda at: self.activated.emit(self.model.matching[at.row()]))
        self._count()

    def set_rows(self, rows: Iterable[Row]) -> None:
        with self._keeping_place():
            self.model.set_rows(rows)

    def replace_rows(self, changes: Iterable[Splice]) -> None:
        """Change a few rows of many. All numbers are those from before the changes."""
        with self._keeping_place():
            self.model.replace_rows(changes)

    @contextmanager
    def _keeping_place(self) -> Iterator[None]:
        at, scrolled = self.view.currentIndex(), self.view.verticalScrollBar().value()
        number, section = at.row(), at.column()
        yield
        if number >= 0 and self.model.matching:
            number = min(number, len(self.model.matching) - 1)
            self.model.fetch_to(number + 1)
            self.view.setCurrentIndex(self.model.index(number, section))
            self.view.verticalScrollBar().setValue(scrolled)
        else:
            self._announce_current()
        self._count()

    def add_rows(self, rows: Iterable[Row]) -> None:
        """For rows that a job yields a few thousand at a time."""
        self.model.add_rows(rows)
        self._count()

    def current(self) -> Row | None:
        at = self.view.currentIndex()
        return self.model.matching[at.row()] if at.isValid() else None

    def selected(self) -> list[Row]:
        numbers = sorted(at.row() for at in self.view.selectionModel().selectedRows())
        return [self.model.matching[number] for number in numbers]

    def select(self, wanted: Row) -> None:
        if wanted not in self.model.matching:
            self.search.clear()
        number = self.model.matching.index(wanted)
        self.model.fetch_to(number + 1)
        self.view.setCurrentIndex(self.model.index(number, 0))

    def start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.search.hasFocus() and event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Return):
            self.view.setFocus()
        elif event.key() == Qt.Key.Key_Escape and self.search.text():
            self.search.clear()
        else:
            super().keyPressEvent(event)

    def _style(self, columns: Sequence[Column]) -> None:
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.setShowGrid(False)
        self.view.setWordWrap(False)
        self.view.setTabKeyNavigation(False)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 13)
        header = self.view.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.view.setSortingEnabled(True)
        for number, each in enumerate(columns):
            if each.width:
                header.resizeSection(number, each.width)
            else:
                header.setSectionResizeMode(number, QHeaderView.ResizeMode.Stretch)

    def _search(self, text: str) -> None:
        self.model.search(text)
        self._count()
        if text and self.model.matching:
            self.view.setCurrentIndex(self.model.index(0, 0))
        else:
            self._announce_current()

    def _announce_current(self) -> None:
        self.current_changed.emit(self.current())

    def _count(self) -> None:
        found, total = len(self.model.matching), len(self.model.rows)
        self.count.setText(f"{found:,} of {total:,}" if found < total else f"{total:,} in all")
        self.count.setVisible(total > 0)
        self.view.placeholder = "Nothing matches." if total else self.empty
        self.view.viewport().update()
