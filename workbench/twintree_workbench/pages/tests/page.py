"""The grammar's suite: each case with its result, why it fails, and the rules that none uses."""

from html import escape

from PySide6.QtWidgets import QComboBox, QStackedWidget

from twintree.core.diagnostics import TwintreeError
from twintree.debugging.findings import Diagnosis
from twintree.debugging.outcomes import Outcome
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.explain.report import Report, muted
from twintree_workbench.pages.tests import editing, jobs
from twintree_workbench.pages.tests.results import Results
from twintree_workbench.pages.tests.verdict_bar import VerdictBar
from twintree_workbench.session import Session
from twintree_workbench.widgets import differences, parts
from twintree_workbench.widgets.parts import button, column, counted, row
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_CASES = (
    Column("Result", 92),
    Column("Sentence"),
    Column("Asks for"),
    Column("Gets"),
    Column("Options", 130),
)
_RULES = (Column("Rule"), Column("Kind", 70), Column("Written at", 260))
_SCOPES = ("All cases", "Failing cases", "Mended or broken", "Rules that no case uses")
_ALL, _FAILING, _CHANGED, _UNUSED = range(4)
_NO_CASES = (
    "This grammar has no tests yet.\nChoose a sentence on the Translate page, and add it here."
)


class TestsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.results = Results.of(session, self)
        self.scope = QComboBox()
        self.scope.setAccessibleName("What to list")
        self.scope.addItems(_SCOPES)
        self.add_button = button("Add the current sentence", self._add, icon="add")
        self.verdict = VerdictBar(session, lambda: self.scope.setCurrentIndex(_CHANGED))
        self.notice = parts.Notice()
        self.table = SearchTable("Cases", _CASES)
        self.rules = SearchTable("Unused rules", _RULES)
        self.accept_button = button("Accept what it gets", self._accept)
        self.edit_button = button("Edit", self._edit, icon="edit")
        self.delete_button = button("Delete", self._delete, icon="delete")
        for control in (self.accept_button, self.edit_button, self.delete_button):
            self.table.tools.addWidget(control)
        self.report = Report(session, "About the case")
        card = parts.framed(column(self.report, margin=3), "card")
        self._views = QStackedWidget()
        self._views.addWidget(parts.splitter("tests", (self.table, 64), (card, 36), vertical=True))
        self._views.addWidget(self.rules)
        top = row(self.scope, self.add_button, None, self.verdict)
        self.setLayout(column(top, self.notice, self._views, spacing=10))
        self.setFocusProxy(self.table.view)
        self.scope.currentIndexChanged.connect(self.invalidate)
        self.results.changed.connect(self._list)
        self.table.current_changed.connect(self._describe)
        self.table.activated.connect(self._try)
        self.rules.activated.connect(lambda chosen: session.open_rule(chosen.payload))
        session.selected.connect(self._enable)
        session.described.connect(self.invalidate)

    def refresh(self) -> None:
        self.results.update()
        unused = self.scope.currentIndex() == _UNUSED
        self._views.setCurrentIndex(unused)
        self.session.worker.cancel_key("unused")
        if unused:
            self.rules.empty = "Running the tests…"
            self.rules.set_rows([])
            self.session.run(
                jobs.unused_rules, partial=self.rules.add_rows, done=self._counted, key="unused"
            )
        self._list()

    def start_search(self) -> None:
        (self.rules if self.scope.currentIndex() == _UNUSED else self.table).start_search()

    def _counted(self, _: object) -> None:
        self.rules.empty = "Every rule is used by some case."
        self.rules.add_rows([])
        self.set_status(f"{counted(len(self.rules.model.rows), 'rule')} that no case uses")

    def _list(self) -> None:
        results, scope = self.results, self.scope.currentIndex()
        if not self.isVisible() or scope == _UNUSED:
            return
        verdict = results.verdict
        changed = {c.after.case: "mended" for c in verdict.mended} | {
            c.after.case: "broken" for c in verdict.broken
        }
        outcomes = results.report.outcomes if results.report else ()
        rows = [
            _row(outcome, changed.get(outcome.case, ""))
            for outcome in sorted(outcomes, key=lambda outcome: outcome.passed)
            if (True, not outcome.passed, outcome.case in changed)[scope]
        ]
        self.table.empty = (
            "Running the tests…" if results.report is None else "None." if outcomes else _NO_CASES
        )
        if not results.running or not rows:
            self.table.set_rows(rows)
            if rows and self.table.current() is None and self.table.model.matching:
                self.table.select(self.table.model.matching[0])
        self.set_status(results.summary())
        if results.faults:
            fault = results.faults[0]
            text = (
                f"{counted(len(results.faults), 'line')} could not be read."
                f" Line {fault.place.line}: {fault.message}"
            )
            self.notice.say(text, ("Open", lambda: self.session.open_place(fault.place)))
        else:
            self.notice.hide()
        self._enable()

    def _chosen(self) -> list[Outcome]:
        rows = self.table.selected() or filter(None, [self.table.current()])
        return [one.payload for one in rows]

    def _enable(self) -> None:
        chosen, selection = self._chosen(), self.session.selection
        self.add_button.setEnabled(selection is not None)
        tip = f"{selection.result.source}\n→ {selection.translation.text}" if selection else ""
        self.add_button.setToolTip(parts.plain_tip(tip))
        self.accept_button.setEnabled(any(not one.passed and one.accepted() for one in chosen))
        self.edit_button.setEnabled(bool(chosen))
        self.delete_button.setEnabled(bool(chosen))

    def _describe(self, chosen: Row | None) -> None:
        self._enable()
        self.session.worker.cancel_key("case")
        if chosen is None:
            self.report.say("Choose a case.")
            return
        outcome: Outcome = chosen.payload
        case = outcome.case
        found = escape(outcome.fault or outcome.found)
        if case.sign == "=>" and not outcome.passed and not outcome.fault:
            found = differences.marked(outcome.wanted, outcome.found)
        opening = (
            f"<p>{escape(case.source)}</p><p>→"
            f" {found}{' derivations' * (case.sign == '##' and not outcome.fault)}</p>"
        )
        if outcome.passed or outcome.fault:
            self.report.show_report(
                opening + muted("Double-click a case to see it on the Translate page.")
            )
            return

        def answer(diagnosis: Diagnosis) -> None:
            self.report.show_report(opening, diagnosis)

        def refuse(error: TwintreeError) -> None:
            self.report.show_report(opening + muted(str(error)))

        self.report.show_report(opening + muted("Looking for the cause…"))
        self.session.run(jobs.explain, case, done=answer, failed=refuse, key="case")

    def _add(self) -> None:
        if selection := self.session.selection:
            editing.add_case(
                self.session, selection.result.source, "=>", selection.translation.text
            )

    def _accept(self) -> None:
        editing.change(self.session, "accepting a result", jobs.accept, self._chosen(), False)

    def _delete(self) -> None:
        cases = [outcome.case for outcome in self._chosen()]
        editing.change(self.session, f"deleting {counted(len(cases), 'test')}", jobs.remove, cases)

    def _edit(self) -> None:
        for outcome in self._chosen()[:1]:
            self.session.open_place(outcome.case.place)

    def _try(self, chosen: Row) -> None:
        self.session.show_page("Translate", chosen.payload.case.source)


def _row(outcome: Outcome, change: str) -> Row:
    case = outcome.case
    asks = {
        "=>": case.expected,
        "!=": f"not: {case.expected}",
        "##": f"{case.expected} derivations",
    }[case.sign]
    asks = "no derivation" if case.sign == "##" and not case.count else asks
    result = f"✓ {change or 'passes'}" if outcome.passed else f"✗ {change or 'fails'}"
    cells = (result, case.source, asks, outcome.fault or outcome.found, str(case.setup))
    return Row(cells, outcome, "error" if not outcome.passed else "good" if change else "")
