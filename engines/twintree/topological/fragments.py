"""The fallback: the cheapest pheno trees that cover the words, with what tecto trees they have."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from twintree.core.forest import Node
from twintree.core.rules import Use
from twintree.topological.lexicon import Reading
from twintree.topological.model import Costed
from twintree.topological.pheno_chart import Fields, PhenoChart, PhenoEdge
from twintree.topological.skeletons import Placed
from twintree.topological.sponsors import Sponsors
from twintree.topological.tecto_chart import Passive, Search
from twintree.topological.topology import use_of

_STRAY_WORD_COST = 20.0
_MOST_EXTRA_COST = 6.0


class Stray(NamedTuple):
    """A word with no category."""

    position: int

    def __str__(self) -> str:
        return "unknown word"


class _Piece(NamedTuple):
    start: int
    edge: PhenoEdge | None
    uses: tuple[Use | None, ...] = ()


def fragments(
    chart: PhenoChart, allowed: Mapping[str, Costed], search: Search, sponsors: Sponsors
) -> list[Node]:
    """The parts of one derivation: pheno nodes and tecto trees."""
    parts: list[Node] = []
    for start, edge, uses in _cover(chart, allowed):
        parts += sponsors.layout(Placed("", start, start, use) for use in uses if use)
        if edge is not None:
            parts += _salvage(edge, search, sponsors)
        else:
            usable = (r for r in chart.readings[start] if chart.cost_of(r.use) < math.inf)
            parts.append(_word(next(usable, None), start, search, sponsors))
    return parts


def _cover(chart: PhenoChart, allowed: Mapping[str, Costed]) -> list[_Piece]:
    length = len(chart.readings)
    best = [(0.0, _Piece(0, None))] + [(math.inf, _Piece(0, None))] * length
    for start in range(length):
        options = [(start + 1, _STRAY_WORD_COST, _Piece(start, None))]
        for label, (rule, cost) in allowed.items():
            pause = chart.topology.pause(chart.marks[start], "", label) if start else None
            uses = use_of(rule, cost, "fragment"), pause
            for edge in chart.edges[start].get(label, ()):
                total = edge.cost + sum(map(chart.cost_of, uses))
                options.append((edge.end, total, _Piece(start, edge, uses)))
        for end, cost, piece in options:
            if best[start][0] + cost < best[end][0]:
                best[end] = best[start][0] + cost, piece
    pieces = []
    while length:
        pieces.append(best[length][1])
        length = pieces[-1].start
    return pieces[::-1]


def _salvage(top: PhenoEdge, search: Search, sponsors: Sponsors) -> list[Node]:
    """Follows the cheapest pheno tree down to the largest parts that have a tecto tree."""
    parts = []
    stack: list[tuple[PhenoEdge | Fields, bool]] = [(top, True)]
    while stack:
        part, is_widest = stack.pop()
        if isinstance(part, Fields):
            _, earlier, pause, last = min(part.ways, key=lambda way: way[0])
            parts += sponsors.layout([Placed("", last.start, last.start, pause)] if pause else [])
            stack += [(last, True), (earlier, True)]
            continue
        found = sponsors.unit(part) if is_widest and not search.budget.stopped else []
        best = min(found, key=lambda node: node.cost, default=None)
        if best is not None and best.cost <= part.cost + _MOST_EXTRA_COST:
            parts.append(best)
            continue
        _, use, below = min(part.ways, key=lambda way: way[0])
        parts += sponsors.layout([Placed(part.label, part.start, part.end, use)])
        if isinstance(below, Reading):
            parts.append(_word(below, part.start, search, sponsors))
        else:
            stack.append((below, False))
    return parts


def _word(reading: Reading | None, position: int, search: Search, sponsors: Sponsors) -> Node:
    bits = 1 << position
    if reading is None:
        node = search.node(Stray(position), bits)
        node.add(None)
        return node
    item = Passive(reading.name, reading.values, bits, 0, 0, 0, 0, search.structure.signature)
    node = search.node(item, bits)
    sponsors.word(item, reading, node)
    return node
