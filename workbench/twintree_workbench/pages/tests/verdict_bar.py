"""What the edits so far did to the suite, in a few words."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from twintree_workbench.pages.tests.results import Results
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import button, label, row, set_role


class VerdictBar(QWidget):
    def __init__(self, session: Session, show_changes: Callable[[], object]) -> None:
        super().__init__()
        self.results = Results.of(session, self)
        self.text = label()
        self.show_button = button("Show", show_changes, "chip")
        self.accept_button = button("Accept", self.results.accept, "chip")
        self.accept_button.setToolTip("Broken cases will ask for what they now get.")
        self.setLayout(row(self.text, self.show_button, self.accept_button))
        self.results.changed.connect(self._show)
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.results.update()

    def _show(self) -> None:
        results, verdict = self.results, self.results.verdict
        self.text.setText(f"Your edit {verdict}" if verdict else results.summary())
        tone = "error" if verdict.broken else "good" if verdict.mended else "muted"
        set_role(self.text, "muted" if results.running else tone)
        for control in (self.show_button, self.accept_button):
            control.setVisible(bool(verdict))
        self.accept_button.setEnabled(not results.running)
