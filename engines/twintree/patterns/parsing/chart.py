"""The chart parser for Takeda, "Pattern-Based Machine Translation" (1996), section 3.

It goes left to right and bottom up, with a left-corner filter and one token of lookahead. The paper
uses Earley's algorithm; the derivations are the same.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from twintree.core.budget import Budget
from twintree.core.forest import Node
from twintree.patterns.parsing.automaton import Automaton, Prefix
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN, State

_LONGEST_UNARY_CHAIN = 12
_WIDTH_WHEN_SHORT_OF_WORK = 12
_WORK_OF_AN_ITEM = 4
"""Finishing an item takes about as long as trying this many ways to build one."""
_WIDEST_UNCROWDED = 3
_UNEARNED = 3.0


@dataclass(frozen=True)
class Beams:
    """How much worse than the best a thing may be, and still be kept."""

    rivals: float = math.inf
    """An item, against those of its category and frame over the same tokens."""
    cover: float = math.inf
    """An item, against the cheapest way to cover the sentence up to its end in pieces."""
    edges: float = math.inf
    """A way of building an item, against the best one."""
    items: float = math.inf
    """How many items a span of several tokens keeps."""
    piece: float = 1.0
    """What each piece of such a cover costs."""


@dataclass
class Scan:
    """What a sentence's words give the parser: its first items, and the patterns they activate."""

    length: int
    nodes: list[Node] = field(default_factory=list)
    roots: list[Prefix] = field(default_factory=list)


