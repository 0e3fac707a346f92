"""Pairs of items that one feature kept apart, each value traced to the sign that brought it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from twintree.core.forest import Node
from twintree.shake_and_bake.analysis import Leaf, Phrase, leaf_node
from twintree.shake_and_bake.baking import Item
from twintree.shake_and_bake.categories import Category, Feature, Shape
from twintree.shake_and_bake.signs import Sign

_MOST_ITEMS = 500
_DEEPEST = 200


class Value(NamedTuple):
    """What a sign's slot allows, and the tokens that the sign is or translates."""

    sign: Sign
    slot: int
    mask: int
    tokens: tuple[int, ...]


class Clash(NamedTuple):
    """`size` is the share of the sentence that the two items would cover."""

    feature: Feature
    wanted: Value
    offered: Value
    size: float


def in_source(nodes: Iterable[Node], silent: Iterable[Sign], length: int) -> Iterator[Clash]:
    quiet = [leaf_node(Phrase(sign.category, ""), Leaf(sign, ()), ()) for sign in silent]
    spoken = sorted(nodes, key=lambda node: node.end - node.start)[: 2 * _MOST_ITEMS]
    for functor, argument in _meetings([*spoken, *quiet]):
        sides = functor.item.category.shape.sides
        touches = (
            ("right" in sides and functor.end == argument.start)
            or ("left" in sides and argument.end == functor.start)
            or (not functor.end) != (not argument.end)
        )
        if touches and (functor.end or argument.end):
            width = functor.end - functor.start + argument.end - argument.start
            yield from _clash(functor, argument, width / length)


def in_target(nodes: Iterable[Node]) -> Iterator[Clash]:
    """Only the first bag is looked at: it is the likeliest reading's."""
    listed = list(nodes)
    bag = listed[0].item.bag if listed else None
    if bag is None:
        return
    items = [node for node in listed if node.item.bag is bag][: 2 * _MOST_ITEMS]
    for word in (word for word in bag.ingredients if not word.mask):
        item = Item(word.sign.category, 0, word.indices, word.sign.silent, bag)
        items.append(leaf_node(item, Leaf(word.sign, ()), ()))
    for functor, argument in _meetings(items):
        ours, theirs = functor.item, argument.item
        wanted, head = ours.category.wanted_head, theirs.category.head
        related = (
            wanted is None
            or head is None
            or not theirs.indices[head]
            or ours.indices[wanted] in (0, theirs.indices[head])
        )
        if related and not ours.mask & theirs.mask and ours.mask | theirs.mask:
            yield from _clash(
                functor,
                argument,
                (ours.mask | theirs.mask).bit_count() / bag.everything.bit_count(),
            )


def _meetings(nodes: list[Node]) -> Iterator[tuple[Node, Node]]:
    by_shape: dict[Shape | None, list[Node]] = {}
    for node in nodes:
        by_shape.setdefault(node.item.category.shape, []).append(node)
    for functor in nodes:
        for argument in by_shape.get(functor.item.category.shape.argument, ()):
            yield functor, argument


def _clash(functor: Node, argument: Node, size: float) -> Iterator[Clash]:
    ours: Category = functor.item.category
    theirs: Category = argument.item.category
    shape = theirs.shape
    # The spare bit above a slot is set where the two share a value.
    failed = shape.spare & ~((ours.wanted & theirs.offered) + shape.filled)
    if failed.bit_count() == 1:
        slot = (shape.spare & failed - 1).bit_count()
        wanted = _traced(functor, ours.start + slot, theirs.domains[slot])
        offered = _traced(argument, slot, ours.domains[ours.start + slot])
        if wanted and offered:
            yield Clash(shape.features[slot], wanted, offered, size)


def _traced(node: Node, slot: int, excluded: int) -> Value | None:
    """Follows a slot down through shared variables, to the sign that excludes these values."""
    for _ in range(_DEEPEST):
        use, tails = node.edges[0]  # The edge that made an item cannot lead back to it.
        if use and isinstance(use.detail, Leaf):
            sign = use.detail.sign
            return Value(sign, slot, sign.category.domains[slot], use.detail.tokens)
        functor: Category = tails[0].item.category
        if slot >= functor.start:
            node, slot = tails[1], slot - functor.start + functor.shape.size - functor.start
        elif not functor.domains[slot] & excluded:
            node = tails[0]
        elif functor.variables[slot] in functor.variables[functor.start :]:
            node, slot = tails[1], functor.variables[functor.start :].index(functor.variables[slot])
        else:
            return None
    return None
