"""Tree pairs as guests of another grammar, whose phrases fill their open nodes.

For one sentence, the pairs are combined with each other in every way that its words allow. What is
left open, a foot or a substitution node of one of the host's categories, is the host's to fill.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, Protocol

from twintree.core.diagnostics import Diagnostic, did_you_mean
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.core.words import Token
from twintree.tree_pairs.compiled import Compiled, Site
from twintree.tree_pairs.derived import derive
from twintree.tree_pairs.instances import Instance, agrees
from twintree.tree_pairs.inventory import Inventory, Sentence
from twintree.tree_pairs.model import SOURCE, TARGET, Document, Feature, TreeNode
from twintree.tree_pairs.overlay import lay_over
from twintree.tree_pairs.stages import Stage, stages_of

_MOST_PAIRS_IN_A_PHRASE = 6
_MOST_LINKS = 30
_MOST_PHRASES_OF_A_PAIR = 100
_MOST_TRIES_FOR_A_PAIR = 5000


class Leaf(NamedTuple):
    """An open node, numbered by `link` (0 for the foot), or a word with its mother's features."""

    label: str
    above: str
    link: int | None = None
    features: tuple[Feature, ...] = ()


@dataclass(frozen=True)
class Phrase:
    """A derived pair. Its `rule` has the key and place of the pair at its top."""

    rule: Rule
    category: str
    source: tuple[Leaf, ...]
    target: tuple[Leaf, ...]
    cost: float
    top: Instance


class _Plan(NamedTuple):
    pair: Compiled
    below: tuple[tuple[str, "_Plan"], ...]


class Host(Protocol):
    """What the other grammar tells of its categories and of its source language's words."""

    categories: set[str]

    def norms(self, word: str) -> tuple[str, ...]: ...

    def forms(self, word: str) -> set[str]: ...


class Phrasebook:
    """`reverse` says that the host translates from the pairs' right side."""

    def __init__(self, files: Sequence[SourceFile], host: Host, reverse: bool) -> None:
        document, self.faults = lay_over(Document(), files)
        self._categories = host.categories
        self._inventory = Inventory(document, host.norms, reverse)
        self._tries = 0
        self._standing_for: dict[str, set[str]] = defaultdict(set)
        for word in self._inventory.vocabulary:
            for form in host.forms(word):
                self._standing_for[self._inventory.fold(form)].add(word)
        self.rules = self._inventory.rules
        self.faults += self._strangers(document)

    def phrases(self, tokens: Sequence[Token], weights: Mapping[str, float]) -> list[Phrase]:
        """Those whose source words are all among the tokens, in any form."""
        keys = (self._inventory.fold(token.norm) for token in tokens)
        bag = Counter(word for key in keys for word in {key, *self._standing_for.get(key, ())})
        pairs = self._inventory.pairs_for(self._inventory.sentence(tokens), frozenset(), bag)
        pairs = [pair for pair in pairs if pair.pair.name]
        found = []
        for pair in pairs:
            if pair.category.source in self._categories:
                self._tries = 0
                tops = (_grown(plan) for plan, _, _ in self._plans(pair, pairs, bag, 0))
                unifier = self._inventory.context.unifier
                sound = (top for top in tops if agrees(list(top.walk()), unifier))
                found += [_phrase(top, weights) for top in islice(sound, _MOST_PHRASES_OF_A_PAIR)]
        return found

    def stages(self, phrase: Phrase) -> list[Stage]:
        """How the phrase was put together, with its open nodes still open."""
        rows = derive(phrase.top, SOURCE, ())
        keys = tuple(key for row in rows if row.owner for key in row.owner.pair.keys[row.at])
        tokens = [Token(key, key) for key in keys]
        sentence = Sentence(tokens, keys, tuple(range(len(keys))), frozenset(), ())
        return stages_of([phrase.top], sentence, True, {})

    def _plans(
        self, pair: Compiled, pairs: list[Compiled], bag: Counter[str], size: int
    ) -> Iterator[tuple[_Plan, Counter[str], int]]:
        """Each derivation with `pair` on top, the words left, and the pairs used so far."""
        self._tries += 1
        needed = Counter(pair.words)
        if (
            needed <= bag
            and len(pair.sites) <= _MOST_LINKS
            and size < _MOST_PAIRS_IN_A_PHRASE
            and self._tries < _MOST_TRIES_FOR_A_PAIR
        ):
            sites = list(pair.sites.values())
            yield from self._fillings(_Plan(pair, ()), sites, pairs, bag - needed, size + 1)

    def _fillings(
        self, plan: _Plan, sites: list[Site], pairs: list[Compiled], bag: Counter[str], size: int
    ) -> Iterator[tuple[_Plan, Counter[str], int]]:
        if not sites:
            yield plan, bag, size
            return
        site, *others = sites
        substitution = site.source.node.kind == "substitution"
        is_open = substitution and site.label in self._categories and site.target is not None
        if is_open or not substitution:
            yield from self._fillings(plan, others, pairs, bag, size)
        for pair in () if is_open or site.target is None else pairs:
            if site.accepts(pair.category):
                for guest, left, used in self._plans(pair, pairs, bag, size):
                    grown = plan._replace(below=(*plan.below, (site.name, guest)))
                    yield from self._fillings(grown, others, pairs, left, used)

    def _strangers(self, document: Document) -> Iterator[Diagnostic]:
        """Warnings about categories that neither the host nor another pair knows."""
        for place in document.dynamic.values():
            yield Diagnostic("Dynamic links work only in a tree-pair grammar.", place, "warning")
        trees = [pair.trees[SOURCE] for pair in document.pairs]
        roots = {tree[0].label for tree in trees}
        linked = {node.label for tree in trees for node in tree if node.links}
        for tree in trees:
            for node in tree:
                lost = node.kind == "substitution" and node.label not in roots
                lost |= node is tree[0] and node.label not in linked
                if lost and node.label not in self._categories:
                    hint = did_you_mean(node.label, self._categories)
                    message = f"This grammar has no phrase of category '{node.label}'.{hint}"
                    yield Diagnostic(message, node.place, "warning")


def _grown(plan: _Plan) -> Instance:
    pair = plan.pair
    below = {link: _grown(guest) for link, guest in plan.below}
    return Instance(pair, [pair.use, pair.entry] if pair.entry else [pair.use], (below, below))


def _phrase(top: Instance, weights: Mapping[str, float]) -> Phrase:
    numbers: dict[tuple[Instance, str], int] = {}
    sides: list[list[Leaf]] = [[], []]
    for side in (SOURCE, TARGET):
        path: list[TreeNode] = []
        for row in derive(top, side, ()):
            assert row.owner is not None
            node = row.owner.pair.trees[side][row.at]
            path[row.depth :] = [node]
            if node.kind == "substitution":
                number = numbers.setdefault((row.owner, node.links[0]), len(numbers) + 1)
                sides[side].append(Leaf(node.label, path[-2].label, number, node.features))
            elif node.kind == "foot":
                sides[side].append(Leaf(node.label, path[-2].label, 0, node.features))
            elif node.kind == "word":
                sides[side].append(Leaf(node.label, path[-2].label, None, path[-2].features))
    own, *uses = top.uses[::-1] + [use for one in list(top.walk())[1:] for use in one.uses]
    cost = own.cost + sum(use.cost + weights.get(use.rule.key, 0.0) for use in uses)
    rule = replace(own.rule, text="  +  ".join(use.rule.text for use in (own, *uses)))
    return Phrase(rule, top.pair.category.source, tuple(sides[0]), tuple(sides[1]), cost, top)
