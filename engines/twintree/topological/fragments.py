"""The fallback: the cheapest pheno trees that cover the words, with what tecto trees they have."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from twintree.core.forest import Node
from twintree.core.rules import Use
from twintree.topological.lexicon import Reading
from twintree.topological.model import Costed
from twintree.topological.pheno_chart import Fields, PhenoChart, PhenoEdge
from twintree.topological.skeletons import Placed, placing
from twintree.topological.sponsors import Sponsors
from twintree.topological.tecto_chart import Passive, Search
from twintree.topological.topology import use_of

_STRAY_WORD_COST = 20.0
_MOST_EXTRA_COST = 6.0
"""What a tecto tree may cost beyond the cheapest pheno tree and one for each word."""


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


@dataclass
class _Part:
    """A node of the cheapest pheno tree. It is `sound` while nothing below it has failed."""

    edge: PhenoEdge
    mother: "_Part | None"
    placed: list[Placed] = field(default_factory=list)
    reading: Reading | None = None
    tecto: Node | None = None
    sound: bool = True
    is_covered: bool = False


def _cheapest_tree(top: PhenoEdge) -> list[_Part]:
    """One part for each span, mothers first."""
    parts = [_Part(top, None)]
    for part in parts:
        below: PhenoEdge | Fields | Reading = part.edge
        while isinstance(below, PhenoEdge):
            edge = below
            _, use, below = min(edge.ways, key=lambda way: way[0])
            part.placed += placing(edge, use)
        if isinstance(below, Reading):
            part.reading = below
            continue
        earlier: Fields | PhenoEdge = below
        while isinstance(earlier, Fields):
            _, earlier, pause, last = min(earlier.ways, key=lambda way: way[0])
            part.placed += [Placed("", last.start, last.start, pause)] if pause else []
            parts.append(_Part(last, part))
        parts.append(_Part(earlier, part))
    return parts


def _salvage(top: PhenoEdge, search: Search, sponsors: Sponsors) -> list[Node]:
    """The largest tecto trees within a piece. Small parts go first, so no work is spent in vain.

    The whole piece is tried in any case, since another of its pheno trees may avoid the fault.
    """
    parts = _cheapest_tree(top)
    for part in reversed(parts):
        is_top = part.mother is None
        if not search.budget.stopped and (is_top or (part.sound and sponsors.blocks(part.edge))):
            edges = sponsors.over(part.edge) if is_top else sponsors.unit(part.edge)
            limit = part.edge.cost + _MOST_EXTRA_COST + part.edge.end - part.edge.start
            found = [node for node in edges if node.cost <= limit]
            part.tecto = min(found, key=lambda node: node.cost, default=None)
            part.sound = part.tecto is not None
        if part.mother is not None and not part.sound:
            part.mother.sound = False
    nodes = []
    for part in parts:
        if part.mother is not None and (part.mother.is_covered or part.mother.tecto is not None):
            part.is_covered = True
        elif part.tecto is not None:
            nodes.append(part.tecto)
        else:
            nodes += sponsors.layout(part.placed)
            if part.reading is not None:
                nodes.append(_word(part.reading, part.edge.start, search, sponsors))
    return nodes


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