class Chart:
    def __init__(
        self,
        automaton: Automaton,
        scan: Scan,
        goals: tuple[str, Sequence[str] | None],
        beams: Beams,
        weights: Mapping[str, float],
    ) -> None:
        """`goals` are the start category, and those wanted anywhere as fragments (None: all)."""
        self._automaton = automaton
        self._scan = scan
        self._beams = beams
        self._weights = weights
        self._prunes = beams.cover < math.inf
        self._roots = [automaton.root, *scan.roots]
        size = scan.length + 1
        self.cells: list[list[dict[State, Node]]] = [
            [{} for _ in range(end)] for end in range(size)
        ]
        """Finished items, by end and then by start."""
        self._waiting: list[dict[str, list[tuple[Prefix, list[Node]]]]] = [{} for _ in range(size)]
        self._cover = [0.0] * size
        self._ahead = [0] * size
        for node in scan.nodes:
            self.cells[node.end][node.start][node.item] = node
            self._ahead[node.start] |= automaton.above(node.item.category)
        start, pieces = goals
        everywhere = -1 if pieces is None or scan.roots else 0
        for category in pieces or ():
            everywhere |= automaton.below(category)
        self._predicted = [everywhere] * size
        self._predicted[0] |= automaton.below(start)
        for root in scan.roots:
            self._let_begin(root)

    def fill(self, budget: Budget) -> None:
        for end in range(1, self._scan.length + 1):
            # Short of work, go on in narrow pieces rather than stop in the middle.
            narrow = self._prunes and budget.spent > budget.items / 2
            if not self._fill_column(end, end - _WIDTH_WHEN_SHORT_OF_WORK if narrow else 0, budget):
                return

    def _let_begin(self, root: Prefix) -> None:
        [variant, *_] = next(iter(root.by_symbol.values()))
        above = self._automaton.above(variant.pattern.category)
        for position, ahead in enumerate(self._ahead):
            if ahead & root.wants:
                self._ahead[position] |= above

    def _fill_column(self, end: int, first_start: int, budget: Budget) -> bool:
        cells = self.cells[end]
        unfinished: list[dict[Prefix, Node]] = [{} for _ in range(end)]
        begun: dict[Prefix, list[Node]] = {}
        cover = self._cover
        cover[end] = math.inf
        for start in range(end - 1, max(first_start, 0) - 1, -1):
            for prefix, node in unfinished[start].items():
                if cover[start] + node.cost <= cover[end] + self._beams.cover:
                    begun.setdefault(prefix, []).append(node)
            if cells[start]:
                items = self._finish_cell(start, end, begun)
                if not budget.spend(
                    _WORK_OF_AN_ITEM * len(cells[start])
                    + self._extend(items, start, end, unfinished)
                ):
                    return False
        if cover[end] == math.inf:
            cover[end] = cover[end - 1] + self._beams.piece
        self._wait(end, begun)
        return True

    def _finish_cell(self, start: int, end: int, begun: dict[Prefix, list[Node]]) -> list[Node]:
        """Close a span under unary patterns, prune it, and begin patterns with what is left."""
        cell = self.cells[end][start]
        limit = self._cover[end] + self._beams.cover - self._cover[start]
        predicted, weights, move = self._predicted[start], self._weights, self._automaton.move
        built: dict[Node, list[tuple[Node, float]]] = {}
        items = [node for node in cell.values() if node.cost <= limit]
        items.sort(key=_cost)
        for node in items:
            state = node.item
            for root in self._roots:
                for result, use, empty in (root.moves.get(state) or move(root, state))[0]:
                    step = use.cost + weights.get(use.rule.key, 0.0) if weights else use.cost
                    mother = cell.get(result)
                    if mother is None:
                        if not predicted & result.bit or node.cost + step > limit:
                            continue
                        mother = cell[result] = Node(result, start, end)
                        mother.cost = node.cost + step
                        items.append(mother)
                    elif node.cost + step < mother.cost:
                        if mother.cost > limit >= node.cost + step:
                            items.append(mother)
                        _lower(mother, node.cost + step, built, _LONGEST_UNARY_CHAIN)
                    mother.edges.append((use, (node, *empty)))
                    built.setdefault(node, []).append((mother, step))
        if self._prunes:
            items = self._prune(items, start, end)
        ahead = self._ahead[end]
        for node in items:
            for root in self._roots:
                prefix = root.moves[node.item][1]
                if prefix is not None and prefix.wants & ahead and prefix.mothers & predicted:
                    begun.setdefault(prefix, []).append(node)
        return items

    def _prune(self, items: list[Node], start: int, end: int) -> list[Node]:
        items.sort(key=_cost)
        beams = self._beams
        best: dict[int, float] = {}
        kept: list[Node] = []
        cheapest = math.inf
        # A short span holds all the frames of its head, and costs little to keep.
        room = beams.items if end - start > _WIDEST_UNCROWDED else math.inf
        for node in items:
            state = node.item
            if node.cost > best.setdefault(state.rivals, node.cost) + beams.rivals:
                continue
            bare = state.category == MARKER or state.category[0] == WORD_SIGN
            if len(kept) < room or bare:
                kept.append(node)
            # An unfilled frame has been paid its bonus early.
            if node.cost < cheapest and not bare:
                cheapest = min(cheapest, node.cost + _UNEARNED * len(state.pending))
        self._cover[end] = min(self._cover[end], self._cover[start] + cheapest + beams.piece)
        return kept

    def _extend(
        self, items: list[Node], start: int, end: int, unfinished: list[dict[Prefix, Node]]
    ) -> int:
        """Join each item to the prefixes that end where it starts. Returns the work done."""
        waiting, cells, predicted = self._waiting[start], self.cells[end], self._predicted
        ahead, weights, move = self._ahead[end], self._weights, self._automaton.move
        cover, margin = self._cover, self._beams.edges
        limit = cover[end] + self._beams.cover
        work = 0
        for node in items:
            state = node.item
            for prefix, lefts in waiting.get(state.category, ()):
                results, longer = prefix.moves.get(state) or move(prefix, state)
                for result, use, empty in results:
                    work += len(lefts)
                    base = node.cost + use.cost
                    if weights:
                        base += weights.get(use.rule.key, 0.0)
                    for left in lefts:
                        origin = left.start
                        cost = base + left.cost
                        mother = cells[origin].get(result)
                        if mother is None:
                            if cover[origin] + cost > limit or not predicted[origin] & result.bit:
                                continue
                            mother = cells[origin][result] = Node(result, origin, end)
                            mother.cost = cost
                        elif cost < mother.cost:
                            mother.cost = cost
                        elif cost > mother.cost + margin:
                            continue
                        mother.edges.append((use, (left, node) + empty))  # noqa: RUF005 (faster)
                if longer is None or not longer.wants & ahead:
                    continue
                work += len(lefts)
                for left in lefts:
                    origin = left.start
                    mother = unfinished[origin].get(longer)
                    if mother is None:
                        if not predicted[origin] & longer.mothers:
                            continue
                        mother = unfinished[origin][longer] = Node(longer, origin, end)
                    if (cost := node.cost + left.cost) < mother.cost:
                        mother.cost = cost
                    mother.edges.append((None, (left, node)))
        return work

    def _wait(self, end: int, begun: dict[Prefix, list[Node]]) -> None:
        waiting, ahead = self._waiting[end], self._ahead[end]
        bit = self._automaton.combiner.bit
        for entry in begun.items():
            for symbol in entry[0].by_symbol:
                if symbol in waiting:
                    waiting[symbol].append(entry)
                elif bit(symbol) & ahead:
                    waiting[symbol] = [entry]
        for symbol in waiting:
            self._predicted[end] |= self._automaton.below(symbol)


def _cost(node: Node) -> float:
    return node.cost


def _lower(
    node: Node, cost: float, built: dict[Node, list[tuple[Node, float]]], depth: int
) -> None:
    """Pass a better cost on to what was already built on the node. It only guides pruning."""
    node.cost = cost
    if depth:
        for mother, step in built.get(node, ()):
            if cost + step < mother.cost:
                _lower(mother, cost + step, built, depth - 1)
