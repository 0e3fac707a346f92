"""What the tree-pair engine tells the debugger: small changes to the pairs that a sentence uses."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from random import Random
from typing import ClassVar

from twintree.core.engine import Grammar, Options
from twintree.core.outline import Outline
from twintree.core.probing import Inquiry, Kind, Meaning, Probe, Suspect
from twintree.core.rules import Rule, Use
from twintree.core.words import Token
from twintree.tree_pairs import outline
from twintree.tree_pairs.compiled import Compiled
from twintree.tree_pairs.inventory import Inventory, Sentence
from twintree.tree_pairs.model import SIDE_NAMES, SOURCE, TARGET, Document, Feature, TreeNode

_Edit = Callable[[Compiled], Compiled]
_NEW_LINK = "new"


class _Edited(Inventory):
    def __init__(self, inventory: Inventory, rule: Rule, edit: _Edit) -> None:
        vars(self).update(vars(inventory))
        self._rule, self._edit = rule, edit

    def pairs_for(
        self, sentence: Sentence, sections: frozenset[str], also: Iterable[str] = ()
    ) -> list[Compiled]:
        pairs = super().pairs_for(sentence, sections, also)
        return [self._edit(pair) if self._rule in _rules(pair) else pair for pair in pairs]


class TreeProbe(Probe):
    """`using` gives the grammar with another inventory."""

    costs: ClassVar[Mapping[str, Meaning]] = {
        "distance": Meaning("preference", "keeps the ends of a dynamic link closer"),
        "imported": Meaning("preference", "was imported by you"),
    }

    def __init__(
        self,
        document: Document,
        reverse: bool,
        inventory: Inventory,
        using: Callable[[Inventory], Grammar],
    ) -> None:
        self._document, self._reverse = document, reverse
        self._inventory = inventory
        self._using = using

    def outline(self) -> Outline:
        return outline.outline(self._document, self._reverse)

    def sentences(
        self, random: Random, options: Options, usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        return outline.sentences(self._document, self._reverse, options.sections, random)

    def known(self, tokens: Sequence[Token], options: Options) -> set[int]:
        sentence = self._inventory.sentence(tokens)
        absent = {sentence.places[at] for at in sentence.unknown}
        if any(tokens[at].text.islower() for at in absent):
            return set(range(len(tokens))) - absent  # Their neighbours only lack them.
        pairs = self._inventory.pairs_for(sentence, options.sections)
        words = {
            word for pair in pairs if pair.pair.name and not pair.copied for word in pair.words
        }
        words.update(word for pair in pairs for word in pair.words if not word[0].isalpha())
        strange = {
            at for at, key in zip(sentence.places, sentence.keys, strict=True) if key not in words
        }
        return set(range(len(tokens))) - strange

    def suspects(self, inquiry: Inquiry) -> Iterator[Suspect]:
        sentence = self._inventory.sentence(inquiry.tokens)
        active = self._inventory.pairs_for(sentence, inquiry.options.sections)
        pairs = [pair for pair in active if pair.pair.name]
        built = {use.rule for node in inquiry.parse.chart() for use, _ in node.edges if use}
        if inquiry.excess and inquiry.nearest:
            used = {use.rule for _, use in inquiry.nearest.uses()}
            pairs = [pair for pair in pairs if used.issuperset(_rules(pair))]
        holders: dict[str, dict[str, list[Rule]]] = {}
        for pair in pairs:
            for rule, feature in _features(pair):
                for value in feature.values:
                    holders.setdefault(feature.name, {}).setdefault(value, []).append(rule)
        for pair in {pair.entry.rule: pair for pair in pairs if pair.entry}.values():
            yield from self._word_features(pair, holders)
        for pair in {pair.use.rule: pair for pair in pairs}.values():
            # A pair with no words is tried on every sentence, and most likely has no part in this.
            doubt = 0.4 * (not pair.words and pair.use.rule not in built)
            for kind, message, extra, changes, needed, origins in (
                *_node_features(pair, holders, self._lone_values),
                *_links(pair, pairs),
                *_heads(pair, pairs, self._inventory.starts),
            ):
                trial = self._trial(pair.use.rule, self._with_nodes(changes))
                yield Suspect(
                    kind, message, pair.use.rule, trial.parse, doubt + extra, "", needed, origins
                )
        if inquiry.rule and not any(inquiry.rule in _rules(pair) for pair in active):
            yield self._inactive(inquiry.rule, sentence)

    @cached_property
    def _lone_values(self) -> set[str]:
        """A value that is written only once can agree with nothing."""
        nodes = (node for pair in self._document.pairs for tree in pair.trees for node in tree)
        features = [f for node in nodes for f in node.features]
        features += [f for entry in self._document.word_pairs for f in entry.features]
        counts = Counter(value for feature in features for value in feature.values)
        return {value for value, count in counts.items() if count == 1}

    def _inactive(self, rule: Rule, sentence: Sentence) -> Suspect:
        document, side = self._document, TARGET if self._reverse else SOURCE
        words = [
            w for one in document.word_pairs if one.place == rule.place for w in one.words[side]
        ]
        trees = [pair.trees[side] for pair in document.pairs if pair.place == rule.place]
        words += [node.label for tree in trees for node in tree if node.kind == "word"]
        keys = self._inventory.context.keys
        if absent := [word for word in words if not set(keys(word)) <= set(sentence.keys)]:
            return Suspect("head", f"The sentence lacks its word “{absent[0]}”.", rule)
        message = "No word of the sentence anchors it in this section and direction."
        return Suspect("head", message, rule)

    def _word_features(
        self, pair: Compiled, holders: Mapping[str, Mapping[str, list[Rule]]]
    ) -> Iterator[Suspect]:
        assert pair.entry is not None
        rule, features = pair.entry.rule, pair.entry.detail.features
        word = " ".join(pair.entry.detail.words[SOURCE])

        def valued(values: Sequence[Feature]) -> Grammar:
            return self._trial(rule, lambda old: self._compiled(old, {}, values))

        kin = [
            (feature.name, value)
            for entry in self._document.word_pairs
            if entry.place != rule.place and pair.pair.name in entry.templates
            for feature in entry.features
            for value in feature.values
        ]
        for feature in features:
            # A value that no other word of its list has is the likelier slip, and the worse mend.
            usual = any((feature.name, value) in kin for value in feature.values)
            for value, origins in holders.get(feature.name, {}).items():
                doubt = 0.7 + 0.2 * usual + 0.2 * ((feature.name, value) not in kin)
                if value not in feature.values:
                    values = [f._replace(values=(value,)) if f is feature else f for f in features]
                    message = _clash(f"“{word}”", feature, value)
                    needed = f"{feature.name}={value}"
                    yield Suspect(
                        "feature",
                        message,
                        rule,
                        valued(values).parse,
                        doubt,
                        word,
                        needed,
                        tuple(origins),
                    )
        if len(features) > 1:
            message = f"No entry for “{word}” has the features that it needs here."
            yield Suspect("entry", message, rule, valued(()).parse, 1.5, word)

    def _with_nodes(self, changes: Mapping[int, TreeNode]) -> _Edit:
        return lambda old: self._compiled(
            old, changes, old.entry.detail.features if old.entry else ()
        )

    def _compiled(
        self, old: Compiled, changes: Mapping[int, TreeNode], values: Sequence[Feature]
    ) -> Compiled:
        """`changes` are by the identity of a node, which all of a template's anchorings share."""
        context = self._inventory.context

        def changed(side: int, node: TreeNode) -> TreeNode:
            if (new := changes.get(id(node))) is None:
                return node
            known = context.features.get((side, new.label), ())
            return replace(new, features=tuple(f for f in new.features if f.name in known))

        source, target = (
            tuple(changed(side, node) for node in old.trees[side]) for side in (SOURCE, TARGET)
        )
        new = Compiled(
            replace(old.pair, trees=(source, target)), old.use.rule, context, old.entry, values
        )
        new.use, new.copied = Use(old.use.rule, old.use.costs, new), old.copied
        return new

    def _trial(self, rule: Rule, edit: _Edit) -> Grammar:
        return self._using(_Edited(self._inventory, rule, edit))


