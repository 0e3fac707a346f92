"""Tells the current sentence's derivations apart, by the choices in which they differ."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QLabel, QPushButton, QTreeWidget, QTreeWidgetItem

from twintree.core.diagnostics import TwintreeError
from twintree.debugging.readings import Discriminant, Key, Narrowed
from twintree_workbench.pages.base import SentenceTab
from twintree_workbench.pages.explain import jobs
from twintree_workbench.pages.tests.editing import add_case
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets import differences, parts
from twintree_workbench.widgets.parts import button, column, counted, plain_tip, row

_ANSWER, _WORDS, _CHOICE, _COUNT, _EXAMPLE = range(5)
_ROWS_AT_A_TIME = 8


class ReadingsTab(SentenceTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Choices in which the readings differ")
        self.list.setHeaderLabels(["Right?", "Words", "Choice", "Readings", "The best of them"])
        header = self.list.header()
        header.setStretchLastSection(False)
        for section, width in ((_ANSWER, 116), (_WORDS, 130)):
            header.resizeSection(section, width)
        header.setSectionResizeMode(_COUNT, QHeaderView.ResizeMode.ResizeToContents)
        for section in (_CHOICE, _EXAMPLE):
            header.setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        parts.set_role(self.list, "flat")
        self.state = parts.ElidedLabel()
        self.back_button = button("Back", self._back)
        self.prefer_button = button("Prefer this reading", self._prefer)
        self.test_button = button("Keep as a test", self._keep, icon="tests")
        tools = row(self.state, self.back_button, self.prefer_button, self.test_button, margin=6)
        self.setLayout(column(self.list, tools, margin=3, spacing=0))
        self.narrowed = Narrowed(0, 0, "")
        self.answers: list[tuple[QPushButton, QPushButton]] = []
        self._sentence = ""
        self._decisions: dict[Key, bool] = {}
        self._filling = QTimer(self, singleShot=True, interval=5)
        self._filling.timeout.connect(self._fill)
        self.list.itemActivated.connect(self._open)
        session.changed.connect(self.invalidate)

    def show_sentence(self, selection: Selection | None) -> None:
        sentence = selection.result.source if selection else ""
        if sentence != self._sentence:
            self._sentence, self._decisions = sentence, {}
            self._take(Narrowed(0, 0, ""))
        self._narrow()

    def _narrow(self) -> None:
        self.session.worker.cancel_key("readings")
        self.list.setEnabled(False)
        if self._sentence:
            call = (jobs.narrow, self._sentence, dict(self._decisions))
            self.session.run(*call, done=self._take, failed=self._refuse, key="readings")
        else:
            self._take(Narrowed(0, 0, ""))

    def _refuse(self, error: TwintreeError) -> None:
        self.state.setText(str(error))

    def _take(self, narrowed: Narrowed) -> None:
        self.narrowed, self.answers = narrowed, []
        self.list.clear()
        self.list.setEnabled(True)
        self._fill()
        left = f"{narrowed.count:,} of " * bool(self._decisions) + counted(
            narrowed.total, "reading"
        )
        text = f"{left}. {'The best: ' * (narrowed.count > 1)}{narrowed.text}"
        self.state.setText(
            text if narrowed.total else "Choose a sentence to tell its readings apart."
        )
        self.state.setToolTip(plain_tip(narrowed.text))
        self.back_button.setEnabled(bool(self._decisions))
        self.test_button.setEnabled(bool(narrowed.count))
        self.prefer_button.setEnabled(narrowed.preference is not None)
        hopeless = narrowed.count and not narrowed.wins and narrowed.preference is None
        self.prefer_button.setToolTip(
            "No weight of a rule tells it from the winner." if hopeless else ""
        )

    def _fill(self) -> None:
        """A row is several widgets, and all of them at once would stall the window."""
        waiting = self.narrowed.discriminants[len(self.answers) :]
        for discriminant in waiting[:_ROWS_AT_A_TIME]:
            self._add(discriminant)
        if len(waiting) > _ROWS_AT_A_TIME:
            self._filling.start()

    def _add(self, one: Discriminant) -> None:
        line = QTreeWidgetItem(self.list, ["", one.words, one.label, f"{one.count:,}", ""])
        for section, text in ((_WORDS, one.words), (_CHOICE, one.label), (_EXAMPLE, one.text)):
            line.setToolTip(section, plain_tip(text))
        line.setData(_EXAMPLE, Qt.ItemDataRole.AccessibleTextRole, one.text)
        yes, no = (
            button(text, partial(self._decide, one.key, text == "Yes"), "chip")
            for text in ("Yes", "No")
        )
        for answer in (yes, no):
            answer.setAccessibleName(f"{answer.text()}: {one.words}, {one.label}")
        self.answers.append((yes, no))
        answers = parts.framed(row(yes, no, margin=0, spacing=4))
        line.setSizeHint(_ANSWER, answers.sizeHint() + QSize(0, 8))
        self.list.setItemWidget(line, _ANSWER, answers)
        example = QLabel(textFormat=Qt.TextFormat.RichText, indent=3)
        example.setText(differences.marked(self.narrowed.text, one.text, removals=False, room=45))
        example.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.list.setItemWidget(line, _EXAMPLE, example)

    def _decide(self, key: Key, wanted: bool) -> None:
        self._decisions[key] = wanted
        self._narrow()

    def _back(self) -> None:
        if self._decisions:
            self._decisions.popitem()
            self._narrow()

    def _prefer(self) -> None:
        self.session.edit("preferring a reading", jobs.mend, self.narrowed.preference)

    def _keep(self) -> None:
        add_case(self.session, self._sentence, "=>", self.narrowed.text)

    def _open(self, line: QTreeWidgetItem) -> None:
        if rule := self.narrowed.discriminants[self.list.indexOfTopLevelItem(line)].rule:
            self.session.open_rule(rule)
