"""The bar above every page: which grammar is open, its direction, settings and sections."""

from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QWidget

from twintree_workbench.session import Session
from twintree_workbench.shell.catalogue import own_offers, shipped_offers
from twintree_workbench.widgets.parts import ElidedLabel, label, menu_text, row, tool


class GrammarBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.picker = QComboBox()
        self.picker.setAccessibleName("Grammar")
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.picker.setMaximumWidth(380)
        self.picker.setMaxVisibleItems(24)
        self.swap_button = tool("swap", "Swap the two languages", self.swap)
        self.direction = ElidedLabel(role="muted")
        self.settings: dict[str, QComboBox] = {}
        self.sections = QPushButton()
        self.sections.setMenu(QMenu(self.sections))
        self.sections.hide()
        self._settings_row = row()
        self._shown: object = None
        parts = (self.picker, self.swap_button, self.direction, self._settings_row, self.sections)
        self.setLayout(row(*parts))
        self.picker.activated.connect(lambda: session.open(self.picker.currentData()))
        session.opened.connect(self.list_grammars)
        session.described.connect(self._show_options)

    def swap(self) -> None:
        setup, info = self.session.setup, self.session.grammar
        if info and info.manifest.reverse and setup.grammar == info.manifest.name:
            self.session.open(info.manifest.reverse)
        elif self.swap_button.isEnabled():
            self.session.open(setup.grammar, reverse=not setup.reverse)

    def list_grammars(self) -> None:
        self.picker.clear()
        for group in (shipped_offers(), own_offers(self.session)):
            if group and self.picker.count():
                self.picker.insertSeparator(self.picker.count())
            for offer in group:
                self.picker.addItem(offer.title, offer.name)
        self.picker.setCurrentIndex(self.picker.findData(self.session.setup.grammar))

    def _show_options(self) -> None:
        info, setup = self.session.grammar, self.session.setup
        assert info is not None
        two_sided = bool(info.manifest.reverse) or info.manifest.target not in (
            "",
            info.manifest.source,
        )
        self.swap_button.setEnabled(setup.reverse or two_sided)
        self.direction.setText("In reverse" if setup.reverse else "")
        options = (setup.grammar, setup.reverse, info.manifest.settings, info.sections)
        if options == self._shown:
            return
        self._shown = options
        while item := self._settings_row.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        self.settings = {}
        for name, values in info.manifest.settings.items():
            choice = self.settings[name] = QComboBox()
            choice.setAccessibleName(name)
            choice.addItems(list(values))
            choice.setCurrentText(setup.settings.get(name, values[0]))
            choice.currentIndexChanged.connect(self._configure)
            self._settings_row.addWidget(label(name.capitalize(), "muted"))
            self._settings_row.addWidget(choice)
        menu = self.sections.menu()
        menu.clear()
        for section in info.sections:
            action = menu.addAction(menu_text(section), self._configure)
            action.setData(section)
            action.setCheckable(True)
            action.setChecked(section in setup.sections)
        self.sections.setVisible(bool(info.sections))
        self._name_sections()

    def _configure(self) -> None:
        settings = {name: choice.currentText() for name, choice in self.settings.items()}
        actions = self.sections.menu().actions()
        self.session.configure(settings, frozenset(a.data() for a in actions if a.isChecked()))
        self._name_sections()

    def _name_sections(self) -> None:
        chosen = ", ".join(sorted(self.session.setup.sections))
        self.sections.setText(menu_text(f"Sections: {chosen}" if chosen else "Sections"))