_Change = tuple[Kind, str, float, dict[int, TreeNode], str, tuple[Rule, ...]]
"""Its kind, description and doubt, the new nodes, and any needed value with its origins."""


def _rules(pair: Compiled) -> list[Rule]:
    return [use.rule for use in (pair.use, pair.entry) if use]


def _features(pair: Compiled) -> Iterator[tuple[Rule, Feature]]:
    for node in (node for tree in pair.trees for node in tree):
        yield from ((pair.use.rule, feature) for feature in node.features)
    if pair.entry:
        yield from ((pair.entry.rule, feature) for feature in pair.entry.detail.features)


def _clash(owner: str, feature: Feature, value: str) -> str:
    return (
        f"The feature ‘{feature.name}’ clashes:"
        f" {owner} has {'|'.join(feature.values)}, where {value} is needed."
    )


def _node_features(
    pair: Compiled, holders: Mapping[str, Mapping[str, list[Rule]]], lone: set[str]
) -> Iterator[_Change]:
    for node in (node for tree in pair.trees for node in tree):
        for feature in node.features:
            for value, origins in holders.get(feature.name, {}).items() if feature.values else ():
                if value not in feature.values:
                    new = tuple(
                        f._replace(values=(value,)) if f is feature else f for f in node.features
                    )
                    message = _clash(f"its {node.label}", feature, value)
                    changes = {id(node): replace(node, features=new)}
                    yield (
                        "feature",
                        message,
                        0.6 if lone.issuperset(feature.values) else 1.0,
                        changes,
                        f"{feature.name}={value}",
                        tuple(origins),
                    )
        if node.selection or node.constraint:
            message = f"The constraint /{node.constraint} at its {node.label} is not met."
            yield (
                "link",
                message,
                1.4,
                {id(node): replace(node, constraint="", selection=())},
                "",
                (),
            )


