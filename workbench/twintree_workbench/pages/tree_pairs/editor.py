"""One pair on the canvas and in its text, each following the other."""

import re
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from twintree.core.diagnostics import Diagnostic, TwintreeError
from twintree.tree_pairs import statements
from twintree.tree_pairs.brackets import ARROWS, NAME
from twintree.tree_pairs.editing import Spot
from twintree.tree_pairs.faults import pair_faults
from twintree.tree_pairs.model import Pair
from twintree.tree_pairs.notation import KEYWORDS
from twintree_workbench.open_files import is_shipped
from twintree_workbench.pages.tree_pairs.canvas import PairCanvas
from twintree_workbench.pages.tree_pairs.commands import CommandBar
from twintree_workbench.pages.tree_pairs.files import PairFiles, Version
from twintree_workbench.pages.tree_pairs.jobs import Address, Listing
from twintree_workbench.session import Session
from twintree_workbench.widgets.file_editor import FileEditor
from twintree_workbench.widgets.parts import (
    ElidedLabel,
    button,
    column,
    framed,
    label,
    plain_tip,
    row,
    set_role,
    splitter,
)

_FIRST_STEP = "Choose a root, then add a Node or a Word under it."
_HINT = "Drag to link or move; double-click to edit."
_NO_PAIR = (
    "A tree pair puts a source tree beside its translation, and links the nodes that correspond."
    "\nChoose New pair to draw one."
)


