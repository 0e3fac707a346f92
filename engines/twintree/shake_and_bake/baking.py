"""Generation as a chart over subsets of the bag (Beaven, "Shake-and-Bake Machine Translation").

Three things tame it. Items are filed by semantic index, so only signs about the same thing meet.
An item is dropped once it hides an index that a sign outside it still needs. And modifiers that
differ only in their words attach in one order, so that k of them make k items and not 2^k.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count

from twintree.core.budget import Budget
from twintree.core.forest import Node
from twintree.core.rules import Use
from twintree.shake_and_bake.analysis import START, Leaf, add_leaf, step
from twintree.shake_and_bake.categories import Category, Combination, Shape, describe, fits
from twintree.shake_and_bake.lookup import Match
from twintree.shake_and_bake.signs import Language
from twintree.shake_and_bake.target_bag import Ingredient, TargetBag

_BEAM = 5.0
_FEW_TWINS = 3
_ANY_CATEGORY = 3.0
_Shelf = dict[Shape, dict[int, list["Item"]]]


class Item:
    """A category over a subset of the bag. `cost` is the best known when it was taken up."""

    __slots__ = ("bag", "category", "cost", "indices", "mask", "node", "silent")

    def __init__(
        self, category: Category, mask: int, indices: tuple[int, ...], silent: bool, bag: TargetBag
    ) -> None:
        self.category = category
        self.mask = mask
        self.indices = indices
        self.silent = silent
        self.bag = bag
        self.cost = 0.0
        self.node = Node(self)

    def __str__(self) -> str:
        members = self.bag.source.members
        names = [member.name for at, member in enumerate(members) if self.mask >> at & 1]
        return f"{describe(self.category)} for {{{', '.join(names)}}}"


class TargetLeaf(Leaf):
    """A leaf that remembers which entries gave it."""

    ingredient: Ingredient


class TargetChart:
    """With `exact`, nothing is pruned that could be part of a sentence."""

    def __init__(
        self, bag: TargetBag, language: Language, budget: Budget, exact: bool, most: float
    ) -> None:
        self.bag = bag
        self.items: dict[tuple[Category, int, tuple[int, ...], bool], Item] = {}
        self.exhausted = False
        self._combine = language.calculus.combine
        self._exact = exact
        self._agenda: list[tuple[int, float, int, Item]] = []
        self._order = count()
        self._functors: _Shelf = {}
        self._arguments: _Shelf = {}
        self._composable: _Shelf = {}
        self._modifiers: dict[tuple[Category, tuple[int, ...]], list[Item]] = {}
        self._cheapest_as_modifier: dict[int, float] = {}
        self._work = 0
        for word in bag.ingredients:
            self._scan(word)
        self._run(budget, most)

    def goal(self, goals: Sequence[tuple[Category, float]], anything: bool = False) -> Node | None:
        """A node over each item that uses the whole bag, but for signs that translate to none."""
        top = Node("the whole bag")
        for item in self.items.values():
            if item.silent or not item.mask:
                continue
            for omitted in _omit(self.bag.everything & ~item.mask, self.bag.omissions):
                costs = [cost for goal, cost in goals if fits(item.category, goal)]
                if costs or anything:
                    cost = min(costs, default=_ANY_CATEGORY)
                    use = Use(START, (("target grammar", cost),), omitted)
                    top.add(use, item.node, *map(_omission, omitted))
        return top if top.edges else None

    def _item(
        self, category: Category, mask: int, indices: tuple[int, ...], silent: bool, cost: float
    ) -> Item:
        key = (category, mask, indices, silent)
        item = self.items.get(key)
        if item is None:
            item = self.items[key] = Item(category, mask, indices, silent, self.bag)
            item.cost = cost
            heapq.heappush(self._agenda, (mask.bit_count(), cost, next(self._order), item))
            if mask and category.modifies:
                self._modifiers.setdefault((category, indices), []).append(item)
                known = self._cheapest_as_modifier.get(mask, cost)
                self._cheapest_as_modifier[mask] = min(known, cost)
        elif cost < item.cost:
            item.cost = cost
        return item

    def _scan(self, word: Ingredient) -> None:
        sign = word.sign
        entries = [part.match.use for part in word.parts if part.first]
        cost = sign.cost + sum(use.cost for use in entries)
        item = self._item(sign.category, word.mask, word.indices, sign.silent, cost)
        leaf = TargetLeaf(sign, word.parts[0].member.tokens if word.parts else ())
        leaf.ingredient = word
        if leaf.tokens:
            item.node.start, item.node.end = leaf.tokens[0], leaf.tokens[-1] + 1
        add_leaf(item.node, leaf, (("target grammar", sign.cost),), entries)

    def _run(self, budget: Budget, most: float) -> None:
        cheapest: dict[int, float] = {}
        spent = 0
        while self._agenda:
            item = heapq.heappop(self._agenda)[3]
            if not self._exact and item.cost > cheapest.setdefault(item.mask, item.cost) + _BEAM:
                continue
            self._take_up(item)
            if not budget.spend(1 + self._work - spent) or self._work > most:
                self.exhausted = True
                return
            spent = self._work

    def _take_up(self, item: Item) -> None:
        category, mask = item.category, item.mask
        shape = category.shape
        head = 0 if category.head is None else item.indices[category.head]
        for functor in _shelved(self._functors, shape, head):
            if not functor.mask & mask and functor.category.accepts(category):
                self._join(functor, item)
        if shape.result and shape.argument:
            for functor in _shelved(self._functors, shape.result, head):
                if functor.category.shape.composes and not functor.mask & mask:
                    self._join(functor, item)
            wanted = 0 if category.wanted_head is None else item.indices[category.wanted_head]
            for argument in _shelved(self._arguments, shape.argument, wanted):
                if not argument.mask & mask and category.accepts(argument.category):
                    self._join(item, argument)
            if shape.composes:
                for argument in _shelved(self._composable, shape.argument, wanted):
                    if not argument.mask & mask:
                        self._join(item, argument)
            self._functors.setdefault(shape.argument, {}).setdefault(wanted, []).append(item)
            self._composable.setdefault(shape.result, {}).setdefault(head, []).append(item)
        self._arguments.setdefault(shape, {}).setdefault(head, []).append(item)

    def _join(self, functor: Item, argument: Item) -> None:
        mask = functor.mask | argument.mask
        if not mask or (functor.silent and argument.silent):
            return
        self._work += 1
        made = self._combine(functor.category, argument.category)
        if made is None:
            return
        indices = unify_indices(made, functor.indices + argument.indices)
        if indices is None:
            return
        shown = indices[: made.result.indices]
        for index in indices[made.result.indices :]:
            if self.bag.needs[index] & ~mask and index not in shown:
                return
        sides = functor.category.shape.sides
        if not self._exact and functor.category.modifies and self._out_of_turn(functor, mask):
            return
        cost = functor.cost + argument.cost
        node = self._item(made.result, mask, tuple(shown), False, cost).node
        if not node.edges:
            _span(node, functor.node, argument.node)
        for side, extra in sides.items():
            first, second = (functor.node, argument.node)[:: 1 if side == "right" else -1]
            passed = first.end - second.start if functor.category.modifies and second.end else 0
            node.add(step(made.rule, side, extra, max(passed, 0)), functor.node, argument.node)
            if functor.silent or argument.silent:
                break

    def _out_of_turn(self, modifier: Item, mask: int) -> bool:
        """Whether a like modifier, which is not yet attached, should stand nearer to the head.

        One that would rather stand elsewhere holds nothing up, and among many it has to go there.
        """
        if not modifier.mask:
            return False
        twins = self._modifiers[modifier.category, modifier.indices]
        if modifier.cost > self._cheapest_as_modifier[modifier.mask] and len(twins) > _FEW_TWINS:
            return True
        own = modifier.mask & -modifier.mask
        follows = "left" in modifier.category.shape.sides
        return any(
            not twin.mask & mask
            and (twin.mask & -twin.mask < own) == follows
            and twin.cost <= self._cheapest_as_modifier[twin.mask]
            for twin in twins
        )


def unify_indices(made: Combination, values: Sequence[int]) -> list[int] | None:
    """The value of each class of indices; None where two skolem constants meet."""
    found = [0] * made.total
    for number, value in zip(made.classes, values, strict=True):
        if value:
            if found[number] and found[number] != value:
                return None
            found[number] = value
    return found


def _shelved(shelf: _Shelf, shape: Shape, index: int) -> list[Item]:
    by_index = shelf.get(shape)
    if by_index is None:
        return []
    if index:
        return by_index.get(index, []) + by_index.get(0, [])
    return [item for items in by_index.values() for item in items]


def _span(node: Node, *tails: Node) -> None:
    if placed := [tail for tail in tails if tail.end]:
        node.start = min(tail.start for tail in placed)
        node.end = max(tail.end for tail in placed)


def _omit(missing: int, omissions: Sequence[tuple[int, Match]]) -> Iterator[tuple[Match, ...]]:
    if not missing:
        yield ()
    for mask, match in omissions:
        if mask & missing & -missing and not mask & ~missing:
            for rest in _omit(missing & ~mask, omissions):
                yield (match, *rest)


def _omission(match: Match) -> Node:
    node = Node(match.use.rule.text)
    node.add(match.use)
    return node
