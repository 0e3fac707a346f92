"""The cheapest derivation through every edge of a forest, from one inside and one outside pass."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from twintree.core.best_first import Choice
from twintree.core.forest import Edge, Forest, Node
from twintree.core.rules import Use

Fact = tuple[str, int, int]
"""A rule's key, and the tokens over which it is used."""
INSISTED = -1000.0
"""A bias that outweighs any real cost."""


class Way(NamedTuple):
    """An edge, with how much dearer than the best the cheapest derivation through it is."""

    margin: float
    node: Node
    edge: Edge


def fact_of(node: Node, use: Use) -> Fact:
    return use.rule.key, node.start, node.end


def facts_of(choice: Choice) -> set[Fact]:
    return {fact_of(node, use) for node, use in choice.uses()}


class Survey:
    """`bias` steers which derivations count as cheapest. Their `cost` stays the true one."""

    def __init__(self, forest: Forest, bias: Mapping[Fact, float] | None = None) -> None:
        self._forest = forest
        self._bias = bias or {}
        self._inside: dict[Node, float] = {}
        self._best: dict[Node, Choice] = {}
        self._above: dict[Node, tuple[Node, Edge, int]] = {}
        for node in forest.nodes:
            costs = [self._cost(node, edge) for edge in node.edges]
            self._inside[node] = least = min(costs, default=math.inf)
            if least < math.inf:
                self._best[node] = self._choice(node, node.edges[costs.index(least)])

    @property
    def best(self) -> Choice | None:
        return self._best.get(self._forest.root) if self._forest.root else None

    def ways(self) -> Iterator[Way]:
        """Every edge that some derivation uses, from the top down."""
        root = self._forest.root
        if root is None or root not in self._best:
            return
        margins = {root: 0.0}
        for node in reversed(self._forest.nodes):
            for edge in node.edges if node in margins else ():
                margin = margins[node] + self._cost(node, edge) - self._inside[node]
                if margin == math.inf:
                    continue
                for number, tail in enumerate(edge[1]):
                    if margin < margins.get(tail, math.inf):
                        margins[tail] = margin
                        self._above[tail] = (node, edge, number)
                yield Way(margin, node, edge)

    def through(self, way: Way) -> Choice:
        choice = self._choice(way.node, way.edge)
        while choice.node in self._above:
            node, edge, number = self._above[choice.node]
            choice = self._choice(node, edge, number, choice)
        return choice

    def _cost(self, node: Node, edge: Edge) -> float:
        use, tails = edge
        cost = self._forest.cost_of(use)
        if use and self._bias:
            cost += self._bias.get(fact_of(node, use), 0.0)
        for tail in tails:
            cost += self._inside[tail]
        return cost

    def _choice(self, node: Node, edge: Edge, at: int = -1, part: Choice | None = None) -> Choice:
        use, tails = edge
        parts = tuple(part if part and n == at else self._best[t] for n, t in enumerate(tails))
        return Choice(node, use, parts, self._forest.cost_of(use) + sum([p.cost for p in parts]))
