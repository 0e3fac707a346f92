"""Reads and writes one tree in bracket notation: `(S NP!1 (VP@2 sleeps))`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from twintree.core.diagnostics import Place, TwintreeError
from twintree.tree_pairs.model import (
    Arrow,
    Constraint,
    ElementaryTree,
    Feature,
    Kind,
    TreeNode,
    daughters_of,
    subtree_end,
)

MOST_LEVELS = 500
ARROWS: tuple[Arrow, ...] = ("=", "=>", "<=")
ANCHORS = ("<>", "◇")
NAME = r"\w[\w'+-]*"
_LINK = r"[\w-]+"
_LINE_WIDTH = 96

_SYMBOL = re.compile(
    r"""(?P<comment>\#.*) | [()] | "(?:[^"\\]|\\.)*"
    | (?:[^\s()"\[\]{}\#] | \[[^\[\]()]*\] | \{[^{}()]*\})+ | (?P<stray>\S)""",
    re.VERBOSE,
)
_NODE = re.compile(
    rf"(?P<label>{NAME})(?:(?P<foot>\*)|(?P<substitution>[!↓])(?P<link>{_LINK})?)?"
    rf"(?P<links>(?:@{_LINK})*)(?:/(?P<constraint>\w*)(?:\{{(?P<selection>[\w\s,'+-]*)\}})?)?"
    r"(?:\[(?P<features>[^\]]*)\])?"
)
_FEATURE = re.compile(r"(?:(top|bottom)\.)?([\w-]+)=(?:\?([\w-]+)|([\w+-]+(?:\|[\w+-]+)*))")
_MARKED_LEAF = re.compile(rf"{NAME}[*!↓@\[]|.*[\[↓]")


class Symbol(NamedTuple):
    text: str
    place: Place


def symbols(line: str, place: Place) -> Iterator[Symbol]:
    """The brackets, words and nodes of a line, up to its comment."""
    for match in _SYMBOL.finditer(line):
        at = Place(place.file, place.line, match.start() + 1)
        if match["stray"]:
            what = "quotation mark is never closed" if match[0] == '"' else "bracket has no partner"
            raise TwintreeError(f"This {what}: {match[0]}", at)
        if match["comment"] is None:
            yield Symbol(match[0], at)


def comment_of(line: str) -> str:
    return next((match[0] for match in _SYMBOL.finditer(line) if match["comment"]), "")


def read_word(symbol: Symbol) -> str:
    if not symbol.text.startswith('"'):
        return symbol.text
    word = re.sub(r"\\(.)", r"\1", symbol.text[1:-1]).strip()
    if not word:
        raise TwintreeError("A word cannot be empty. Write an empty node as (X).", symbol.place)
    return word


def write_word(word: str) -> str:
    special = re.search(r'[\s()"\[\]{}#]', word) and not re.fullmatch(r"\{\w+\}[\w.-]*", word)
    if special or word in ARROWS + ANCHORS or _MARKED_LEAF.match(word):
        return '"' + re.sub(r'(["\\])', r"\\\1", word) + '"'
    return word


def read_features(text: str, place: Place) -> tuple[Feature, ...]:
    features = []
    for part in re.sub(r"\s*([=|])\s*", r"\1", text).replace(",", " ").split():
        match = _FEATURE.fullmatch(part)
        if match is None:
            expected = "Write number=sg, case=nom|acc, number=?n or top.tensed=yes."
            raise TwintreeError(f"'{part}' is not a feature. {expected}", place)
        half, name, variable, values = match.groups("")
        choices = tuple(values.split("|")) if values else ()
        features.append(Feature(name, choices, variable, half))  # type: ignore[arg-type]
    return tuple(features)


def write_features(features: Iterable[Feature]) -> str:
    return " ".join(
        f"{half}{'.' * bool(half)}{name}={'?' + variable if variable else '|'.join(values)}"
        for name, values, variable, half in features
    )


def read_node(symbol: Symbol, depth: int = 0) -> TreeNode:
    """A category with its marks, links, constraint and features."""
    match = _NODE.match(symbol.text)
    if match is None or match.end() < len(symbol.text):
        at = replace(symbol.place, column=symbol.place.column + (match.end() if match else 0))
        raise TwintreeError(
            f"Cannot read the node '{symbol.text}'. Expected a category, then ! or *, @links, "
            "/NA, /OA or /SA{names}, and [features], in that order.",
            at,
        )
    constraint = match["constraint"]
    if constraint is not None and constraint.upper() not in ("NA", "OA", "SA"):
        raise TwintreeError(f"Unknown constraint '/{constraint}'. Use NA, OA or SA.", symbol.place)
    kind: Kind = "foot" if match["foot"] else "substitution" if match["substitution"] else "inner"
    return TreeNode(
        match["label"],
        depth,
        kind,
        tuple(filter(None, [match["link"], *match["links"].split("@")])),
        cast(Constraint, (constraint or "").upper()),
        tuple((match["selection"] or "").replace(",", " ").split()),
        read_features(match["features"] or "", symbol.place),
        symbol.place,
    )


def write_node(node: TreeNode) -> str:
    if node.kind == "word":
        return write_word(node.label)
    if node.kind == "anchor":
        return ANCHORS[0]
    text = node.label + "".join("@" + link for link in node.links)
    if node.kind == "substitution":
        text = f"{node.label}!{'@'.join(node.links)}"
    elif node.kind == "foot":
        text = text.replace(node.label, node.label + "*", 1)
    if node.constraint:
        text += "/" + node.constraint + (f"{{{' '.join(node.selection)}}}" * bool(node.selection))
    return f"{text}[{write_features(node.features)}]" if node.features else text


def read_leaf(symbol: Symbol, depth: int = 0) -> TreeNode:
    if symbol.text in ANCHORS:
        return TreeNode(ANCHORS[0], depth, "anchor", place=symbol.place)
    if symbol.text.startswith('"') or not _MARKED_LEAF.match(symbol.text):
        return TreeNode(read_word(symbol), depth, "word", place=symbol.place)
    node = read_node(symbol, depth)
    if node.kind == "inner":
        raise TwintreeError(
            f"A word takes no links or features. Write ({symbol.text} …) for a node, or put the "
            "word in quotation marks.",
            symbol.place,
        )
    return node


def read_tree(run: Sequence[Symbol]) -> ElementaryTree:
    """The one tree that `run` spells. `run` is not empty."""
    nodes: list[TreeNode] = []
    unclosed: list[Symbol] = []
    rest = iter(run)
    for symbol in rest:
        if symbol.text == ")":
            if not unclosed:
                raise TwintreeError("This bracket closes nothing.", symbol.place)
            unclosed.pop()
        elif nodes and not unclosed:
            raise TwintreeError(
                f"The tree has ended, but '{symbol.text}' follows. Is there a ')' too many, or "
                "no '=' between the trees?",
                symbol.place,
            )
        elif symbol.text == "(":
            if len(unclosed) == MOST_LEVELS:
                raise TwintreeError(f"A tree may have at most {MOST_LEVELS} levels.", symbol.place)
            label = next(rest, symbol)
            if label.text in ("(", ")"):
                raise TwintreeError("Expected a category after this bracket.", symbol.place)
            nodes.append(read_node(label, len(unclosed)))
            if nodes[-1].kind != "inner":
                message = "A foot or substitution node is a leaf. Write it without brackets."
                raise TwintreeError(message, label.place)
            unclosed.append(symbol)
        elif unclosed:
            nodes.append(read_leaf(symbol, len(unclosed)))
        else:
            raise TwintreeError(f"Expected '(' to open a tree, not '{symbol.text}'.", symbol.place)
    if unclosed:
        raise TwintreeError("This bracket is never closed.", unclosed[-1].place)
    return tuple(nodes)


def write_tree(tree: ElementaryTree) -> str:
    parts = []
    for node, following in zip(tree, [*tree[1:], tree[0]], strict=True):
        opened = node.kind == "inner"
        closed = node.depth + opened - following.depth
        parts.append("(" * opened + write_node(node) + ")" * closed)
    return " ".join(parts)


def write_tree_lines(tree: ElementaryTree, indent: int) -> str:
    """Like `write_tree`, but a tree too wide for a line has a line for each daughter."""
    whole = write_tree(tree)
    if indent + len(whole) <= _LINE_WIDTH:
        return whole
    lines = [write_tree(tree[at : subtree_end(tree, at)]) for at in daughters_of(tree)[0]]
    return f"\n{' ' * (indent + 2)}".join(["(" + write_node(tree[0]), *lines]) + ")"
