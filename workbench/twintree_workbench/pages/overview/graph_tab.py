"""The graph of a grammar's categories, with the rules that build the chosen one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem

from twintree.debugging.overview import Category, Graph
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.overview import jobs
from twintree_workbench.pages.overview.graph_view import GraphView
from twintree_workbench.session import Session
from twintree_workbench.widgets import parts
from twintree_workbench.widgets.parts import column, counted

_MOST_RULES = 500


class GraphTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view = GraphView()
        self.names = QComboBox()
        self.names.setAccessibleName("Category")
        self.names.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.names.setMinimumContentsLength(14)
        self.about = parts.ElidedLabel(role="muted")
        self.rules = QListWidget()
        self.rules.setAccessibleName("Rules that build the category")
        self.rules.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        parts.set_role(self.rules, "flat")
        side = parts.framed(
            column(parts.row(self.names, self.about), self.rules, margin=6, spacing=4)
        )
        self.setLayout(column(parts.splitter("categories", (self.view, 3), (side, 2)), margin=3))
        self._categories: dict[str, Category] = {}
        self.view.chosen.connect(self.names.setCurrentText)
        self.names.currentTextChanged.connect(self._choose)
        self.rules.itemActivated.connect(self._open)

    def refresh(self) -> None:
        self.session.run(jobs.categories, done=self._take, key="categories")

    def _take(self, graph: Graph) -> None:
        shown = self.names.currentText()
        self._categories = {category.name: category for category in graph.categories}
        self.view.show_graph(graph)
        self.names.clear()
        self.names.addItems(sorted(self._categories, key=str.casefold))
        self.names.setCurrentText(
            shown if shown in self._categories else next(iter(self._categories), "")
        )

    def _choose(self, name: str) -> None:
        self.rules.clear()
        if (category := self._categories.get(name)) is None:
            return
        self.view.light(name)
        about = (
            f"Built by {counted(len(category.rules), 'rule')}"
            if category.rules
            else "Given by words"
        )
        faults = ["No sentence can hold it"] * (category.depth is None)
        faults += ["It never comes down to words"] * (not category.productive)
        self.about.setText(". ".join(faults) or about)
        parts.set_role(self.about, "error" if faults else "muted")
        for rule in category.rules[:_MOST_RULES]:
            line = QListWidgetItem(" ".join(rule.text.split()), self.rules)
            line.setToolTip(parts.plain_tip(line.text()))

    def _open(self, line: QListWidgetItem) -> None:
        self.session.open_rule(
            self._categories[self.names.currentText()].rules[self.rules.row(line)]
        )
