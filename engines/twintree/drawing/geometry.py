"""Arranges all the views of a derivation, with their links, into one drawing."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from twintree.core.derivation import Derivation, View
from twintree.drawing import links
from twintree.drawing.fields import between_trees
from twintree.drawing.links import Connections
from twintree.drawing.outline import Shown, flatten, is_word, join_symbols, outline
from twintree.drawing.shapes import Drawing, Measure, Text, estimate_width
from twintree.drawing.trees import TreeLayout

Arrangement = Literal["automatic", "beside", "facing"]

_SIDES = ("source", "shared", "target")
_MARGIN = 24.0
_BETWEEN_VIEWS = 56.0
_BETWEEN_SENTENCES = 46.0
_TITLE_HEIGHT = 24.0
_MOST_STRETCH = 1.35
_MOST_CURVES = 5
_TANGLE = 4
"""Two words with more links than this between them show theirs only when pointed at."""


@dataclass(frozen=True)
class Look:
    """How to draw. `folded` has the ids of the nodes that are shown as a triangle.

    Two trees stand `beside` each other, or `facing`: the target hangs upside down under the source,
    word against word. `automatic` turns to that when they would be wider than `room`.
    """

    arrangement: Arrangement = "automatic"
    technical: bool = False
    features: bool = False
    folded: frozenset[int] = frozenset()
    room: float = 1100.0


def draw(
    derivation: Derivation, look: Look | None = None, measure: Measure = estimate_width
) -> Drawing:
    return _Composer(derivation, look or Look(), measure).compose()


def _in_order(views: tuple[View, ...]) -> tuple[list[View], int]:
    """The first tree of each side leads, with any bags between. Also says how many views lead."""
    trees = [view for view in views if view.kind == "tree"]
    source, shared, target = ([v for v in trees if v.side == side][:1] for side in _SIDES)
    leading = [*source, *shared, *(view for view in views if view.kind == "bag"), *target]
    return [*leading, *(v for v in views if all(v is not first for first in leading))], len(leading)


class _Composer:
    def __init__(self, derivation: Derivation, look: Look, measure: Measure) -> None:
        self.derivation = derivation
        self.look = look
        self.measure = measure
        self.connections = Connections(derivation)
        self.views, self.leading = _in_order(derivation.views)
        self.fielded = self._fielded()
        self.roots = [self._outline(view) for view in self.views]
        visible = {
            node.tree.id
            for view, root in zip(self.views, self.roots, strict=True)
            for node in root.walk()
            if not node.roof and (node is not root or view.kind == "tree")
        }
        self.pairs = [
            (link.first, link.second)
            for link in dict.fromkeys(derivation.links)
            if link.kind == "translation" and {link.first, link.second} <= visible
        ]
        self.word_pairs = self.connections.word_pairs()
        partners = Counter(node for pair in self.word_pairs for node in pair)
        self.clear_pairs = {
            pair for pair in self.word_pairs if sum(partners[node] for node in pair) <= _TANGLE
        }

    def compose(self) -> Drawing:
        plain = TreeLayout(self.measure)
        indexed = TreeLayout(self.measure, self._indices())
        curves = len(self.pairs) <= _MOST_CURVES and not self.fielded
        curves &= [view.kind for view in self.views] == ["tree", "tree"]
        ends = self._ends()
        if self.fielded:
            body, placed, facing = self._with_fields(plain), self.fielded, False
        else:
            placed = list(range(self.leading))
            body = self._append(Drawing(), placed, plain if curves else indexed)
            crowded = self.look.arrangement == "automatic" and body.width > self.look.room
            crowded &= bool(ends) and all(view.kind == "tree" for view in self.views)
            # A formula's symbols do not face words one by one, so it goes below, the right way up.
            aligned = 3 * len(self.clear_pairs) >= len(self.derivation.words)
            facing = bool(ends) and ((crowded and aligned) or self.look.arrangement == "facing")
            if crowded and not aligned:
                body = self._append(Drawing(), placed[:-1], indexed)
                body.place(self._append(Drawing(), placed[-1:], indexed), 0, body.height + _MARGIN)
                curves = False
        if facing:
            body, placed = self._facing(ends, indexed), ends
        drawing = Drawing(lead_width=body.width + 2 * _MARGIN)
        self._append(body, [n for n in range(len(self.views)) if n not in placed], indexed)
        drawing.place(body, _MARGIN, _MARGIN / 2)
        drawing.width += _MARGIN
        drawing.height += _MARGIN * 0.6
        self._link(drawing, facing=facing, curves=curves)
        return drawing

    def _ends(self) -> list[int]:
        """The numbers of the main source and target views, if both are trees."""
        ends = [0, self.leading - 1]
        kinds = [(self.views[n].side, self.views[n].kind) for n in ends] if self.views else []
        return ends if kinds == [("source", "tree"), ("target", "tree")] else []

    def _fielded(self) -> list[int]:
        """The numbers of the view with fields and of the other view of the same sentence."""
        sources = [n for n, v in enumerate(self.views) if v.side == "source" and v.kind == "tree"]
        fielded = [n for n in sources if any(t.mark == "field" for t in self.views[n].tree.walk())]
        if len(sources) != 2 or not fielded:
            return []
        return sorted(sources, key=lambda number: number != fielded[0])

    def _outline(self, view: View) -> Shown:
        folded = frozenset() if self.fielded else self.look.folded
        features = self.look.features or view.kind == "bag"
        technical = self.look.technical or view.kind == "bag"
        root = outline(view.tree, technical=technical, features=features, folded=folded)
        if self.fielded:
            flatten(root, self.look.folded)
        if view.side == "target":
            join_symbols(root)
        return root

    def _indices(self) -> dict[int, str]:
        """Linked nodes share a number. Words need none: their links show when pointed at."""
        numbers: dict[int, int] = {}
        trees = self.connections.trees
        order = {node: number for number, node in enumerate(trees)}
        count = 0
        for pair in sorted(self.pairs, key=lambda pair: min(order[node] for node in pair)):
            if not all(is_word(trees[node]) for node in pair):
                known = [numbers[node] for node in pair if node in numbers]
                count += not known
                for node in pair:
                    numbers.setdefault(node, known[0] if known else count)
        return {node: str(number) for node, number in numbers.items()}

    def _part(self, number: int, layout: TreeLayout) -> Drawing:
        root = self.roots[number]
        return layout.bag(root) if self.views[number].kind == "bag" else layout.tree(root)

    def _title(self, number: int) -> Drawing:
        name = self.views[number].name
        name = name[:1].upper() + name[1:]
        width = self.measure(name, "title")
        title = Text(name, "title", width / 2, _TITLE_HEIGHT / 2, width)
        return Drawing(width, _TITLE_HEIGHT, texts=[title])

    def _append(self, drawing: Drawing, numbers: list[int], layout: TreeLayout) -> Drawing:
        """Each tree in a column of its own; neighbouring bags share one. Sentences line up."""
        parts = {number: self._part(number, layout) for number in numbers}
        ends = [number for number in self._ends() if number in parts]
        baseline = max((parts[number].height for number in ends), default=0.0)
        left, top, under_bag = 0.0, 0.0, False
        for number, part in parts.items():
            is_bag = self.views[number].kind == "bag"
            if not (is_bag and under_bag):
                left, top = drawing.width + _BETWEEN_VIEWS if drawing.width else 0.0, 0.0
            drawing.place(self._title(number), left, top)
            if number in ends:
                top = baseline - part.height
            drawing.place(part, left, top + _TITLE_HEIGHT)
            top, under_bag = top + part.height + _TITLE_HEIGHT + _MARGIN / 2, is_bag
        return drawing

    def _with_fields(self, layout: TreeLayout) -> Drawing:
        upper, lower = self.fielded
        drawing = self._title(upper)
        drawing.place(between_trees(self.roots[upper], self.roots[lower], layout), 0, _TITLE_HEIGHT)
        drawing.place(self._title(lower), 0, drawing.height)
        return drawing

    def _facing(self, ends: list[int], layout: TreeLayout) -> Drawing:
        upper, lower = ends
        above, below = self._part(upper, layout), self._part(lower, layout)
        width = max(above.width, below.width)
        above, below = (
            part.stretched(min(_MOST_STRETCH, width / part.width)) for part in (above, below)
        )
        drawing = self._title(upper)
        drawing.place(above, (width - above.width) / 2, _TITLE_HEIGHT)
        top = drawing.height + _BETWEEN_SENTENCES
        drawing.place(below, (width - below.width) / 2, top, flipped=True)
        drawing.place(self._title(lower), 0, drawing.height)
        return drawing

    def _link(self, drawing: Drawing, *, facing: bool, curves: bool) -> None:
        labels = {node: text for text in drawing.texts for node in text.nodes}
        drawn = set()
        for pair in [*self.word_pairs, *self.pairs]:
            first, second = labels.get(pair[0]), labels.get(pair[1])
            if first is None or second is None or first is second or (first, second) in drawn:
                continue
            drawn |= {(first, second), (second, first)}
            of_words = {first.style, second.style} <= {"word", "unknown"}
            if of_words and (facing or self.fielded):
                shown = facing and pair in self.clear_pairs
                drawing.strokes.append(links.down(first, second, latent=not shown))
            elif of_words:
                drawing.strokes.append(links.under(first, second))
            elif curves and not facing:  # Otherwise the nodes share a number.
                drawing.strokes.append(links.across(first, second))
        for link in self.derivation.links:
            if link.kind == "dominance":
                upper, lower = (self._nearest(node, labels) for node in (link.first, link.second))
                if upper and lower and upper is not lower:
                    drawing.strokes += links.dominance(upper, lower)

    def _nearest(self, node: int | None, labels: dict[int, Text]) -> Text | None:
        while node is not None and node not in labels:
            node = self.connections.parents.get(node)
        return None if node is None else labels[node]
