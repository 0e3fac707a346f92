"""A drawing as SVG. Words stay text, so that they can be searched and restyled."""

from html import escape

from twintree.drawing.shapes import (
    BOLD,
    DASHES,
    FONT_SIZES,
    LIGHT,
    Box,
    Drawing,
    Palette,
    Stroke,
    Text,
)

_FONTS = "Inter, 'Noto Sans', 'Segoe UI', Helvetica, Arial, sans-serif"
# Not every renderer knows `dominant-baseline`, so the baseline is worked out here.
_BASELINE_BELOW_CENTRE = 0.35


def dumps(drawing: Drawing, palette: Palette = LIGHT) -> str:
    width, height = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="{_FONTS}" text-anchor="middle">',
        f'<rect width="{width}" height="{height}" fill="{palette.paper}"/>',
        *(_box(box, palette) for box in drawing.boxes),
        *(_stroke(stroke, palette) for stroke in drawing.strokes if not stroke.latent),
        *(_text(text, palette) for text in drawing.texts),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _box(box: Box, palette: Palette) -> str:
    paint = f'fill="{palette.of_box(box)}"'
    if box.style == "bag":
        paint = f'fill="none" stroke="{palette.branch}" stroke-dasharray="4 3"'
    return (
        f'<rect x="{box.left:.1f}" y="{box.top:.1f}" width="{box.width:.1f}"'
        f' height="{box.height:.1f}" rx="5" {paint}/>'
    )


def _stroke(stroke: Stroke, palette: Palette) -> str:
    first, *rest = (f"{x:.1f},{y:.1f}" for x, y in stroke.points)
    path = f"M{first} {'C' if stroke.curved else 'L'}{' '.join(rest)}"
    dashes = DASHES.get(stroke.style)
    dashed = f' stroke-dasharray="{dashes[0]} {dashes[1]}"' if dashes else ""
    return f'<path d="{path}" fill="none" stroke="{palette.of_stroke(stroke.style)}"{dashed}/>'


def _text(text: Text, palette: Palette) -> str:
    size = FONT_SIZES[text.style]
    weight = ' font-weight="600"' if text.style in BOLD else ""
    underline = ' text-decoration="underline"' if text.style == "unknown" else ""
    content = escape("".join(filter(str.isprintable, text.text)))
    return (
        f'<text x="{text.x:.1f}" y="{text.y + size * _BASELINE_BELOW_CENTRE:.1f}"'
        f' font-size="{size}" fill="{palette.of_text(text.style)}"{weight}{underline}>'
        f"{content}</text>"
    )
