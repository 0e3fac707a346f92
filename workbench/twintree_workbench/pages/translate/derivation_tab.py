"""The current sentence's trees."""

from twintree_workbench.pages.base import SentenceTab
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets.derivation_view import DerivationView
from twintree_workbench.widgets.parts import column


class DerivationTab(SentenceTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view = DerivationView()
        self.view.rule_opened.connect(session.open_rule)
        self.setLayout(column(self.view))

    def show_sentence(self, selection: Selection | None) -> None:
        if selection is None:
            self.view.show_derivation(None, "The trees of the current sentence appear here.")
        elif selection.result.level == "memory":
            self.view.show_derivation(selection.translation.derivation, "You stored this sentence.")
        else:
            self.view.show_derivation(selection.translation.derivation, "There is nothing to draw.")
