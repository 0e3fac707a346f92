"""One sentence in its coloured fields, with a tree above it and another below."""

from twintree.drawing.outline import Shown, in_word_order
from twintree.drawing.shapes import Box, Drawing, Text
from twintree.drawing.trees import GAP, LABEL_HEIGHT, TreeLayout

_BAND_PADDING = 6.0


def between_trees(upper: Shown, lower: Shown, layout: TreeLayout) -> Drawing:
    """Both trees cover the same tokens. `upper` has the fields."""
    for root in (upper, lower):
        _drop_wordless(root)
    widths: dict[int | None, float] = {}
    words: dict[int | None, list[Shown]] = {}
    for root in (upper, lower):
        for leaf, width in layout.column_widths(root).items():
            widths[leaf.position] = max(width, widths.get(leaf.position, 0.0))
            words.setdefault(leaf.position, []).append(leaf)
    xs, left = {}, GAP / 2
    for leaf in in_word_order([leaves[0] for leaves in words.values()]):
        xs[leaf.position] = left + widths[leaf.position] / 2
        left += widths[leaf.position] + GAP
    above, below = (
        layout.over_columns(
            root, {leaf: xs[leaf.position] for leaf in root.leaves()}, left - GAP / 2, words=False
        )
        for root in (upper, lower)
    )
    band = Drawing(left - GAP / 2, LABEL_HEIGHT + 2 * _BAND_PADDING)
    for position, leaves in words.items():
        label, style = leaves[0].label, leaves[0].style
        nodes = tuple(node for leaf in leaves for node in leaf.nodes)
        width = layout.measure(label, style)
        band.texts.append(Text(label, style, xs[position], band.height / 2, width, nodes))
    tints: dict[str, int] = {}
    for field, run in _runs(upper, sorted(xs, key=xs.__getitem__)):
        start = xs[run[0]] - widths[run[0]] / 2 - GAP / 2 + 1
        end = xs[run[-1]] + widths[run[-1]] / 2 + GAP / 2 - 1
        tint = tints.setdefault(field.tree.label, len(tints))
        band.boxes.append(Box(start, 0, end - start, band.height, "field", tint))
    for text in above.texts:
        name = text.text.removesuffix("…")
        if name in tints and text.style == "category":
            corner = (text.x - text.width / 2 - 4, text.y - LABEL_HEIGHT / 2)
            size = (text.width + 8, LABEL_HEIGHT)
            above.boxes.append(Box(*corner, *size, "field", tints[name]))
    drawing = Drawing()
    drawing.place(above, 0, 0)
    drawing.place(band, 0, drawing.height)
    drawing.place(below, 0, drawing.height, flipped=True)
    return drawing


def _drop_wordless(root: Shown) -> None:
    """An empty field has no column to stand over."""
    for node in reversed(list(root.walk())):
        node.children = [c for c in node.children if c.children or c.position is not None]


def _runs(root: Shown, positions: list[int | None]) -> list[tuple[Shown, list[int | None]]]:
    """Neighbouring words with the same innermost field."""
    innermost = {
        leaf.position: node
        for node in root.walk()
        if node.tree.mark == "field"
        for leaf in node.leaves()
    }
    runs: list[tuple[Shown, list[int | None]]] = []
    previous = None
    for position in positions:
        field = innermost.get(position)
        if field is not None:
            if field is not previous:
                runs.append((field, []))
            runs[-1][1].append(position)
        previous = field
    return runs
