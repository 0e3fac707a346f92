"""Parsing: a chart of categories over spans, closed under the silent signs."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.forest import Node
from twintree.core.rules import Costs, Rule, Use
from twintree.core.words import Token
from twintree.shake_and_bake.categories import Category, RuleName, Shape, Side, describe, fits
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.signs import Sign

RULES: dict[RuleName, Rule] = {
    "application": Rule("application", "X/Y  Y  →  X"),
    "composition": Rule("composition", "X//Y  Y/Z  →  X/Z"),
}
START = Rule("start", "A category that may stand alone")
_UNTRANSLATABLE = 6.0
_FOR_EACH_WORD_PASSED = 0.002


class Leaf(NamedTuple):
    """A sign in a tree, with the source tokens that it is or translates."""

    sign: Sign
    tokens: tuple[int, ...]


class Phrase(NamedTuple):
    category: Category
    words: str

    def __str__(self) -> str:
        return f"{describe(self.category)}: {self.words or '∅'}"


@cache
def step(rule: RuleName, side: Side, cost: float, distance: int = 0) -> Use:
    """The use of a rule whose argument stands on `side`. Its tails are functor, then argument.

    `distance` only breaks ties, in favour of modifiers that stay near what they modify.
    """
    costs = (("word order", cost), ("distance", _FOR_EACH_WORD_PASSED * distance))
    return Use(RULES[rule], tuple(term for term in costs if term[1]), side)


def leaf_node(item: object, leaf: Leaf, costs: Costs, below: Sequence[Use] = ()) -> Node:
    """A sign is the use of its category's line, over the uses of its word and any entries."""
    start, end = (min(leaf.tokens), max(leaf.tokens) + 1) if leaf.tokens else (0, 0)
    node = Node(item, start, end)
    add_leaf(node, leaf, costs, below)
    return node


def add_leaf(node: Node, leaf: Leaf, costs: Costs, below: Sequence[Use] = ()) -> None:
    tails = []
    for use in (Use(leaf.sign.lexeme.rule), *below):
        tails.append(Node(use.rule.text, node.start, node.end))
        tails[-1].add(use)
    node.add(Use(leaf.sign.variant.rule, costs, leaf), *tails)


class _Cell:
    def __init__(self, words: str, width: int) -> None:
        self.width = width
        self.words = words
        self.nodes: dict[Category, Node] = {}
        self.by_shape: dict[Shape, list[Category]] = {}
        self.by_result: dict[Shape, list[Category]] = {}
        self.seeking: dict[Side, list[Category]] = {"left": [], "right": []}

    def index(self, category: Category) -> None:
        shape = category.shape
        self.by_shape.setdefault(shape, []).append(category)
        if shape.result:
            self.by_result.setdefault(shape.result, []).append(category)
        for side in shape.sides:
            self.seeking[side].append(category)


class Parser:
    def __init__(self, lexicon: Lexicon, translatable: Callable[[str], bool]) -> None:
        self.lexicon = lexicon
        self.translatable = translatable
        self._silent: dict[Category, list[tuple[Sign, bool, Category, RuleName]]] = {}

    def with_silence(self, category: Category) -> list[tuple[Sign, bool, Category, RuleName]]:
        """Each silent sign that combines with the category, and whether it is the functor."""
        if category not in self._silent:
            combine = self.lexicon.language.calculus.combine
            found = self._silent[category] = []
            for sign in self.lexicon.silent:
                for leads in (True, False):
                    functor, argument = (sign.category, category)[:: 1 if leads else -1]
                    fitting = functor.shape.argument is argument.shape and functor.accepts(argument)
                    if fitting and (made := combine(functor, argument)):
                        found.append((sign, leads, made.result, made.rule))
        return self._silent[category]


