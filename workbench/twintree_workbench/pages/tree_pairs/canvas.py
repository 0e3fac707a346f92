"""The two trees side by side: selecting, dragging and typing in place."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QLineEdit

from twintree.core.diagnostics import TwintreeError
from twintree.drawing.shapes import Drawing, Text
from twintree.tree_pairs import editing
from twintree.tree_pairs.brackets import write_node
from twintree.tree_pairs.editing import Edited, Spot
from twintree.tree_pairs.model import SIDE_NAMES, Pair, daughters_of, mother_of
from twintree_workbench import painting, theme
from twintree_workbench.pages.tree_pairs.layout import draw_pair, number_of
from twintree_workbench.widgets.parts import set_role

_FITTED_ZOOMS = (0.7, 1.3)
_PRESS = QEvent.Type.KeyPress
_ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)


class PairCanvas(QGraphicsView):
    """Changes nothing itself: `edited` carries a title, the new pair and the node to select."""

    edited = Signal(str, object, object)
    told = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName("Tree pair")
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        set_role(self, "flat")
        self.pair: Pair | None = None
        self.titles = ("Source", "Target")
        self.placeholder = ""
        self.selected = Spot(0, 0)
        self.faulty: set[Spot] = set()
        self.link_start: Spot | None = None
        self.entry = QLineEdit(self)
        self.entry.hide()
        self.entry.installEventFilter(self)
        self._drawing = Drawing()
        self._labels: dict[Spot, Text] = {}
        self._pressed: QPoint | None = None
        self._dragged_to: QPoint | None = None
        self._asking: tuple[str, Callable[[Pair, Spot, str], Edited]] | None = None
        self._zoomed = False

    def show_pair(self, pair: Pair | None) -> None:
        if pair != self.pair:
            self._stop_asking()
            self.link_start = None
        self.pair = pair
        self._drawing, self._labels = Drawing(1, 1), {}
        if pair:
            self._drawing, self._labels = draw_pair(pair, self.titles, painting.measure)
        self.setSceneRect(0, 0, self._drawing.width, self._drawing.height)
        self._fit()
        self.select(self.selected if self.selected in self._labels else Spot(self.selected.side, 0))

    def select(self, spot: Spot) -> None:
        if self.pair and spot in self._labels:
            self.selected = spot
            node = write_node(editing.node_at(self.pair, spot))
            self.setAccessibleDescription(f"{node}, in the {SIDE_NAMES[spot.side]} tree")
            self.ensureVisible(painting.bounds(self._labels[spot]), 12, 12)
        self.viewport().update()

    def position_of(self, spot: Spot) -> QPoint:
        return self.mapFromScene(painting.bounds(self._labels[spot]).center())

    def apply(self, title: str, edit: Callable[[Pair, Spot], Edited]) -> bool:
        """Make an edit at the selected node, or tell why it cannot be made."""
        if self.pair is None:
            return False
        try:
            pair, spot = edit(self.pair, self.selected)
        except TwintreeError as error:
            self.told.emit(error.message)
            return False
        if pair != self.pair:
            self.edited.emit(title, pair, spot)
        return True

    def ask(
        self, title: str, hint: str, text: str, edit: Callable[[Pair, Spot, str], Edited]
    ) -> None:
        """Open a line at the selected node. Enter makes the edit with what was typed."""
        if self.pair is None:
            return
        self._asking = (title, edit)
        self.entry.setAccessibleName(title)
        self.entry.setPlaceholderText(hint)
        self.entry.setText(text)
        self.entry.selectAll()
        width = max(190, self.entry.fontMetrics().horizontalAdvance(text) + 50)
        self.entry.resize(min(width, self.width()), self.entry.sizeHint().height())
        corner = self.position_of(self.selected) + QPoint(-self.entry.width() // 2, 13)
        self.entry.move(
            max(0, min(corner.x(), self.width() - self.entry.width())),
            max(0, min(corner.y(), self.height() - self.entry.height())),
        )
        self.entry.show()
        self.entry.setFocus()

    def link(self) -> None:
        """Start a link at the selected node, or end there the one that was started."""
        start, self.link_start = self.link_start, None
        if start is None:
            self.link_start = self.selected
            self.cross()
            self.told.emit("Choose a node in this tree and press L again. Esc cancels.")
        else:
            self.apply("link nodes", lambda pair, spot: editing.link(pair, start, spot))
        self.viewport().update()

    def cross(self) -> None:
        """Go to the other tree: to the selected node's partner, or else to the root."""
        if self.pair:
            side, links = 1 - self.selected.side, editing.node_at(self.pair, self.selected).links
            partners = (at for at, n in enumerate(self.pair.trees[side]) if {*n.links} & {*links})
            self.select(Spot(side, next(partners, 0)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.entry and self._asking:
            key = event.key() if isinstance(event, QKeyEvent) and event.type() == _PRESS else None
            if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                (title, edit), text = self._asking, self.entry.text()
                if self.apply(title, lambda pair, spot: edit(pair, spot, text)):
                    self._stop_asking()
                return True
            if key == Qt.Key.Key_Escape or event.type() == QEvent.Type.FocusOut:
                self._stop_asking()
                return key is not None
        return super().eventFilter(watched, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.link_start = self._pressed = self._dragged_to = None
            self.told.emit("")
            self.viewport().update()
        elif self.pair and event.key() in _ARROWS and not self._asking:
            self._step(self.pair, Qt.Key(event.key()))
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if spot := self._spot_at(event.position().toPoint()):
            self.select(spot)
            if self.link_start:
                self.link()
            elif event.button() == Qt.MouseButton.LeftButton:
                self._pressed = event.position().toPoint()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        if (
            self._pressed
            and (at - self._pressed).manhattanLength() > QApplication.startDragDistance()
        ):
            self._dragged_to = at
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        at, pressed = event.position().toPoint(), self._pressed
        self._pressed = self._dragged_to = None
        self.viewport().update()
        end = self._spot_at(at)
        if pressed is None or end is None or end == self.selected:
            return
        if end.side != self.selected.side:
            self.apply("link nodes", lambda pair, spot: editing.link(pair, spot, end))
        else:
            self.apply("move a node", lambda pair, spot: self._dropped(pair, spot, end, at))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._spot_at(event.position().toPoint()):
            self.rename()

    def rename(self) -> None:
        if self.pair:
            node = editing.node_at(self.pair, self.selected)
            text = node.label if node.kind == "word" else write_node(node)
            self.ask("rename a node", "", text, editing.rewrite)
            self.entry.setSelection(0, len(node.label.encode("utf-16-le")) // 2)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.2 ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def zoom(self, factor: float) -> None:
        """A factor of 0 fits the drawing to the canvas again."""
        self._zoomed = bool(factor)
        if 0.2 <= self.transform().m11() * factor <= 4:
            self.scale(factor, factor)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:  # type: ignore[override]
        colours = theme.current()
        if self.pair is None:
            painter.resetTransform()
            painter.setPen(QColor(colours.muted))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(
                self.viewport().rect().adjusted(40, 0, -40, 0), flags, self.placeholder
            )
            return
        lit = frozenset({number_of(self.selected)})
        painting.paint(painter, self._drawing, colours.drawing, lit, colours.selection)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        rings = [(spot, colours.error, Qt.PenStyle.DashLine) for spot in self.faulty]
        over = self._spot_at(self._dragged_to) if self._dragged_to else None
        for spot in (self.link_start, over, self.selected if self.hasFocus() else None):
            rings += [(spot, colours.accent, Qt.PenStyle.SolidLine)] if spot else []
        for spot, colour, style in rings:
            if spot in self._labels:
                painter.setPen(QPen(QColor(colour), 1.1, style))
                grown = 1.5 * (style == Qt.PenStyle.DashLine)
                area = painting.bounds(self._labels[spot]).adjusted(-3, -1, 3, 1)
                painter.drawRoundedRect(area.adjusted(-grown, -grown, grown, grown), 4, 4)
        if self._dragged_to:
            painter.setPen(QPen(QColor(colours.accent), 1.4, Qt.PenStyle.DashLine))
            start = self._labels[self.selected]
            painter.drawLine(QPointF(start.x, start.y), self.mapToScene(self._dragged_to))

    def _fit(self) -> None:
        if not self._zoomed:
            room, area = self.maximumViewportSize(), self.sceneRect()
            zoom = min((room.width() - 4) / area.width(), (room.height() - 4) / area.height())
            zoom = max(_FITTED_ZOOMS[0], min(zoom, _FITTED_ZOOMS[1]))
            self.setTransform(self.transform().fromScale(zoom, zoom))

    def _stop_asking(self) -> None:
        if self._asking:
            self._asking = None
            if self.entry.hasFocus():
                self.setFocus()
            self.entry.hide()

    def _spot_at(self, position: QPoint) -> Spot | None:
        point = self.mapToScene(position)
        for spot, text in self._labels.items():
            if painting.bounds(text).adjusted(-8, -8, 8, 8).contains(point):
                return spot
        return None

    def _step(self, pair: Pair, key: Qt.Key) -> None:
        side, at = self.selected
        tree = pair.trees[side]
        if key == Qt.Key.Key_Up:
            self.select(Spot(side, mother_of(tree, at) or 0))
        elif key == Qt.Key.Key_Down:
            self.select(Spot(side, next(iter(daughters_of(tree)[at]), at)))
        else:
            row = [s for s in self._labels if editing.node_at(pair, s).depth == tree[at].depth]
            beside = row.index(self.selected) + (1 if key == Qt.Key.Key_Right else -1)
            self.select(row[max(0, min(beside, len(row) - 1))])

    def _dropped(self, pair: Pair, spot: Spot, end: Spot, position: QPoint) -> Edited:
        """On an inner node, it goes below it; on a leaf, beside it."""
        tree, x = pair.trees[spot.side], self.mapToScene(position).x()
        if tree[end.at].kind == "inner":
            return editing.move(pair, spot, end.at, len(tree))
        mother = mother_of(tree, end.at) or 0
        sisters = daughters_of(tree)[mother]
        after = spot.at < end.at if spot.at in sisters else x > self._labels[end].x
        others = [sister for sister in sisters if sister != spot.at]
        return editing.move(pair, spot, mother, others.index(end.at) + after)
