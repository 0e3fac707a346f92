"""What a `.trees` file says, as plain values.

A tree is the tuple of its nodes in reading order, each with its depth. A subtree is then a slice,
and nothing that handles trees needs recursion.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from twintree.core.diagnostics import NOWHERE, Diagnostic, Place
from twintree.core.rules import Origin

SUFFIX = ".trees"
PERSONAL_FILE = "tree-pairs" + SUFFIX
SOURCE, TARGET = 0, 1
SIDE_NAMES = ("source", "target")

Kind = Literal["inner", "word", "anchor", "substitution", "foot"]
Constraint = Literal["", "NA", "OA", "SA"]
Arrow = Literal["=", "=>", "<="]
_MIRRORED: dict[Arrow, Arrow] = {"=": "=", "=>": "<=", "<=": "=>"}


class Feature(NamedTuple):
    """Has either a `variable` or its allowed `values`. With no `half`, it holds in both."""

    name: str
    values: tuple[str, ...] = ()
    variable: str = ""
    half: Literal["", "top", "bottom"] = ""


@dataclass(frozen=True, slots=True)
class TreeNode:
    """`links` are in the order of adjunction, innermost first. `selection` names pairs."""

    label: str
    depth: int = 0
    kind: Kind = "inner"
    links: tuple[str, ...] = ()
    constraint: Constraint = ""
    selection: tuple[str, ...] = ()
    features: tuple[Feature, ...] = ()
    place: Place = field(default=NOWHERE, compare=False)


ElementaryTree = tuple[TreeNode, ...]


@dataclass(frozen=True, slots=True)
class Pair:
    """A tree pair, or a template of them. With no `sections`, it belongs to all.

    An `open` template takes the user's word pairs whose class is not known.
    """

    name: str
    trees: tuple[ElementaryTree, ElementaryTree]
    arrow: Arrow = "="
    cost: float = 0.0
    template: bool = False
    open: bool = False
    sections: frozenset[str] = frozenset()
    origin: Origin = "shipped"
    place: Place = field(default=NOWHERE, compare=False)

    @property
    def auxiliary(self) -> bool:
        return foot_of(self.trees[SOURCE]) is not None

    def mirrored(self) -> "Pair":
        return replace(self, trees=(self.trees[1], self.trees[0]), arrow=_MIRRORED[self.arrow])


@dataclass(frozen=True, slots=True)
class WordPair:
    """A line of a word list. It anchors each of `templates`; with none, it is a gloss."""

    words: tuple[tuple[str, ...], tuple[str, ...]]
    templates: tuple[str, ...] = ()
    arrow: Arrow = "="
    cost: float = 0.0
    features: tuple[Feature, ...] = ()
    sections: frozenset[str] = frozenset()
    origin: Origin = "shipped"
    place: Place = field(default=NOWHERE, compare=False)

    def mirrored(self) -> "WordPair":
        return replace(self, words=(self.words[1], self.words[0]), arrow=_MIRRORED[self.arrow])


@dataclass
class Document:
    """The statements of one or more files, and the faults met in reading them."""

    pairs: list[Pair] = field(default_factory=list)
    word_pairs: list[WordPair] = field(default_factory=list)
    starts: dict[tuple[str, str], Place] = field(default_factory=dict)
    sections: dict[str, Place] = field(default_factory=dict)
    dynamic: dict[str, Place] = field(default_factory=dict)
    listed: list[tuple[str, Place]] = field(default_factory=list)
    """Each template that heads a word list."""
    unreadable: set[str] = field(default_factory=set)
    """Names of pairs with a syntax fault, which should not be reported as unknown too."""
    ignored: set[str] = field(default_factory=set)
    spellings: dict[str, str] = field(default_factory=dict)
    faults: list[Diagnostic] = field(default_factory=list)


def foot_of(tree: ElementaryTree) -> int | None:
    return next((index for index, node in enumerate(tree) if node.kind == "foot"), None)


def subtree_end(tree: ElementaryTree, index: int) -> int:
    """The index just past the last descendant of a node."""
    end = index + 1
    while end < len(tree) and tree[end].depth > tree[index].depth:
        end += 1
    return end


def daughters_of(tree: ElementaryTree) -> list[list[int]]:
    daughters: list[list[int]] = [[] for _ in tree]
    path: list[int] = []
    for index, node in enumerate(tree):
        del path[node.depth :]
        if path:
            daughters[path[-1]].append(index)
        path.append(index)
    return daughters


def mother_of(tree: ElementaryTree, index: int) -> int | None:
    above = (at for at in range(index - 1, -1, -1) if tree[at].depth < tree[index].depth)
    return next(above, None)


def address_of(tree: ElementaryTree, index: int) -> str:
    """The Gorn address: 0 for the root, 2.1 for the first daughter of its second daughter."""
    path: list[int] = []
    for node in tree[1 : index + 1]:
        path = [*path[: node.depth - 1], path[node.depth - 1] + 1 if path[node.depth - 1 :] else 1]
    return ".".join(map(str, path)) or "0"
