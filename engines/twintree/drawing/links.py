"""What belongs together in a derivation, and the curves that show it."""

import math
from dataclasses import dataclass

from twintree.core.derivation import Derivation, Side, Tree
from twintree.drawing.shapes import Point, Stroke, Text


@dataclass(frozen=True)
class Related:
    """All that lights up together: node ids, source tokens, target words and the rule's step."""

    nodes: frozenset[int] = frozenset()
    tokens: frozenset[int] = frozenset()
    words: frozenset[int] = frozenset()
    step: int | None = None


class Connections:
    """Answers what a node, a token or a word is connected with."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self.trees: dict[int, Tree] = {}
        self.parents: dict[int, int] = {}
        self.sides: dict[int, Side] = {}
        self._leaves: dict[tuple[Side, int], list[int]] = {}
        for view in derivation.views:
            for tree in view.tree.walk():
                self.trees[tree.id], self.sides[tree.id] = tree, view.side
                self.parents |= {child.id: tree.id for child in tree.children}
                if tree.position is not None:
                    self._leaves.setdefault((view.side, tree.position), []).append(tree.id)

    def word_pairs(self) -> list[tuple[int, int]]:
        """The ids of each source leaf and a target leaf that translates it."""
        return [
            (source, target)
            for number, word in enumerate(self.derivation.words)
            for token in word.sources
            for source in self._leaves.get(("source", token), ())
            for target in self._leaves.get(("target", number), ())
        ]

    def of_token(self, token: int) -> Related:
        words = {n for n, word in enumerate(self.derivation.words) if token in word.sources}
        return self._of_leaves({token}, words, self._leaves.get(("source", token), []))

    def of_word(self, word: int) -> Related:
        tokens = set(self.derivation.words[word].sources)
        return self._of_leaves(tokens, {word}, self._leaves.get(("target", word), []))

    def of_node(self, node: int) -> Related:
        tree = self.trees[node]
        if tree.position is not None and self.sides[node] == "source":
            return self.of_token(tree.position)
        if tree.position is not None and self.sides[node] == "target":
            return self.of_word(tree.position)
        nodes = {node}
        for link in self.derivation.links:
            if link.kind == "translation" and node in (link.first, link.second):
                nodes |= {link.first, link.second} & self.trees.keys()
        if len(nodes) == 1 and tree.step is not None:
            nodes |= {
                other.id
                for other in self.trees.values()
                if other.step == tree.step and self.sides[other.id] != self.sides[node]
            }
        covered: dict[Side, set[int]] = {"source": set(), "target": set(), "shared": set()}
        for top in list(nodes):
            for leaf in self.trees[top].leaves():
                if leaf.position is not None:
                    nodes.add(leaf.id)
                    covered[self.sides[top]].add(leaf.position)
        tokens, words = frozenset(covered["source"]), frozenset(covered["target"])
        return Related(frozenset(nodes), tokens, words, self._step_of(node))

    def _of_leaves(self, tokens: set[int], words: set[int], pointed: list[int]) -> Related:
        leaves = [leaf for token in tokens for leaf in self._leaves.get(("source", token), ())]
        leaves += [leaf for word in words for leaf in self._leaves.get(("target", word), ())]
        steps = (self._step_of(leaf) for leaf in pointed + leaves)
        step = next((step for step in steps if step is not None), None)
        nodes = set(leaves)
        for leaf in leaves:
            parent = self.parents.get(leaf)
            while parent is not None and step is not None and self.trees[parent].step == step:
                nodes.add(parent)
                parent = self.parents.get(parent)
        return Related(frozenset(nodes), frozenset(tokens), frozenset(words), step)

    def _step_of(self, node: int) -> int | None:
        while self.trees[node].step is None and node in self.parents:
            node = self.parents[node]
        return self.trees[node].step


def across(first: Text, second: Text) -> Stroke:
    """An arch between nodes that stand side by side."""
    left, right = sorted((first, second), key=lambda text: text.x)
    start, end = (left.x + left.width / 2 + 3, left.y), (right.x - right.width / 2 - 3, right.y)
    reach = (end[0] - start[0]) / 3
    rise = min(16.0, abs(reach) / 4)
    points = (start, (start[0] + reach, start[1] - rise), (end[0] - reach, end[1] - rise), end)
    return Stroke(points, "translation", first.nodes + second.nodes, curved=True)


def under(first: Text, second: Text) -> Stroke:
    """A latent curve between two words, beneath the words that stand between them."""
    start, end = ((text.x, text.y + text.height / 2 + 1) for text in (first, second))
    low = max(start[1], end[1]) + 12
    points = (start, (start[0], low), (end[0], low), end)
    return Stroke(points, "translation", first.nodes + second.nodes, True, True)


def down(first: Text, second: Text, *, latent: bool) -> Stroke:
    """A curve between nodes that stand one above the other."""
    upper, lower = sorted((first, second), key=lambda text: text.y)
    start, end = (upper.x, upper.y + upper.height / 2 + 1), (lower.x, lower.y - lower.height / 2)
    middle = (start[1] + end[1]) / 2
    points = (start, (start[0], middle), (end[0], middle), end)
    return Stroke(points, "translation", first.nodes + second.nodes, True, latent)


def dominance(upper: Text, lower: Text) -> list[Stroke]:
    """A dotted arrow that bows aside, to keep off the branches between its ends."""
    side = 1 if lower.x >= upper.x else -1
    # Both ends are low, clear of the numbers that linked nodes carry.
    start = (upper.x + side * (upper.width / 2 + 2), upper.y + 5)
    end = (lower.x + side * (lower.width / 2 + 3), lower.y + 5)
    bow = side * min(20.0, 10 + abs(end[1] - start[1]) / 8)
    outer = max(start[0], end[0]) if side > 0 else min(start[0], end[0])
    # The curve comes in at a slant, or its head would point across it.
    controls = ((outer + bow, start[1]), (outer + bow, end[1] - (end[1] - start[1]) / 4))
    nodes = upper.nodes + lower.nodes
    return [
        Stroke((start, *controls, end), "dominance", nodes, curved=True),
        Stroke(_arrowhead(controls[1], end), "arrowhead", nodes),
    ]


def _arrowhead(origin: Point, tip: Point) -> tuple[Point, ...]:
    angle = math.atan2(origin[1] - tip[1], origin[0] - tip[0])
    one, other = (
        (tip[0] + 6 * math.cos(angle + turn), tip[1] + 6 * math.sin(angle + turn))
        for turn in (-0.45, 0.45)
    )
    return one, tip, other
