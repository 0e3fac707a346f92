"""What the grammar makes of its examples, and of any sentence, after every edit."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from twintree.front.results import Result
from twintree_workbench import theme
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.grammar import jobs
from twintree_workbench.session import Session
from twintree_workbench.widgets.derivation_view import DerivationView
from twintree_workbench.widgets.parts import column, framed, plain_tip, set_role, splitter

_TYPING_PAUSE = 200
_SHORTFALLS = {"fragments": "in pieces", "words": "word by word"}


class ResultsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.sentence = QLineEdit(placeholderText="Try a sentence", clearButtonEnabled=True)
        self.sentence.setAccessibleName("Try a sentence")
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setAccessibleName("Results")
        set_role(self.list, "flat")
        self.view = DerivationView(with_rule=False)
        self.view.rule_opened.connect(session.open_rule)
        self.results: dict[str, Result] = {}
        self._sentences: list[str] = []
        left = framed(column(self.sentence, self.list, margin=6, spacing=4))
        self.setLayout(column(splitter("results", (left, 2), (self.view, 3))))
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self.invalidate)
        self.sentence.textChanged.connect(lambda: self._pause.start())
        self.list.currentRowChanged.connect(self._draw)

    def refresh(self) -> None:
        assert self.session.grammar is not None
        typed = self.sentence.text().strip()
        sentences = [*filter(None, [typed]), *self.session.grammar.manifest.examples]
        sentences = list(dict.fromkeys(sentences))
        if sentences != self._sentences:
            self._sentences, self.results = sentences, {}
            self.list.clear()
            self.list.addItems([f"{sentence}\n…" for sentence in sentences])
            self.list.setCurrentRow(0)
            self._draw()
        at = max(self.list.currentRow(), 0)
        in_turn = sentences[at:] + sentences[:at]
        self.session.run(jobs.results, in_turn, partial=self._take, key="grammar results")

    def _take(self, result: Result) -> None:
        self.results[result.source] = result
        number = self._sentences.index(result.source)
        item: QListWidgetItem = self.list.item(number)
        shortfall = _SHORTFALLS.get(result.level)
        item.setText(
            f"{result.source}\n→ {result.text}" + (f"  ({shortfall})" if shortfall else "")
        )
        item.setToolTip(plain_tip("\n".join(result.notes)))
        colour = QColor(theme.current().warning) if shortfall else None
        item.setData(Qt.ItemDataRole.ForegroundRole, colour)
        if number == self.list.currentRow():
            self._draw()

    def _draw(self) -> None:
        number = self.list.currentRow()
        result = self.results.get(self._sentences[number]) if number >= 0 else None
        derivation = result.translations[0].derivation if result else None
        self.view.show_derivation(derivation, "Try a sentence to see its trees.")
