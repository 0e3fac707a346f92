"""Patterns that one condition kept from applying to the items of a chart."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.core.forest import Edge, Node
from twintree.core.probing import Inquiry, Kind, Suspect, Trial
from twintree.core.rules import Rule
from twintree.patterns.loading import Loaded
from twintree.patterns.parser import Parser
from twintree.patterns.parsing.automaton import Automaton
from twintree.patterns.parsing.chart import Scan
from twintree.patterns.parsing.rules import WORD_SIGN, Applied, Pattern, State, Test

_ITEMS_OF_A_SPAN = 8
_STEPS_OF_A_PATTERN = 250
_DOUBT_PER_COST = 0.12
_DOUBT_PER_TOKEN = -0.03


class _Obstacle(NamedTuple):
    """The one condition that a daughter fails: a feature's bits, or with none, its head."""

    daughter: int
    bits: int


class NearMisses:
    def __init__(self, parser: Parser, loaded: Loaded, inquiry: Inquiry) -> None:
        self._parser = parser
        self._loaded = loaded
        self._inquiry = inquiry
        self._features = loaded.declarations.features
        self._combiner = parser.automaton.combiner
        self._found: dict[object, Suspect] = {}
        self._items: dict[str, dict[int, list[Node]]] = {}
        self._steps = 0
        cheapest = [0.0] * len(inquiry.tokens)
        kept: dict[tuple[str, int, int], int] = {}
        for node in sorted(inquiry.parse.chart(), key=lambda node: -node.cost):
            if node.end == node.start + 1 and any(use for use, _ in node.edges):
                cheapest[node.start] = node.cost
        for node in sorted(inquiry.parse.chart(), key=lambda node: node.cost):
            span = (node.item.category, node.start, node.end)
            kept[span] = kept.get(span, 0) + 1
            if kept[span] <= _ITEMS_OF_A_SPAN:
                self._items.setdefault(span[0], {}).setdefault(node.start, []).append(node)
        self._floor = [0.0, *accumulate(cheapest)]

    def suspects(self) -> list[Suspect]:
        for pattern in self._parser.phrasal:
            if pattern.tests and all(map(self._is_present, pattern.tests)):
                self._steps = 0
                for daughters, obstacle in self._matches(pattern, (), None):
                    if self._inquiry.troubles(daughters[0].start, daughters[-1].end):
                        self._examine(pattern, daughters, obstacle)
        return list(self._found.values())

    def lacking(self, pattern: Pattern) -> str:
        """Why the chart does not even have daughters of the right categories in a row."""
        for test in pattern.tests:
            if not self._is_present(test):
                name = test.symbols[0]
                if name[0] == WORD_SIGN:
                    return f"The sentence lacks its word “{name[1:]}”."
                return f"Nothing in the sentence is a {name}."
        if any(obstacle is None for _, obstacle in self._matches(pattern, (), None)):
            return "Its parts are there, but the head has no open slot that they fill."
        return "Its parts are all there, but nowhere in that order and with those features."

    def _is_present(self, test: Test) -> bool:
        return any(symbol in self._items for symbol in test.symbols)

    def _matches(
        self, pattern: Pattern, before: tuple[Node, ...], obstacle: _Obstacle | None
    ) -> Iterator[tuple[tuple[Node, ...], _Obstacle | None]]:
        index = len(before)
        if index == len(pattern.tests):
            yield before, obstacle
            return
        test = pattern.tests[index]
        by_start = [self._items.get(symbol, {}) for symbol in test.symbols]
        if before:
            nodes = [node for found in by_start for node in found.get(before[-1].end, ())]
        else:
            nodes = [node for found in by_start for row in found.values() for node in row]
            nodes.sort(
                key=lambda n: (not self._inquiry.troubles(n.start, n.end + 1), self._slack([n]))
            )
        for node in nodes:
            self._steps += 1
            if self._steps > _STEPS_OF_A_PATTERN:
                return
            if test.passes(node.item):
                yield from self._matches(pattern, (*before, node), obstacle)
            elif obstacle is None and (bits := _only_fault(test, node.item)) is not None:
                yield from self._matches(pattern, (*before, node), _Obstacle(index, bits))

    def _slack(self, nodes: Sequence[Node]) -> float:
        """How much dearer these items are than the cheapest readings of their words."""
        floor = self._floor[nodes[-1].end] - self._floor[nodes[0].start]
        return sum(node.cost for node in nodes) - floor

    def _examine(
        self, pattern: Pattern, nodes: tuple[Node, ...], obstacle: _Obstacle | None
    ) -> None:
        width = nodes[-1].end - nodes[0].start
        cost = self._slack(nodes) + sum(cost for _, cost in pattern.costs)
        doubt = 1 + _DOUBT_PER_COST * max(cost, 0) + _DOUBT_PER_TOKEN * width
        known = self._found.get((pattern, obstacle))
        if known and known.doubt <= doubt:
            return
        states = [node.item for node in nodes]
        if obstacle is None:
            applies = any(self._combiner.combine(pattern, states))
            self._other_heads(pattern, states, doubt + 0.6 * applies)
            if not applies:
                self._disagreement(pattern, nodes, doubt)
                self._classes(pattern, nodes, doubt)
            return
        tests = list(pattern.tests)
        tests[obstacle.daughter] = _turned(
            tests[obstacle.daughter], obstacle.bits, states[obstacle.daughter]
        )
        changed = replace(pattern, tests=tuple(tests))
        if any(self._combiner.combine(changed, states)):
            self._condition(pattern, changed, nodes[obstacle.daughter], obstacle, doubt)

    def _condition(
        self, pattern: Pattern, changed: Pattern, node: Node, obstacle: _Obstacle, doubt: float
    ) -> None:
        test, bits = pattern.tests[obstacle.daughter], obstacle.bits
        phrase = f"the {node.item.category} “{self._words(node)}”"
        if not bits:
            heads = " or ".join(f"“{head}”" for head in sorted(test.heads))
            message = f"It needs the head {heads}, which {phrase} does not have."
            self._add(
                (pattern, obstacle),
                "head",
                message,
                pattern.rule,
                self._instead(pattern, changed),
                doubt,
            )
            return
        name = "|".join(self._features.names(bits))
        has, needs = ("+" + name, "-" + name) if node.item.mask & bits else ("-" + name, "+" + name)
        source, origin = self._origin(node, bits)
        message = f"The feature ‘{name}’ clashes: this rule needs {needs}, but {phrase} is {has}."
        trial = self._instead(pattern, changed)
        rule = origin.rule if isinstance(origin, Pattern) else origin
        self._add((pattern, obstacle), "feature", message, pattern.rule, trial, doubt, has, rule)
        if bits.bit_count() > 1 or origin is None:
            return
        message = (
            f"The feature ‘{name}’ clashes: “{self._words(source)}” is"
            f" {has} by this rule, where {needs} is needed."
        )
        if isinstance(origin, Pattern):
            flipped = replace(origin, sets=origin.sets ^ bits, clears=origin.clears | bits)
            trial, word = self._instead(origin, flipped), ""
        else:
            trial, word = self._reading(origin, bits), self._words(source)
        self._add(
            (rule, bits), "feature", message, rule, trial, doubt + 0.15, needs, pattern.rule, word
        )

    def _disagreement(self, pattern: Pattern, nodes: tuple[Node, ...], doubt: float) -> None:
        for group, members in pattern.agreement:
            bound = [nodes[n] for n in members if nodes[n].item.mask & group]
            if len(bound) < 2 or bound[0].item.mask & bound[-1].item.mask & group:
                continue
            for node, other in ((bound[0], bound[-1]), (bound[-1], bound[0])):
                ours, theirs = (one.item.mask & group for one in (node, other))
                has, needs = ("|".join(self._features.names(mask)) for mask in (ours, theirs))
                (source, origin), (_, cause) = self._origin(node, ours), self._origin(other, theirs)
                message = (
                    f"Agreement fails: “{self._words(node)}” is {has},"
                    f" but “{self._words(other)}” is {needs}."
                )
                against = cause.rule if isinstance(cause, Pattern) else cause
                if isinstance(origin, Pattern):
                    changed = replace(
                        origin, sets=origin.sets & ~group | theirs, clears=origin.clears | group
                    )
                    trial, rule, word = self._instead(origin, changed), origin.rule, ""
                elif origin:
                    trial, rule, word = (
                        self._reading(origin, ours ^ theirs),
                        origin,
                        self._words(source),
                    )
                else:
                    continue
                self._add(
                    (rule, group), "feature", message, rule, trial, doubt, needs, against, word
                )

    def _classes(self, pattern: Pattern, nodes: tuple[Node, ...], doubt: float) -> None:
        """A slot that asks for a class of noun, which its filler lacks."""
        if pattern.head is None:
            return
        for filling in pattern.fillings:
            for slot in nodes[pattern.head].item.pending:
                if filling.filler is None or slot.kind != filling.kind:
                    continue
                if bits := slot.need & ~nodes[filling.filler].item.mask:
                    source, origin = self._origin(nodes[filling.filler], bits)
                    _, entry = self._origin(nodes[pattern.head], 0)
                    if isinstance(origin, Rule) and isinstance(entry, Rule):
                        name, word = "+".join(self._features.names(bits)), self._words(source)
                        message = (
                            f"The feature ‘{name}’ clashes: “{word}” is -{name},"
                            f" where a slot needs +{name}."
                        )
                        trial = self._reading(origin, bits)
                        self._add(
                            (origin, bits),
                            "feature",
                            message,
                            origin,
                            trial,
                            doubt,
                            f"+{name}",
                            entry,
                            word,
                        )

    def _other_heads(self, pattern: Pattern, states: list[State], doubt: float) -> None:
        formal = pattern.formal
        if formal is None or formal.mother is None or pattern.head is None:
            return
        for link, index in pattern.links.items():
            category = states[index].category
            if index == pattern.head or category[0] == WORD_SIGN or (pattern, link) in self._found:
                continue
            mothers = formal.target_mother and replace(formal.target_mother, link=link)
            other = replace(formal, mother=replace(formal.mother, link=link), target_mother=mothers)
            try:
                changed = self._loaded.compiler.compile(other, pattern.rule, self._loaded.worth)
            except TwintreeError:
                continue
            if any(self._combiner.combine(changed, states)):
                ours = states[pattern.head].category
                message = (
                    f"Its head is {ours}:{formal.mother.link}, where {category}:{link} is needed."
                )
                trial = self._instead(pattern, replace(changed, costs=pattern.costs))
                likely = 0.5 * (category == pattern.category != ours)
                self._add((pattern, link), "head", message, pattern.rule, trial, doubt - likely)

    def _origin(self, node: Node, bits: int) -> tuple[Node, Pattern | Rule | None]:
        """Down the heads, to the pattern that sets or clears a feature, or to the word's rule."""
        for _ in self._floor * 12:
            use, tails = min(node.edges, key=_edge_cost)
            if use is None or not isinstance(use.detail, Applied):
                return node, use.rule if use else None
            pattern = use.detail.pattern
            mother = pattern.formal.mother if pattern.formal else None
            stated = pattern.sets | self._features.mask(mother.minus if mother else ())
            if stated & bits or pattern.head is None or use.detail.empty:
                return node, pattern
            daughters = list(tails)
            while not isinstance(daughters[0].item, State):
                daughters[:1] = min(daughters[0].edges, key=_edge_cost)[1]
            carriers = (n for n, test in enumerate(pattern.tests) if test.carry & bits)
            node = daughters[next(carriers, pattern.head)]
        return node, None

    def _words(self, node: Node) -> str:
        return " ".join(token.text for token in self._inquiry.tokens[node.start : node.end])

    def _add(
        self,
        key: object,
        kind: Kind,
        message: str,
        rule: Rule | None,
        trial: Trial,
        doubt: float,
        needed: str = "",
        origin: Rule | None = None,
        word: str = "",
    ) -> None:
        if key not in self._found or doubt < self._found[key].doubt:
            origins = (origin,) if origin else ()
            self._found[key] = Suspect(kind, message, rule, trial, doubt, word, needed, origins)

    def _instead(self, old: Pattern, new: Pattern) -> Trial:
        # Another key lets the old pattern be switched off, with the trie that holds it intact.
        new = replace(new, rule=replace(old.rule, key=f"{old.rule.key} (on trial)"))
        trial = self._amended(lambda scan, automaton: scan.roots.append(automaton.root_of(new)))
        return lambda tokens, budget, options: trial(
            tokens, budget, replace(options, weights={**options.weights, old.rule.key: math.inf})
        )

    def _reading(self, rule: Rule, bits: int) -> Trial:
        def amend(scan: Scan, automaton: Automaton) -> None:
            nodes: dict[tuple[State, int, int], Node] = {}
            for node in scan.nodes:
                for use, tails in node.edges:
                    old = state = node.item
                    if use and use.rule.key == rule.key:
                        state = automaton.combiner.state(
                            old.category, old.mask ^ bits, old.pending, old.head, old.target_head
                        )
                    twin = nodes.setdefault(
                        (state, node.start, node.end), Node(state, node.start, node.end)
                    )
                    twin.add(use, *tails)
                    twin.cost = min(twin.cost, use.cost if use else 0.0)
            scan.nodes = list(nodes.values())

        return self._amended(amend)

    def _amended(self, amend: Callable[[Scan, Automaton], None]) -> Trial:
        return self._parser.amended(amend).parse


def _edge_cost(edge: Edge) -> float:
    return (edge[0].cost if edge[0] else 0.0) + sum(tail.cost for tail in edge[1])


def _only_fault(test: Test, state: State) -> int | None:
    wrong = test.need & ~state.mask | test.forbid & state.mask
    faults = [wrong] * wrong.bit_count() + [one for one in test.either if not one & state.mask]
    faults += [0] * bool(test.heads and state.head not in test.heads)
    is_open = test.open_kinds is not None and any(
        s.kind not in test.open_kinds for s in state.pending
    )
    return faults[0] if len(faults) == 1 and not is_open else None


def _turned(test: Test, bits: int, state: State) -> Test:
    """The test with its one failed condition the other way round."""
    if not bits:
        return replace(test, heads=frozenset())
    if state.mask & bits:
        return replace(test, forbid=test.forbid & ~bits, need=test.need | bits)
    either = tuple(one for one in test.either if one != bits)
    return replace(test, need=test.need & ~bits, forbid=test.forbid | bits, either=either)
