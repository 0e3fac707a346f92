"""The pheno chart as forest nodes, for those who browse it. Parsing does not need them."""

from collections.abc import Sequence

from twintree.core.forest import Node
from twintree.topological.lexicon import Reading
from twintree.topological.pheno_chart import Fields, PhenoChart, PhenoEdge


def pheno_nodes(chart: PhenoChart, positions: Sequence[int]) -> list[Node]:
    edges = [edge for by_label in chart.edges for found in by_label.values() for edge in found]
    nodes: dict[PhenoEdge | Fields, Node] = {}
    unfilled: list[Fields] = []

    def node_of(part: PhenoEdge | Fields | Reading, above: Node) -> Node:
        if isinstance(part, Reading):
            word = Node(part.name, above.start, above.end)
            word.add(part.use)
            word.cost = part.use.cost
            return word
        if part not in nodes and isinstance(part, Fields):
            last = part.ways[0][3]
            nodes[part] = Node(f"fields up to {last.label}", above.start, nodes[last].end)
            nodes[part].cost = part.cost
            unfilled.append(part)
        return nodes[part]

    for edge in edges:
        start, end = positions[edge.start], positions[edge.end - 1] + 1
        nodes[edge] = Node(f"{edge.label} (pheno)", start, end)
        nodes[edge].cost = edge.cost
    for edge in edges:
        for _, use, below in edge.ways:
            nodes[edge].add(use, node_of(below, nodes[edge]))
    for fields in unfilled:
        for _, earlier, pause, last in fields.ways:
            nodes[fields].add(pause, node_of(earlier, nodes[fields]), nodes[last])
    return [nodes[edge] for edge in edges]
