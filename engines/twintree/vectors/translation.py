"""Joins source parses to their target forests, through the vector derivation trees they share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from twintree.core.forest import Node
from twintree.vectors.chart import Attachments, Chart, Complete, Search
from twintree.vectors.instances import Instance


class Synchronised(NamedTuple):
    """The item of a node whose two tails are a source forest and a target forest."""

    head: Instance
    instances: tuple[Instance, ...]
    tree: Attachments

    def __str__(self) -> str:
        return f"both sides of '{self.head}'"


def translations(
    source: Chart, parses: Sequence[Node], category: str | None, search: Search
) -> Iterator[Node]:
    """For each parse, a node that pairs it with all its targets of `category`, or of any."""
    targets: dict[Synchronised, list[Node]] = {}
    for parse in parses:
        item: Complete = parse.item
        instances = source.whole_instances(item.used)
        if instances is None or not _is_tree(item.attachments):
            continue
        shared = Synchronised(item.head, tuple(instances), item.attachments)
        if shared not in targets:
            targets[shared] = _targets(shared, category, search)
        pair = Node(shared, parse.start, parse.end)
        for target in targets[shared]:
            if _acyclic(item.nesting | target.item.nesting):
                pair.add(None, parse, target)
        if pair.edges:
            yield pair


def _targets(shared: Synchronised, category: str | None, search: Search) -> list[Node]:
    chart = Chart(shared.instances, search, tree=shared.tree)
    everything = (1 << len(chart.occurrences)) - 1
    return [
        node
        for item, node in chart.complete.items()
        if item.used == everything
        and item.head is shared.head
        and category in (None, item.category)
    ]


def _is_tree(attachments: Attachments) -> bool:
    return _acyclic(frozenset((parent, child) for parent, _, child in attachments))


def _acyclic(pairs: frozenset[tuple[int, int]]) -> bool:
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for upper, lower in pairs:
        sorter.add(lower, upper)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def pieces(source: Chart, length: int, search: Search) -> list[Node | int]:
    """The fewest translatable stretches that cover the words; a number is a word left over."""
    spans: dict[tuple[int, int], list[Node]] = {}
    for node in source.complete.values():
        spans.setdefault((node.start, node.end), []).append(node)
    narrow = replace(search, narrow=True)
    best: list[tuple[tuple[int, int], list[Node | int]]] = [((0, 0), [])]
    for end in range(1, length + 1):
        (left_over, count), before = best[-1]
        best.append(((left_over + 1, count + 1), [*before, end - 1]))
        for start in range(end):
            (left_over, count), before = best[start]
            if (start, end) in spans and (left_over, count + 1) < best[end][0]:
                found = list(translations(source, spans[start, end], None, narrow))
                if found:
                    best[end] = (left_over, count + 1), [*before, gather("piece", found)]
    return best[-1][1]


def gather(name: str, nodes: Sequence[Node]) -> Node:
    top = Node(name, min(node.start for node in nodes), max(node.end for node in nodes))
    top.edges = [(None, (node,)) for node in nodes]
    return top
