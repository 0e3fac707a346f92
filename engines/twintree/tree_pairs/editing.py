"""The editor's operations. Each takes a pair and gives a new one, with the node to select next.

A pair may be ill-formed between edits; only what the notation cannot write is refused.
"""

from dataclasses import replace
from itertools import count
from typing import Literal, NamedTuple

from twintree.core.diagnostics import NOWHERE, TwintreeError
from twintree.tree_pairs import brackets
from twintree.tree_pairs.model import (
    Constraint,
    ElementaryTree,
    Kind,
    Pair,
    TreeNode,
    daughters_of,
    mother_of,
    subtree_end,
)

Direction = Literal["left", "right", "up", "down"]


class Spot(NamedTuple):
    """A node of a pair: its side, and its index in that tree."""

    side: int
    at: int


Edited = tuple[Pair, Spot]


def node_at(pair: Pair, spot: Spot) -> TreeNode:
    return pair.trees[spot.side][spot.at]


def add(pair: Pair, spot: Spot, text: str, word: bool) -> Edited:
    """New words or a new node: last below an inner node, or else next after a leaf."""
    tree, host = pair.trees[spot.side], node_at(pair, spot)
    depth, end = host.depth + (host.kind == "inner"), subtree_end(tree, spot.at)
    nodes = _words(text, depth) if word else (_node(text, depth),)
    added = _with_tree(pair, spot.side, tree[:end] + nodes + tree[end:])
    return added, Spot(spot.side, end + len(nodes) - 1)


def add_above(pair: Pair, spot: Spot, text: str) -> Edited:
    tree, end = pair.trees[spot.side], subtree_end(pair.trees[spot.side], spot.at)
    mother = _node(text, tree[spot.at].depth)
    if mother.kind != "inner":
        raise TwintreeError("A foot or substitution node has no daughters.")
    below = _shifted(tree[spot.at : end], 1)
    return _with_tree(pair, spot.side, (*tree[: spot.at], mother, *below, *tree[end:])), spot


def rewrite(pair: Pair, spot: Spot, text: str) -> Edited:
    """Replace a word, or a node's whole description, such as `NP!1[number=?n]`."""
    tree, old = pair.trees[spot.side], node_at(pair, spot)
    if old.kind not in ("word", "anchor"):
        return _with_node(pair, spot, _node(text, old.depth)), spot
    nodes = tree[: spot.at] + _words(text, old.depth) + tree[spot.at + 1 :]
    return _with_tree(pair, spot.side, nodes), spot


def delete(pair: Pair, spot: Spot, keep_daughters: bool = False) -> Edited:
    """Remove a node, and the other ends of the links that go with it."""
    tree = pair.trees[spot.side]
    mother, end = mother_of(tree, spot.at), subtree_end(tree, spot.at)
    if mother is None:
        raise TwintreeError("A tree keeps its root. Rename it, or delete the pair.")
    kept = _shifted(tree[spot.at + 1 : end], -1) if keep_daughters else ()
    gone = tree[spot.at : spot.at + 1 if keep_daughters else end]
    pair = _with_tree(pair, spot.side, tree[: spot.at] + kept + tree[end:])
    return _without(pair, {link for node in gone for link in node.links}), Spot(spot.side, mother)


def move(pair: Pair, spot: Spot, mother: int, position: int) -> Edited:
    """Make a node the daughter of `mother` that has `position` other daughters before it."""
    tree = pair.trees[spot.side]
    end = subtree_end(tree, spot.at)
    if spot.at <= mother < end:
        raise TwintreeError("A node cannot move below itself.")
    if tree[mother].kind != "inner":
        raise TwintreeError("Only an inner node has daughters.")
    moved = _shifted(tree[spot.at : end], tree[mother].depth + 1 - tree[spot.at].depth)
    rest = tree[: spot.at] + tree[end:]
    mother -= len(moved) * (mother > spot.at)
    gaps = [*daughters_of(rest)[mother], subtree_end(rest, mother)]
    at = gaps[max(0, min(position, len(gaps) - 1))]
    return _with_tree(pair, spot.side, rest[:at] + moved + rest[at:]), Spot(spot.side, at)


def nudge(pair: Pair, spot: Spot, direction: Direction) -> Edited:
    """Past a sister, up beside the mother, or down into the nearest inner sister."""
    tree = pair.trees[spot.side]
    daughters, mother = daughters_of(tree), mother_of(tree, spot.at)
    if mother is None:
        raise TwintreeError("The root stays where it is.")
    sisters = daughters[mother]
    position = sisters.index(spot.at)
    if direction in ("left", "right"):
        return move(pair, spot, mother, position + (1 if direction == "right" else -1))
    if direction == "up":
        above = mother_of(tree, mother)
        if above is None:
            raise TwintreeError("This node is already just below the root.")
        return move(pair, spot, above, daughters[above].index(mother) + 1)
    for sister in [*sisters[:position][-1:], *sisters[position + 1 : position + 2]]:
        if tree[sister].kind == "inner":
            return move(pair, spot, sister, len(tree) if sister < spot.at else 0)
    raise TwintreeError("There is no inner node beside this one to move into.")


