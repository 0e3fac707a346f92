"""Categories in columns by their distance from the start, with arcs to what they are built from."""

from collections import defaultdict

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsScene, QGraphicsView

from twintree.debugging.overview import Category, Graph
from twintree_workbench import theme
from twintree_workbench.widgets.parts import set_role

_GAP = 56
_PADDING = 8
_MOST_FAINT_ARCS = 1500
"""Beyond this, only the chosen category's arcs are drawn."""


class GraphView(QGraphicsView):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._scene = QGraphicsScene(self)
        self.setScene(self._scene)
        self.setAccessibleName("Graph of the categories")
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        set_role(self, "flat")
        self.boxes: dict[str, QRectF] = {}
        self._graph = Graph(())
        self._lit = ""
        self._highlights: list[QGraphicsPathItem] = []

    def show_graph(self, graph: Graph) -> None:
        self._graph, self._highlights = graph, []
        self._scene.clear()
        self._lay_out()
        colours = theme.current()
        arcs = [(one.name, daughter) for one in graph.categories for daughter in one.daughters]
        for mother, daughter in arcs if len(arcs) <= _MOST_FAINT_ARCS else ():
            self._scene.addPath(
                self._arc(mother, daughter), QPen(QColor(colours.border))
            ).setZValue(-2)
        for category in graph.categories:
            sound = category.depth is not None and category.productive
            pen = QPen(QColor(colours.outline if sound else colours.error))
            pen.setStyle(Qt.PenStyle.SolidLine if sound else Qt.PenStyle.DashLine)
            box = self.boxes[category.name]
            self._scene.addPath(
                _rounded(box), pen, QColor(colours.surface if category.rules else colours.window)
            )
            text = self._scene.addSimpleText(category.name, self.font())
            text.setBrush(QColor(colours.text))
            text.setPos(box.center() - text.boundingRect().center())
        self._scene.setSceneRect(self._scene.itemsBoundingRect().adjusted(-12, -12, 12, 12))

    def light(self, name: str) -> None:
        """Solid arcs lead to what it is built from, dashed ones come from what it builds."""
        for item in self._highlights:
            self._scene.removeItem(item)
        self._lit, colours = name, theme.current()
        self._highlights = [
            self._scene.addPath(_rounded(self.boxes[name]), QPen(QColor(colours.accent), 2))
        ]
        for one in self._graph.categories:
            for daughter in (d for d in one.daughters if name in (one.name, d)):
                pen = QPen(QColor(colours.accent if one.name == name else colours.muted), 1.3)
                pen.setStyle(Qt.PenStyle.SolidLine if one.name == name else Qt.PenStyle.DashLine)
                self._highlights.append(self._scene.addPath(self._arc(one.name, daughter), pen))
                self._highlights[-1].setZValue(-1)
        self.ensureVisible(self.boxes[name])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self.mapToScene(event.position().toPoint())
        super().mousePressEvent(event)
        for name in [name for name, box in self.boxes.items() if box.contains(point)]:
            self.chosen.emit(name)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._lit in self.boxes:
            self.show_graph(self._graph)
            self.light(self._lit)

    def _lay_out(self) -> None:
        """Each column is ordered by where its categories' mothers stand, which spares crossings."""
        columns: dict[float, list[Category]] = defaultdict(list)
        for category in self._graph.categories:
            columns[float("inf") if category.depth is None else category.depth].append(category)
        metrics, left = self.fontMetrics(), 0.0
        pitch = metrics.height() + 12
        pulls: dict[str, list[float]] = defaultdict(list)
        self.boxes = {}
        for _, members in sorted(columns.items()):
            members.sort(key=lambda one: sum(pulls[one.name]) / (len(pulls[one.name]) or 1))
            width = max(metrics.horizontalAdvance(one.name) for one in members) + 2 * _PADDING
            for number, one in enumerate(members):
                top = (number - len(members) / 2) * pitch
                self.boxes[one.name] = QRectF(left, top, width, pitch - 6)
                for daughter in one.daughters:
                    pulls[daughter].append(top)
            left += width + _GAP

    def _arc(self, mother: str, daughter: str) -> QPainterPath:
        first, second = self.boxes[mother], self.boxes[daughter]
        forward = second.left() > first.left()
        leftward = second.left() < first.left()
        lift = 4 * (mother == daughter)
        start = QPointF(first.left() if leftward else first.right(), first.center().y() - lift)
        end = QPointF(second.left() if forward else second.right(), second.center().y() + lift)
        reach = QPointF(_GAP / 2, 0)
        path = QPainterPath(start)
        path.cubicTo(
            start - reach if leftward else start + reach,
            end - reach if forward else end + reach,
            end,
        )
        back = -6 if forward else 6
        for side in (-3, 3):
            path.moveTo(end)
            path.lineTo(end + QPointF(back, side))
        return path


def _rounded(box: QRectF) -> QPainterPath:
    path = QPainterPath()
    path.addRoundedRect(box, 6, 6)
    return path
