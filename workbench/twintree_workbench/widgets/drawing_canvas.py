"""A zoomable, foldable picture of a derivation."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView

from twintree.core.derivation import Derivation
from twintree.drawing.geometry import Look, draw
from twintree.drawing.links import Connections, Related
from twintree.drawing.shapes import Drawing, Text
from twintree_workbench import painting, theme
from twintree_workbench.export import Drawn
from twintree_workbench.widgets.parts import plain_tip, set_role

_SMALLEST_READABLE_ZOOM = 0.7
_SMALLEST_WHOLE_ZOOM = 0.58
"""Small print is better than a drawing that just fails to fit."""
_LARGEST_FITTED_ZOOM = 1.2
ZOOM_STEP = 1.2


class DrawingCanvas(QGraphicsView):
    """`pointed` and `picked` carry a `Related`; `opened` carries the step of a node."""

    pointed = Signal(object)
    picked = Signal(object)
    opened = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName("Derivation")
        self.setAccessibleDescription("Arrow keys move among the nodes. Space folds. Enter opens.")
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setMouseTracking(True)
        set_role(self, "flat")
        self.connections: Connections | None = None
        self.drawing = Drawing()
        self.look = Look()
        self.placeholder = ""
        self.lit: frozenset[int] = frozenset()
        self.picked_node: int | None = None
        self._pointed_node: int | None = None
        self._fitted = True

    def show_derivation(self, derivation: Derivation | None) -> None:
        self.connections = Connections(derivation) if derivation else None
        self.lit, self.picked_node, self._pointed_node = frozenset(), None, None
        self._fitted = True
        self.set_look(replace(self.look, folded=frozenset()))

    def set_look(self, look: Look) -> None:
        self.look = replace(look, room=self.width() / _SMALLEST_READABLE_ZOOM)
        self.drawing = Drawing()
        if self.connections:
            self.drawing = draw(self.connections.derivation, self.look, painting.measure)
        self.setSceneRect(0, 0, max(self.drawing.width, 1), max(self.drawing.height, 1))
        if self._fitted:
            self.fit(readable=True)
        self.viewport().update()

    def drawn(self) -> Drawn | None:
        return Drawn(self.connections.derivation, self.look) if self.connections else None

    def light(self, nodes: frozenset[int], *, reveal: bool = False) -> None:
        self.lit = nodes
        if reveal:
            words = [t for t in self.drawing.texts if t.style == "word" and nodes & set(t.nodes)]
            for text in words[:1]:
                self.ensureVisible(painting.bounds(text), 60, 12)
        self.viewport().update()

    def fold(self, node: int) -> None:
        self.set_look(replace(self.look, folded=self.look.folded ^ {node}))

    def zoom(self, factor: float) -> None:
        self._fitted = False
        if 0.05 <= self.transform().m11() * factor <= 6:
            self.scale(factor, factor)

    def fit(self, *, readable: bool = False) -> None:
        """To stay `readable`, it shows only the main views, from their first words on."""
        self._fitted = True
        room, area = self.maximumViewportSize(), self.sceneRect()
        width = (readable and self.drawing.lead_width) or area.width()
        bar = 14 if width < area.width() else 4
        zoom = min((room.width() - 4) / width, (room.height() - bar) / area.height())
        if readable and zoom < _SMALLEST_WHOLE_ZOOM:
            zoom = _SMALLEST_READABLE_ZOOM
        zoom = max(0.02, min(zoom, _LARGEST_FITTED_ZOOM))
        self.resetTransform()
        self.scale(zoom, zoom)
        rows = [text.y for text in self.drawing.texts if text.style == "word"]
        self.centerOn(0, min(rows, default=0.0))

    def node_at(self, position: QPoint) -> int | None:
        point = self.mapToScene(position)
        for text in self._labels():
            if painting.bounds(text).adjusted(-5, -3, 5, 3).contains(point):
                return text.nodes[0]
        return None

    def pick(self, node: int) -> None:
        if self.connections:
            self.picked_node = node
            related = self.connections.of_node(node)
            self.light(related.nodes)
            self.picked.emit(related)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:  # type: ignore[override]
        colours = theme.current()
        painting.paint(painter, self.drawing, colours.drawing, self.lit, colours.glow)
        if not self.connections:
            painter.resetTransform()
            painter.setPen(QColor(colours.muted))
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # Scroll bars that come and go resize the viewport alone, and must not start a new fit.
        if self._fitted and self.property("fitted to") != self.size():
            self.setProperty("fitted to", self.size())
            self.set_look(self.look)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
            self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120))
            self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorViewCenter)
        else:
            super().wheelEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._point(self.node_at(event.position().toPoint()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        node = self.node_at(event.position().toPoint())
        if node is None:
            super().mousePressEvent(event)
        else:
            self.pick(node)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        node = self.node_at(event.position().toPoint())
        if node is not None and self.connections and self.connections.trees[node].children:
            self.fold(node)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, node = Qt.Key(event.key()), self.picked_node
        moves = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}
        zooms = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
        if key in moves and (labels := self._labels()):
            at = [number for number, text in enumerate(labels) if node in text.nodes]
            text = labels[(at[0] + moves[key]) % len(labels) if at else 0]
            self.pick(text.nodes[0])
            self.ensureVisible(painting.bounds(text))
        elif key in zooms:
            self.zoom(ZOOM_STEP ** zooms[key])
        elif key == Qt.Key.Key_0:
            self.fit()
        elif key == Qt.Key.Key_Space and node is not None:
            self.fold(node)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and node is not None and self.connections:
            if (step := self.connections.of_node(node).step) is not None:
                self.opened.emit(step)
        else:
            super().keyPressEvent(event)

    def _labels(self) -> list[Text]:
        return [text for text in self.drawing.texts if text.nodes]

    def _point(self, node: int | None) -> None:
        if node == self._pointed_node or not self.connections:
            return
        self._pointed_node = node
        self.setToolTip("" if node is None else plain_tip(self.connections.trees[node].features))
        hand = Qt.CursorShape.OpenHandCursor if node is None else Qt.CursorShape.PointingHandCursor
        self.viewport().setCursor(hand)
        shown = self.picked_node if node is None else node
        related = Related() if shown is None else self.connections.of_node(shown)
        self.light(related.nodes)
        self.pointed.emit(related)
