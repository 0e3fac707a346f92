"""Faults that do not stop a pattern grammar from loading."""

from collections.abc import Iterator, Sequence

from twintree.core.diagnostics import Diagnostic, Place, did_you_mean
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN, Pattern


def unknown_categories(patterns: Sequence[Pattern], made: set[str]) -> Iterator[Diagnostic]:
    """`made` are the categories that some pattern or word has."""
    reported = {MARKER}
    for pattern in patterns:
        for name in (symbol for test in pattern.tests for symbol in test.symbols):
            if name[0] != WORD_SIGN and name not in made and name not in reported:
                reported.add(name)
                message = f"Nothing is of the category '{name}'." + did_you_mean(name, made)
                yield Diagnostic(message, pattern.rule.place, "warning")


def unreachable(patterns: Sequence[Pattern], goals: set[str]) -> Iterator[Diagnostic]:
    from networkx import DiGraph, descendants

    graph: DiGraph[str] = DiGraph()
    graph.add_edges_from(("", goal) for goal in goals)
    graph.add_edges_from(
        (pattern.category, name)
        for pattern in patterns
        for t in pattern.tests
        for name in t.symbols
    )
    reached = descendants(graph, "")
    for pattern in patterns:
        if pattern.category not in reached:
            reached.add(pattern.category)
            message = f"No sentence can contain the category '{pattern.category}'."
            yield Diagnostic(message, pattern.rule.place, "warning")


def unproductive(patterns: Sequence[Pattern], given: set[str]) -> Iterator[Diagnostic]:
    """`given` are the categories that come from words. Unknown ones are reported elsewhere."""
    mothers = {pattern.category for pattern in patterns}
    waiting = [pattern for pattern in patterns if pattern.category not in given]
    barren = mothers - given
    while made := {
        pattern.category
        for pattern in waiting
        if all(test.symbols[0] not in barren for test in pattern.tests)
    }:
        barren -= made
        waiting = [pattern for pattern in waiting if pattern.category in barren]
    for pattern in waiting:
        if pattern.category in barren:
            barren.remove(pattern.category)
            message = f"'{pattern.category}' never comes down to words."
            yield Diagnostic(message, pattern.rule.place, "warning")


def duplicates(patterns: Sequence[Pattern]) -> Iterator[Diagnostic]:
    first: dict[str, Place] = {}
    for pattern in patterns:
        earlier = first.setdefault(pattern.rule.key, pattern.rule.place)
        if earlier != pattern.rule.place:
            yield Diagnostic(
                f"This repeats the pattern at {earlier}.", pattern.rule.place, "warning"
            )


def cycles(patterns: Sequence[Pattern]) -> Iterator[Diagnostic]:
    """Cycles that no feature, head or slot can end. A sentence that meets another reports it."""
    from networkx import DiGraph, find_cycle, strongly_connected_components

    empty: set[str] = set()
    while more := {
        pattern.category
        for pattern in patterns
        if pattern.category not in empty and all(t.symbols[0] in empty for t in pattern.tests)
    }:
        empty |= more
    graph: DiGraph[str] = DiGraph()
    for pattern in patterns:
        solid = [test for test in pattern.tests if test.symbols[0] not in empty]
        asks = any(t.need or t.forbid or t.either or t.heads for t in pattern.tests)
        if len(solid) <= 1 and not asks and not pattern.fillings:
            for test in solid or pattern.tests:
                graph.add_edge(pattern.category, test.symbols[0], place=pattern.rule.place)
    for members in sorted(map(sorted, strongly_connected_components(graph))):
        if len(members) > 1 or graph.has_edge(members[0], members[0]):
            arcs = [arc[:2] for arc in find_cycle(graph.subgraph(members), members[0])]
            names = " is built from ".join([*(mother for mother, _ in arcs), arcs[0][0]])
            message = f"A cycle allows endless derivations: {names}."
            yield Diagnostic(message, graph[arcs[0][0]][arcs[0][1]]["place"], "warning")


def unset_features(
    patterns: Sequence[Pattern], settable: int, bits: dict[str, int]
) -> Iterator[Diagnostic]:
    """A feature that is tested and never set is most likely misspelt."""
    for pattern in patterns:
        settable |= pattern.sets
    known = [name for name, bit in bits.items() if bit & settable]
    for pattern in patterns:
        tested = 0
        for test in pattern.tests:
            for mask in (test.need, test.forbid, *test.either):
                tested |= mask
        for name in (name for name, bit in bits.items() if tested and bit & tested & ~settable):
            settable |= bits[name]
            message = f"Nothing sets the feature '{name}'." + did_you_mean(name, known)
            yield Diagnostic(message, pattern.rule.place, "warning")