class SourceChart:
    """Spans count units, which are tokens but for clitics. Nodes are bounded by tokens."""

    def __init__(
        self, parser: Parser, tokens: Sequence[Token], budget: Budget, most: float = math.inf
    ) -> None:
        """Spans are filled by width, and no wider once `most` has been spent."""
        self._parser = parser
        self._budget = budget
        self._tokens = tokens
        self._silent: dict[Sign, Node] = {}
        self.language = parser.lexicon.language
        self.units = parser.lexicon.units(tokens)
        self.cells: dict[tuple[int, int], _Cell] = {}
        self.words: dict[tuple[int, int], list[Node]] = {}
        self._scan()
        self._fill(budget.spent + most)

    def nodes(self) -> Iterator[Node]:
        for cell in self.cells.values():
            yield from cell.nodes.values()

    def bounds(self, start: int, end: int) -> tuple[int, int]:
        return self.units[start].token, self.units[end - 1].token + 1

    def goal(self, start: int, end: int, goals: Sequence[tuple[Category, float]]) -> Node | None:
        """A node over every item of the span that is one of `goals`."""
        cell = self.cells.get((start, end))
        if cell is None:
            return None
        top = Node(f"complete: {cell.words}", *self.bounds(start, end))
        for category, node in cell.nodes.items():
            costs = [cost for goal, cost in goals if fits(category, goal)]
            if costs:
                top.add(Use(START, (("source grammar", min(costs)),)), node)
        return top if top.edges else None

    def _node(self, start: int, end: int, category: Category) -> Node:
        cell = self.cells.get((start, end))
        if cell is None:
            words = " ".join(unit.norm for unit in self.units[start:end])
            cell = self.cells[start, end] = _Cell(words, end - start)
        node = cell.nodes.get(category)
        if node is None:
            phrase = Phrase(category, cell.words)
            node = cell.nodes[category] = Node(phrase, *self.bounds(start, end))
        return node

    def _costs(self, sign: Sign, cost: float) -> Costs:
        lexeme = sign.lexeme
        costs: Costs = (("source grammar", sign.cost + cost),)
        if lexeme.copied or not lexeme.template.arguments or self._parser.translatable(lexeme.name):
            return costs
        return (*costs, ("no entry", _UNTRANSLATABLE))

    def _scan(self) -> None:
        for start, end, sign, cost in self._parser.lexicon.readings(self._tokens, self.units):
            leaf = Leaf(sign, tuple(range(*self.bounds(start, end))))
            node = self._node(start, end, sign.category)
            add_leaf(node, leaf, self._costs(sign, cost))
            word = leaf_node(node.item, leaf, self._costs(sign, cost))
            self.words.setdefault((start, end), []).append(word)

    def _fill(self, limit: float) -> None:
        cells, count = self.cells, len(self.units)
        for width in range(1, count + 1):
            if self._budget.spent >= limit:
                return
            for start in range(count - width + 1):
                end = start + width
                for middle in range(start + 1, end):
                    left = cells.get((start, middle))
                    if left and (right := cells.get((middle, end))):
                        self._join(start, end, left, right, "right")
                        self._join(start, end, right, left, "left")
                if (start, end) in cells:
                    self._close(start, end)
                if not self._budget.spend():
                    return

    def _join(self, start: int, end: int, heads: _Cell, others: _Cell, side: Side) -> None:
        combine = self.language.calculus.combine
        for functor in heads.seeking[side]:
            shape = functor.shape
            assert shape.argument is not None
            fitting = [c for c in others.by_shape.get(shape.argument, ()) if functor.accepts(c)]
            if shape.composes:
                fitting += others.by_result.get(shape.argument, ())
            for argument in fitting:
                if made := combine(functor, argument):
                    use = step(made.rule, side, shape.sides[side], others.width * functor.modifies)
                    node = self._node(start, end, made.result)
                    node.add(use, heads.nodes[functor], others.nodes[argument])
            if fitting and not self._budget.spend(len(fitting)):
                return

    def _close(self, start: int, end: int) -> None:
        cell = self.cells[start, end]
        agenda = list(cell.nodes)
        for category in agenda:
            cell.index(category)
            additions = self._parser.with_silence(category)
            for sign, leads, result, rule in additions:
                if sign not in self._silent:
                    phrase = Phrase(sign.category, "")
                    self._silent[sign] = leaf_node(phrase, Leaf(sign, ()), self._costs(sign, 0))
                if result not in cell.nodes:
                    agenda.append(result)
                tails = (self._silent[sign], cell.nodes[category])[:: 1 if leads else -1]
                side = next(iter((sign.category if leads else category).shape.sides))
                self._node(start, end, result).add(step(rule, side, 0.0), *tails)
            if not self._budget.spend(len(additions)):
                return
