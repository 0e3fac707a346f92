"""A tree pair made ready for the parser: its source tree binarised, its features numbered."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from twintree.core.rules import Rule, Use
from twintree.tree_pairs.features import CLASH, Equations, Unifier, Variables
from twintree.tree_pairs.model import (
    SOURCE,
    TARGET,
    Feature,
    Pair,
    TreeNode,
    daughters_of,
    foot_of,
)

StateKind = Literal["words", "empty", "substitution", "foot", "sequence", "adjunction"]


@dataclass(frozen=True)
class Context:
    """What compiling a pair needs to know of the whole grammar.

    `features` lists, for a side and a category, every feature that such a node can have.
    `selected` are the pairs that a selective constraint names. `keys` gives the tokens that a
    source word must match.
    """

    features: Mapping[tuple[int, str], tuple[str, ...]]
    selected: frozenset[str]
    dynamic: frozenset[str]
    keys: Callable[[str], tuple[str, ...]]
    unifier: Unifier = field(default_factory=Unifier)


class Category(NamedTuple):
    """All that a host needs to know of a pair. `name` is empty unless a constraint asks for it."""

    source: str
    target: str
    auxiliary: bool
    name: str = ""


class End(NamedTuple):
    """One end of a link. An adjunction's `variables` are the top's, then the bottom's."""

    at: int
    node: TreeNode
    variables: Variables

    def accepts(self, label: str, category: Category) -> bool:
        node = self.node
        return (
            label == node.label
            and category.auxiliary == (node.kind != "substitution")
            and node.constraint != "NA"
            and (not node.selection or category.name in node.selection)
        )


