"""Paints a drawing with Qt: on the screen, into a PNG and into a PDF."""

import math
from functools import cache, lru_cache

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPageSize,
    QPainter,
    QPainterPath,
    QPdfWriter,
    QPen,
)

from twintree.drawing.shapes import (
    BOLD,
    DASHES,
    FONT_SIZES,
    LIGHT,
    Drawing,
    Palette,
    Stroke,
    Text,
    TextStyle,
)

_PNG_SCALE = 2.0
_MOST_PIXELS = 60_000_000
_LONGEST_PNG_SIDE = 32_000
_LONGEST_PDF_SIDE = 14_000


@cache
def _font(style: TextStyle) -> QFont:
    font = QGuiApplication.font()
    font.setPixelSize(FONT_SIZES[style])
    font.setWeight(QFont.Weight.DemiBold if style in BOLD else QFont.Weight.Normal)
    # Hinted widths hold at one zoom only.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setUnderline(style == "unknown")
    return font


@lru_cache(maxsize=4096)
def measure(text: str, style: TextStyle) -> float:
    return QFontMetricsF(_font(style)).horizontalAdvance(text)


def bounds(text: Text) -> QRectF:
    return QRectF(text.x - text.width / 2, text.y - text.height / 2, text.width, text.height)


def paint(
    painter: QPainter,
    drawing: Drawing,
    palette: Palette,
    lit: frozenset[int] = frozenset(),
    glow: str = "",
) -> None:
    """`lit` nodes get `glow` behind them, and show their latent links."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    outline = QPen(QColor(palette.branch), 1, Qt.PenStyle.DashLine)
    for box in drawing.boxes:
        painter.setPen(outline if box.style == "bag" else Qt.PenStyle.NoPen)
        painter.setBrush(
            Qt.BrushStyle.NoBrush if box.style == "bag" else QColor(palette.of_box(box))
        )
        painter.drawRoundedRect(QRectF(box.left, box.top, box.width, box.height), 5, 5)
    for stroke in drawing.strokes:
        is_lit = len(lit.intersection(stroke.nodes)) > 1
        if is_lit or not stroke.latent:
            _paint_stroke(painter, stroke, palette, is_lit)
    for text in drawing.texts:
        if lit.intersection(text.nodes):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(glow))
            painter.drawRoundedRect(bounds(text).adjusted(-3, -1, 3, 1), 4, 4)
        painter.setFont(_font(text.style))
        painter.setPen(QColor(palette.of_text(text.style)))
        baseline = text.y + FONT_SIZES[text.style] * 0.35
        painter.drawText(QPointF(text.x - text.width / 2, baseline), text.text)


def _paint_stroke(painter: QPainter, stroke: Stroke, palette: Palette, lit: bool) -> None:
    first, *rest = (QPointF(*point) for point in stroke.points)
    path = QPainterPath(first)
    if stroke.curved:
        path.cubicTo(rest[0], rest[1], rest[2])
    else:
        for point in rest:
            path.lineTo(point)
    pen = QPen(QColor(palette.of_stroke(stroke.style)), 1.6 if lit else 1.0)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes := DASHES.get(stroke.style):
        pen.setDashPattern(list(dashes))
    painter.strokePath(path, pen)


def png(drawing: Drawing) -> bytes:
    scale = min(
        _PNG_SCALE,
        math.sqrt(_MOST_PIXELS / (drawing.width * drawing.height)),
        _LONGEST_PNG_SIDE / max(drawing.width, drawing.height),
    )
    width, height = math.ceil(drawing.width * scale), math.ceil(drawing.height * scale)
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(QColor(LIGHT.paper))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        paint(painter, drawing, LIGHT)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]  # The stubs ask for bytes, wrongly.
    return bytes(buffer.data().data())


def pdf(drawing: Drawing) -> bytes:
    scale = min(0.75, _LONGEST_PDF_SIDE / max(drawing.width, drawing.height))
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("Twintree")
    size = QSizeF(math.ceil(drawing.width * scale), math.ceil(drawing.height * scale))
    writer.setPageSize(
        QPageSize(size, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    dots = scale * writer.resolution() / 72
    with QPainter(writer) as painter:
        painter.scale(dots, dots)
        paint(painter, drawing, LIGHT)
    return bytes(buffer.data().data())
