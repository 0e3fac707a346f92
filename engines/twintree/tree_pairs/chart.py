"""The chart parser for isomorphic synchronous TAG.

Harbusch and Poller, "Structural Translation with Synchronous Tree Adjoining Grammars in VERBMOBIL",
parse with the context-free kernel and then eliminate complete trees. This parser finds the same
derivations in one bottom-up pass over items [state, start, end, gap], in O(n^6) time. It checks the
target side's categories, constraints and features at each substitution and adjunction. A foot is
only tried over a span at which some node waits for an adjunction.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.forest import Node
from twintree.tree_pairs.compiled import Category, Compiled, State
from twintree.tree_pairs.features import CLASH, Unifier
from twintree.tree_pairs.model import SOURCE

Gap = tuple[int, int] | None
"""The span below the foot."""
_Spot = tuple[str, int, int]
_USED = ((0, frozenset({"used"})),)
_EDGES_PER_ITEM = 4


class Part(NamedTuple):
    """A recognised part of a pair's source tree."""

    state: State
    start: int
    end: int
    gap: Gap
    bindings: int

    def __str__(self) -> str:
        state = self.state
        label = state.pair.trees[SOURCE][state.index].label
        what = {"words": " ".join(state.keys), "foot": label + "*", "sequence": f"part of {label}"}
        if state.kind in ("substitution", "adjunction"):
            label += ("!" if state.kind == "substitution" else "@") + state.site.name
        return f"{what.get(state.kind, label)} in {state.pair.pair.name}"


class Whole(NamedTuple):
    """Complete pairs that no host can tell apart. `bindings` are those of their root and foot."""

    category: Category
    start: int
    end: int
    gap: Gap
    bindings: int

    def __str__(self) -> str:
        source, target, auxiliary, _ = self.category
        text = source if source == target else f"{source} = {target}"
        return f"{text} around {source}*" if auxiliary else text


