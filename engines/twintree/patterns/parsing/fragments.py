"""The answer when no derivation covers the sentence: the fewest, cheapest pieces that do."""

import math
from collections.abc import Sequence

from twintree.core.forest import Node
from twintree.core.rules import Rule, Use
from twintree.patterns.notation.declarations import Condition
from twintree.patterns.parsing.chart import Chart
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN, State

PIECE = Rule("fragment", "A piece that no pattern joins to its neighbours")
_UNLISTED_PIECE = 4.0
_UNFILLED_SLOT = 3.0
_KEPT_MARGIN = 2.0


class Pieces:
    """Prices items as pieces, by the grammar's `%fragment` lines.

    A use's detail is the features that its line asks for, which the piece's translation gets too.
    """

    def __init__(self, prices: Sequence[tuple[Condition, float]]) -> None:
        self._prices = prices
        self._uses: dict[State, Use | None] = {}

    def cover(self, chart: Chart, copies: Sequence[Node], widest: float = math.inf) -> Node:
        """`copies` has a last resort for each token, which passes it through."""
        covers = [Node("pieces", 0, end) for end in range(len(copies) + 1)]
        covers[0].add(None)
        covers[0].cost = 0.0
        for end, copy in enumerate(copies, 1):
            nodes = [
                node
                for start, cell in enumerate(chart.cells[end])
                if end - start <= widest
                for node in cell.values()
            ]
            ways = [
                (covers[node.start].cost + node.cost + use.cost, use, node)
                for node in (*nodes, copy)
                if (use := self._use(node.item))
            ]
            best = covers[end].cost = min(cost for cost, _, _ in ways)
            for cost, use, node in ways:
                if cost <= best + _KEPT_MARGIN:
                    covers[end].add(use, covers[node.start], node)
        return covers[-1]

    def _use(self, state: State) -> Use | None:
        if state not in self._uses:
            prices = (
                (test.need, price)
                for test, price in self._prices
                if test.holds(state.category, state.mask)
            )
            features, cost = next(prices, (0, _UNLISTED_PIECE))
            cost += _UNFILLED_SLOT * len(state.pending)
            wordless = state.category == MARKER or state.category.startswith(WORD_SIGN)
            # A frame's bonus is for words that it has yet to find.
            unearned = any(slot.marker or slot.head for slot in state.pending)
            self._uses[state] = (
                None if wordless or unearned else Use(PIECE, (("pieces", cost),), features)
            )
        return self._uses[state]
