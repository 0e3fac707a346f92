"""Why the current sentence got its translation, and why not another."""

from html import escape

from PySide6.QtWidgets import QComboBox, QLineEdit

from twintree.core.diagnostics import TwintreeError
from twintree.core.rules import Rule
from twintree.debugging.findings import Account, Diagnosis
from twintree_workbench.pages.base import SentenceTab
from twintree_workbench.pages.explain import jobs
from twintree_workbench.pages.explain.report import Report, muted
from twintree_workbench.pages.tests.editing import add_case
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets.parts import button, column, row

_QUESTIONS = {
    "Why not this translation": "The translation that you expected",
    "Why not this rule": "Its name, a part of its text, or FILE:LINE",
}


class WhyTab(SentenceTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.kind = QComboBox()
        self.kind.setAccessibleName("Kind of question")
        self.kind.addItems(list(_QUESTIONS))
        self.question = QLineEdit(clearButtonEnabled=True)
        self.ask_button = button("Ask", self.ask)
        self.test_button = button("Add as a test", self._add_test, icon="tests")
        self.report = Report(session, "Explanation")
        tools = row(self.kind, self.question, self.ask_button, self.test_button, margin=6)
        self.setLayout(column(tools, self.report, margin=3, spacing=0))
        self.account: Account | None = None
        self.diagnosis: Diagnosis | None = None
        self._sentence = ""
        self._asked: Rule | str | None = None
        self.kind.currentTextChanged.connect(self._suit_kind)
        self.question.returnPressed.connect(self.ask)
        self.question.textChanged.connect(self._withdraw)
        self.report.rule_questioned.connect(self._ask_about_rule)
        self.report.text_questioned.connect(self._ask_about_text)
        session.changed.connect(self.invalidate)
        self._suit_kind()

    def show_sentence(self, selection: Selection | None) -> None:
        sentence = selection.result.source if selection else ""
        if sentence != self._sentence:
            self._sentence, self._asked, self.account = sentence, None, None
            self.question.clear()
            self.report.say("Working it out…" if sentence else "")
        for control in (self.ask_button, self.test_button):
            control.setEnabled(bool(sentence))
        if selection is None:
            for key in ("why", "why not"):
                self.session.worker.cancel_key(key)
            self.report.say("Choose a sentence to see why it was translated so.")
            return
        self.diagnosis = None
        self.session.run(jobs.why, sentence, partial=self._take, failed=self._refuse, key="why")
        if selection.choice and self._asked is None:
            self._ask_about_text(selection.translation.text)
        else:
            self._repeat()

    def ask(self) -> None:
        self._asked = self.question.text().strip() or None
        self._repeat()

    def _repeat(self) -> None:
        """The question stands until the sentence changes, so that an edit's effect shows."""
        if self._asked is None or not self._sentence:
            self.session.worker.cancel_key("why not")
            return
        job = jobs.why_not_rule if self.kind.currentIndex() else jobs.why_not_text
        self.session.run(
            job,
            self._sentence,
            self._asked,
            partial=self._answer,
            failed=self._refuse,
            key="why not",
            title="Looking for the cause",
        )

    def _ask_about_text(self, text: str) -> None:
        self.kind.setCurrentIndex(0)
        self.question.setText(text)
        self.ask()

    def _ask_about_rule(self, rule: Rule) -> None:
        self.kind.setCurrentIndex(1)
        self.question.setText(" ".join(rule.text.split()))
        self._asked = rule
        self._repeat()

    def _withdraw(self, text: str) -> None:
        if not text and self._asked is not None:
            self._asked = None
            self.invalidate()

    def _suit_kind(self) -> None:
        self.question.clear()
        self.question.setPlaceholderText(_QUESTIONS[self.kind.currentText()])
        self.question.setAccessibleName(self.question.placeholderText())

    def _take(self, found: Account | Diagnosis) -> None:
        if isinstance(found, Account):
            self.account = found
        elif self._asked is None:
            self.diagnosis = found
        self.report.show_report("", self.diagnosis, self.account)

    def _answer(self, diagnosis: Diagnosis) -> None:
        self.diagnosis = diagnosis
        self.report.show_report("", diagnosis, self.account)

    def _refuse(self, error: TwintreeError) -> None:
        first, *rest = str(error).splitlines()
        opening = f"<p><b>{escape(first)}</b></p>" + "".join(map(muted, rest))
        self.report.show_report(opening, None, self.account)

    def _add_test(self) -> None:
        if selection := self.session.selection:
            typed = "" if self.kind.currentIndex() else self.question.text().strip()
            add_case(self.session, self._sentence, "=>", typed or selection.translation.text)
