"""Warnings about a well-formed grammar: pairs that can never be used, and likely slips."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from twintree.core.diagnostics import Diagnostic, Place, did_you_mean
from twintree.tree_pairs.model import SOURCE, TARGET, Document, Pair, TreeNode

_Category = tuple[str, str, bool]


def warnings(document: Document) -> list[Diagnostic]:
    found = [*_duplicates(document), *_unusable(document), *_lone_features(document)]
    found.sort(key=lambda warning: warning[1])
    return [Diagnostic(message, place, "warning") for message, place in found]


def _category(pair: Pair) -> _Category:
    return pair.trees[SOURCE][0].label, pair.trees[TARGET][0].label, pair.auxiliary


def _wants(pair: Pair, document: Document) -> Iterator[tuple[TreeNode, set[_Category]]]:
    """Each link's source node, with the categories that fit there."""
    for node in pair.trees[SOURCE]:
        for link in node.links:
            hosts = document.pairs if link in document.dynamic else [pair]
            ends = (end for host in hosts for end in host.trees[TARGET] if link in end.links)
            yield node, {(node.label, end.label, node.kind != "substitution") for end in ends}


def _duplicates(document: Document) -> Iterator[tuple[str, Place]]:
    seen: dict[object, Place] = {}
    rules = [(replace(pair, name="", cost=0.0), pair.place) for pair in document.pairs]
    words = [(replace(entry, cost=0.0), entry.place) for entry in document.word_pairs]
    for rule, place in [*(rule for rule in rules if not rule[0].template), *words]:
        if seen.setdefault(rule, place) != place:
            yield f"This repeats what {seen[rule]} says.", place


def _unusable(document: Document) -> Iterator[tuple[str, Place]]:
    anchored = {name for entry in document.word_pairs for name in entry.templates}
    by_category: dict[_Category, list[Pair]] = defaultdict(list)
    for pair in document.pairs:
        by_category[_category(pair)].append(pair)
        if pair.template and not pair.open and pair.name not in anchored:
            yield f"No word anchors the template '{pair.name}'.", pair.place
    wants = {pair.name: list(_wants(pair, document)) for pair in document.pairs}
    labels = {source for source, _, _ in by_category}

    productive: set[_Category] = set()
    while more := {
        _category(pair)
        for pair in document.pairs
        if _category(pair) not in productive
        and all(fits & productive for node, fits in wants[pair.name] if node.kind == "substitution")
    }:
        productive |= more
    for node, fits in (want for links in wants.values() for want in links):
        shown = " or ".join(sorted(s if s == t else f"{s} = {t}" for s, t, _ in fits))
        hint = "" if node.label in labels else did_you_mean(node.label, labels)
        if node.kind == "substitution" and not fits & productive:
            yield f"No initial pair can complete {shown}.{hint}", node.place
        elif node.constraint == "OA" and len(node.links) == 1 and not fits & productive:
            yield f"No auxiliary pair can adjoin at {shown}.{hint}", node.place

    reached = {(*start, False) for start in document.starts or [("S", "S")]}
    pending = list(reached)
    while pending:
        for pair in by_category.get(pending.pop(), ()):
            for _, fits in wants[pair.name]:
                pending += fits - reached
                reached |= fits
    asked = {source for source, _, _ in reached}
    for pair in document.pairs:
        if (category := _category(pair)) not in reached:
            hint = "" if category[0] in asked else did_you_mean(category[0], asked)
            yield f"No sentence can use '{pair.name}': no link leads to it.{hint}", pair.place


def _lone_features(document: Document) -> Iterator[tuple[str, Place]]:
    nodes = [node for pair in document.pairs for tree in pair.trees for node in tree]
    uses = Counter(name for node in nodes for name in {feature.name for feature in node.features})
    shared = [name for name, times in uses.items() if times > 1]
    for node in nodes:
        for name in dict.fromkeys(feature.name for feature in node.features):
            if uses[name] == 1:
                hint = did_you_mean(name, shared)
                yield f"No other node has the feature '{name}'.{hint}", node.place
