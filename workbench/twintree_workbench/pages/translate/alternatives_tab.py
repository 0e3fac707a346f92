"""The current sentence's translations, best first, with what set each back."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLabel, QTreeWidget, QTreeWidgetItem

from twintree.core.derivation import deciding_cost
from twintree.front.results import Translation
from twintree_workbench.pages.base import SentenceTab
from twintree_workbench.pages.translate import fixes
from twintree_workbench.pages.translate.word_choices import prefer_for_good
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets import differences
from twintree_workbench.widgets.parts import ElidedLabel, button, column, plain_tip, row, set_role


class AlternativesTab(SentenceTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Alternative translations")
        self.list.setHeaderLabels(["Translation", "Cost", "Behind on"])
        header = self.list.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 80)
        header.resizeSection(2, 190)
        set_role(self.list, "flat")
        self.hint = ElidedLabel(role="muted")
        self.always = button("Always prefer its words", self._prefer)
        self.setLayout(
            column(self.list, row(self.hint, self.always, margin=6), margin=3, spacing=0)
        )
        self._listed: tuple[Translation, ...] = ()
        self.list.currentItemChanged.connect(self._choose)

    def show_sentence(self, selection: Selection | None) -> None:
        translations = selection.result.translations if selection else ()
        self.list.blockSignals(True)
        if translations != self._listed:
            self._listed = translations
            self.list.clear()
            for translation in translations:
                self._add(translation, translations[0])
        if selection and (item := self.list.topLevelItem(selection.choice)):
            self.list.setCurrentItem(item)
        self.list.blockSignals(False)
        apart = fixes.own_entries(selection.translation, translations[0]) if selection else []
        self.always.setEnabled(bool(apart))
        many = "Choose one to use it in this text."
        self.hint.setText(
            many if len(translations) > 1 else "The grammar has no other translation."
        )

    def _add(self, translation: Translation, best: Translation) -> None:
        cost, reason = f"{translation.cost:.2f}", ""
        if translation is not best and best.derivation and translation.derivation:
            cost = f"{translation.cost - best.cost:+.2f}"
            reason = deciding_cost(best.derivation, translation.derivation) or "nothing: a tie"
        item = QTreeWidgetItem(self.list, ["", cost, reason])
        item.setData(0, Qt.ItemDataRole.AccessibleTextRole, translation.text)
        item.setToolTip(0, plain_tip(translation.text))
        text = QLabel(textFormat=Qt.TextFormat.RichText, indent=3)
        room = (self.width() - 300) // self.fontMetrics().averageCharWidth()
        text.setText(differences.marked(best.text, translation.text, removals=False, room=room))
        text.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.list.setItemWidget(item, 0, text)
        extras = dict(translation.derivation.extras) if translation.derivation else {}
        for equivalent in extras.get("group", ())[1:]:
            QTreeWidgetItem(item, [f"≡ {equivalent}"]).setDisabled(True)
        item.setExpanded(True)

    def _choose(self) -> None:
        selection, number = self.session.selection, self.list.currentIndex().row()
        if selection and number >= 0:
            self.session.select(Selection(selection.result, number))

    def _prefer(self) -> None:
        if selection := self.session.selection:
            prefer_for_good(self.session, selection.translation, selection.result.translations[0])
