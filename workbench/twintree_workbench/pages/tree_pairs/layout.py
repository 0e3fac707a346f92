"""Where the editor draws a pair. Unlike a derivation's drawing, it shows every mark and link."""

from twintree.drawing.shapes import Drawing, Measure, Stroke, Text, TextStyle
from twintree.tree_pairs.brackets import write_features
from twintree.tree_pairs.editing import Spot
from twintree.tree_pairs.model import ElementaryTree, Pair, TreeNode, daughters_of

_ROW = 44.0
_SMALL_LINE = 12.0
_BETWEEN_NODES = 16.0
_BETWEEN_TREES = 56.0
_NARROWEST_TREE = 110.0
_MARGIN = 16.0
_TITLE = 34.0
_SUFFIXES = {"foot": "*", "substitution": "↓"}


def number_of(spot: Spot) -> int:
    """The number by which a `Drawing` knows a node."""
    return 2 * spot.at + spot.side


def draw_pair(
    pair: Pair, titles: tuple[str, str], measure: Measure
) -> tuple[Drawing, dict[Spot, Text]]:
    """The drawing, and the label of each node in it."""
    drawing = Drawing()
    labels: dict[Spot, Text] = {}
    tops = _rows(pair)
    left = _MARGIN
    for side, tree in enumerate(pair.trees):
        centres, width = _centres(tree, measure)
        room = max(width, _NARROWEST_TREE)
        title = titles[side]
        middle = left + room / 2
        drawing.texts.append(Text(title, "title", middle, 12.0, measure(title, "title")))
        for at, node in enumerate(tree):
            x = middle - width / 2 + centres[at]
            texts = _texts(node, x, tops[node.depth], number_of(Spot(side, at)), measure)
            labels[Spot(side, at)] = texts[0]
            drawing.texts += texts
        for at, daughters in enumerate(daughters_of(tree)):
            upper = labels[Spot(side, at)]
            start = (upper.x, upper.y + 10 + _SMALL_LINE * len(_notes(tree[at])))
            for lower in (labels[Spot(side, daughter)] for daughter in daughters):
                drawing.strokes.append(Stroke((start, (lower.x, lower.y - 10)), "branch"))
        left += room + _BETWEEN_TREES
    drawing.strokes[:0] = _links(pair, labels, measure)
    drawing.width = left - _BETWEEN_TREES + _MARGIN
    drawing.height = tops[-1] - _ROW + _MARGIN + 8
    return drawing, labels


def _label(node: TreeNode) -> tuple[str, TextStyle]:
    if node.kind in ("word", "anchor"):
        return "◇" if node.kind == "anchor" else node.label, "word"
    return node.label + _SUFFIXES.get(node.kind, ""), "category"


def _notes(node: TreeNode) -> list[str]:
    constraint = [" ".join([node.constraint, *node.selection])] if node.constraint else []
    return constraint + [write_features([feature]) for feature in node.features]


def _rows(pair: Pair) -> list[float]:
    """The height of each level's labels, and of the level after the last."""
    lines: dict[int, int] = {}
    for node in pair.trees[0] + pair.trees[1]:
        lines[node.depth] = max(lines.get(node.depth, 0), len(_notes(node)))
    tops = [_TITLE + 6]
    for depth in range(len(lines)):
        tops.append(tops[-1] + _ROW + _SMALL_LINE * lines[depth])
    return tops


def _index_width(node: TreeNode, measure: Measure) -> float:
    return measure(" ".join(node.links), "index") + 5 if node.links else 0.0


def _centres(tree: ElementaryTree, measure: Measure) -> tuple[list[float], float]:
    daughters = daughters_of(tree)
    widths, inside = [0.0] * len(tree), [0.0] * len(tree)
    for at in reversed(range(len(tree))):
        own = measure(*_label(tree[at])) + 2 * _index_width(tree[at], measure)
        own = max([own, *(measure(note, "feature") for note in _notes(tree[at]))])
        inside[at] = sum(widths[daughter] for daughter in daughters[at])
        widths[at] = max(own + _BETWEEN_NODES, inside[at])
    lefts = [0.0] * len(tree)
    for at in range(len(tree)):
        left = lefts[at] + (widths[at] - inside[at]) / 2
        for daughter in daughters[at]:
            lefts[daughter], left = left, left + widths[daughter]
    return [left + width / 2 for left, width in zip(lefts, widths, strict=True)], widths[0]


def _texts(node: TreeNode, x: float, y: float, number: int, measure: Measure) -> list[Text]:
    label, style = _label(node)
    texts = [Text(label, style, x, y, measure(label, style), (number,))]
    if width := _index_width(node, measure):
        after = x + (texts[0].width + width) / 2 + 2
        texts.append(Text(" ".join(node.links), "index", after, y - 5, width - 5))
    for line, note in enumerate(_notes(node), 1):
        texts.append(Text(note, "feature", x, y + 3 + line * _SMALL_LINE, measure(note, "feature")))
    return texts


def _links(pair: Pair, labels: dict[Spot, Text], measure: Measure) -> list[Stroke]:
    targets = {link: at for at, node in enumerate(pair.trees[1]) for link in node.links}
    strokes = []
    for at, node in enumerate(pair.trees[0]):
        for rank, link in enumerate(link for link in node.links if link in targets):
            first, second = labels[Spot(0, at)], labels[Spot(1, targets[link])]
            start = first.x + first.width / 2 + _index_width(node, measure) + 3
            end = second.x - second.width / 2 - 4
            # Bowed, so as to pass between the rows and not through the labels on the way.
            lift, reach = 24.0 + 7 * rank, min(40.0, (end - start) / 3)
            points = (
                (start, first.y - 4),
                (start + reach, first.y - lift),
                (end - reach, second.y - lift),
                (end, second.y - 4),
            )
            strokes.append(Stroke(points, "translation", first.nodes + second.nodes, curved=True))
    return strokes
