"""A tree-pair grammar seen whole: its categories, random sentences, cycles and shadowed pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from twintree.core.diagnostics import Diagnostic
from twintree.core.outline import Outline, Production, shadowed
from twintree.tree_pairs.inventory import pair_rule
from twintree.tree_pairs.model import (
    SOURCE,
    TARGET,
    Document,
    Pair,
    TreeNode,
    WordPair,
    daughters_of,
)
from twintree.tree_pairs.word_classes import CLASS_WORD

_CHANCE_OF_ADJUNCTION = 0.25
_MOST_PAIRS = 25
_Category = tuple[str, str, bool]


def outline(document: Document, reverse: bool) -> Outline:
    """An auxiliary pair for `X` is of the category `X*`."""
    side = TARGET if reverse else SOURCE
    productions = []
    for pair in document.pairs:
        tree = pair.trees[side]
        slots = tuple((node.label,) for node in tree if node.kind == "substitution")
        sites = tuple(f"{node.label}*" for node in tree if node.kind == "inner" and node.links)
        productions.append(
            Production(pair_rule(pair), tree[0].label + "*" * pair.auxiliary, slots, sites)
        )
    mothers = {production.mother for production in productions}
    kept = (
        one._replace(optional=tuple(n for n in one.optional if n in mothers)) for one in productions
    )
    return Outline(tuple(start[side] for start in document.starts) or ("S",), tuple(kept))


def sentences(
    document: Document, reverse: bool, sections: frozenset[str], random: Random
) -> Iterator[Sequence[str]]:
    """Features are left to the parser that checks each sentence."""

    def belongs(one: Pair | WordPair) -> bool:
        return one.arrow != "<=" and not (
            sections and one.sections and sections.isdisjoint(one.sections)
        )

    anchors: dict[str, list[tuple[str, ...]]] = {}
    for entry in filter(
        belongs, (one.mirrored() if reverse else one for one in document.word_pairs)
    ):
        if not any(map(CLASS_WORD.fullmatch, entry.words[SOURCE])):
            for name in entry.templates:
                anchors.setdefault(name, []).append(entry.words[SOURCE])
    pairs: dict[_Category, list[Pair]] = {}
    for pair in filter(belongs, (one.mirrored() if reverse else one for one in document.pairs)):
        if not pair.template or pair.name in anchors:
            pairs.setdefault(_category(pair), []).append(pair)
    starts = [start[::-1] if reverse else start for start in document.starts] or [("S", "S")]
    while True:
        source, target = random.choice(starts)
        try:
            yield _Derivation(pairs, anchors, random).words((source, target, False), [])
        except LookupError:
            yield ()


class _Derivation:
    def __init__(
        self,
        pairs: dict[_Category, list[Pair]],
        anchors: dict[str, list[tuple[str, ...]]],
        random: Random,
    ) -> None:
        self._pairs, self._anchors, self._random = pairs, anchors, random
        self._left = _MOST_PAIRS

    def words(self, category: _Category, foot: list[str]) -> list[str]:
        self._left -= 1
        pair = self._random.choice(self._pairs[category] if self._left > 0 else [])
        tree = pair.trees[SOURCE]
        partners = {link: node for node in pair.trees[TARGET] for link in node.links}
        daughters = daughters_of(tree)
        said: dict[int, list[str]] = {}
        for index, node in reversed(list(enumerate(tree))):
            below = [word for daughter in daughters[index] for word in said[daughter]]
            if node.kind == "anchor":
                below = list(self._random.choice(self._anchors[pair.name]))
            elif node.kind in ("word", "foot"):
                below = foot if node.kind == "foot" else [node.label]
            for link in node.links:
                below = self._linked(node, partners.get(link), below)
            said[index] = below
        return said[0]

    def _linked(self, node: TreeNode, partner: TreeNode | None, below: list[str]) -> list[str]:
        adjoins = node.kind != "substitution"
        fitting = [
            one
            for one in self._pairs
            if one[::2] == (node.label, adjoins) and (not partner or partner.label == one[1])
        ]
        obliged = not adjoins or "OA" in (node.constraint, partner and partner.constraint)
        if obliged or (fitting and self._random.random() < _CHANCE_OF_ADJUNCTION):
            return self.words(self._random.choice(fitting), below)
        return below


def warnings(document: Document) -> Iterator[Diagnostic]:
    yield from _cycles(document)
    alike: dict[object, list[Pair]] = {}
    for pair in sorted(document.pairs, key=lambda pair: pair.cost):
        bare = tuple(tuple(replace(node, features=()) for node in tree) for tree in pair.trees)
        rivals = alike.setdefault((bare, pair.arrow, pair.template and pair.name), [])
        if other := next((one for one in rivals if _covers(one, pair)), None):
            why = "it has the same trees, fewer features and no higher cost"
            yield shadowed(pair_rule(pair), pair_rule(other), why)
        rivals.append(pair)


def _category(pair: Pair) -> _Category:
    return pair.trees[SOURCE][0].label, pair.trees[TARGET][0].label, pair.auxiliary


def _covers(general: Pair, special: Pair) -> bool:
    nodes = zip(sum(general.trees, ()), sum(special.trees, ()), strict=True)
    everywhere = not general.sections or (
        bool(special.sections) and special.sections <= general.sections
    )
    # An auxiliary tree passes on the features that it does not mention, so fewer are not weaker.
    return (
        everywhere
        and not general.auxiliary
        and general.trees != special.trees
        and all(set(ours.features) <= set(theirs.features) for ours, theirs in nodes)
    )


def _cycles(document: Document) -> Iterator[Diagnostic]:
    """Pairs with one slot, no word and no feature, that lead back to their own category."""
    above: dict[tuple[str, str], list[tuple[tuple[str, str], Pair]]] = {}
    for pair in document.pairs:
        leaves = [
            n for n in pair.trees[SOURCE] if n.kind != "inner" and n.label not in document.ignored
        ]
        plain = not any(node.features or node.constraint for tree in pair.trees for node in tree)
        if plain and len(leaves) == 1 and leaves[0].kind == "substitution":
            for end in (node for node in pair.trees[TARGET] if node.links == leaves[0].links):
                above.setdefault((leaves[0].label, end.label), []).append(
                    (_category(pair)[:2], pair)
                )
    reported: set[tuple[str, str]] = set()
    for start in above:
        paths = {start: [start[0]]}
        for category in (queue := [start]):
            for mother, pair in above.get(category, ()):
                if mother == start and reported.isdisjoint(paths):
                    reported.add(start)
                    names = " is built from ".join([start[0], *reversed(paths[category])])
                    yield Diagnostic(
                        f"A cycle allows endless derivations: {names}.", pair.place, "warning"
                    )
                elif mother not in paths:
                    paths[mother] = [*paths[category], mother[0]]
                    queue.append(mother)
