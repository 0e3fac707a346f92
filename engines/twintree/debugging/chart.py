"""A sentence's chart for browsing: its spans, their items, and each way an item was built."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from twintree.core.best_first import Choice, best_first
from twintree.core.diagnostics import TwintreeError
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule
from twintree.debugging.findings import stretch
from twintree.debugging.subject import Subject, parsed

Standing = Literal["used", "rival", "dead end"]
"""In the best derivation, in another one, or in none."""
_STANDINGS: tuple[Standing, ...] = ("used", "rival", "dead end")
_MOST_LISTED = 200


class Cell(NamedTuple):
    start: int
    end: int
    items: int
    standing: Standing


@dataclass(frozen=True)
class SpanMap:
    """`top` is the forest's root."""

    words: tuple[str, ...]
    cells: tuple[Cell, ...]
    top: "Item | None"


class Item(NamedTuple):
    """`number` names it when asking for its ways."""

    number: int
    label: str
    words: str
    cost: float
    ways: int
    standing: Standing


class Built(NamedTuple):
    """With no rule, the parts are only gathered."""

    rule: Rule | None
    cost: float
    parts: tuple[Item, ...]


class Chart:
    def __init__(self, subject: Subject, sentence: str) -> None:
        self._tokens, parse = parsed(subject, sentence)
        self._forest = parse.forest
        best = next(best_first(parse.forest), None)
        self._used = {_identity(node) for node in _nodes(best)} if best else set()
        self._rivals = {_identity(node) for node in parse.forest.nodes}
        self._items = list(dict.fromkeys(parse.chart()))
        everything = Node("all items")
        everything.edges = [(None, (node,)) for node in self._items if node.cost == math.inf]
        Forest(everything, parse.forest.weights)  # Dead ends have no cost until a forest has them.
        self._numbers: dict[Node, int] = {}
        self._nodes: list[Node] = []
        # Numbered at once, so that the same sentence gives the same numbers whatever is asked.
        for node in (*self._items, *parse.forest.nodes):
            self._number(node)
        for node in self._nodes:
            for tail in (tail for _, tails in node.edges for tail in tails):
                self._number(tail)

    def spans(self) -> SpanMap:
        counts = Counter((node.start, node.end) for node in self._items if node.end > node.start)
        standings: dict[tuple[int, int], Standing] = {}
        for node in sorted(self._items, key=lambda node: _STANDINGS.index(self._standing(node))):
            standings.setdefault((node.start, node.end), self._standing(node))
        cells = tuple(Cell(*span, count, standings[span]) for span, count in sorted(counts.items()))
        top = self._item(self._forest.root) if self._forest.root else None
        return SpanMap(tuple(token.text or token.norm for token in self._tokens), cells, top)

    def items(self, start: int, end: int) -> list[Item]:
        nodes = [node for node in self._items if (node.start, node.end) == (start, end)]
        nodes.sort(key=lambda node: (_STANDINGS.index(self._standing(node)), node.cost))
        return [self._item(node) for node in nodes[:_MOST_LISTED]]

    def item(self, number: int) -> Item:
        if number >= len(self._nodes):
            raise TwintreeError(f"There is no item {number}. The last is {len(self._nodes) - 1}.")
        return self._item(self._nodes[number])

    def ways(self, number: int) -> list[Built]:
        """The cheapest first. Steps that an engine only takes to binarise a rule are undone."""
        found = [
            Built(
                use.rule if use else None,
                self._forest.cost_of(use) + sum(tail.cost for tail in tails),
                tuple(map(self._item, self._parts(tails))),
            )
            for use, tails in (self._nodes[number].edges if number < len(self._nodes) else ())
        ]
        return sorted(found, key=lambda way: way.cost)[:_MOST_LISTED]

    def _parts(self, tails: tuple[Node, ...]) -> list[Node]:
        parts, waiting = [], list(reversed(tails))
        while waiting:
            node = waiting.pop()
            if (
                len(node.edges) == 1
                and node.edges[0][0] is None
                and self._numbers[node] >= len(self._items)
            ):
                waiting += reversed(node.edges[0][1])
            else:
                parts.append(node)
        return parts

    def _number(self, node: Node) -> None:
        if node not in self._numbers:
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)

    def _standing(self, node: Node) -> Standing:
        identity = _identity(node)
        return (
            "used"
            if identity in self._used
            else "rival"
            if identity in self._rivals
            else "dead end"
        )

    def _item(self, node: Node) -> Item:
        words = stretch(self._tokens, node.start, node.end)
        ways = sum(bool(use or tails) for use, tails in node.edges)
        return Item(
            self._numbers[node], str(node.item), words, node.cost, ways, self._standing(node)
        )


def _identity(node: Node) -> tuple[int, int, int]:
    """A forest may hold copies of the chart's nodes, which share their items."""
    return id(node.item), node.start, node.end


def _nodes(choice: Choice) -> list[Node]:
    choices = [choice]
    for one in choices:
        choices += one.parts
    return [one.node for one in choices]
