"""Lazy enumeration of a forest's derivations, cheapest first.

Huang and Chiang, "Better k-best parsing" (2005), algorithm 3, without recursion. Equal costs are
ordered by the order of the edges, so that every run gives the same list.
"""

import heapq
import math
from collections.abc import Callable, Hashable, Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

from twintree.core.diagnostics import OversizedError
from twintree.core.forest import Forest, Node
from twintree.core.rules import Use

_MOST_STEPS = 200_000
"""Parts are shared, so a few empty rules that each use the next twice make a vast tree."""

_Reading = TypeVar("_Reading", bound=Hashable)
_Candidate = tuple[float, int, tuple[int, ...]]
"""A cost, an edge's number, and the rank taken at each of its tails."""


class Choice(NamedTuple):
    """One derivation in a forest: an edge chosen at `node`, and a choice at each of its tails."""

    node: Node
    use: Use | None
    parts: tuple["Choice", ...]
    cost: float

    def daughters(self) -> list["Choice"]:
        """The nearest choices below that use a rule, left to right."""
        found: list[Choice] = []
        stack = list(reversed(self.parts))
        while stack:
            part = stack.pop()
            if part.use is None:
                stack.extend(reversed(part.parts))
            else:
                found.append(part)
        return found

    def uses(self) -> Iterator[tuple[Node, Use]]:
        """Every use of a rule, from the top down."""
        stack = [self]
        while stack:
            choice = stack.pop()
            if choice.use is not None:
                yield choice.node, choice.use
            stack.extend(reversed(choice.parts))


class _Ranking:
    """One node's derivations so far, and the frontier from which the next one comes."""

    __slots__ = ("found", "frontier", "last", "seen", "sizes")

    def __init__(self, frontier: list[_Candidate]) -> None:
        heapq.heapify(frontier)
        self.frontier = frontier
        self.found: list[Choice] = []
        self.sizes: list[int] = []
        self.last: _Candidate | None = None
        self.seen: set[tuple[int, tuple[int, ...]]] = set()

    @property
    def exhausted(self) -> bool:
        return not self.frontier and self.last is None


class _Enumeration:
    def __init__(self, forest: Forest) -> None:
        self._cost_of = forest.cost_of
        self._rankings: dict[Node, _Ranking] = {}

    def choice(self, node: Node, rank: int) -> Choice | None:
        wanted = [(node, rank)]
        while wanted:
            below, below_rank = wanted[-1]
            ranking = self._ranking(below)
            if below_rank < len(ranking.found) or ranking.exhausted:
                wanted.pop()
            else:
                wanted.extend(self._advance(below, ranking))
        found = self._rankings[node].found
        return found[rank] if rank < len(found) else None

    def _ranking(self, node: Node) -> _Ranking:
        ranking = self._rankings.get(node)
        if ranking is None:
            frontier = []
            for number, (use, tails) in enumerate(node.edges):
                cost = self._cost_of(use)
                for tail in tails:
                    cost += tail.cost
                if cost < math.inf:
                    frontier.append((cost, number, (0,) * len(tails)))
            ranking = self._rankings[node] = _Ranking(frontier)
        return ranking

    def _unsettled(self, tails: tuple[Node, ...], ranks: tuple[int, ...]) -> list[tuple[Node, int]]:
        return [
            (tail, rank)
            for tail, rank in zip(tails, ranks, strict=True)
            if rank >= len((ranking := self._ranking(tail)).found) and not ranking.exhausted
        ]

    def _advance(self, node: Node, ranking: _Ranking) -> list[tuple[Node, int]]:
        """Take one step towards the node's next derivation, or say what must be known first."""
        if ranking.last is not None:
            _, number, ranks = ranking.last
            tails = node.edges[number][1]
            if missing := self._unsettled(tails, tuple(rank + 1 for rank in ranks)):
                return missing
            self._push_neighbours(node, ranking, number, ranks)
            ranking.last = None
            return []
        cost, number, ranks = ranking.frontier[0]
        use, tails = node.edges[number]
        if missing := self._unsettled(tails, ranks):
            return missing
        ranking.last = heapq.heappop(ranking.frontier)
        parts = []
        size = 1
        for tail, rank in zip(tails, ranks, strict=True):
            below = self._rankings[tail]
            parts.append(below.found[rank])
            size += below.sizes[rank]
        if size > _MOST_STEPS:
            raise OversizedError(f"A derivation may have at most {_MOST_STEPS:,} steps.")
        ranking.sizes.append(size)
        ranking.found.append(Choice(node, use, tuple(parts), cost))
        return []

    def _push_neighbours(
        self, node: Node, ranking: _Ranking, number: int, ranks: tuple[int, ...]
    ) -> None:
        use, tails = node.edges[number]
        found = [self._rankings[tail].found for tail in tails]
        for moved, rank in enumerate(ranks):
            neighbour = (*ranks[:moved], rank + 1, *ranks[moved + 1 :])
            if rank + 1 < len(found[moved]) and (number, neighbour) not in ranking.seen:
                ranking.seen.add((number, neighbour))
                cost = self._cost_of(use)
                for choices, taken in zip(found, neighbour, strict=True):
                    cost += choices[taken].cost
                heapq.heappush(ranking.frontier, (cost, number, neighbour))


def best_first(forest: Forest, node: Node | None = None) -> Iterator[Choice]:
    """The derivations of the root, or of another of the forest's nodes, cheapest first."""
    top = node or forest.root
    if top is None:
        return
    enumeration = _Enumeration(forest)
    rank = 0
    while (choice := enumeration.choice(top, rank)) is not None:
        yield choice
        rank += 1


def distinct(
    forest: Forest, read: Callable[[Choice], _Reading], patience: int = 200
) -> Iterator[tuple[_Reading, Choice]]:
    """Each different reading (a text, say) with its cheapest derivation.

    Millions of derivations may share a reading, so the search ends after `patience` repeats in a
    row.
    """
    seen: set[_Reading] = set()
    choices = best_first(forest)
    while True:
        for choice in islice(choices, patience):
            reading = read(choice)
            if reading not in seen:
                seen.add(reading)
                yield reading, choice
                break
        else:
            return
