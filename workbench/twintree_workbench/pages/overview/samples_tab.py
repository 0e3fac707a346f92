"""Random sentences that the grammar derives, to see what it allows by mistake."""

from twintree_workbench.pages.base import Page
from twintree_workbench.pages.overview import jobs
from twintree_workbench.pages.tests.editing import add_case
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import button, column
from twintree_workbench.widgets.table import Column, SearchTable

_PAIRS_AT_A_TIME = 30


class SamplesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = SearchTable("Random sentences", (Column("Sentence"), Column("Translation")))
        self.more_button = button("Others", self._draw_others)
        self.reject_button = button("Must fail", lambda: self._keep(False))
        self.reject_button.setToolTip("Add a test that this sentence has no derivation.")
        self.keep_button = button("Keep as a test", lambda: self._keep(True), icon="tests")
        for control in (self.more_button, self.reject_button, self.keep_button):
            self.table.tools.addWidget(control)
        self.setLayout(column(self.table, margin=6))
        self._seed = 0
        self.table.current_changed.connect(self._enable)
        self.table.activated.connect(lambda row: session.show_page("Translate", row.cells[0]))

    def refresh(self) -> None:
        self.table.empty = "Drawing sentences…"
        self.table.set_rows([])
        call = (jobs.pairs, self._seed, _PAIRS_AT_A_TIME)
        self.session.run(
            *call,
            partial=self.table.add_rows,
            done=self._finish,
            key="samples",
            title="Drawing sentences",
        )

    def _finish(self, _: object) -> None:
        self.table.empty = "No sentence was found that the grammar derives whole."
        self.table.add_rows([])

    def _draw_others(self) -> None:
        self._seed += 1
        self.invalidate()

    def _enable(self) -> None:
        for control in (self.reject_button, self.keep_button):
            control.setEnabled(self.table.current() is not None)

    def _keep(self, is_right: bool) -> None:
        if row := self.table.current():
            source, target = map(str, row.cells)
            add_case(self.session, source, "=>" if is_right else "##", target if is_right else "0")
