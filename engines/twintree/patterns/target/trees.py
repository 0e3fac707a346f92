"""The two linked trees of a derivation, in the shared type."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from twintree.core.derivation import Link, Mark, Tree, View
from twintree.core.words import Token, Word
from twintree.patterns.parsing.rules import State
from twintree.patterns.target.building import PIECES, Built
from twintree.patterns.target.ordering import Orderer
from twintree.patterns.target.phrases import WORD, Phrase


class TreeMaker:
    """The target tree mirrors the source's steps, as far as it can without crossing branches.

    A word that a field has moved past a later step's word is raised to that step.
    """

    def __init__(
        self, tokens: Sequence[Token], orderer: Orderer, written: list[tuple[Phrase, list[Word]]]
    ) -> None:
        self._tokens = tokens
        self._orderer = orderer
        self._ids = count()
        positions = count()
        self._words = {head: [(next(positions), w) for w in words] for head, words in written}
        self._unknown = {
            source
            for _, words in written
            for word in words
            for source in word.sources
            if "unknown" in word.tags
        }
        self._source_ids: dict[int, int] = {}
        self._target_ids: dict[int, int] = {}

    def views(self, built: Built, root: Phrase) -> tuple[tuple[View, ...], tuple[Link, ...]]:
        source = self._source(built)
        [target, *_] = self._target(root, -1) or [Tree(next(self._ids), source.label)]
        links = tuple(
            Link(node, self._target_ids[step])
            for step, node in self._source_ids.items()
            if step in self._target_ids
        )
        return (View("source", "source", source), View("target", "target", target)), links

    def _source(self, built: Built) -> Tree:
        node = built.choice.node
        children = []
        for daughter in built.daughters:
            if daughter.step < 0:
                children += self._source_words(daughter, built.step)
            else:
                children.append(self._source(daughter))
        if not isinstance(node.item, State):
            return Tree(next(self._ids), PIECES, tuple(children), mark="fragment")
        if not built.daughters:
            children = self._source_words(built, built.step)
        label = node.item.category
        children = [_folded(child, label) for child in children]
        features = str(node.item).partition(label)[2].strip()
        number = self._source_ids[built.step] = next(self._ids)
        mark = _mark(label, children)
        return Tree(number, label, tuple(children), None, built.step, mark, features)

    def _source_words(self, built: Built, step: int) -> list[Tree]:
        node = built.choice.node
        return [
            self._leaf(self._tokens[position].text, position, step, position in self._unknown)
            for position in range(node.start, node.end)
        ]

    def _leaf(self, text: str, position: int, step: int, unknown: bool) -> Tree:
        mark: Mark = "unknown" if unknown else "word"
        return Tree(next(self._ids), text, (), position, step if step >= 0 else None, mark)

    def _target(self, phrase: Phrase, outer_step: int) -> list[Tree]:
        parts = self._orderer.arranged(phrase)
        at = parts.index(phrase)
        own_step = phrase.steps[0][0] if phrase.steps else max(phrase.level, outer_step)
        trees = [
            self._leaf(word.text, position, own_step, "unknown" in word.tags)
            for position, word in self._words.get(phrase, ())
        ]
        left, right = parts[:at], parts[:at:-1]
        steps = phrase.steps
        if not steps and (phrase.category != WORD or phrase.children):
            steps = [(own_step, phrase.category)]
        for number, (step, label) in enumerate(steps, 1):
            before = len(trees)
            while left and (number == len(steps) or left[-1].level <= step):
                trees[:0] = self._target(left.pop(), step)
            while right and (number == len(steps) or right[-1].level <= step):
                trees += self._target(right.pop(), step)
            if not trees:
                continue
            if len(trees) > before or len(trees) > 1 or trees[0].label != label or number == 1:
                mark: Mark = "fragment" if label == PIECES else ""
                own = step if step >= 0 else None
                trees = [_folded(tree, label) for tree in trees]
                trees = [Tree(next(self._ids), label, tuple(trees), None, own, mark)]
            if phrase.steps:
                self._target_ids[step] = trees[0].id
        return trees


def _folded(child: Tree, label: str) -> Tree:
    """In `VP(VP(V) NP)`, the inner VP only passes its verb on."""
    passes_on = child.label == label and len(child.children) == 1 and child.children[0].children
    return replace(child, mark="technical") if passes_on else child


def _mark(label: str, children: list[Tree]) -> Mark:
    """A step that only changes features says nothing in a drawing."""
    repeats = len(children) == 1 and children[0].label == label and children[0].children
    return "technical" if repeats else ""
