"""The one derivation type. Drawing, explaining, suites and the command line know only this."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from twintree.core.rules import Costs, Rule
from twintree.core.words import Token, Word

Side = Literal["source", "target", "shared"]
Mark = Literal["", "word", "technical", "foot", "substitution", "field", "fragment", "unknown"]
LinkKind = Literal["translation", "dominance"]


@dataclass(frozen=True, slots=True)
class Tree:
    """A node, with an `id` that is unique in its derivation.

    A leaf's `position` indexes the derivation's tokens in a source view, and its words in a target
    view. Positions out of order are crossing branches. `step` indexes the derivation's steps.
    """

    id: int
    label: str
    children: tuple["Tree", ...] = ()
    position: int | None = None
    step: int | None = None
    mark: Mark = ""
    features: str = ""

    def walk(self) -> Iterator["Tree"]:
        stack = [self]
        while stack:
            tree = stack.pop()
            yield tree
            stack.extend(reversed(tree.children))

    def leaves(self) -> list["Tree"]:
        return [tree for tree in self.walk() if not tree.children]


@dataclass(frozen=True, slots=True)
class View:
    """One reading of a derivation: a tree, or a bag (an unordered root of unconnected signs)."""

    name: str
    side: Side
    tree: Tree
    kind: Literal["tree", "bag"] = "tree"


@dataclass(frozen=True, slots=True)
class Link:
    """Joins two nodes by their ids."""

    first: int
    second: int
    kind: LinkKind = "translation"


@dataclass(frozen=True, slots=True)
class Step:
    """One use of a rule, over source tokens `start` to `end`."""

    rule: Rule
    costs: Costs
    start: int
    end: int

    @property
    def cost(self) -> float:
        return sum(cost for _, cost in self.costs)


@dataclass(frozen=True, slots=True)
class Derivation:
    """`extras` are an engine's further keys for `--json`, each with its list of strings."""

    tokens: tuple[Token, ...]
    words: tuple[Word, ...]
    views: tuple[View, ...]
    links: tuple[Link, ...]
    steps: tuple[Step, ...]
    extras: tuple[tuple[str, tuple[str, ...]], ...] = ()

    @property
    def cost(self) -> float:
        return sum(step.cost for step in self.steps)

    def costs(self) -> dict[str, float]:
        """The total of each named cost."""
        totals: dict[str, float] = {}
        for step in self.steps:
            for name, cost in step.costs:
                totals[name] = totals.get(name, 0.0) + cost
        return totals


def deciding_cost(winner: Derivation, rival: Derivation) -> str | None:
    """The named cost that favours the winner most; None when nothing does."""
    ours, theirs = winner.costs(), rival.costs()
    margins = {name: theirs.get(name, 0.0) - ours.get(name, 0.0) for name in {**ours, **theirs}}
    name = max(sorted(margins), key=margins.__getitem__, default=None)
    return name if name is not None and margins[name] > 1e-9 else None
