"""What can be done on the canvas: each command, with its key and its button."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from twintree.tree_pairs import editing
from twintree.tree_pairs.editing import Direction, Edited, Spot
from twintree.tree_pairs.model import Constraint, Kind, Pair
from twintree_workbench.pages.tree_pairs.canvas import PairCanvas
from twintree_workbench.widgets.parts import row

_DIRECTIONS: tuple[Direction, ...] = ("left", "right", "up", "down")


class CommandBar(QWidget):
    """`named` holds each action under its text."""

    def __init__(self, canvas: PairCanvas) -> None:
        super().__init__()
        self.named: dict[str, QAction] = {}
        self._canvas = canvas
        add, edit, ask = self._add, self._edit, self._ask
        buttons = [
            add("Node", "N", ask("add a node", "Category, such as NP", partial(_add, False))),
            add("Word", "W", ask("add a word", "One or more words", partial(_add, True))),
            add("Rename", "F2, Return", canvas.rename),
            add("Delete", "Del, Backspace", edit("delete a node", editing.delete)),
            self._menu(
                "Move",
                *(
                    add(f"Move {way}", f"Alt+{way}", edit("move a node", _nudging(way)))
                    for way in _DIRECTIONS
                ),
                add(
                    "Add a node above", "Shift+N", ask("add a node", "Category", editing.add_above)
                ),
                add("Delete, but keep the daughters", "Shift+Del", edit("delete a node", _splice)),
            ),
            None,
            add("Substitution ↓", "S", edit("mark a substitution node", _marking("substitution"))),
            add("Foot *", "F", edit("mark a foot", _marking("foot"))),
            add("Anchor ◇", "A", edit("mark an anchor", _marking("anchor"))),
            self._menu(
                "Constraint",
                add("None", "Shift+X", edit("lift a constraint", _constraining(""))),
                add("Null adjunction", "X", edit("set a constraint", _constraining("NA"))),
                add("Obligatory adjunction", "O", edit("set a constraint", _constraining("OA"))),
                add(
                    "Selective adjunction", "C", ask("set a constraint", "Names of pairs", _select)
                ),
            ),
            None,
            add("Link", "L", canvas.link),
            add("Unlink", "U", edit("unlink a node", editing.unlink)),
        ]
        add("Other tree", "Space", canvas.cross)
        add("Zoom in", "+, =", partial(canvas.zoom, 1.2))
        add("Zoom out", "-", partial(canvas.zoom, 1 / 1.2))
        add("Fit", "0", partial(canvas.zoom, 0))
        self.setLayout(row(*(_button(action) if action else None for action in buttons), spacing=1))

    def _add(self, text: str, keys: str, run: Callable[[], object]) -> QAction:
        def triggered() -> None:
            self._canvas.setFocus()
            run()

        action = self.named[text] = QAction(text, self._canvas)
        action.setShortcuts([QKeySequence(key) for key in keys.split(", ")])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setShortcutVisibleInContextMenu(True)
        action.setToolTip(f"{text} ({keys.split(', ')[0]})")
        action.triggered.connect(triggered)
        self._canvas.addAction(action)
        return action

    def _edit(self, title: str, edit: Callable[[Pair, Spot], Edited]) -> Callable[[], object]:
        return partial(self._canvas.apply, title, edit)

    def _ask(
        self, title: str, hint: str, edit: Callable[[Pair, Spot, str], Edited]
    ) -> Callable[[], object]:
        return partial(self._canvas.ask, title, hint, "", edit)

    def _menu(self, title: str, *actions: QAction) -> QMenu:
        menu = QMenu(f"{title} ▾", self)
        menu.addActions(actions)
        return menu


def _button(command: QAction | QMenu) -> QToolButton:
    button = QToolButton()
    button.setProperty("role", "command")
    if isinstance(command, QMenu):
        button.setText(command.title())
        button.setMenu(command)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        button.setDefaultAction(command)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button


def _add(word: bool, pair: Pair, spot: Spot, text: str) -> Edited:
    return editing.add(pair, spot, text, word)


def _splice(pair: Pair, spot: Spot) -> Edited:
    return editing.delete(pair, spot, keep_daughters=True)


def _select(pair: Pair, spot: Spot, names: str) -> Edited:
    return editing.constrain(pair, spot, "SA", names)


def _nudging(direction: Direction) -> Callable[[Pair, Spot], Edited]:
    return partial(editing.nudge, direction=direction)


def _marking(kind: Kind) -> Callable[[Pair, Spot], Edited]:
    return partial(editing.mark, kind=kind)


def _constraining(constraint: Constraint) -> Callable[[Pair, Spot], Edited]:
    return partial(editing.constrain, constraint=constraint)