class Chart:
    """Positions count `keys`, the tokens that the grammar does not ignore.

    `places` gives each key's index among all tokens. `dynamic` lets dynamic links be used.
    """

    def __init__(
        self,
        keys: Sequence[str],
        places: Sequence[int],
        pairs: Iterable[Compiled],
        unifier: Unifier,
        dynamic: bool = False,
    ) -> None:
        self.wholes: dict[Whole, Node] = {}
        self._keys = tuple(keys)
        self._ends = [places[0] if places else 0, *(place + 1 for place in places)]
        self._starts = [*places, self._ends[-1]]
        self._unifier = unifier
        self._used = unifier.number(_USED)
        self._dynamic = dynamic
        self._parts: dict[tuple[State, int, int, Gap, int], Node] = {}
        self._agenda: list[Node] = []
        self._done = 0
        self._edges = 0
        self._meeting: dict[tuple[State, int], list[Node]] = defaultdict(list)
        self._hosts: dict[_Spot, list[Node]] = {}
        self._auxiliaries: dict[_Spot, list[Node]] = defaultdict(list)
        self._slots: dict[str, list[State]] = defaultdict(list)
        self._feet: dict[str, list[State]] = defaultdict(list)
        self._positions: dict[str, list[int]] = defaultdict(list)
        for position, key in enumerate(keys):
            self._positions[key].append(position)
        for pair in pairs:
            self._activate(pair)

    def fill(self, budget: Budget) -> None:
        agenda = self._agenda
        while self._done < len(agenda) and budget.spend(1 + self._edges // _EDGES_PER_ITEM):
            node = agenda[self._done]
            self._done += 1
            self._edges = 0
            if type(node.item) is Whole:
                self._attach(node)
            elif (mother := node.item.state.mother) is None:
                self._complete(node)
            elif mother.kind == "sequence":
                self._extend(node, mother)
            else:
                self._host(node, mother)

    def allow_empty_feet(self) -> None:
        """Let auxiliary trees be found with nothing to adjoin to, for use as fragments."""
        for label in self._feet:
            for position in range(len(self._keys) + 1):
                self._open((label, position, position))

    def _activate(self, pair: Compiled) -> None:
        found = [
            [
                start
                for start in self._positions.get(state.keys[0], ())
                if self._keys[start : start + len(state.keys)] == state.keys
            ]
            if state.keys
            else range(len(self._keys) + 1)
            for state in pair.leaves
        ]
        if pair.bindings == CLASH or not all(found):
            return
        for state, starts in zip(pair.leaves, found, strict=True):
            if state.kind == "substitution":
                self._slots[state.site.label].append(state)
            elif state.kind == "foot":
                self._feet[pair.category.source].append(state)
            else:
                for start in starts:
                    self._add(state, start, start + len(state.keys), None, pair.bindings, ())

    def _add(
        self, state: State, start: int, end: int, gap: Gap, bindings: int, tails: tuple[Node, ...]
    ) -> None:
        if bindings == CLASH:
            return
        key = (state, start, end, gap, bindings)
        node = self._parts.get(key)
        if node is None:
            node = self._parts[key] = self._enter(Part._make(key))
        node.edges.append((None, tails))
        self._edges += 1

    def _enter(self, item: Part | Whole) -> Node:
        first = self._starts[item.start]
        node = Node(item, first, self._ends[item.end] if item.end > item.start else first)
        self._agenda.append(node)
        return node

    def _extend(self, node: Node, mother: State) -> None:
        state, start, end, gap, bindings = node.item
        joint = end if state.first else start
        self._meeting[state, joint].append(node)
        for other in self._meeting.get((state.sister, joint), ()):
            _, other_start, other_end, other_gap, theirs = other.item
            merged = bindings
            if theirs != bindings:
                merged = self._unifier.unify(bindings, state.pair.variables, theirs)
            if state.first:
                self._add(mother, start, other_end, gap or other_gap, merged, (node, other))
            else:
                self._add(mother, other_start, end, gap or other_gap, merged, (other, node))

    def _host(self, node: Node, mother: State) -> None:
        _, start, end, gap, bindings = node.item
        site = mother.site
        if not site.obligatory:
            unadjoined = self._unifier.unify(bindings, site.variables, site.unused)
            self._add(mother, start, end, gap, unadjoined, (node,))
        if site.label in self._feet:
            spot = (site.label, start, end)
            self._open(spot).append(node)
            for auxiliary in self._auxiliaries.get(spot, ()):
                self._adjoin(node, auxiliary)

    def _open(self, spot: _Spot) -> list[Node]:
        if spot not in self._hosts:
            self._hosts[spot] = []
            label, start, end = spot
            for foot in self._feet[label]:
                self._add(foot, start, end, (start, end), foot.pair.bindings, ())
        return self._hosts[spot]

    def _complete(self, node: Node) -> None:
        state, start, end, gap, bindings = node.item
        pair = state.pair
        for flags in pair.obligations:
            values = self._unifier.bindings[bindings]
            if all(values[flag][1] is None for flag in flags):
                return
        item = Whole(pair.category, start, end, gap, self._unifier.project(bindings, pair.face))
        whole = self.wholes.get(item)
        if whole is None:
            whole = self.wholes[item] = self._enter(item)
        whole.add(pair.use, node, *anchor_nodes(pair, whole))

    def _attach(self, whole: Node) -> None:
        category, start, end, gap, face = whole.item
        if gap is not None:
            spot = (category.source, *gap)
            self._auxiliaries[spot].append(whole)
            for host in self._hosts[spot]:
                self._adjoin(host, whole)
            return
        for state in self._slots.get(category.source, ()):
            site = state.site
            if site.accepts(category) and (site.target or self._dynamic):
                bindings = self._unifier.unify(state.pair.bindings, site.variables, face)
                self._add(state, start, end, None, bindings, (whole,))

    def _adjoin(self, host: Node, auxiliary: Node) -> None:
        category, start, end, _, face = auxiliary.item
        state = host.item.state.mother
        site = state.site
        if site.accepts(category) and (site.target or self._dynamic):
            bindings = self._unifier.unify(host.item.bindings, site.variables, face)
            if site.flag and bindings != CLASH:
                bindings = self._unifier.unify(bindings, site.flag, self._used)
            self._add(state, start, end, host.item.gap, bindings, (host, auxiliary))


def anchor_nodes(pair: Compiled, above: Node) -> list[Node]:
    """The forest's record of the word pair that anchors a template, if there is one."""
    if pair.entry is None:
        return []
    node = Node(pair.entry.rule.text, above.start, above.end)
    node.add(pair.entry)
    return [node]
