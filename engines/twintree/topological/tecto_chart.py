"""Top-down tecto-parsing over bit vectors, within one sponsor (sections 4.1 to 4.3).

The paper's parser could not use recursive rules. Here each prediction is tabled, as in Earley's
algorithm: a repeated one only waits for the edges that the first one finds.
"""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from operator import or_
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.forest import Node
from twintree.core.rules import Use
from twintree.topological.categories import Bindings, Signature
from twintree.topological.structure import Plan, Slot, Structure, is_compact

_MARGIN = 3.0


class Passive(NamedTuple):
    """A category found over the words of `used`.

    `labels` are the fields and regions with exactly that yield, and `inside` those within it.
    `frozen` are the `covered_by` constraints on them that still wait for an ancestor. `owed` are
    the `matched_by` constraints whose keys are missing; until it has all, the edge is inaccessible.
    """

    name: str
    values: int
    used: int
    labels: int
    inside: int
    frozen: int
    owed: int
    signature: Signature

    def __str__(self) -> str:
        features = self.signature.show(self.values)
        gaps = "" if is_compact(self.used) else ", with gaps"
        return self.name + (f"[{features}]" if features else "") + gaps


@dataclass(eq=False, slots=True)
class Prediction:
    """A category is sought that uses only the words of `can`, and all those of `required`."""

    can: int
    required: int
    waiting: list[tuple["Active", Node | None, Slot]] = field(default_factory=list)
    found: dict[Passive, Node] = field(default_factory=dict)
    announced: list[Node] = field(default_factory=list)


class Active(NamedTuple):
    """A rule whose daughters are found up to `slot`. `reached` are the open spans within them."""

    prediction: Prediction
    plan: Plan
    slot: Slot | None
    bindings: Bindings
    used: int = 0
    yields: tuple[tuple[int, int], ...] = ()
    inside: int = 0
    frozen: int = 0
    reached: int = 0
    last: int = 0
    is_lone_unit: bool = False
    choice_cost: float = 0.0
    order_cost: float = 0.0

    def __str__(self) -> str:
        names = [slot.function or "/".join(slot.by_name) for slot in self.plan.slots]
        dot = self.slot.number + 1 if self.slot else 0
        return " ".join([self.plan.name, "→", *names[:dot], "•", *names[dot:]])


@dataclass(frozen=True)
class Search:
    """What the charts of one sentence share. `effort` scales all limits on the search."""

    structure: Structure
    budget: Budget
    cost_of: Callable[[Use | None], float]
    positions: Sequence[int]
    effort: float = math.inf

    def node(self, item: object, bits: int) -> Node:
        first, last = (bits & -bits).bit_length() - 1, bits.bit_length() - 1
        return Node(item, self.positions[first], self.positions[last] + 1)


def rule_use(plan: Plan, choice: float, order: float, function: str = "") -> Use:
    terms = (("rule", plan.rule.cost + choice), ("order", order))
    return Use(plan.rule.rule, tuple([term for term in terms if term[1]]), function)


def violation(slot: Slot, edge: Passive, yields: tuple[tuple[int, int], ...]) -> float:
    """What the indexed constraints charge for this daughter, after those of `yields`."""
    cost = 0.0
    for (kind, first, second, _, price), labels in slot.constraints:
        if kind in ("<", "<<"):
            other = sum(
                [bits for at, bits in yields if at in (first, second) and at != slot.number]
            )
            left, right = (edge.used, other) if first == slot.number else (other, edge.used)
            distance = (right & -right).bit_length() - left.bit_length()
            met = not other or distance == 1 or (distance > 1 and kind == "<")
        elif kind == "compact":
            met = is_compact(edge.used)
        elif kind == "matched_by":
            met = not edge.labels & labels
        else:
            met = bool((edge.labels if kind == "matches" else edge.inside) & labels)
        cost += 0.0 if met else price
    return cost