class PairEditor(QWidget):
    """`moved` says that another pair is on show."""

    moved = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.address: Address | None = None
        self.listing = Listing()
        self.files = PairFiles(session, self)
        self.canvas = PairCanvas()
        self.bar = CommandBar(self.canvas)
        self.text = FileEditor("Text form")
        self.message = ElidedLabel()
        self.name = QLineEdit()
        self.name.setMaximumWidth(190)
        self.direction = QComboBox()
        self.direction.addItems(["both ways", "forward only", "reverse only"])
        self.cost = QDoubleSpinBox(minimum=-1e6, maximum=1e6, singleStep=0.5)
        self.cost.setMaximumWidth(80)
        self.cost.setKeyboardTracking(False)
        self.copy = button("Edit a copy", self._copy)
        self._statement: statements.Statement | None = None
        self._following = True
        for name, field in (("Name", self.name), ("Use", self.direction), ("Cost", self.cost)):
            field.setAccessibleName(name)
        fields = (self.name, self.direction, label("Cost", "muted"), self.cost)
        self._details = framed(row(*fields, self.message, self.copy))
        drawing = framed(column(self._details, self.bar, self.canvas, margin=8, spacing=4), "card")
        parts = splitter("tree pair forms", (drawing, 7), (self.text, 2), vertical=True)
        self.setLayout(column(parts))
        self.setFocusProxy(self.canvas)
        self.canvas.edited.connect(self._edit)
        self.canvas.told.connect(self._tell)
        self.files.changed.connect(self.show_pair)
        self.text.code.edited.connect(self._follow_text)
        self.text.code.cursorPositionChanged.connect(self._follow_text)
        self.text.code.definition_requested.connect(self._show_named)
        self.name.editingFinished.connect(self._rename)
        self.direction.activated.connect(self._redirect)
        self.cost.valueChanged.connect(self._reweigh)
        self.show_pair(None)

    def take_listing(self, listing: Listing) -> None:
        self.listing = listing
        self.text.code.set_names([*listing.names, *listing.categories, *KEYWORDS])
        self._read()

    def show_pair(self, address: Address | None, spot: Spot | None = None) -> None:
        if address != self.address:
            self.canvas.selected = Spot(0, 0)
        self.address, self._following = address, False
        try:
            if address:
                self.text.show_file(self.files.open(address.path))
                self.text.code.setReadOnly(is_shipped(address.path))
        except TwintreeError as error:
            self.session.complain(error)
            self.address = None
        self.text.setVisible(self.address is not None)
        self._read()
        if self._statement:
            code, line = self.text.code, self._statement.line - 1
            code.setTextCursor(QTextCursor(code.document().findBlockByNumber(line)))
            code.verticalScrollBar().setValue(line)
        if spot:
            self.canvas.select(spot)
        self._following = True
        self.moved.emit()

    def _show_named(self, name: str) -> None:
        for found in (each.payload for each in self.listing.rows if each.payload.name == name):
            self.show_pair(found)

    def _follow_text(self) -> None:
        if not (self._following and self.address and self.text.file):
            return
        line = self.text.code.textCursor().blockNumber() + 1
        here = statements.at_line(self.text.file.text, line) if self.text.code.hasFocus() else None
        moved = here is not None and here.name != self.address.name
        if here:
            self.address = self.address._replace(name=here.name)
        self._read()
        if moved:
            self.moved.emit()

    def _read(self) -> None:
        """Show what the text now says. While it cannot be read, the last drawing stays."""
        file, address = self.text.file, self.address
        found = statements.named(file.text, address.name) if file and address else None
        pair, faults = found.read(str(address.path)) if found and address else (None, [])
        self._statement = found
        self.canvas.placeholder = "This pair's text cannot be read." if found else _NO_PAIR
        if pair or not (found and self.canvas.pair and self.canvas.pair.name == found.name):
            self.canvas.show_pair(pair)
        for widget in (self.canvas, self.bar, self.name, self.direction, self.cost):
            widget.setEnabled(pair is not None)
        self._details.setVisible(found is not None)
        self.bar.setVisible(found is not None)
        self.copy.setVisible(bool(address and is_shipped(address.path)))
        if pair:
            known = self.listing
            faults = list(
                pair_faults(pair, known.names | {pair.name}, known.dynamic, known.ignored)
            )
            self._show_details(pair)
        self._show_faults(pair, faults)

    def _show_details(self, pair: Pair) -> None:
        if not self.name.isModified():
            self.name.setText(pair.name)
        self.direction.setCurrentIndex(ARROWS.index(pair.arrow))
        self.cost.blockSignals(True)
        self.cost.setValue(pair.cost)
        self.cost.blockSignals(False)

    def _show_faults(self, pair: Pair | None, faults: list[Diagnostic]) -> None:
        found, path = self._statement, str(self.address.path) if self.address else ""
        lines = range(found.line, found.line + found.text.count("\n") + 1) if found else range(0)
        known = [fault for fault in self.listing.faults if fault.place.file == path]
        warnings = [f for f in known if f.place.line in lines and f.severity == "warning"]
        self.text.code.set_faults(
            faults + warnings + [f for f in known if f.place.line not in lines]
        )
        places = {fault.place for fault in faults}
        self.canvas.faulty = {
            Spot(side, at)
            for side, tree in enumerate(pair.trees if pair else ())
            for at, node in enumerate(tree)
            if node.place in places
        }
        messages = [fault.message for fault in faults + warnings]
        if pair and all(len(tree) == 1 for tree in pair.trees):
            self._tell(_FIRST_STEP, "muted")
        else:
            self._tell(messages[0] if messages else "", "error" if faults else "muted")
        self.message.setToolTip(plain_tip("\n".join(messages) or _HINT))

    def _tell(self, text: str, role: str = "") -> None:
        set_role(self.message, role if text else "muted")
        self.message.setText(text or _HINT)
        self.message.setToolTip(plain_tip(text))

    def _edit(self, title: str, pair: Pair, spot: Spot | None = None) -> None:
        if self.address and self._statement:
            new = Version(pair.name, statements.rewritten(self._statement.text, pair), spot)
            self.files.change(title, self.address, new, self.canvas.selected)

    def _copy(self) -> None:
        if self.canvas.pair:
            self._edit("copy a pair", self.canvas.pair)

    def _rename(self) -> None:
        name, pair = self.name.text().strip(), self.canvas.pair
        self.name.setModified(False)
        if pair is None or name == pair.name:
            return
        self.name.setText(pair.name)
        if not re.fullmatch(NAME, name):
            self._tell("A name has letters, digits and hyphens, and no spaces.", "error")
        elif name in self.listing.names:
            self._tell(f"There is already a pair '{name}'.", "error")
        else:
            self._edit("rename a pair", replace(pair, name=name))

    def _redirect(self, choice: int) -> None:
        if self.canvas.pair and ARROWS[choice] != self.canvas.pair.arrow:
            self._edit("change a pair's direction", replace(self.canvas.pair, arrow=ARROWS[choice]))

    def _reweigh(self, cost: float) -> None:
        if self.canvas.pair:
            self._edit("change a pair's cost", replace(self.canvas.pair, cost=cost))
