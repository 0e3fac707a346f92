"""The patterns' right-hand sides as a trie over states, grown only where sentences lead.

Each move is worked out once, so that the chart's inner loop tests no features and fills no slots.
Empty rules are folded in beforehand: a pattern gets a variant for each way of leaving daughters
empty, and the chart never sees an empty span.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple, TypeVar

from twintree.core.diagnostics import TwintreeError
from twintree.core.forest import Node
from twintree.core.rules import Use
from twintree.patterns.notation.declarations import Declarations
from twintree.patterns.parsing.combining import Combiner
from twintree.patterns.parsing.rules import WORD_SIGN, Pattern, State, Test

_MOST_VARIANTS = 4096
_MOST_EMPTY_STATES = 256
_Way = TypeVar("_Way")

Result = tuple[State, Use, tuple[Node, ...]]
"""A finished phrase, and the empty daughters that its edge needs as further tails."""


class Variant(NamedTuple):
    """A pattern with the daughters at the `empty` positions settled. `tests` are for the rest."""

    pattern: Pattern
    tests: tuple[Test, ...]
    empty: tuple[int, ...] = ()
    empty_nodes: tuple[Node, ...] = ()


class _Continuations:
    """What may come next in some patterns. All prefixes of the same patterns share it."""

    __slots__ = ("by_symbol", "mothers", "passing", "wants")

    def __init__(self) -> None:
        self.by_symbol: dict[str, list[Variant]] = {}
        self.passing: dict[State, list[Variant]] = {}
        self.wants = 0
        self.mothers = 0


class Prefix:
    """The first daughters of some patterns."""

    __slots__ = ("by_symbol", "mothers", "moves", "passing", "seen", "wants")

    def __init__(self, seen: tuple[State, ...], ahead: _Continuations) -> None:
        self.seen = seen
        self.moves: dict[State, _Move] = {}
        self.by_symbol, self.passing = ahead.by_symbol, ahead.passing
        self.wants, self.mothers = ahead.wants, ahead.mothers

    def __str__(self) -> str:
        return " ".join(map(str, self.seen)) + " …"


_Move = tuple[tuple[Result, ...], Prefix | None]
_DEAD_END: _Move = ((), None)


class Automaton:
    def __init__(self, patterns: Sequence[Pattern], declarations: Declarations) -> None:
        self.combiner = Combiner(patterns, declarations)
        self.empties = self._empty_phrases(patterns)
        variants = [variant for pattern in patterns for variant in self._variants(pattern)]
        self.words = {
            symbol for pattern in patterns for test in pattern.tests for symbol in test.symbols
        }
        self.words = {symbol for symbol in self.words if symbol[0] == WORD_SIGN}
        corners = {
            (symbol, variant.pattern.category)
            for variant in variants
            for symbol in variant.tests[0].symbols
        }
        self._above = self._closure(corners)
        self._below = self._closure({(mother, symbol) for symbol, mother in corners})
        self._continuations: dict[tuple[int, ...], _Continuations] = {}
        self.root = Prefix((), self._ahead(0, variants))
        self.moves_made = 0

    def root_of(self, pattern: Pattern) -> Prefix:
        """A trie of one pattern, for those that the scan activates sentence by sentence."""
        return Prefix((), self._ahead(0, [Variant(pattern, pattern.tests)]))

    def above(self, symbol: str) -> int:
        """The symbols that can begin with this one."""
        return self._above.get(symbol) or self.combiner.bit(symbol)

    def below(self, symbol: str) -> int:
        """The symbols that this one can begin with."""
        return self._below.get(symbol) or self.combiner.bit(symbol)

    def move(self, prefix: Prefix, state: State) -> _Move:
        """The phrases that `state` finishes after `prefix`, and the longer prefix if any."""
        self.moves_made += 1
        dot = len(prefix.seen)
        passing = prefix.passing.get(state)
        if passing is None:
            variants = prefix.by_symbol.get(state.category, ())
            passing = prefix.passing[state] = [v for v in variants if v.tests[dot].passes(state)]
        move = self._advance(passing, (*prefix.seen, state)) if passing else _DEAD_END
        prefix.moves[state] = move
        return move

    def _advance(self, variants: list[Variant], seen: tuple[State, ...]) -> _Move:
        combiner = self.combiner
        results: list[Result] = []
        going_on = []
        for variant in variants:
            pattern, tests, empty, empty_nodes = variant
            if len(seen) < len(tests):
                unconditional = empty or not (pattern.agreement or pattern.fillings)
                if unconditional or combiner.viable(pattern, seen):
                    going_on.append(variant)
                continue
            daughters = _with_empty(seen, variant) if empty else seen
            for result, use in combiner.results(pattern, daughters, empty):
                results.append((result, use, empty_nodes))
        if not going_on:
            return (tuple(results), None) if results else _DEAD_END
        # The table's values keep their variants alive, so these ids are never reused.
        key = (len(seen), *map(id, going_on))
        if key not in self._continuations:
            self._continuations[key] = self._ahead(len(seen), going_on)
        return tuple(results), Prefix(seen, self._continuations[key])

    def _ahead(self, dot: int, variants: Iterable[Variant]) -> _Continuations:
        ahead = _Continuations()
        bit = self.combiner.bit
        for variant in variants:
            for symbol in variant.tests[dot].symbols:
                ahead.by_symbol.setdefault(symbol, []).append(variant)
            ahead.mothers |= bit(variant.pattern.category)
        for symbol in ahead.by_symbol:
            ahead.wants |= bit(symbol)
        return ahead

    def _closure(self, arcs: set[tuple[str, str]]) -> dict[str, int]:
        """For each symbol, the bits of all that arcs lead to from it, and its own."""
        sources: dict[str, list[str]] = {}
        reach = {symbol: self.combiner.bit(symbol) for arc in sorted(arcs) for symbol in arc}
        for source, target in arcs:
            sources.setdefault(target, []).append(source)
        changed = dict.fromkeys(reach)
        while changed:
            targets, changed = changed, {}
            for target in targets:
                for source in sources.get(target, ()):
                    if (grown := reach[source] | reach[target]) != reach[source]:
                        reach[source] = grown
                        changed[source] = None
        return reach

    def _empty_phrases(self, patterns: Sequence[Pattern]) -> dict[State, Node]:
        empties: dict[State, Node] = {}
        done: set[tuple[Pattern, tuple[Node, ...]]] = set()
        known = -1 if any(not pattern.tests for pattern in patterns) else 0
        while known < len(done):
            known = len(done)
            for pattern in patterns:
                choices = [_passing(test, empties) for test in pattern.tests]
                for nodes in _limited(pattern, product(*choices)):
                    if (pattern, nodes) in done:
                        continue
                    done.add((pattern, nodes))
                    daughters = [node.item for node in nodes]
                    for state, use in self.combiner.combine(pattern, daughters):
                        node = empties.setdefault(state, Node(state))
                        node.add(use, *nodes)
                        node.cost = min(node.cost, use.cost + sum(tail.cost for tail in nodes))
                if len(empties) > _MOST_EMPTY_STATES:
                    message = f"A grammar may have at most {_MOST_EMPTY_STATES} empty phrases."
                    raise TwintreeError(message, pattern.rule.place)
        return empties

    def _variants(self, pattern: Pattern) -> Iterator[Variant]:
        if not self.empties:
            yield Variant(pattern, pattern.tests)
            return
        choices = [[None, *_passing(test, self.empties)] for test in pattern.tests]
        for nodes in _limited(pattern, product(*choices)):
            tests = tuple(test for test, node in zip(pattern.tests, nodes, strict=True) if not node)
            empty = tuple(index for index, node in enumerate(nodes) if node)
            if tests:
                yield Variant(pattern, tests, empty, tuple(node for node in nodes if node))


def _with_empty(seen: tuple[State, ...], variant: Variant) -> tuple[State, ...]:
    daughters = list(seen)
    for index, node in zip(variant.empty, variant.empty_nodes, strict=True):
        daughters.insert(index, node.item)
    return tuple(daughters)


def _passing(test: Test, empties: dict[State, Node]) -> list[Node]:
    return [
        node
        for state, node in empties.items()
        if state.category in test.symbols and test.passes(state)
    ]


def _limited(pattern: Pattern, ways: Iterable[_Way]) -> list[_Way]:
    listed = list(islice(ways, _MOST_VARIANTS + 1))
    if len(listed) > _MOST_VARIANTS:
        message = f"This rule can leave daughters empty in more than {_MOST_VARIANTS} ways."
        raise TwintreeError(message, pattern.rule.place)
    return listed
