"""Bottom-up pheno-parsing, from right to left, so that finished edges need no active ones."""

import heapq
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from twintree.core.budget import Budget
from twintree.core.rules import Use
from twintree.core.words import Token
from twintree.topological.lexicon import Reading
from twintree.topological.model import SENTENCE_EDGE, TopologicalGrammar
from twintree.topological.topology import State, Topology

# Fallback rules build almost anything from almost anything, so their dearest edges are dropped.
_CEILING = 9.0
_CEILING_PER_WORD = 0.5


class PhenoEdge:
    """A field or region over words `start` to `end`, with the cost of its cheapest tree.

    Each way to build it has its cost, its rule, and below it one edge, several fields or a word.
    Its cost includes the `enclosure`: what the marks at the edge's two ends are charged.
    """

    __slots__ = ("cost", "enclosure", "end", "label", "start", "ways")

    def __init__(self, label: str, start: int, end: int, enclosure: tuple[Use, ...]) -> None:
        self.label = label
        self.enclosure = enclosure
        self.start = start
        self.end = end
        self.cost = math.inf
        self.ways: list[tuple[float, Use, PhenoEdge | Fields | Reading]] = []


class Fields:
    """The first fields of a region: a way has its cost, the earlier ones, a pause and the last."""

    __slots__ = ("cost", "ways")

    def __init__(self) -> None:
        self.cost = math.inf
        self.ways: list[tuple[float, Fields | PhenoEdge, Use | None, PhenoEdge]] = []


def marks_between(
    grammar: TopologicalGrammar, tokens: Sequence[Token], positions: Sequence[int]
) -> list[frozenset[str]]:
    """The classes of the punctuation before each word, and after the last."""
    classes = grammar.mark_classes
    marks = [
        frozenset(
            name for token in tokens[left + 1 : right] for name in classes.get(token.norm, ())
        )
        for left, right in pairwise([-1, *positions, len(tokens)])
    ]
    for at in (0, -1):
        marks[at] |= {SENTENCE_EDGE}
    return marks


class PhenoChart:
    """`marks[i]` are the classes of the punctuation before word `i`."""

    def __init__(
        self,
        topology: Topology,
        readings: Sequence[Sequence[Reading]],
        marks: Sequence[frozenset[str]],
        weights: Mapping[str, float],
    ) -> None:
        self.topology = topology
        self.readings = readings
        self.marks = marks
        self._weights = weights
        self.edges: list[dict[str, list[PhenoEdge]]] = [{} for _ in range(len(readings) + 1)]
        """By start and label, shortest first."""

    def cost_of(self, use: Use | None) -> float:
        if use is None:
            return 0.0
        return use.cost + self._weights.get(use.rule.key, 0.0) if self._weights else use.cost

    def spanning(self, label: str) -> PhenoEdge | None:
        edges = self.edges[0].get(label)
        return edges[-1] if edges and edges[-1].end == len(self.readings) else None

    def fill(self, budget: Budget) -> None:
        length = len(self.readings)
        for start in reversed(range(length)):
            rows: dict[int, dict[State, Fields]] = {start + 1: {}}
            for end in range(start + 1, length + 1):
                if end in rows and not budget.spend(self._span(start, end, rows)):
                    return

    def _span(self, start: int, end: int, rows: dict[int, dict[State, Fields]]) -> int:
        found: dict[str, PhenoEdge] = {}
        ranked: list[tuple[int, str]] = []
        topology, cost_of = self.topology, self.cost_of
        barred = topology.barred(self.marks[start])
        ceiling = _CEILING + _CEILING_PER_WORD * (end - start) if topology.fallback else math.inf

        def add(label: str, use: Use, cost: float, below: PhenoEdge | Fields | Reading) -> None:
            if label in barred:
                return
            cost += cost_of(use)
            enclosure: tuple[Use, ...] = ()
            if label in topology.enclosed:
                enclosure = topology.enclosure(label, self.marks[start], self.marks[end])
                cost += sum(map(cost_of, enclosure))
            if cost < ceiling:
                edge = found.get(label)
                if edge is None:
                    edge = found[label] = PhenoEdge(label, start, end, enclosure)
                    heapq.heappush(ranked, (topology.rank[label], label))
                edge.ways.append((cost, use, below))
                if cost < edge.cost:
                    edge.cost = cost

        row = rows.pop(end)
        begun: list[tuple[State, Fields | PhenoEdge]]
        begun = [(state, fields) for state, fields in row.items() if fields.cost < ceiling]
        for state, fields in begun:
            if state.final:
                add(state.region, state.use, fields.cost, fields)
        if end == start + 1:
            for reading in self.readings[start]:
                if reading.fallback and not topology.fallback:
                    continue
                for label, use in topology.fields_of(reading.name, reading.values).items():
                    add(label, use, cost_of(reading.use), reading)
        while ranked:
            edge = found[heapq.heappop(ranked)[1]]
            self.edges[start].setdefault(edge.label, []).append(edge)
            for label, use in topology.holders.get(edge.label, {}).items():
                add(label, use, edge.cost, edge)
            for state in topology.first.get(edge.label, ()):
                begun.append((state, edge))
                if state.final:
                    add(state.region, state.use, edge.cost, edge)
        self._extend(begun, end, rows)
        return len(found) + sum([len(fields.ways) for fields in row.values()])

    def _extend(
        self,
        begun: list[tuple[State, Fields | PhenoEdge]],
        end: int,
        rows: dict[int, dict[State, Fields]],
    ) -> None:
        ahead = self.edges[end]
        for state, earlier in begun:
            for after in state.following:
                edges = ahead.get(after.field)
                if edges is None:
                    continue
                pause = self.topology.pause(self.marks[end], state.field, after.field)
                base = earlier.cost if pause is None else earlier.cost + self.cost_of(pause)
                if base == math.inf:
                    continue
                for edge in edges:
                    row = rows.get(edge.end)
                    if row is None:
                        row = rows[edge.end] = {}
                    fields = row.get(after)
                    if fields is None:
                        fields = row[after] = Fields()
                    cost = base + edge.cost
                    fields.ways.append((cost, earlier, pause, edge))
                    if cost < fields.cost:
                        fields.cost = cost
