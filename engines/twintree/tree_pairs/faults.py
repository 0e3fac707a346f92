"""Well-formedness: what must hold of pairs and word lists before they can be used."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from twintree.core.diagnostics import Diagnostic, did_you_mean
from twintree.tree_pairs.model import (
    SIDE_NAMES,
    SOURCE,
    TARGET,
    Document,
    ElementaryTree,
    Pair,
    TreeNode,
    WordPair,
    foot_of,
)
from twintree.tree_pairs.word_classes import CLASS_WORD, CLASSES


def document_faults(document: Document) -> list[Diagnostic]:
    """All faults, those of syntax included, in the order of their places."""
    faults = list(document.faults)
    pairs: dict[str, Pair] = {}
    for pair in document.pairs:
        first = pairs.setdefault(pair.name, pair)
        if first is not pair:
            message = f"The name '{pair.name}' is already used at {first.place}."
            faults.append(Diagnostic(message, pair.place))
    names = pairs.keys() | document.unreadable
    for pair in document.pairs:
        faults += pair_faults(pair, names, document.dynamic, document.ignored)
    templates = {name: pair for name, pair in pairs.items() if pair.template}
    for name, place in document.listed:
        if name not in templates and name not in document.unreadable:
            message = f"There is no template '{name}'." + did_you_mean(name, templates)
            faults.append(Diagnostic(message, place))
    for entry in document.word_pairs:
        faults += word_pair_faults(entry, templates, document.ignored)
    if not document.unreadable:
        faults += _dynamic_faults(document)
    return sorted(faults, key=lambda fault: fault.place)


def is_empty(tree: ElementaryTree, ignored: Collection[str], anchor: tuple[str, ...]) -> bool:
    """Whether the tree, with these words at its anchor, can be used without reading a word."""
    words = [node.label for node in tree if node.kind == "word"]
    if any(node.kind == "anchor" for node in tree):
        words += anchor
    filled = any(node.kind == "substitution" for node in tree)
    return not filled and all(word in ignored for word in words)


def pair_faults(
    pair: Pair, names: Collection[str], dynamic: Collection[str], ignored: Collection[str]
) -> Iterator[Diagnostic]:
    for tree in pair.trees:
        yield from _tree_faults(pair, tree)
        for node in tree:
            for message in _node_faults(node, names):
                yield Diagnostic(message, node.place)
    feet = [foot_of(tree) is not None for tree in pair.trees]
    if feet[SOURCE] != feet[TARGET]:
        side = feet.index(False)
        root = pair.trees[side][0]
        yield Diagnostic(
            f"An initial tree is paired with an auxiliary one: the {SIDE_NAMES[side]} tree of "
            f"'{pair.name}' has no foot. Add {root.label}*, or remove the other foot.",
            root.place,
        )
    if pair.arrow != "<=" and is_empty(pair.trees[SOURCE], ignored, ("a word",)):
        yield Diagnostic(_empty_source(f"The source tree of '{pair.name}'"), pair.place)
    yield from _link_faults(pair, dynamic)


def word_pair_faults(
    entry: WordPair, templates: Mapping[str, Pair], ignored: Collection[str]
) -> Iterator[Diagnostic]:
    anchored = [templates[name] for name in entry.templates if name in templates]
    if entry.arrow != "<=" and any(
        pair.arrow != "<=" and is_empty(pair.trees[SOURCE], ignored, entry.words[SOURCE])
        for pair in anchored
    ):
        yield Diagnostic(_empty_source("This word's source tree"), entry.place)
    if entry.features and len(anchored) == len(entry.templates):
        variables = {name for pair in anchored for name in variables_of(pair)}
        for feature in entry.features:
            if feature.name not in variables:
                message = f"No template of this list has the variable ?{feature.name}."
                yield Diagnostic(message + did_you_mean(feature.name, variables), entry.place)
    source, target = (re.findall(r"\{\w+\}", " ".join(words)) for words in entry.words)
    for name in dict.fromkeys(source + target):
        if name[1:-1] not in CLASSES:
            hint = did_you_mean(name[1:-1], CLASSES) or f" There are: {', '.join(CLASSES)}."
            yield Diagnostic(f"Unknown word class {name}.{hint}", entry.place)
    alone = all(len(words) == 1 and CLASS_WORD.fullmatch(words[0]) for words in entry.words)
    if (source or target) and (source != target or not alone):
        message = "A word class is the only word on both sides: {digits}-ten = {digits}th."
        yield Diagnostic(message, entry.place)


def variables_of(pair: Pair) -> set[str]:
    features = (feature for tree in pair.trees for node in tree for feature in node.features)
    return {feature.variable for feature in features if feature.variable}


def _empty_source(subject: str) -> str:
    return (
        f"{subject} is empty, so it could be used any number of times. Give it a word, or write "
        "'<=' to use it only in reverse."
    )


def _tree_faults(pair: Pair, tree: ElementaryTree) -> Iterator[Diagnostic]:
    feet = [node for node in tree if node.kind == "foot"]
    for foot in feet[1:]:
        yield Diagnostic("A tree has only one foot.", foot.place)
    if feet and feet[0].label != tree[0].label:
        message = f"The foot is {feet[0].label}, but must have the root's label, {tree[0].label}."
        yield Diagnostic(message, feet[0].place)
    anchors = [node for node in tree if node.kind == "anchor"]
    if pair.template and not anchors:
        yield Diagnostic("Each tree of a template needs an anchor, <>.", tree[0].place)
    for anchor in anchors[pair.template :]:
        message = "A tree has only one anchor." if pair.template else "Only templates have anchors."
        yield Diagnostic(message, anchor.place)


def _node_faults(node: TreeNode, names: Collection[str]) -> Iterator[str]:
    if node.kind == "word" and CLASS_WORD.fullmatch(node.label):
        yield "A word class belongs in a word list."
    if node.kind == "substitution" and len(node.links) != 1:
        yield f"The substitution node {node.label} needs exactly one link, as in {node.label}!1."
    if node.kind == "foot" and node.links:
        yield "Nothing adjoins at a foot, so it takes no link. Link the root instead."
    if node.constraint == "NA" and node.kind == "substitution":
        yield "A substitution node must be filled, so it cannot be /NA."
    if node.constraint in ("OA", "SA") and not node.links:
        yield f"{node.label} is /{node.constraint}, but nothing can adjoin without a link."
    if node.constraint == "SA" and not node.selection:
        yield "/SA lists the pairs that may adjoin, as in /SA{very quite}."
    for name in node.selection:
        if name not in names:
            yield f"There is no pair or template '{name}'." + did_you_mean(name, names)


def _link_faults(pair: Pair, dynamic: Collection[str]) -> Iterator[Diagnostic]:
    ends = [{link: node for node in tree for link in node.links} for tree in pair.trees]
    for side, tree in enumerate(pair.trees):
        uses = Counter(link for node in tree for link in node.links)
        for link, node in ends[side].items():
            partner = ends[1 - side].get(link)
            if uses[link] > 1:
                yield Diagnostic(f"Link {link} has two ends in one tree.", node.place)
            elif link in dynamic:
                continue
            elif partner is None:
                message = f"Link {link} leads to nothing in the {SIDE_NAMES[1 - side]} tree."
                yield Diagnostic(message + did_you_mean(link, dynamic), node.place)
            elif node.kind == "substitution" != partner.kind:
                message = f"Link {link} joins a substitution node to a node that is not one."
                yield Diagnostic(message, node.place)


def _dynamic_faults(document: Document) -> Iterator[Diagnostic]:
    for side, name in enumerate(SIDE_NAMES if document.dynamic else ()):
        ends = {link for pair in document.pairs for node in pair.trees[side] for link in node.links}
        for link, place in document.dynamic.items():
            if link not in ends:
                message = f"The dynamic link {link} leads to nothing: no {name} tree has it."
                yield Diagnostic(message, place)
