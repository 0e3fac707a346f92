"""The current sentence's chart: a map of spans, their items, and how each was built."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from twintree.core.diagnostics import TwintreeError
from twintree.core.rules import Rule
from twintree.debugging.chart import Built, Item, SpanMap
from twintree_workbench import theme
from twintree_workbench.pages.base import SentenceTab
from twintree_workbench.pages.explain import jobs
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets import parts
from twintree_workbench.widgets.parts import button, column, counted, plain_tip, row, set_role

_MARKS = {"used": "●", "rival": "○", "dead end": ""}
_LEGEND = (
    "Rows: first word. Columns: last word.  ● used  ○ in a rival.  Double-click a rule to open it."
)
_PAYLOAD = Qt.ItemDataRole.UserRole


class ChartTab(SentenceTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.map = QTableWidget()
        self.map.setAccessibleName("Spans of the chart")
        self.map.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.map.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.map.setTabKeyNavigation(False)
        self.map.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.map.verticalHeader().setStyleSheet("QHeaderView::section { padding: 0 9px; }")
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Items of the span")
        self.tree.setHeaderLabels(["Item, and how it was built", "Words", "Cost"])
        self.tree.setExpandsOnDoubleClick(False)
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 140)
        header.resizeSection(2, 64)
        for view in (self.map, self.tree):
            set_role(view, "flat")
        self.hint = parts.ElidedLabel(_LEGEND, "muted")
        self.forest_button = button("Browse the forest", self._show_forest)
        halves = parts.splitter("chart", (self.map, 5), (self.tree, 5))
        self.setLayout(
            column(halves, row(self.hint, self.forest_button, margin=6), margin=3, spacing=0)
        )
        self._sentence = ""
        self._spans = SpanMap((), (), None)
        self._rows: list[tuple[QTreeWidgetItem, Item | Rule | None]] = []
        self.map.currentCellChanged.connect(self._choose)
        self.tree.itemExpanded.connect(self._expand)
        self.tree.itemActivated.connect(self._activate)
        session.changed.connect(self.invalidate)

    def show_sentence(self, selection: Selection | None) -> None:
        self._sentence = selection.result.source if selection else ""
        self.session.worker.cancel_key("chart")
        self.session.worker.cancel_key("chart items")
        self._list([])
        if selection is None:
            self._take_spans(SpanMap((), (), None))
        else:
            self.session.run(
                jobs.spans, self._sentence, done=self._take_spans, failed=self._refuse, key="chart"
            )

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._take_spans(self._spans)

    def _refuse(self, error: TwintreeError) -> None:
        self._take_spans(SpanMap((), (), None))
        self.hint.setText(str(error))

    def _take_spans(self, spans: SpanMap) -> None:
        self._spans, colours = spans, theme.current()
        self.hint.setText(_LEGEND if spans.words else "Choose a sentence to see its chart.")
        self.forest_button.setEnabled(spans.top is not None)
        self.map.clear()
        self.map.setRowCount(len(spans.words))
        self.map.setColumnCount(len(spans.words))
        labels = [word[:14] for word in spans.words]
        self.map.setHorizontalHeaderLabels(labels)
        self.map.setVerticalHeaderLabels(labels)
        shades = {"used": colours.selection, "rival": colours.current, "dead end": colours.surface}
        for start, end, count, standing in spans.cells:
            cell = QTableWidgetItem(f"{_MARKS[standing]} {count}".strip())
            cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            cell.setBackground(QColor(shades[standing]))
            about = f"{' '.join(spans.words[start:end])}\n{counted(count, 'item')}, {standing}"
            cell.setToolTip(plain_tip(about))
            cell.setData(Qt.ItemDataRole.AccessibleTextRole, about)
            self.map.setItem(start, end - 1, cell)
        self.map.resizeColumnsToContents()
        if widest := max(spans.cells, key=lambda cell: cell.end - cell.start, default=None):
            self.map.setCurrentCell(widest.start, widest.end - 1)

    def _choose(self, first: int, last: int) -> None:
        if first >= 0 and self._sentence:
            self.session.run(
                jobs.items, self._sentence, first, last + 1, done=self._list, key="chart items"
            )

    def _show_forest(self) -> None:
        self.map.setCurrentCell(-1, -1)
        self._list([self._spans.top] if self._spans.top else [])

    def _list(self, items: Sequence[Item]) -> None:
        self._rows = []
        self.tree.clear()
        for item in items:
            self._add_item(self.tree.invisibleRootItem(), item)
        if self._rows:
            self._rows[0][0].setExpanded(True)

    def _add_item(self, parent: QTreeWidgetItem, item: Item) -> None:
        line = self._add(
            parent, f"{_MARKS[item.standing]} {item.label}".strip(), item.words, item.cost, item
        )
        if item.standing == "dead end":
            line.setForeground(0, QColor(theme.current().muted))
        if item.ways:
            line.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)

    def _add(
        self,
        parent: QTreeWidgetItem,
        text: str,
        words: str,
        cost: float,
        payload: Item | Rule | None,
    ) -> QTreeWidgetItem:
        line = QTreeWidgetItem(parent, [text, words, f"{cost:.2f}"])
        line.setToolTip(0, plain_tip(text))
        line.setToolTip(1, plain_tip(words))
        line.setData(0, _PAYLOAD, len(self._rows))
        self._rows.append((line, payload))
        return line

    def _expand(self, line: QTreeWidgetItem) -> None:
        number = line.data(0, _PAYLOAD)
        item = self._rows[number][1]
        if isinstance(item, Item) and not line.childCount():
            self.session.run(
                jobs.ways,
                self._sentence,
                item.number,
                done=partial(self._take_ways, self._rows, number),
            )

    def _take_ways(self, rows: object, number: int, ways: list[Built]) -> None:
        if rows is not self._rows or self._rows[number][0].childCount():
            return
        for way in ways:
            text = "by " + " ".join(way.rule.text.split()) if way.rule else "from"
            line = self._add(self._rows[number][0], text, "", way.cost, way.rule)
            line.setForeground(0, QColor(theme.current().accent))
            for part in way.parts:
                self._add_item(line, part)
            line.setExpanded(way is ways[0])

    def _activate(self, line: QTreeWidgetItem) -> None:
        rule = self._rows[line.data(0, _PAYLOAD)][1]
        if isinstance(rule, Rule):
            self.session.open_rule(rule)
        else:
            line.setExpanded(not line.isExpanded())