def _links(pair: Compiled, pairs: Sequence[Compiled]) -> Iterator[_Change]:
    guests: dict[tuple[str, str], list[Rule]] = {}
    for guest in pairs:
        if guest.category.auxiliary:
            guests.setdefault(guest.category[:2], []).append(guest.use.rule)
    sources, targets = ([node for node in tree if node.kind == "inner"] for tree in pair.trees)
    for source, target in ((source, target) for source in sources for target in targets):
        if rules := guests.get((source.label, target.label)):
            changes = {id(n): replace(n, links=(*n.links, _NEW_LINK)) for n in (source, target)}
            linked = bool(set(source.links) & set(target.links))
            message = (
                f"A link is missing: nothing {'more ' * linked}can adjoin at its {source.label}."
            )
            doubt = 0.9 + 0.5 * linked + 0.1 * (pair.category.auxiliary + bool(source.links))
            yield "link", message, doubt, changes, "The tree that would adjoin", tuple(rules)
    slots = [node for node in pair.trees[TARGET] if node.kind == "substitution"]
    for first, second in combinations(slots, 2):
        changes = {
            id(one): replace(other, depth=one.depth)
            for one, other in ((first, second), (second, first))
        }
        names = [f"{node.label}!{node.links[0]}" for node in (first, second)]
        message = f"Its target has {names[0]} before {names[1]}, and the other order is needed."
        yield "order", message, 1.1, changes, "", ()


def _heads(
    pair: Compiled, pairs: Sequence[Compiled], starts: Sequence[tuple[str, ...]]
) -> Iterator[_Change]:
    """Another category at its root or at one of its slots, on one side."""
    wanted: dict[tuple[str, ...], list[Rule]] = {start: [] for start in starts}
    offered: dict[tuple[str, ...], list[Rule]] = {}
    for other in pairs:
        if not other.category.auxiliary:
            offered.setdefault(other.category[:2], []).append(other.use.rule)
        for site in other.sites.values():
            if site.target and (site.source.node.kind == "inner") == pair.category.auxiliary:
                wanted.setdefault((site.label, site.target.node.label), []).append(other.use.rule)
    roots = [
        [node for node in tree if not node.depth or node.kind == "foot"] for tree in pair.trees
    ]
    yield from _relabelled("root", roots, wanted)
    for site in pair.sites.values():
        if site.target and site.source.node.kind == "substitution" and not pair.category.auxiliary:
            yield from _relabelled("slot", [[site.source.node], [site.target.node]], offered)


def _relabelled(
    what: str, nodes: Sequence[Sequence[TreeNode]], fitting: Mapping[tuple[str, ...], list[Rule]]
) -> Iterator[_Change]:
    ours = tuple(side[0].label for side in nodes)
    for labels, rules in fitting.items():
        sides = [side for side in (SOURCE, TARGET) if labels[side] != ours[side]]
        if len(sides) == 1:
            side = sides[0]
            message = (
                f"A {what} of its {SIDE_NAMES[side]} tree is {ours[side]},"
                f" where {labels[side]} is needed."
            )
            changes = {id(node): replace(node, label=labels[side]) for node in nodes[side]}
            doubt = 1.3 if ours in fitting else 0.6 + 0.2 * (len(set(ours)) == 1)
            yield "head", message, doubt, changes, labels[side], tuple(rules)
