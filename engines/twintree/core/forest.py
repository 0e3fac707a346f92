"""The packed forest: one hypergraph, with counting and best costs written once over it.

The rule for cycles: a forest in which a node can derive itself has endlessly many derivations.
Its count is infinite, and ranking sees only derivations that never nest a node within itself.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from twintree.core.diagnostics import OversizedError
from twintree.core.rules import Use

Edge = tuple[Use | None, tuple["Node", ...]]
"""A way to build a node from its tails. An edge without a use only binarises or gathers."""

_MOST_UNROLLED_NODES = 20_000
_MOST_COUNT_BITS = 100_000


class Node:
    """A chart item. `str(item)` describes it; `start` and `end` bound its source tokens.

    `cost` is that of its best derivation, once a `Forest` has reached it.
    """

    __slots__ = ("cost", "edges", "end", "item", "start")

    def __init__(self, item: Any, start: int = 0, end: int = 0) -> None:
        self.item = item
        self.start = start
        self.end = end
        self.edges: list[Edge] = []
        self.cost = math.inf

    def add(self, use: Use | None, *tails: "Node") -> None:
        self.edges.append((use, tails))

    def __repr__(self) -> str:
        return f"Node({self.item}, {self.start}, {self.end})"


class Forest:
    """Everything that derives `root`. With no root, the forest is empty.

    `weights` adds a cost to each use of the rules that it names; infinity switches one off.
    """

    def __init__(self, root: Node | None, weights: Mapping[str, float] | None = None) -> None:
        self.weights = weights or {}
        self.root = root
        self.nodes: list[Node] = []
        """Tails come before the nodes that they build."""
        self.cycle: tuple[Node, ...] = ()
        if root is None:
            return
        self.nodes, self.cycle = _bottom_up(root)
        if self.cycle:
            _drop_unfounded_edges(self.nodes)
            self.nodes, self.cycle = _bottom_up(root)
        if self.cycle:
            self.root = _unroll(root, self.nodes)
            self.nodes, _ = _bottom_up(self.root)
        self._score()

    def __bool__(self) -> bool:
        return self.best_cost < math.inf

    @property
    def best_cost(self) -> float:
        return math.inf if self.root is None else self.root.cost

    def cost_of(self, use: Use | None) -> float:
        return 0.0 if use is None else use.cost + self.weights.get(use.rule.key, 0.0)

    def count(self) -> int | float:
        """The exact number of derivations; `math.inf` when there is a cycle."""
        if self.root is None:
            return 0
        if self.cycle:
            return math.inf
        counts: dict[Node, int] = {}
        for node in self.nodes:
            total = 0
            for use, tails in node.edges:
                if self.weights and self.cost_of(use) == math.inf:
                    continue
                ways = 1
                for tail in tails:
                    ways *= counts[tail]
                total += ways
            if total.bit_length() > _MOST_COUNT_BITS:
                raise OversizedError("The number of derivations has over 30,000 digits.")
            counts[node] = total
        return counts[self.root]

    def _score(self) -> None:
        weights = self.weights
        for node in self.nodes:
            best = math.inf
            for use, tails in node.edges:
                cost = 0.0 if use is None else self.cost_of(use) if weights else use.cost
                for tail in tails:
                    cost += tail.cost
                if cost < best:
                    best = cost
            node.cost = best


def _tails(node: Node) -> Iterator[Node]:
    return iter([tail for _, tails in node.edges for tail in tails])


def _bottom_up(root: Node) -> tuple[list[Node], tuple[Node, ...]]:
    """The nodes below `root` in post-order, and one cycle if there is any."""
    order: list[Node] = []
    cycle: tuple[Node, ...] = ()
    finished = {root: False}
    stack = [(root, _tails(root))]
    while stack:
        node, tails = stack[-1]
        for tail in tails:
            state = finished.get(tail)
            if state is None:
                finished[tail] = False
                stack.append((tail, _tails(tail)))
                break
            if not state and not cycle:
                path = [above for above, _ in stack]
                cycle = tuple(path[path.index(tail) :])
        else:
            stack.pop()
            finished[node] = True
            order.append(node)
    return order, cycle


def _founding_order(nodes: list[Node]) -> dict[Node, int]:
    """Numbers the nodes that have a finite derivation, each after the tails of one edge."""
    founded: dict[Node, int] = {}
    known = -1
    while known < len(founded):
        known = len(founded)
        for node in nodes:
            if node not in founded and any(
                all(tail in founded for tail in tails) for _, tails in node.edges
            ):
                founded[node] = len(founded)
    return founded


def _drop_unfounded_edges(nodes: list[Node]) -> None:
    founded = _founding_order(nodes)
    for node in nodes:
        node.edges = [edge for edge in node.edges if all(tail in founded for tail in edge[1])]


def _unroll(root: Node, nodes: list[Node]) -> Node:
    """An acyclic copy: a node on a cycle is copied for each set of its cycle's nodes above it."""
    from networkx import DiGraph, strongly_connected_components

    graph: DiGraph[Node] = DiGraph([(node, tail) for node in nodes for tail in _tails(node)])
    component = {
        node: number
        for number, members in enumerate(strongly_connected_components(graph))
        for node in members
    }
    founded = _founding_order(nodes)
    copies: dict[tuple[Node, frozenset[Node] | None], Node] = {}
    unfilled: list[tuple[Node, frozenset[Node] | None]] = []

    def copy(node: Node, above: frozenset[Node] | None) -> Node:
        if (node, above) not in copies:
            copies[node, above] = Node(node.item, node.start, node.end)
            unfilled.append((node, above))
        return copies[node, above]

    top = copy(root, frozenset())
    while unfilled:
        node, above = unfilled.pop()
        # The copies can be exponentially many. Past a limit, cycles are cut in one fixed order.
        exact = above is not None and len(copies) < len(nodes) + _MOST_UNROLLED_NODES
        path = (above or frozenset()) | {node}
        for use, tails in node.edges:
            inside = [tail for tail in tails if component[tail] == component[node]]
            if any(tail in path if exact else founded[tail] >= founded[node] for tail in inside):
                continue
            below = path if exact else None
            copied = [copy(tail, below if tail in inside else frozenset()) for tail in tails]
            copies[node, above].add(use, *copied)
    return top
