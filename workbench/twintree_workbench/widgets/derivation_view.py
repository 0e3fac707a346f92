"""A derivation's drawing with its tools, and the rule behind whatever is pointed at."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QActionGroup, QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QWidget

from twintree.core.derivation import Derivation
from twintree.core.diagnostics import TwintreeError
from twintree.drawing.geometry import Arrangement
from twintree.drawing.links import Related
from twintree_workbench import export
from twintree_workbench.widgets.drawing_canvas import ZOOM_STEP, DrawingCanvas
from twintree_workbench.widgets.parts import Notice, column, row, tool
from twintree_workbench.widgets.rule_card import RuleCard

_ARRANGEMENTS: dict[Arrangement, str] = {
    "automatic": "Arrange to fit",
    "beside": "Side by side",
    "facing": "Word against word",
}


def ask_to_export(parent: QWidget, drawn: export.Drawn) -> Path | None:
    filters = {f"{name} (*{suffix})": suffix for suffix, name in export.FORMATS.items()}
    name, chosen = QFileDialog.getSaveFileName(
        parent, "Export the drawing", "derivation", ";;".join(filters)
    )
    if not name:
        return None
    known = Path(name).suffix.lower() in export.FORMATS
    path = Path(name if known else name + filters.get(chosen, ".svg"))
    export.export(drawn.derivation, path, drawn.look)
    return path


class DerivationView(QWidget):
    """`pointed` carries a `Related`, and `rule_opened` a `Rule`.

    Without the rule's card, as beside an editor, a click on a node opens its rule at once.
    """

    pointed = Signal(object)
    rule_opened = Signal(object)

    def __init__(self, *, with_rule: bool = True) -> None:
        super().__init__()
        self.derivation: Derivation | None = None
        self.canvas = DrawingCanvas()
        self.card = RuleCard()
        self.notice = Notice()
        self._picked_step: int | None = None
        tools = column(
            tool("add", "Zoom in", lambda: self.canvas.zoom(ZOOM_STEP)),
            tool("minus", "Zoom out", lambda: self.canvas.zoom(1 / ZOOM_STEP)),
            tool("fit", "Show the whole drawing", self.canvas.fit),
            tool("options", "What to show", self._look_menu()),
            tool("save", "Export the drawing", self._export_menu()),
            None,
            margin=5,
            spacing=1,
        )
        body = row(self.canvas, tools, self.card, spacing=0)
        self.setLayout(column(self.notice, body, margin=1))
        self.card.setVisible(with_rule)
        self.card.opened.connect(self.rule_opened)
        self.canvas.pointed.connect(self._point)
        self.canvas.picked.connect(self._pick)
        self.canvas.opened.connect(self._open)

    def show_derivation(self, derivation: Derivation | None, placeholder: str = "") -> None:
        """The rule shown at first is the user's own, if one was used."""
        self.canvas.placeholder = placeholder
        if derivation is None or derivation != self.derivation:
            self.derivation = derivation
            self.canvas.show_derivation(derivation)
            steps = enumerate(derivation.steps if derivation else ())
            self._picked_step = next((n for n, s in steps if s.rule.origin == "personal"), None)
            self._show_rule(None)

    def light(self, related: Related, *, keep: bool = False) -> None:
        """Show what is pointed at elsewhere. With `keep`, its rule stays on show."""
        if keep and related.step is not None:
            self._picked_step = related.step
        self.canvas.light(related.nodes, reveal=True)
        self._show_rule(related.step)

    def export_as(self) -> None:
        try:
            if drawn := self.canvas.drawn():
                ask_to_export(self, drawn)
        except TwintreeError as error:
            self.notice.say(str(error))

    def copy_as(self, suffix: str) -> None:
        if self.derivation:
            content = export.render(self.derivation, suffix, self.canvas.look)
            if suffix == ".png":
                QApplication.clipboard().setImage(QImage.fromData(content))
            else:
                QApplication.clipboard().setText(content.decode())

    def _look_menu(self) -> QMenu:
        menu = QMenu(self)
        group = QActionGroup(menu)
        for arrangement, name in _ARRANGEMENTS.items():
            action = group.addAction(menu.addAction(name, partial(self._arrange, arrangement)))
            action.setCheckable(True)
            action.setChecked(arrangement == "automatic")
        menu.addSeparator()
        self.technical = menu.addAction("Technical nodes", self._show_details)
        self.features = menu.addAction("Features", self._show_details)
        self.technical.setCheckable(True)
        self.features.setCheckable(True)
        return menu

    def _export_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction("Save as SVG, PDF, PNG, LaTeX or text…", self.export_as)
        menu.addSeparator()
        for suffix, name in ((".png", "a picture"), (".tex", "LaTeX"), (".txt", "bracketed text")):
            menu.addAction(f"Copy as {name}", partial(self.copy_as, suffix))
        return menu

    def _arrange(self, arrangement: Arrangement) -> None:
        self.canvas.set_look(replace(self.canvas.look, arrangement=arrangement))

    def _show_details(self) -> None:
        technical, features = self.technical.isChecked(), self.features.isChecked()
        self.canvas.set_look(replace(self.canvas.look, technical=technical, features=features))

    def _point(self, related: Related) -> None:
        self._show_rule(related.step)
        self.pointed.emit(related)

    def _pick(self, related: Related) -> None:
        self._picked_step = related.step
        self._point(related)
        if self.card.isHidden() and related.step is not None:
            self._open(related.step)

    def _open(self, step: int) -> None:
        if self.derivation:
            self.rule_opened.emit(self.derivation.steps[step].rule)

    def _show_rule(self, step: int | None) -> None:
        # With nothing picked, the last rule stays, so that its button can be reached.
        step = self._picked_step if step is None else step
        steps = self.derivation.steps if self.derivation else ()
        if step is not None and step < len(steps):
            self.card.show_step(steps[step])
        elif all(self.card.rule is not each.rule for each in steps):
            self.card.show_step(None)