def mark(pair: Pair, spot: Spot, kind: Kind) -> Edited:
    """Make a leaf a foot, a substitution node or an anchor; or a plain node, if it is that now."""
    node, root = node_at(pair, spot), pair.trees[spot.side][0]
    if kind == "anchor":
        if node.kind not in ("word", "anchor"):
            raise TwintreeError("Only a word can become the anchor.")
        new = TreeNode("word", node.depth, "word") if node.kind == kind else None
        pair = _with_node(pair, spot, new or TreeNode(brackets.ANCHORS[0], node.depth, kind))
        template = any(each.kind == kind for tree in pair.trees for each in tree)
        return replace(pair, template=template, open=pair.open and template), spot
    if node.kind in ("word", "anchor"):
        raise TwintreeError("This is a word. Add a node for a foot or a substitution.")
    if node.kind == kind:
        return _with_node(pair, spot, replace(node, kind="inner")), spot
    if kind == "foot":
        marked = _with_node(pair, spot, replace(node, kind=kind, label=root.label))
        return _without(marked, set(node.links)), spot
    return _with_node(pair, spot, replace(node, kind=kind)), spot


def constrain(pair: Pair, spot: Spot, constraint: Constraint, names: str = "") -> Edited:
    node = node_at(pair, spot)
    if node.kind in ("word", "anchor"):
        raise TwintreeError("Nothing adjoins at a word.")
    selection = _node(f"X/SA{{{names}}}", 0).selection
    return _with_node(pair, spot, replace(node, constraint=constraint, selection=selection)), spot


def link(pair: Pair, first: Spot, second: Spot) -> Edited:
    """Join a node of each tree. A substitution node gives up the link that it had."""
    if first.side == second.side:
        raise TwintreeError("A link joins a source node to a target node.")
    nodes = [node_at(pair, spot) for spot in (first, second)]
    if any(node.kind not in ("inner", "substitution") for node in nodes):
        raise TwintreeError("Words and feet take no links.")
    pair = _without(pair, {n for node in nodes if node.kind == "substitution" for n in node.links})
    taken = {name for tree in pair.trees for node in tree for name in node.links}
    name = next(str(number) for number in count(1) if str(number) not in taken)
    for spot in (first, second):
        node = node_at(pair, spot)
        pair = _with_node(pair, spot, replace(node, links=(*node.links, name)))
    return pair, second


def unlink(pair: Pair, spot: Spot) -> Edited:
    return _without(pair, set(node_at(pair, spot).links)), spot


def _node(text: str, depth: int) -> TreeNode:
    return brackets.read_node(brackets.Symbol(text.strip(), NOWHERE), depth)


def _words(text: str, depth: int) -> ElementaryTree:
    if not text.split():
        raise TwintreeError("Type a word.")
    kinds: dict[str, Kind] = {brackets.ANCHORS[0]: "anchor"}
    return tuple(TreeNode(word, depth, kinds.get(word, "word")) for word in text.split())


def _shifted(nodes: ElementaryTree, levels: int) -> ElementaryTree:
    return tuple(replace(node, depth=node.depth + levels) for node in nodes)


def _with_tree(pair: Pair, side: int, tree: ElementaryTree) -> Pair:
    if max(node.depth + (node.kind == "inner") for node in tree) > brackets.MOST_LEVELS:
        raise TwintreeError(f"A tree may have at most {brackets.MOST_LEVELS} levels.")
    return replace(pair, trees=(pair.trees[0], tree) if side else (tree, pair.trees[1]))


def _with_node(pair: Pair, spot: Spot, node: TreeNode) -> Pair:
    tree = pair.trees[spot.side]
    if node.kind != "inner" and (not spot.at or subtree_end(tree, spot.at) > spot.at + 1):
        raise TwintreeError("Only a leaf below the root can be a foot or a substitution node.")
    return _with_tree(pair, spot.side, (*tree[: spot.at], node, *tree[spot.at + 1 :]))


def _without(pair: Pair, links: set[str]) -> Pair:
    source, target = (
        tuple(replace(node, links=tuple(n for n in node.links if n not in links)) for node in tree)
        for tree in pair.trees
    )
    return replace(pair, trees=(source, target))
