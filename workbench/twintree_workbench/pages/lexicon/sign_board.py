"""An entry's signs as attribute-value matrices, whose indices are tied by dragging."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QPushButton, QWidget

from twintree.shake_and_bake.matrices import Matrix, Port, Rows
from twintree_workbench import theme
from twintree_workbench.widgets.parts import button, column, label, menu_text, row, set_role

_ROLES = {"&": "must be there too", "!": "must not be there"}
_SERIF = 5
_GUTTER = 44
_TOP_LEFT = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft


class _Brackets(QWidget):
    def __init__(self, rows: Rows) -> None:
        super().__init__()
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(8, 3, 8, 3)
        self.grid.setHorizontalSpacing(8)
        self.grid.setVerticalSpacing(2)
        self.grid.setColumnStretch(1, 1)
        self.add_rows(rows)

    def add_rows(self, rows: Rows) -> None:
        for attribute, value in rows:
            self.add(attribute, label(value) if isinstance(value, str) else _Brackets(value))

    def add(self, attribute: str, value: QWidget) -> None:
        number = self.grid.rowCount()
        level = Qt.AlignmentFlag.AlignVCenter if isinstance(value, IndexTag) else _TOP_LEFT
        self.grid.addWidget(label(attribute, "muted"), number, 0, level)
        self.grid.addWidget(value, number, 1, _TOP_LEFT)

    def paintEvent(self, event: QPaintEvent) -> None:
        bottom = self.height() - 1
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.current().muted))
            for edge, tip in ((0, _SERIF), (self.width() - 1, self.width() - 1 - _SERIF)):
                corners = ((tip, 0), (edge, 0), (edge, bottom), (tip, bottom))
                painter.drawPolyline([QPoint(*corner) for corner in corners])


class IndexTag(QPushButton):
    """Drag it onto another. By keyboard: Space on one, Space on the other; Delete unties."""

    dragged = Signal(QPoint)
    dropped = Signal(QPoint)
    freed = Signal()

    def __init__(self, port: Port, variable: str, text: str, sign: str) -> None:
        super().__init__(menu_text(text))
        self.port, self.variable = port, variable
        self.setCheckable(True)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setAccessibleName(f"Index {port.position} of {sign}: {text}")
        self.setToolTip("Drag onto another index to tie them. Delete unties this one.")
        set_role(self, "chip-action")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.dragged.emit(event.globalPosition().toPoint())
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.dropped.emit(event.globalPosition().toPoint())
        super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.freed.emit()
        else:
            super().keyPressEvent(event)


class _Strings(QWidget):
    """Lies over the board, and joins the first use of each index on one side to the other's."""

    def __init__(self, board: "SignBoard") -> None:
        super().__init__(board)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._board = board
        self.loose_end: tuple[IndexTag, QPoint] | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        tags = self._board.tags.values()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            pen = QPen(QColor(theme.current().accent), 1.6)
            painter.setPen(pen)
            firsts = {(tag.port.side, tag.variable): tag for tag in reversed(tags)}
            for (side, variable), left in firsts.items():
                if not side and variable != "_" and (right := firsts.get((1, variable))):
                    painter.drawPath(_curve(self._edge(left), self._edge(right)))
            if self.loose_end:
                tag, pointer = self.loose_end
                pen.setStyle(Qt.PenStyle.DashLine)
                painter.setPen(pen)
                painter.drawPath(_curve(self._edge(tag), QPointF(self.mapFromGlobal(pointer))))

    def _edge(self, tag: IndexTag) -> QPointF:
        """Where a tie meets the tag's matrix, level with the tag."""
        matrix = tag.parentWidget() or tag
        x = matrix.mapTo(self._board, QPoint(0 if tag.port.side else matrix.width(), 0)).x()
        return QPointF(x, tag.mapTo(self._board, tag.rect().center()).y())


def _curve(start: QPointF, end: QPointF) -> QPainterPath:
    middle = (start.x() + end.x()) / 2
    path = QPainterPath(start)
    path.cubicTo(QPointF(middle, start.y()), QPointF(middle, end.y()), end)
    return path


class SignBoard(QWidget):
    """`tied` carries two ports, or one and None. `created` carries the line for a missing sign."""

    tied = Signal(object, object)
    created = Signal(str)

    def __init__(self, source: Sequence[Matrix], target: Sequence[Matrix]) -> None:
        super().__init__()
        self.tags: dict[Port, IndexTag] = {}
        self.create_buttons: list[QPushButton] = []
        sides = row(spacing=_GUTTER)
        for side, signs in enumerate((source, target)):
            sides.addLayout(self._side(side, signs), 1)
        self.setLayout(sides)
        self._strings = _Strings(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._strings.resize(event.size())

    def _side(self, side: int, signs: Sequence[Matrix]) -> QBoxLayout:
        layout = column(spacing=4)
        for number, sign in enumerate(signs):
            role = label(_ROLES.get(sign.role, ""), "muted")
            layout.addLayout(row(label(sign.name, "heading"), role, None))
            layout.addWidget(self._matrix(side, number, sign))
            if sign.missing:
                layout.addWidget(label("The grammar has no such sign.", "error", wrap=True))
            if sign.remedy:
                create = partial(self.created.emit, sign.remedy)
                self.create_buttons.append(button(menu_text(f"Create {sign.name}"), create))
                layout.addLayout(row(self.create_buttons[-1], None))
            layout.addSpacing(6)
        if not signs:
            layout.addWidget(label("No sign on this side", "muted"))
        layout.addStretch()
        return layout

    def _matrix(self, side: int, number: int, sign: Matrix) -> QWidget:
        # The indices come first, so that the two sides' tags stand level and in view.
        brackets = _Brackets(())
        for position, index in enumerate(sign.indices):
            port = Port(side, number, position)
            tag = self.tags[port] = IndexTag(port, index.variable, str(index), sign.name)
            tag.dragged.connect(partial(self._drag, tag))
            tag.dropped.connect(partial(self._drop, tag))
            tag.freed.connect(partial(self.tied.emit, port, None))
            tag.clicked.connect(partial(self._pick, tag))
            brackets.add(f"ARG{position}", tag)
        brackets.add_rows(sign.rows)
        return brackets

    def _drag(self, tag: IndexTag, pointer: QPoint) -> None:
        self._strings.loose_end = (tag, pointer)
        self._strings.update()

    def _drop(self, tag: IndexTag, pointer: QPoint) -> None:
        self._strings.loose_end = None
        self._strings.update()
        for other in self.tags.values():
            if other is not tag and other.rect().contains(other.mapFromGlobal(pointer)):
                self.tied.emit(tag.port, other.port)
                return

    def _pick(self, tag: IndexTag, _: bool = False) -> None:
        for first in self.tags.values():
            if first is not tag and first.isChecked():
                first.setChecked(False)
                tag.setChecked(False)
                self.tied.emit(first.port, tag.port)
