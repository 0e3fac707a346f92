"""Predicts tecto-structure from pheno-structure, one sponsor at a time (sections 4.3 and 4.4).

Penn and Haji-Abdolhosseini, "Topological Parsing" (2003). A field or region under a `matched_by`
constraint sponsors the categories that it names, and blocks access from above: a higher sponsor
gets at its words only through a passive edge that holds its keys. Each forest node here stands for
a pheno subtree together with a tecto subtree, so edges of different pheno trees never mix.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

from twintree.core.forest import Node
from twintree.core.rules import Use
from twintree.topological.lexicon import Reading
from twintree.topological.pheno_chart import Fields, PhenoEdge
from twintree.topological.skeletons import Placed, Skeletons, Tower, bits_of
from twintree.topological.structure import Structure
from twintree.topological.tecto_chart import Passive, Search, TectoChart, rule_use, violation

# At an effort of 1, a sponsor stops at whichever of these limits comes first.
_SKELETON_MARGIN = 2.0
_MOST_SUCCESSES = 4
_MOST_ATTEMPTS = 14
_MOST_STEPS = 600


class Sponsors:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._structure = search.structure
        self._margin = _SKELETON_MARGIN * search.effort
        self._skeletons = Skeletons(search.structure, search.budget)
        self._units: dict[PhenoEdge, list[Node]] = {}
        self._interiors: dict[tuple[Fields, int], dict[Passive, Node]] = {}
        self.complete: list[Node] = []

    def over(self, edge: PhenoEdge) -> list[Node]:
        """The accessible passive edges over all of a field or region's words."""
        return self._edges(edge, self._skeletons.towers(edge))

    def unit(self, edge: PhenoEdge) -> list[Node]:
        """The same, for those of its trees that block."""
        if edge not in self._units:
            blocking = filter(self._skeletons.blocks, self._skeletons.towers(edge))
            self._units[edge] = self._edges(edge, blocking)
        return self._units[edge]

    def blocks(self, edge: PhenoEdge) -> bool:
        """Whether its cheapest tree does."""
        return self._skeletons.blocks(self._skeletons.towers(edge)[0])

    def layout(self, placed: Iterable[Placed]) -> list[Node]:
        nodes = []
        for item in placed:
            bits = (1 << item.end) - (1 << item.start) or 1 << item.start
            nodes.append(self._search.node(item, bits))
            nodes[-1].add(item.use)
        return nodes

    def word(self, item: Passive, reading: Reading, node: Node, *layout: Node) -> None:
        at = item.used.bit_length() - 1
        refined = [Placed("", at, at, Use(rule)) for rule in reading.refinements]
        node.add(reading.use, *layout, *self.layout(refined))

    def _edges(self, edge: PhenoEdge, towers: Iterable[Tower]) -> list[Node]:
        found: dict[Passive, Node] = {}
        bits, limit = bits_of(edge), math.inf

        def node_of(item: Passive, cost: float) -> Node:
            if item not in found:
                found[item] = self._search.node(item, bits)
            found[item].cost = min(found[item].cost, cost)
            return found[item]

        for tower in towers:
            if tower.cost > limit:
                break
            if isinstance(tower.bottom, Reading):
                for item in self._lexical(tower.bottom, bits, tower.labels):
                    node = node_of(item, tower.cost)
                    self.word(item, tower.bottom, node, *self.layout(tower.placed))
                continue
            for item, interior in self._interior(tower.bottom, bits, tower.labels).items():
                node = node_of(item, tower.cost - tower.bottom.cost + interior.cost)
                node.add(None, *self.layout(tower.placed), interior)
                limit = min(limit, tower.cost + self._margin)
        unclosed = list(found)
        for item in unclosed:
            for use, mother in _unary_mothers(self._structure, item._replace(used=1)):
                cost = found[item].cost + self._search.cost_of(use)
                if cost < math.inf:
                    mother = mother._replace(used=bits)
                    if mother not in found:
                        unclosed.append(mother)
                    node_of(mother, cost).add(use, found[item])
        self.complete += found.values()
        return [node for item, node in found.items() if not item.owed]

    def _lexical(self, reading: Reading, bits: int, labels: int) -> Iterator[Passive]:
        structure = self._structure
        inside = labels & structure.covered
        for profile in structure.profiles(reading.name, reading.values):
            if profile.allows(bits, labels, inside):
                frozen = structure.quantified("covered_by", labels) & ~profile.thaws
                owed = structure.quantified("matched_by", labels) & ~profile.keys
                yield Passive(
                    reading.name,
                    profile.values,
                    bits,
                    labels,
                    inside,
                    frozen,
                    owed,
                    structure.signature,
                )

    def _interior(self, fields: Fields, bits: int, labels: int) -> dict[Passive, Node]:
        """The branching tecto nodes over a region of several fields."""
        if (fields, labels) in self._interiors:
            return self._interiors[fields, labels]
        found: dict[Passive, Node] = {}
        self._interiors[fields, labels] = found
        names = self._structure.predicted(labels)
        limit, successes, effort = math.inf, 0, self._search.effort
        skeletons = self._skeletons.best_first(
            fields, lambda edge: bool(self.unit(edge)), _MOST_STEPS * effort**2
        )
        for attempt, skeleton in enumerate(skeletons, 1):
            if skeleton.cost > limit:
                break
            spans = {**dict(skeleton.spans), bits: labels}
            chart = TectoChart(self._search, [self.unit(edge) for edge in skeleton.units], spans)
            tops = chart.parse(names)
            self.complete += [node for node in chart.complete() if node.item.used != bits]
            layout = self.layout(skeleton.placed) if tops else []
            own = sum(self._search.cost_of(placed.use) for placed in skeleton.placed)
            for top in tops:
                if top.item not in found:
                    found[top.item] = self._search.node(top.item, bits)
                node = found[top.item]
                node.add(None, *layout, top)
                node.cost = min(node.cost, own + chart.floor + top.cost)
            if tops:
                successes += 1
                limit = min(limit, skeleton.cost + min(top.cost for top in tops) + self._margin)
            if successes >= _MOST_SUCCESSES * effort or attempt >= _MOST_ATTEMPTS * effort**2:
                break
        return found


@lru_cache(20_000)
def _unary_mothers(structure: Structure, edge: Passive) -> list[tuple[Use, Passive]]:
    """What rules with a single daughter make of a compact edge, wherever it lies."""
    signature = structure.signature
    mothers = []
    for plan, slot in structure.unary.get(edge.name, ()):
        order_cost = violation(slot, edge, ())
        for description in slot.by_name[edge.name] if order_cost < math.inf else ():
            bindings = signature.unify(description, edge.values, plan.rule.bindings)
            values = None if bindings is None else signature.instantiate(plan.rule.mother, bindings)
            for profile in () if values is None else structure.profiles(plan.name, values):
                if profile.allows(edge.used, edge.labels, edge.inside):
                    mother = edge._replace(
                        name=plan.name,
                        values=profile.values,
                        frozen=edge.frozen & ~profile.thaws,
                        owed=edge.owed & ~profile.keys,
                    )
                    use = rule_use(plan, description.cost, order_cost, slot.function)
                    mothers.append((use, mother))
    return mothers
