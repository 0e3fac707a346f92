"""Where a field or region is wanted: what the rest of a sentence would cost if it were there.

These are outside costs, computed from the pheno edges that were found. A wanted field that was not
found, over words that some other edge covers, points at a missing link.
"""

import math

from twintree.topological.pheno_chart import PhenoChart
from twintree.topological.topology import State

_Costs = dict[tuple[State, int], float]
Span = tuple[int, int]


def openings(chart: PhenoChart, start: str) -> dict[Span, dict[str, float]]:
    length, topology = len(chart.readings), chart.topology
    firsts: dict[str, list[State]] = {}
    for state in (state for states in topology.first.values() for state in states):
        firsts.setdefault(state.region, []).append(state)
    held: dict[str, list[tuple[str, float]]] = {}
    for region, holders in topology.holders.items():
        for field, use in holders.items():
            held.setdefault(field, []).append((region, use.cost))
    outside: dict[Span, dict[str, float]] = {(0, length): {start: 0.0}}
    downward = sorted(topology.rank, key=topology.rank.__getitem__, reverse=True)
    for width in range(length, 0, -1):
        for left in range(length - width + 1):
            here = outside.get((left, left + width), {})
            for label in downward if here else ():
                if label in here:
                    ends = chart.marks[left], chart.marks[left + width]
                    here[label] += sum(use.cost for use in topology.enclosure(label, *ends))
                    for region, cost in held.get(label, ()):
                        here[region] = min(here.get(region, math.inf), here[label] + cost)
                    if label in firsts:
                        _open_fields(
                            chart, firsts[label], (left, left + width), here[label], outside
                        )
    return outside


def _open_fields(
    chart: PhenoChart,
    firsts: list[State],
    span: Span,
    cost: float,
    outside: dict[Span, dict[str, float]],
) -> None:
    left, right = span
    before: list[dict[State, float]] = [{} for _ in range(right + 1)]
    before[left] = {state: cost + state.use.cost for state in firsts}
    after: _Costs = {}
    for position in range(left, right):
        for state, so_far in before[position].items():
            for edge in chart.edges[position].get(state.field, ()):
                for following in state.following if edge.end < right else ():
                    known = before[edge.end].get(following, math.inf)
                    before[edge.end][following] = min(
                        known, so_far + edge.cost + _pause(chart, state, following, edge.end)
                    )
            for end in range(position + 1, right + 1):
                if (total := so_far + _rest(chart, state, end, right, after)) < math.inf:
                    labels = outside.setdefault((position, end), {})
                    labels[state.field] = min(labels.get(state.field, math.inf), total)


def _pause(chart: PhenoChart, state: State, following: State, position: int) -> float:
    return chart.cost_of(chart.topology.pause(chart.marks[position], state.field, following.field))


def _rest(chart: PhenoChart, state: State, position: int, right: int, known: _Costs) -> float:
    """The cheapest fields that finish a rule after this one."""
    if position == right:
        return 0.0 if state.final else math.inf
    if (state, position) not in known:
        known[state, position] = min(
            (
                _pause(chart, state, following, position)
                + edge.cost
                + _rest(chart, following, edge.end, right, known)
                for following in state.following
                for edge in chart.edges[position].get(following.field, ())
                if edge.end <= right
            ),
            default=math.inf,
        )
    return known[state, position]