class TectoChart:
    """Joins `units`, the passive edges of each word or blocking node that the sponsor can reach.

    `spans` gives the labels of the other accessible fields and regions, and the sponsor's own.
    Within the chart, a node's cost is its excess over the cheapest edges of its units.
    """

    def __init__(
        self, search: Search, units: Sequence[Sequence[Node]], spans: Mapping[int, int]
    ) -> None:
        self._search = search
        self._structure = search.structure
        self._whole = sum(edges[0].item.used for edges in units)
        self._spans = spans
        self._units: dict[str, list[tuple[Node, float]]] = {}
        self._unit_words: dict[str, int] = {}
        self.floor = 0.0
        for edges in units:
            least = min(node.cost for node in edges)
            self.floor += least
            for node in edges:
                name = node.item.name
                self._units.setdefault(name, []).append((node, node.cost - least))
                self._unit_words[name] = self._unit_words.get(name, 0) | node.item.used
        labels = 0
        for bits, named in spans.items():
            labels |= named if bits != self._whole else 0
        self._prospects = self._structure.prospects(frozenset(self._units), labels)
        self._words_below = {
            name: reduce(or_, [self._unit_words.get(one, 0) for one in held], 0)
            for name, held in self._prospects.holds.items()
        }
        """The words that a category built in this chart could use."""
        self._reach = self._unit_words | {
            name: bits | self._unit_words.get(name, 0) for name, bits in self._words_below.items()
        }
        self._words_from: dict[Plan, list[int]] = {}
        self._predictions: dict[tuple[str, int, int], Prediction] = {}
        self._actives: dict[Active, Node] = {}
        self._agenda: list[tuple[float, int, Node, Prediction | None]] = []
        self._order = count()

    def complete(self) -> list[Node]:
        return [node for found in self._predictions.values() for node in found.announced]

    def parse(self, names: Sequence[str]) -> list[Node]:
        """The edges of these categories that use every word, with two daughters or more."""
        goals = [self._predict(name, self._whole, self._whole) for name in names]
        limit = math.inf
        done: set[Node] = set()
        while self._agenda:
            cost, _, node, prediction = heapq.heappop(self._agenda)
            if cost > limit or not self._search.budget.spend():
                break
            if node in done:
                continue
            done.add(node)
            if prediction is None:
                self._finish(node.item, node)
                self._seek(node.item, node)
                continue
            prediction.announced.append(node)
            if prediction in goals:
                limit = min(limit, cost + _MARGIN * self._search.effort)
            for active, before, slot in prediction.waiting:
                self._attach(active, before, slot, node, None)
        return [node for goal in goals for node in goal.announced]

    def _usable(self, plan: Plan) -> list[int]:
        """For each daughter, the words that it and the later ones could use."""
        if plan not in self._words_from:
            usable = [0]
            for slot in reversed(plan.slots):
                bits = usable[0]
                for name in slot.by_name.keys() & self._reach.keys():
                    bits |= self._reach[name]
                usable.insert(0, bits)
            self._words_from[plan] = usable
        return self._words_from[plan]

    def _predict(self, name: str, can: int, required: int) -> Prediction:
        prediction = self._predictions.get((name, can, required))
        if prediction is None:
            prediction = self._predictions[name, can, required] = Prediction(can, required)
            for plan in self._prospects.plans.get(name, ()):
                self._seek(Active(prediction, plan, None, plan.rule.bindings), None)
        return prediction

    def _seek(self, active: Active, node: Node | None) -> None:
        prediction, plan, done, _, used = active[:5]
        can, required = prediction.can & ~used, prediction.required & ~used
        if plan.rule.ordered:
            can &= -1 << used.bit_length()
        if not can:
            return
        usable = self._usable(plan)
        for number in plan.first if done is None else done.following:
            if required & ~usable[number]:
                break
            slot = plan.slots[number]
            for name in slot.by_name:
                for unit, excess in self._units.get(name, ()):
                    if unit.item.used & can:
                        self._attach(active, node, slot, unit, excess)
                if name in self._prospects.inner:
                    allowed = can & self._words_below[name]
                    # Only the last daughter is obliged to use up what is still required.
                    needed = required if slot.is_last and not slot.repeats else 0
                    if allowed & allowed - 1 and not needed & ~allowed:
                        below = self._predict(name, allowed, needed)
                        below.waiting.append((active, node, slot))
                        for found in below.announced:
                            self._attach(active, node, slot, found, None)

    def _attach(
        self, active: Active, before: Node | None, slot: Slot, daughter: Node, excess: float | None
    ) -> None:
        """`excess` is given for a unit's edge, and None for one of this chart."""
        edge: Passive = daughter.item
        bits, plan = edge.used, active.plan
        fitting = self._structure.fitting(plan, slot, edge.name, edge.values)
        if not fitting:
            return
        lowest, used = bits & -bits, active.used | bits
        missing = active.prediction.required & ~used
        if bits == self._whole or missing & ~self._usable(plan)[slot.number + (not slot.repeats)]:
            return
        if (plan.rule.ordered or slot.is_last) and missing & lowest - 1:
            return
        if plan.rule.ordered:
            if not is_compact(used) or not is_compact(bits):
                return
        elif slot is active.slot and lowest < active.last:
            return
        order_cost = violation(slot, edge, active.yields) if slot.constraints else 0.0
        if order_cost == math.inf:
            return
        reached = active.reached
        if excess is None:
            reached |= sum(1 << at for at, span in enumerate(self._spans) if not span & ~bits)
        cost = order_cost + (daughter.cost if excess is None else excess)
        cost += 0.0 if before is None else before.cost
        for description in fitting:
            bindings = self._structure.signature.unify(description, edge.values, active.bindings)
            if bindings is None:
                continue
            item = Active(
                active.prediction,
                plan,
                slot,
                bindings,
                used,
                (*active.yields, (slot.number, bits)) if slot.remembered else active.yields,
                active.inside | edge.inside,
                active.frozen | edge.frozen,
                reached,
                lowest if slot.repeats else 0,
                before is None and excess is not None,
                active.choice_cost + description.cost,
                active.order_cost + order_cost,
            )
            node = self._actives.get(item)
            if node is None:
                node = self._actives[item] = self._search.node(item, used)
            node.edges.append((None, (daughter,) if before is None else (before, daughter)))
            self._offer(node, cost + description.cost, None)

    def _offer(self, node: Node, cost: float, prediction: Prediction | None) -> None:
        if cost < node.cost:
            node.cost = cost
            heapq.heappush(self._agenda, (cost, next(self._order), node, prediction))

    def _finish(self, active: Active, node: Node) -> None:
        prediction, plan, slot, bindings, used = active[:5]
        assert slot is not None
        if not slot.may_end or active.is_lone_unit or prediction.required & ~used:
            return
        structure = self._structure
        values = structure.signature.instantiate(plan.rule.mother, bindings)
        if values is None:
            return
        assembled = 0
        for at, (span, named) in enumerate(self._spans.items()):
            if not span & ~used and not active.reached >> at & 1:
                assembled |= named
        order_cost = active.order_cost
        for constraint, named in plan.at_the_end:
            if assembled & named if named else not is_compact(used):
                order_cost += constraint.cost
        if order_cost == math.inf:
            return
        labels, inside = self._spans.get(used, 0), active.inside | assembled & structure.covered
        frozen = active.frozen | structure.quantified("covered_by", assembled)
        use = rule_use(plan, active.choice_cost, order_cost)
        cost = node.cost - active.choice_cost - active.order_cost + self._search.cost_of(use)
        for profile in structure.profiles(plan.name, values):
            if cost < math.inf and profile.allows(used, labels, inside):
                owed = structure.quantified("matched_by", labels) & ~profile.keys
                left = frozen & ~profile.thaws
                edge = Passive(
                    plan.name, profile.values, used, labels, inside, left, owed, structure.signature
                )
                mother = prediction.found.get(edge)
                if mother is None:
                    mother = prediction.found[edge] = self._search.node(edge, used)
                mother.add(use, node)
                self._offer(mother, cost, prediction)
