"""What an import would teach: each proposal with its evidence, to be accepted or left out."""

from collections.abc import Callable, Iterable
from html import escape

from PySide6.QtWidgets import QTextBrowser, QWidget

from twintree.front.studying import Study
from twintree.learning.proposals import Proposal
from twintree_workbench import theme
from twintree_workbench.pages.learn.preview import remarks
from twintree_workbench.widgets.parts import (
    ElidedLabel,
    button,
    column,
    counted,
    label,
    row,
    splitter,
)
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_COLUMNS = (
    Column("Use", 50, editable=True),
    Column("Proposal"),
    Column("Kind", 110),
    Column("Pairs", 62),
    Column("Mends", 70),
    Column("Harms", 70),
)
_NOTHING = "No pattern did more good than harm. The pairs themselves can still be stored."


class Review(QWidget):
    def __init__(self, accept: Callable[[], object], leave: Callable[[], object]) -> None:
        super().__init__()
        self.study: Study | None = None
        self.title = ElidedLabel(role="heading")
        self.score = label(role="good")
        self.summary = label(role="muted", wrap=True)
        self.table = SearchTable("Proposals", _COLUMNS, _NOTHING)
        self.evidence = QTextBrowser()
        self.evidence.setPlaceholderText("Choose a proposal to see its pairs.")
        self.evidence.setAccessibleName("Supporting pairs")
        self.accept_button = button("Accept", accept, "primary")
        self.all_button = button("Use all", lambda: self._mark(self.table.model.matching, True))
        self.none_button = button("Use none", lambda: self._mark(self.table.model.matching, False))
        for each in (self.all_button, self.none_button):
            each.setToolTip("Of the proposals that the search shows")
            self.table.tools.addWidget(each)
        top = row(self.title, button("Discard", leave), self.accept_button)
        lists = splitter("learn-review", (self.table, 2), (self.evidence, 1))
        self.setLayout(column(top, self.score, self.summary, lists))
        self._left_out: set[int] = set()
        self.table.edited.connect(lambda edited, _, on: self._mark([edited], on))
        self.table.current_changed.connect(self._show_evidence)

    def show_study(self, study: Study) -> None:
        self.study, self._left_out = study, set()
        self.title.setText(f"{study.title}: {counted(study.new, 'new pair')}")
        self.score.setVisible(study.after is not None)
        if study.after is not None:
            self.score.setText(
                f"On {counted(study.set_aside, 'pair')} set aside, the likeness to your "
                f"translations (chrF2) goes from {study.before:.1f} to {study.after:.1f}."
            )
        counts = (
            f"Already translated as you do: {study.outcomes['translates']:,}. "
            f"Candidates dropped for doing no good: {study.rejected:,}."
        )
        self.summary.setText(f"{counts}\n{remarks(study.reading)}".strip())
        self._mark([], True)
        if study.proposals:
            self.table.select(self.table.model.rows[0])

    def chosen(self) -> list[Proposal]:
        proposals = self.study.proposals if self.study else []
        return [one for number, one in enumerate(proposals) if number not in self._left_out]

    def discard(self) -> None:
        if self.study is not None:
            self.study.staged.discard()
            self.study = None

    def _mark(self, rows: Iterable[Row], on: bool) -> None:
        numbers = {marked.payload for marked in rows}
        self._left_out = self._left_out - numbers if on else self._left_out | numbers
        proposals = self.study.proposals if self.study else []
        self.table.set_rows(self._row(number, one) for number, one in enumerate(proposals))
        self.accept_button.setText(f"Store the pairs and {counted(len(self.chosen()), 'proposal')}")

    def _row(self, number: int, proposal: Proposal) -> Row:
        on = number not in self._left_out
        kind = f"weight {proposal.weight:g}" if proposal.key else proposal.kind
        cells = (on, proposal.text, kind, len(proposal.support), proposal.good, proposal.harm)
        return Row(cells, number, "" if on else "muted")

    def _show_evidence(self, current: Row | None) -> None:
        pairs = self.study.proposals[current.payload].pairs if self.study and current else ()
        muted = theme.current().muted
        self.evidence.setHtml(
            "".join(
                f"<p><span style='color:{muted}'>{escape(source)}</span><br>{escape(target)}</p>"
                for source, target in pairs
            )
        )
