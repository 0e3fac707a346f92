"""What a sponsor can reach: its pheno trees, cut off at words and at blocking nodes."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.rules import Use
from twintree.topological.lexicon import Reading
from twintree.topological.pheno_chart import Fields, PhenoEdge
from twintree.topological.structure import Structure


class Placed(NamedTuple):
    """A node of a pheno tree, over words `start` to `end`. A pause has no label."""

    label: str
    start: int
    end: int
    use: Use | None

    def __str__(self) -> str:
        return self.label or "pause"


class Tower(NamedTuple):
    """Fields and regions over the same words, each the only daughter of the one before."""

    cost: float
    placed: tuple[Placed, ...]
    labels: int
    bottom: Fields | Reading


class Skeleton(NamedTuple):
    """`units` end it. `spans` has the bits and labels of its other nodes, where constraints ask."""

    cost: float
    placed: tuple[Placed, ...] = ()
    units: tuple[PhenoEdge, ...] = ()
    spans: tuple[tuple[int, int], ...] = ()


def placing(edge: PhenoEdge, use: Use) -> tuple[Placed, ...]:
    """An edge's node, and the pauses that enclose it."""
    pauses = [Placed("", edge.start, edge.start, pause) for pause in edge.enclosure]
    return Placed(edge.label, edge.start, edge.end, use), *pauses


def bits_of(edge: PhenoEdge) -> int:
    return (1 << edge.end) - (1 << edge.start)


class Skeletons:
    def __init__(self, structure: Structure, budget: Budget) -> None:
        self._structure = structure
        self._budget = budget
        self._towers: dict[PhenoEdge, list[Tower]] = {}

    def towers(self, edge: PhenoEdge) -> list[Tower]:
        """Cheapest first."""
        if edge not in self._towers:
            bit = self._structure.bit.get(edge.label, 0)
            towers = []
            for cost, use, below in edge.ways:
                top = placing(edge, use)
                if isinstance(below, PhenoEdge):
                    towers += [
                        Tower(cost - below.cost + rest, top + placed, labels | bit, bottom)
                        for rest, placed, labels, bottom in self.towers(below)
                    ]
                else:
                    towers.append(Tower(cost, top, bit, below))
                if not self._budget.spend(len(towers) // 64):
                    break
            self._towers[edge] = sorted(towers, key=lambda tower: tower.cost)
        return self._towers[edge]

    def blocks(self, tower: Tower) -> bool:
        """Whether a sponsor above must take this tower's passive edges, and not its parts."""
        return isinstance(tower.bottom, Reading) or bool(tower.labels & self._structure.sponsors)

    def best_first(
        self, fields: Fields, has_edges: Callable[[PhenoEdge], bool], patience: float = math.inf
    ) -> Iterator[Skeleton]:
        """The skeletons whose units all have passive edges, until `patience` steps are spent.

        The pheno chart has the cheapest completion of every part, so this is A* search.
        """
        order = count(0, -1)
        agenda: list[tuple[float, int, Skeleton, tuple[Fields | PhenoEdge, ...]]]
        agenda = [(fields.cost, 0, Skeleton(fields.cost), (fields,))]

        def push(skeleton: Skeleton, open_parts: tuple[Fields | PhenoEdge, ...]) -> None:
            heapq.heappush(agenda, (round(skeleton.cost, 6), next(order), skeleton, open_parts))

        next(order)
        while agenda and patience > 0 and self._budget.spend():
            patience -= 1
            _, _, skeleton, parts = heapq.heappop(agenda)
            if skeleton.units and not has_edges(skeleton.units[0]):
                continue
            if not parts:
                yield skeleton
                continue
            total, placed, units, spans = skeleton
            part, rest = parts[-1], parts[:-1]
            total -= part.cost
            if isinstance(part, Fields):
                for cost, earlier, pause, last in part.ways:
                    paused = (
                        (*placed, Placed("", last.start, last.start, pause)) if pause else placed
                    )
                    push(Skeleton(total + cost, paused, units, spans), (*rest, earlier, last))
                continue
            blocking = math.inf
            for tower in self.towers(part):
                if self.blocks(tower):
                    blocking = min(blocking, tower.cost)
                elif isinstance(tower.bottom, Fields):
                    named = (*spans, (bits_of(part), tower.labels)) if tower.labels else spans
                    opened = Skeleton(total + tower.cost, placed + tower.placed, units, named)
                    push(opened, (*rest, tower.bottom))
            if blocking < math.inf:
                push(Skeleton(total + blocking, placed, (part, *units), spans), rest)
