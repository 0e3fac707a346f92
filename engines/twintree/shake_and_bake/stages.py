"""A chosen translation as words, and as a derivation of four linked stages."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from twintree.core.best_first import Choice
from twintree.core.derivation import Derivation, Link, Mark, Step, Tree, View
from twintree.core.rules import Use
from twintree.core.words import Token, Word
from twintree.shake_and_bake.analysis import Leaf
from twintree.shake_and_bake.baking import TargetLeaf
from twintree.shake_and_bake.categories import describe
from twintree.shake_and_bake.inflection import attach
from twintree.shake_and_bake.lexicon import CLITIC
from twintree.shake_and_bake.lookup import Match
from twintree.shake_and_bake.resolution import (
    Bag,
    Member,
    Resolution,
    in_order,
    is_wrapper,
    semantics,
)
from twintree.shake_and_bake.signs import Language

_VERBATIM = frozenset({"verbatim"})
_UNKNOWN = frozenset({"verbatim", "unknown"})


class Baked(NamedTuple):
    """The detail of a use whose tails are a source tree and a target tree."""

    bag: Bag


class Copied(NamedTuple):
    """A token that passes through, or is `dropped` because it means nothing."""

    token: int
    dropped: bool


class Spelling(NamedTuple):
    """`leaves` has the forms of each target leaf, each with the position of its word."""

    words: list[Word]
    leaves: list[list[tuple[str, int]]]


def _segments(choice: Choice) -> Sequence[Choice]:
    while choice.use is None:
        choice = choice.parts[0]
    return (choice,) if choice.use.detail else choice.parts


def spell_out(choice: Choice, tokens: Sequence[Token], language: Language) -> Spelling:
    written: list[list[Word]] = []
    for segment in _segments(choice):
        detail = segment.use.detail if segment.use else None
        if isinstance(detail, Copied):
            token = tokens[detail.token]
            if token.kind == "punctuation":
                word = Word(token.norm, (detail.token,))
            else:
                word = Word(token.text, (detail.token,), _tags(token.kind))
            written.append([] if detail.dropped else [word])
            continue
        resolution = Resolution(segment.parts[1])
        for leaf, form in zip(resolution.leaves, resolution.forms(language.code), strict=True):
            kind = leaf.sign.lexeme.copied
            texts = [form] if kind else form.split()
            written.append([Word(text, leaf.tokens, _tags(kind)) for text in texts])
    return _joined(written, language)


def _tags(kind: str) -> frozenset[str]:
    return _UNKNOWN if kind == "word" else _VERBATIM if kind else frozenset()


def _joined(written: list[list[Word]], language: Language) -> Spelling:
    """Clitics join their hosts, and words contract unless they end a phrase or join the next."""
    flat = [(leaf, word) for leaf, words in enumerate(written) for word in words]
    groups: list[list[Word]] = []
    leaves: list[list[tuple[str, int]]] = [[] for _ in written]
    for number, (leaf, word) in enumerate(flat):
        last = groups[-1] if groups else []
        after = flat[number + 1][1].text if number + 1 < len(flat) else ""
        goes_on = after[:1].isalnum() and (word.text, after) not in language.contractions
        contracts = len(last) == 1 and (last[0].text, word.text) in language.contractions
        if last and not word.tags and (_is_clitic(word) or (contracts and goes_on)):
            last.append(word)
        else:
            groups.append([word])
        leaves[leaf].append((word.text, len(groups) - 1))
    words = []
    for host, *rest in groups:
        text = host.text.removeprefix(CLITIC) if _is_clitic(host) else host.text
        if rest:
            contraction = language.contractions.get((text, rest[0].text))
            text = contraction or attach(text, [word.text for word in rest], language.code)
        sources = sorted({token for word in (host, *rest) for token in word.sources})
        words.append(Word(text, tuple(sources), host.tags))
    return Spelling(words, leaves)


def _is_clitic(word: Word) -> bool:
    return word.text.startswith(CLITIC) and word.text != CLITIC and not word.tags


class _Stages:
    def __init__(self, choice: Choice, tokens: Sequence[Token], spelling: Spelling) -> None:
        self._tokens = tokens
        self._forms: Iterator[list[tuple[str, int]]] = iter(spelling.leaves)
        self._ids = count()
        self.steps: list[Step] = []
        self._step_of: dict[int, int] = {}
        self._entry_step: dict[Use, int] = {}
        self.links: list[Link] = []
        self.stages: tuple[list[Tree], ...] = ([], [], [], [])
        self.semantics: list[str] = []
        agenda = [choice]
        while agenda:
            part = agenda.pop()
            if part.use:
                self._step_of[id(part)] = self._entry_step[part.use] = len(self.steps)
                self.steps.append(
                    Step(part.use.rule, part.use.costs, part.node.start, part.node.end)
                )
            agenda += reversed(part.parts)

    def tree(self, label: str, children: Sequence[Tree], mark: Mark = "") -> Tree:
        return Tree(next(self._ids), label, tuple(children), step=0, mark=mark)

    def add(self, segment: Choice) -> None:
        detail = segment.use.detail if segment.use else None
        if isinstance(detail, Copied):
            step = self._step_of[id(segment)]
            token = self._tokens[detail.token]
            mark: Mark = "unknown" if token.kind == "word" and not detail.dropped else "word"
            self.stages[0].append(Tree(next(self._ids), token.text, (), detail.token, step, mark))
            for text, position in next(self._forms):
                self.stages[3].append(Tree(next(self._ids), text, (), position, step, mark))
            return
        assert isinstance(detail, Baked)
        sources: list[tuple[Leaf, Tree]] = []
        targets: list[tuple[Leaf, Tree]] = []
        self.stages[0].append(self._phrase(segment.parts[0], sources))
        self.stages[3].append(self._phrase(segment.parts[1], targets))
        members = []
        for member in detail.bag.members:
            word = sources[member.leaf][1]
            members.append(self._member(member, word.step, 1))
            self.links.append(Link(word.id, members[-1].id))
            self.semantics += semantics(member)
        for leaf, word in targets:
            assert isinstance(leaf, TargetLeaf)
            for part in leaf.ingredient.parts:
                sign = self._member(part.member, self._step_for(part.match), 2)
                self.links += [Link(members[at].id, sign.id) for at in part.match.covers]
                self.links.append(Link(sign.id, word.id))

    def _step_for(self, match: Match) -> int | None:
        return self._entry_step.get(match.use)

    def _member(self, member: Member, step: int | None, stage: int) -> Tree:
        meaning = ", ".join(semantics(member))
        features = "" if meaning == str(member) else meaning
        sign = Tree(next(self._ids), str(member), step=step, features=features)
        self.stages[stage].append(sign)
        return sign

    def _phrase(self, choice: Choice, leaves: list[tuple[Leaf, Tree]]) -> Tree:
        while is_wrapper(choice):
            choice = choice.parts[0]
        step = self._step_of[id(choice)]
        category = choice.node.item.category
        leaf = choice.use.detail if choice.use else None
        mark: Mark = ""
        if isinstance(leaf, Leaf):
            children = self._words(leaf, self._step_of[id(choice.parts[0])])
            if leaf.sign.silent and not leaf.sign.argument_slots:
                children, mark = [], "technical"
        else:
            children = [self._phrase(part, leaves) for part in in_order(choice)]
        label = category.shape.name
        tree = Tree(next(self._ids), label, tuple(children), None, step, mark, describe(category))
        if isinstance(leaf, Leaf):
            leaves.append((leaf, tree))
        return tree

    def _words(self, leaf: Leaf, step: int) -> list[Tree]:
        if isinstance(leaf, TargetLeaf):
            placed = next(self._forms)
        else:
            placed = [(self._tokens[position].text, position) for position in leaf.tokens]
        mark: Mark = "unknown" if leaf.sign.lexeme.copied == "word" else "word"
        words = [Tree(next(self._ids), text, (), at, step, mark) for text, at in placed]
        return words or [Tree(next(self._ids), "∅", step=step, features=leaf.sign.label)]


def derivation_of(
    choice: Choice, tokens: Sequence[Token], source: Language, target: Language
) -> Derivation:
    spelling = spell_out(choice, tokens, target)
    stages = _Stages(choice, tokens, spelling)
    for segment in _segments(choice):
        stages.add(segment)
    first, source_bag, target_bag, last = stages.stages

    def whole(trees: list[Tree]) -> Tree:
        return trees[0] if len(trees) == 1 else stages.tree("pieces", trees, "fragment")

    views = (
        View("Source derivation", "source", whole(first)),
        View("Source bag", "source", stages.tree(source.code, source_bag), "bag"),
        View("Target bag", "target", stages.tree(target.code, target_bag), "bag"),
        View("Target derivation", "target", whole(last)),
    )
    extras = (("semantics", tuple(stages.semantics)),)
    words, links, steps = tuple(spelling.words), tuple(stages.links), tuple(stages.steps)
    return Derivation(tuple(tokens), words, views, links, steps, extras)