class Site:
    """A link as the parser meets it. A dynamic link has no `target` end in this pair."""

    def __init__(self, name: str, source: End, target: End | None, unifier: Unifier) -> None:
        self.name = name
        self.source = source
        self.target = target
        self.label = source.node.label
        ends = [source] if target is None else [source, target]
        self.variables = tuple(variable for end in ends for variable in end.variables)
        self.unused = unifier.pairing([len(end.variables) // 2 for end in ends])
        self.obligatory = any(e.node.constraint == "OA" and len(e.node.links) == 1 for e in ends)
        self.flag: Variables = ()
        """A variable that records the link's use, where an /OA node has several links."""

    def accepts(self, category: Category) -> bool:
        return self.source.accepts(category.source, category) and (
            self.target is None or self.target.accepts(category.target, category)
        )


class State:
    """A part of a source tree. Each is used by one larger state, its `mother`."""

    __slots__ = ("first", "index", "keys", "kind", "mother", "pair", "sister", "site")
    site: Site
    sister: "State"

    def __init__(self, pair: "Compiled", kind: StateKind, index: int) -> None:
        self.pair = pair
        self.kind = kind
        self.index = index
        self.mother: State | None = None
        self.first = True
        self.keys: tuple[str, ...] = ()


class Compiled:
    """`entry` is the use of the word pair that anchors it; `values` bind its variables."""

    def __init__(
        self,
        pair: Pair,
        rule: Rule,
        context: Context,
        entry: Use | None = None,
        values: Sequence[Feature] = (),
    ) -> None:
        self.pair = pair
        self.trees = pair.trees
        self.daughters = tuple(map(daughters_of, pair.trees))
        self.use = Use(rule, (("weight", pair.cost),) if pair.cost else (), self)
        self.entry = entry
        self.copied: str | None = None
        """The target word that a word class made from the source."""
        name = pair.name if pair.name in context.selected else ""
        roots = pair.trees[SOURCE][0].label, pair.trees[TARGET][0].label
        self.category = Category(*roots, pair.auxiliary, name)
        self.keys = [context.keys(n.label) if n.kind == "word" else () for n in pair.trees[SOURCE]]
        self.words = tuple(key for keys in self.keys for key in keys)

        equations = Equations()
        named = {value.name: equations.fresh(frozenset(value.values)) for value in values}
        self.ends: tuple[dict[str, End], dict[str, End]] = ({}, {})
        self.faces = [self._number(side, context, equations, named) for side in (SOURCE, TARGET)]
        """For each side, the variables that a host sees: the root's top, then the foot's."""
        self.face = self.faces[SOURCE] + self.faces[TARGET]
        self.sites: dict[str, Site] = {}
        for link, end in self.ends[SOURCE].items():
            partner = None if link in context.dynamic else self.ends[TARGET][link]
            self.sites[link] = Site(link, end, partner, context.unifier)
        self.obligations = self._obligations(context, equations)
        bindings = equations.bindings()
        self.variables = tuple(range(len(bindings)))
        self.bindings = context.unifier.number(bindings) if equations.consistent else CLASH
        self.leaves: list[State] = []
        self._binarise()

    def _number(
        self, side: int, context: Context, equations: Equations, named: dict[str, int]
    ) -> Variables:
        """Give each node a row of variables below each adjunction, and one on top."""
        tree = self.trees[side]
        rows: dict[int, list[Variables]] = {}
        for index, node in enumerate(tree):
            if index and not (node.links or node.features or node.kind == "foot"):
                continue
            names = context.features.get((side, node.label), ())
            height = 1 + len(node.links) * (node.kind == "inner")
            row = rows[index] = [tuple(equations.fresh() for _ in names) for _ in range(height)]
            for name, values, variable, half in node.features:
                if variable and variable not in named:
                    named[variable] = equations.fresh()
                for level, excluded in ((0, "top"), (-1, "bottom")):
                    if half != excluded:
                        value = named[variable] if variable else equations.fresh(frozenset(values))
                        equations.equate(row[level][names.index(name)], value)
            for level, link in enumerate(node.links):
                seen = row[level + 1] + row[level] if node.kind == "inner" else row[0]
                self.ends[side][link] = End(index, node, seen)
        foot = foot_of(tree)
        if foot is None:
            return rows[0][-1]
        mentioned = {feature.name for feature in tree[0].features + tree[foot].features}
        for column, name in enumerate(context.features.get((side, tree[0].label), ())):
            if name not in mentioned:
                equations.equate(rows[0][0][column], rows[foot][0][column])
        return rows[0][-1] + rows[foot][0]

    def _obligations(self, context: Context, equations: Equations) -> list[Variables]:
        """For each /OA node with several links, the flags of which one must be set."""
        obligations = []
        for side, tree in enumerate(self.trees):
            for node in tree:
                searched = side == TARGET and not context.dynamic.isdisjoint(node.links)
                if node.constraint == "OA" and len(node.links) > 1 and not searched:
                    sites = [self.sites[link] for link in node.links]
                    for site in sites:
                        site.flag = site.flag or (equations.fresh(),)
                    obligations.append(tuple(site.flag[0] for site in sites))
        return obligations

    def _binarise(self) -> None:
        tree = self.trees[SOURCE]
        parts: dict[int, list[State]] = {}
        for index in reversed(range(len(tree))):
            node = tree[index]
            if node.kind == "inner":
                below = [state for at in self.daughters[SOURCE][index] for state in parts.pop(at)]
                # Only nodes where something can adjoin need items of their own.
                parts[index] = [self._node(index, below)] if node.links or not index else below
            elif node.kind == "substitution":
                parts[index] = [State(self, "substitution", index)]
                parts[index][0].site = self.sites[node.links[0]]
            elif node.kind == "foot":
                parts[index] = [State(self, "foot", index)]
            elif self.keys[index]:
                parts[index] = [State(self, "words", index)]
                parts[index][0].keys = self.keys[index]
            else:
                parts[index] = []

    def _node(self, index: int, parts: list[State]) -> State:
        merged: list[State] = []
        for part in parts or [State(self, "empty", index)]:
            if merged and part.kind == merged[-1].kind == "words":
                merged[-1].keys += part.keys
            else:
                merged.append(part)
        self.leaves += [part for part in merged if part.kind != "adjunction"]
        state = merged[0]
        for part in merged[1:]:
            joined = State(self, "sequence", index)
            state.mother = part.mother = joined
            state.sister, part.sister, part.first = part, state, False
            state = joined
        for link in self.trees[SOURCE][index].links:
            above = state.mother = State(self, "adjunction", index)
            above.site = self.sites[link]
            state = above
        return state
