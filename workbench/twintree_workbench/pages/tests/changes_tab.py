"""The cases that the edits so far have mended or broken, word by word."""

from html import escape

from twintree.debugging.verdict import Change
from twintree_workbench import theme
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.explain.report import Report
from twintree_workbench.pages.tests.results import Results
from twintree_workbench.session import Session
from twintree_workbench.widgets import differences
from twintree_workbench.widgets.parts import column

_MOST_OF_A_KIND = 200


class ChangesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.results = Results.of(session, self)
        self.report = Report(session, "Changes to the tests' results")
        self.setLayout(column(self.report, margin=3))
        self.results.changed.connect(self.invalidate)

    def refresh(self) -> None:
        self.results.update()
        verdict, colours = self.results.verdict, theme.current()
        kinds = (
            ("Broken", colours.error, verdict.broken),
            ("Mended", colours.good, verdict.mended),
            ("Still failing", colours.warning, verdict.altered),
        )
        rows = "".join(
            _row(name, colour, change)
            for name, colour, changes in kinds
            for change in changes[:_MOST_OF_A_KIND]
        )
        if rows:
            self.report.show_report(f'<table width="100%" cellpadding="3">{rows}</table>')
        else:
            self.report.say(
                f"{self.results.summary()}. When an edit mends or breaks a case, it shows here."
            )


def _row(name: str, colour: str, change: Change) -> str:
    before, after = change
    text = escape(after.fault) or differences.marked(before.found, after.found)
    text += " derivations" * (after.case.sign == "##" and not after.fault)
    kind = f'<td width="90" style="color: {colour}"><b>{name}</b></td>'
    return f'<tr>{kind}<td width="38%">{escape(after.case.source)}</td><td>{text}</td></tr>'
