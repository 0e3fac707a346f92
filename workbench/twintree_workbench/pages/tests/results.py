"""The suite's latest results, shared by the widgets that show them."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from twintree.core.diagnostics import Diagnostic, TwintreeError
from twintree.debugging.verdict import Verdict
from twintree.front.watching import Report
from twintree_workbench.pages.tests import editing, jobs
from twintree_workbench.session import Session


class Results(QObject):
    """The suite runs again after each look at the grammar, while a viewer is on show."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.report: Report | None = None
        self.faults: tuple[Diagnostic, ...] = ()
        self.running = False
        self.viewers: list[QWidget] = []
        self._session = session
        self._stale = True
        session.opened.connect(self._forget)
        session.described.connect(self._invalidate)

    @classmethod
    def of(cls, session: Session, viewer: QWidget) -> "Results":
        results = session.findChild(cls) or cls(session)
        results.viewers.append(viewer)
        return results

    @property
    def verdict(self) -> Verdict:
        return self.report.verdict if self.report else Verdict()

    def summary(self) -> str:
        if self.report is None:
            return "Running the tests…"
        outcomes = self.report.outcomes
        passed = sum(outcome.passed for outcome in outcomes)
        return f"{passed:,} of {len(outcomes):,} cases pass" if outcomes else "No tests yet"

    def update(self) -> None:
        grammar = self._session.grammar
        if self._stale and grammar and grammar.usable and any(v.isVisible() for v in self.viewers):
            self._stale, self.running = False, True
            self._session.run(jobs.run, partial=self._take, failed=self._refuse, key="suite")
            self.changed.emit()

    def accept(self) -> None:
        """The edit stands: the cases that it broke now ask for what they get."""
        broken = [change.after for change in self.verdict.broken]
        editing.change(self._session, "accepting the new results", jobs.accept, broken, True)

    def _invalidate(self) -> None:
        self._stale = True
        self.update()

    def _forget(self) -> None:
        self._session.worker.cancel_key("suite")
        self.report, self.faults = None, ()
        self.changed.emit()

    def _refuse(self, error: TwintreeError) -> None:
        self._take((Report((), Verdict(), final=True), (error.diagnostic,)))

    def _take(self, progress: jobs.Progress) -> None:
        if progress:
            self.report, self.faults = progress
            self.running = False
            self.changed.emit()
