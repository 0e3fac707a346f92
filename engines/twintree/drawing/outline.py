"""Which nodes of a tree are shown, and under what label."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from twintree.core.derivation import Tree
from twintree.drawing.shapes import TextStyle
from twintree.text.protected import FIRST_STAND_IN, LAST_STAND_IN

_MARKS = {"foot": "*", "substitution": "↓"}
_STAND_IN = re.compile(f"[{chr(FIRST_STAND_IN)}-{chr(LAST_STAND_IN)}]")
_LONGEST_LABEL = 48
_FEWEST_SYMBOLS = 3
_FEATURE_COLUMNS = 30
_FEATURE_LINES = 5


@dataclass(eq=False)
class Shown:
    """A node of the picture. A `roof` stands for all the words of a folded subtree."""

    tree: Tree
    label: str
    style: TextStyle
    nodes: tuple[int, ...]
    position: int | None = None
    features: tuple[str, ...] = ()
    roof: bool = False
    children: list["Shown"] = field(default_factory=list)

    @property
    def is_word(self) -> bool:
        return self.style in ("word", "unknown")

    def walk(self) -> Iterator["Shown"]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.children))

    def leaves(self) -> list["Shown"]:
        return [node for node in self.walk() if not node.children]


def is_word(tree: Tree) -> bool:
    return not tree.children and (tree.position is not None or tree.mark in ("word", "unknown"))


def readable(text: str) -> str:
    """No font has the characters that stand for code and markup within a sentence."""
    return _STAND_IN.sub("‹code›", text)


def marked_label(tree: Tree) -> str:
    mark = _MARKS.get(tree.mark, "")
    return readable(tree.label).removesuffix(mark) + mark


def outline(tree: Tree, *, technical: bool, features: bool, folded: frozenset[int]) -> Shown:
    """Technical nodes hand their children to their parent, unless `technical` keeps them."""
    while not technical and tree.mark == "technical" and len(tree.children) == 1:
        if is_word(tree.children[0]):
            break
        tree = tree.children[0]
    root = _shown(tree, features)
    stack = [(child, root) for child in reversed(tree.children)]
    while stack:
        node, parent = stack.pop()
        if technical or node.mark != "technical":
            parent.children.append(_shown(node, features))
            parent = parent.children[-1]
        stack.extend((child, parent) for child in reversed(node.children))
    for shown in root.walk():
        if shown.tree.id in folded and shown.children:
            shown.children = [_roof(shown.tree)]
    return root


def flatten(root: Shown, folded: frozenset[int]) -> None:
    """Folding for a tree that shares its row of words with another: the words have to stay."""
    for node in root.walk():
        if node.tree.id in folded and node.children:
            node.children = [leaf for leaf in node.leaves() if leaf.is_word]
            node.label += "…"


def join_symbols(root: Shown) -> None:
    """A run of one-character sisters, such as `( x ) →` in a formula, gets a single branch."""
    for node in root.walk():
        children = []
        for short, group in groupby(
            node.children, lambda c: c.style == "word" and len(c.label) < 2
        ):
            run = list(group)
            spread = (run[-1].position or 0) - (run[0].position or 0)
            if short and len(run) >= _FEWEST_SYMBOLS and spread == len(run) - 1:
                label, nodes = " ".join(c.label for c in run), tuple(c.tree.id for c in run)
                run = [replace(run[0], label=label, nodes=nodes)]
            children += run
        node.children = children


def in_word_order(leaves: list[Shown]) -> list[Shown]:
    """A leaf with no position stays behind the leaf that it follows in the tree."""
    keys: dict[Shown, int] = {}
    position = -1
    for leaf in leaves:
        position = keys[leaf] = position if leaf.position is None else leaf.position
    return sorted(leaves, key=keys.__getitem__)


def _shown(tree: Tree, features: bool) -> Shown:
    style: TextStyle = "technical" if tree.mark == "technical" else "category"
    if is_word(tree):
        style = "unknown" if tree.mark == "unknown" else "word"
    lines = textwrap.wrap(tree.features, _FEATURE_COLUMNS, max_lines=_FEATURE_LINES) * features
    label = _shortened(marked_label(tree)) or "ε"
    return Shown(tree, label, style, (tree.id,), tree.position, tuple(lines))


def _roof(tree: Tree) -> Shown:
    words = sorted(filter(is_word, tree.leaves()), key=lambda leaf: leaf.position or 0)
    labels = [word.label for word in words]
    label = " ".join(labels if len(labels) <= 4 else [*labels[:2], "…", labels[-1]])
    position = words[0].position if words else None
    nodes = tuple(word.id for word in words)
    return Shown(tree, _shortened(label) or "…", "word", nodes, position, roof=True)


def _shortened(label: str) -> str:
    label = "".join(c for c in " ".join(label.split()) if c.isprintable())
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
