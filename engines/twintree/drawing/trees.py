"""Lays out one tree or bag. Words share a baseline, so that the sentence can be read off it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from twintree.drawing.outline import Shown, in_word_order
from twintree.drawing.shapes import (
    FONT_SIZES,
    LINE_SPACING,
    Box,
    Drawing,
    Measure,
    Point,
    Stroke,
    StrokeStyle,
    Text,
)

GAP = 12.0
LABEL_HEIGHT = 18.0
_BRANCH_HEIGHT = 17.0
_FEATURE_HEIGHT = FONT_SIZES["feature"] * LINE_SPACING
_SIGNS_ROW_WIDTH = 480.0


@dataclass(frozen=True)
class TreeLayout:
    """`indices` are the numbers that linked nodes share, by node id."""

    measure: Measure
    indices: Mapping[int, str] = field(default_factory=dict)

    def width(self, node: Shown) -> float:
        label = self.measure(node.label, node.style) + 2 * self._index_width(node)
        return max([label, *(self.measure(line, "feature") for line in node.features)])

    def tree(self, root: Shown) -> Drawing:
        leaves = root.leaves()
        ordered = in_word_order(leaves)
        if ordered == leaves:
            return self._projective(root)
        widths = self.column_widths(root)
        columns, left = {}, 0.0
        for leaf in ordered:
            columns[leaf] = left + widths[leaf] / 2
            left += widths[leaf] + GAP
        return self.over_columns(root, columns, left - GAP)

    def bag(self, root: Shown) -> Drawing:
        """Each sign on its own card, in rows, within one outline."""
        drawing = Drawing()
        left, top = GAP, GAP
        for sign in root.children:
            part = self.tree(sign)
            card = Drawing(part.width + GAP, part.height + GAP)
            card.boxes.append(Box(0, 0, card.width, card.height, "sign"))
            card.place(part, GAP / 2, GAP / 2)
            if left > GAP and left + card.width > _SIGNS_ROW_WIDTH:
                left, top = GAP, drawing.height + GAP
            drawing.place(card, left, top)
            left += card.width + GAP
        drawing.width += GAP
        drawing.height += GAP
        drawing.boxes.insert(0, Box(0, 0, drawing.width, drawing.height, "bag"))
        return drawing

    def column_widths(self, root: Shown) -> dict[Shown, float]:
        """Each leaf needs room for the chain of only children above it."""
        widths = {}
        above = {root: 0.0}
        for node in root.walk():
            width = max(above[node], self.width(node))
            above |= dict.fromkeys(node.children, width if len(node.children) == 1 else 0.0)
            if not node.children:
                widths[node] = width
        return widths

    def over_columns(
        self, root: Shown, columns: Mapping[Shown, float], width: float, *, words: bool = True
    ) -> Drawing:
        """A tree over leaves in fixed places, with square branches, which may cross."""
        xs, levels = self._stack(root, columns, width)
        rows = {node: levels[root] - level for node, level in levels.items()}
        drawing = self._draw(root, xs, rows, square=True, words=words)
        drawing.width = max([width, *(xs[node] + self.width(node) / 2 for node in xs)])
        return drawing

    def _stack(
        self, root: Shown, columns: Mapping[Shown, float], width: float
    ) -> tuple[dict[Shown, float], dict[Shown, int]]:
        """Puts each node on the lowest level where its label and its bar touch no other's."""
        rank = {x: number for number, x in enumerate(sorted(set(columns.values())))}
        xs = dict(columns)
        levels = dict.fromkeys(columns, 0)
        covered = {leaf: {rank[x]} for leaf, x in columns.items()}
        taken: dict[int, list[Point]] = {}
        for node in reversed([node for node in root.walk() if node.children]):
            below = sorted(xs[child] for child in node.children)
            span = covered[node] = set().union(*(covered[child] for child in node.children))
            # Over a gap, the middle belongs to other branches; a child's own line is always free.
            unbroken = max(span) - min(span) < len(span)
            x = (below[0] + below[-1]) / 2 if unbroken else below[len(below) // 2]
            half = self.width(node) / 2
            xs[node] = x = max(half, min(x, width - half))
            left, right = min(below[0], x - half) - 2, max(below[-1], x + half) + 2
            level = 1 + max(levels[child] for child in node.children)
            while any(left < end and start < right for start, end in taken.get(level, ())):
                level += 1
            taken.setdefault(level, []).append((left, right))
            levels[node] = level
        return xs, levels

    def _projective(self, root: Shown) -> Drawing:
        """Every subtree has a strip of its own, so nothing can overlap."""
        nodes = list(root.walk())
        below: dict[Shown, float] = {}
        strips: dict[Shown, float] = {}
        for node in reversed(nodes):
            below[node] = sum(strips[child] + GAP for child in node.children) - GAP
            strips[node] = max(below[node], self.width(node))
        lefts = {root: 0.0}
        for node in nodes:
            left = lefts[node] + (strips[node] - below[node]) / 2
            for child in node.children:
                lefts[child] = left
                left += strips[child] + GAP
        xs: dict[Shown, float] = {}
        for node in reversed(nodes):
            half = self.width(node) / 2
            x = (xs[node.children[0]] + xs[node.children[-1]]) / 2 if node.children else 0.0
            xs[node] = max(lefts[node] + half, min(x, lefts[node] + strips[node] - half))
        drawing = self._draw(root, xs, _rows(nodes))
        drawing.width = strips[root]
        return drawing

    def _draw(
        self,
        root: Shown,
        xs: Mapping[Shown, float],
        rows: Mapping[Shown, int],
        *,
        square: bool = False,
        words: bool = True,
    ) -> Drawing:
        """A branch slants to the next row, and from there drops straight to a lower child."""
        heights = [0.0] * (max(rows.values()) + 1)
        for node, row in rows.items():
            if words or not node.is_word:
                heights[row] = max(heights[row], _height(node))
        tops = [0.0]
        for height in heights:
            tops.append(tops[-1] + height + _BRANCH_HEIGHT)
        drawing = Drawing(height=tops[-1] - _BRANCH_HEIGHT)
        for node in root.walk():
            x, top = xs[node], tops[rows[node]]
            if words or not node.is_word:
                drawing.texts += self._texts(node, x, top)
            start = (x, top + _height(node))
            for child in node.children:
                end = (xs[child], tops[rows[child]])
                if child.roof:
                    half = self.width(child) / 2
                    points = [start, (end[0] - half, end[1]), (end[0] + half, end[1]), start]
                elif square:
                    bar = tops[rows[node] + 1] - _BRANCH_HEIGHT * 0.6
                    points = [start, (x, bar), (end[0], bar), end]
                    if len(node.children) > 1:  # Tells a junction from a crossing.
                        drawing.boxes.append(Box(end[0] - 2, bar - 2, 4, 4, "joint"))
                else:
                    points = [start, (end[0], tops[rows[node] + 1]), end]
                loose = "fragment" in (child.tree.mark, node.tree.mark if node is root else "")
                style: StrokeStyle = "fragment" if loose else "branch"
                drawing.strokes.append(Stroke(tuple(points), style, node.nodes + child.nodes))
        return drawing

    def _texts(self, node: Shown, x: float, top: float) -> list[Text]:
        width = self.measure(node.label, node.style)
        texts = [Text(node.label, node.style, x, top + LABEL_HEIGHT / 2, width, node.nodes)]
        if room := self._index_width(node):
            index = self.indices[node.tree.id]
            texts.append(Text(index, "index", x + (width + room) / 2 + 1, top + 6, room - 2))
        for number, line in enumerate(node.features):
            y = top + LABEL_HEIGHT + (number + 0.5) * _FEATURE_HEIGHT
            texts.append(Text(line, "feature", x, y, self.measure(line, "feature")))
        return texts

    def _index_width(self, node: Shown) -> float:
        index = "" if node.roof else self.indices.get(node.tree.id, "")
        return self.measure(index, "index") + 2 if index else 0.0


def _rows(nodes: list[Shown]) -> dict[Shown, int]:
    """A phrase sits as near its words as it can, so that a part of a large tree reads alone.

    What has no words below it hangs from its parent instead.
    """
    heights: dict[Shown, int] = {}
    worded: set[Shown] = set()
    for node in reversed(nodes):
        heights[node] = 1 + max((heights[child] for child in node.children), default=-1)
        if node.is_word or worded.intersection(node.children):
            worded.add(node)
    rows = {nodes[0]: 0}
    for node in nodes:
        for child in node.children:
            rows[child] = heights[nodes[0]] - heights[child] if child in worded else rows[node] + 1
    return rows


def _height(node: Shown) -> float:
    return LABEL_HEIGHT + len(node.features) * _FEATURE_HEIGHT
