"""Turns one choice in the forest into words, trees and links."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, permutations
from typing import NamedTuple

from twintree.core.best_first import Choice
from twintree.core.derivation import Derivation, Link, Mark, Step, Tree, View
from twintree.core.rules import Use
from twintree.core.words import Token, Word
from twintree.vectors.chart import INVERSION, Occurrence, swap
from twintree.vectors.instances import Instance
from twintree.vectors.model import Nonterminal, Terminal
from twintree.vectors.translation import Synchronised

_MOST_SHOWN_IN_A_GROUP = 24


class LeftOver(NamedTuple):
    """A word outside every piece, with its translation if a word list has one."""

    position: int
    text: str
    word: Use | None
    known: bool

    def __str__(self) -> str:
        return self.text


@dataclass
class _Applied:
    """A production in a derived tree, with a daughter for each of its nonterminals."""

    occurrence: Occurrence
    use: Use | None
    daughters: list["_Applied"] = field(default_factory=list)

    @property
    def heir(self) -> int | None:
        links = [symbol.link for symbol in self.occurrence.production.nonterminals]
        return links.index(None) if None in links else None

    def over(self, heir: "_Applied") -> "_Applied":
        daughters = [heir if at == self.heir else old for at, old in enumerate(self.daughters)]
        return _Applied(self.occurrence, self.use, daughters)


def _applied(choice: Choice) -> _Applied:
    dotted = choice.parts[0]
    applied = _Applied(dotted.node.item.occurrence, choice.use)
    while dotted.parts:
        if len(dotted.parts) == 2:
            applied.daughters.insert(0, _applied(dotted.parts[1]))
        dotted = dotted.parts[0]
    return applied


def _orders(top: _Applied) -> Iterator[_Applied]:
    """The tree itself, then those that differ in the order of commuting neighbours."""
    run = [top]
    while (heir := run[-1].heir) is not None:
        lower = run[-1].daughters[heir]
        if not swap(run[-1].occurrence, lower.occurrence):
            break
        run.append(lower)
    if heir is None:
        yield top
        return
    for rest in _orders(run[-1].daughters[heir]):
        for order in permutations(run):
            tree = rest
            for applied in reversed(order):
                tree = applied.over(tree)
            if _respects_dominance(tree) is not None:
                yield tree


def _respects_dominance(applied: _Applied) -> int | None:
    """The bits of the productions in a tree, unless one of its dominance links is broken."""
    occurrence = applied.occurrence
    used = occurrence.bit
    for symbol, daughter in zip(occurrence.production.nonterminals, applied.daughters, strict=True):
        bits = _respects_dominance(daughter)
        if bits is None or not all(bits >> occurrence.base + n & 1 for n in symbol.dominates):
            return None
        used |= bits
    return used


@dataclass(frozen=True)
class Sentence:
    """`positions` gives the token of each parsed word; `copied` are the tokens put at the end."""

    tokens: tuple[Token, ...]
    positions: Sequence[int]
    copied: Sequence[int]
    variables: Sequence[str]
    tags: frozenset[str]
    weights: Mapping[str, float]


class Reading:
    def __init__(self, sentence: Sentence, choice: Choice) -> None:
        self._sentence = sentence
        self.words: list[Word] = []
        self._ids = count()
        self._steps: list[Step] = []
        self._links: list[Link] = []
        self._step_of: dict[Instance, int] = {}
        self._tokens_of: dict[Instance, list[int]] = {}
        self._variable_of: dict[Instance, str] = {}
        self._node_of: dict[Occurrence, int] = {}
        self._synchronous_node: dict[Instance, int] = {}
        self._dominance: list[tuple[int, Occurrence, int]] = []
        self._whole: _Applied | None = None
        self._next_word = 0
        self._pieces = [self._piece(piece) for piece in _pieces(choice)]
        for position in sentence.copied:
            self.words.append(Word(sentence.tokens[position].norm, (position,)))

    def group(self) -> list[list[Word]]:
        """This reading and those that differ from it only in the order of commuting vectors."""
        if self._whole is None or len(self._pieces) > 1:
            return []
        orders = islice(_orders(self._whole), _MOST_SHOWN_IN_A_GROUP)
        return [list(self._spell_out(order)) for order in orders]

    def derivation(self, extras: tuple[tuple[str, tuple[str, ...]], ...]) -> Derivation:
        tops = [
            trees[0] if len(trees) == 1 else Tree(next(self._ids), "pieces", trees, mark="fragment")
            for trees in (tuple(piece[side] for piece in self._pieces) for side in range(3))
        ]
        views = (
            View("source", "source", tops[0]),
            View("target", "target", tops[1]),
            View("vector derivation tree", "shared", tops[2]),
        )
        words, links, steps = tuple(self.words), tuple(self._links), tuple(self._steps)
        return Derivation(self._sentence.tokens, words, views, links, steps, extras)

    def _piece(self, choice: Choice) -> tuple[Tree, Tree, Tree]:
        item = choice.node.item
        if isinstance(item, LeftOver):
            return self._left_over(item)
        self._next_word = choice.parts[0].node.item.start
        for instance in item.instances:
            self._introduce(instance)
        source = self._tree(_applied(choice.parts[0]), target=False)
        self._link_dominance()
        self._whole = _applied(choice.parts[1])
        target = self._tree(self._whole, target=True)
        self._link_dominance()
        return source, target, self._vector_tree(item, item.head)

    def _left_over(self, item: LeftOver) -> tuple[Tree, Tree, Tree]:
        position = self._sentence.positions[item.position]
        step = None if item.word is None else self._step(item.word, position, position + 1)
        tags = self._sentence.tags
        if item.word is None:
            tags = frozenset(["verbatim"] if item.known else ["verbatim", "unknown"])
        first = len(self.words)
        texts = item.word.detail.split() if item.word else [item.text]
        self.words += [Word(text, (position,), tags) for text in texts]
        mark: Mark = "word" if item.known else "unknown"
        return (
            Tree(next(self._ids), item.text, (), position, step, mark),
            Tree(next(self._ids), " ".join(texts), (), first, step, mark),
            Tree(next(self._ids), item.text, step=step, mark="fragment"),
        )

    def _step(self, use: Use, start: int, end: int) -> int:
        weight = self._sentence.weights.get(use.rule.key)
        costs = (*use.costs, ("preference", weight)) if weight else use.costs
        self._steps.append(Step(use.rule, costs, start, end))
        return len(self._steps) - 1

    def _introduce(self, instance: Instance) -> None:
        position = self._sentence.positions[instance.position]
        self._step_of[instance] = self._step(instance.use, position, position + 1)
        if instance.word is not None:
            self._step(instance.word, position, position + 1)
        self._tokens_of[instance] = []
        if any(Terminal("$", "variable") in found.symbols for found in instance.pair.target):
            names = self._sentence.variables
            round_, name = divmod(len(self._variable_of), len(names))
            self._variable_of[instance] = names[name] + (str(round_) if round_ else "")

    def _tree(self, applied: _Applied, *, target: bool) -> Tree:
        occurrence = applied.occurrence
        instance, production = occurrence.instance, occurrence.production
        step = self._step_of[instance]
        if applied.use is not None and applied.use.rule is INVERSION:
            self._step(applied.use, self._steps[step].start, self._steps[step].end)
        daughters = iter(applied.daughters)
        children = []
        for symbol in production.symbols:
            if isinstance(symbol, Nonterminal):
                children.append(self._tree(next(daughters), target=target))
                self._dominance += [(children[-1].id, occurrence, n) for n in symbol.dominates]
            else:
                children += self._leaves(symbol, instance, target=target)
        node = self._node_of[occurrence] = next(self._ids)
        if production.synchronous and target:
            self._links.append(Link(self._synchronous_node[instance], node))
        elif production.synchronous:
            self._synchronous_node[instance] = node
        kind = "synchronous" if production.synchronous else "asynchronous"
        features = f"{kind} production of {instance.pair.name}"
        children = children or [Tree(next(self._ids), "ε", step=step)]
        return Tree(node, production.category, tuple(children), step=step, features=features)

    def _leaves(self, symbol: Terminal, instance: Instance, *, target: bool) -> Iterator[Tree]:
        step = self._step_of[instance] + (symbol.kind == "list")
        if target:
            for word in self._words(symbol, instance):
                self.words.append(word)
                yield Tree(next(self._ids), word.text, (), len(self.words) - 1, step, "word")
        else:
            position = self._sentence.positions[self._next_word]
            self._next_word += 1
            self._tokens_of[instance].append(position)
            text = self._sentence.tokens[position].text
            yield Tree(next(self._ids), text, (), position, step, "word")

    def _words(self, symbol: Terminal, instance: Instance) -> list[Word]:
        sources, tags = tuple(self._tokens_of[instance]), self._sentence.tags
        if symbol.kind == "variable":
            return [Word(self._variable_of[instance], sources, tags | {"variable", "verbatim"})]
        if symbol.kind == "word" or instance.word is None:
            return [Word(symbol.text, sources, tags)]
        if instance.word.rule.origin == "guess":
            tags |= {"guess"}
        anchor = (self._sentence.positions[instance.position],)
        return [Word(text, anchor, tags) for text in instance.word.detail.split()]

    def _spell_out(self, applied: _Applied) -> Iterator[Word]:
        daughters = iter(applied.daughters)
        for symbol in applied.occurrence.production.symbols:
            if isinstance(symbol, Nonterminal):
                yield from self._spell_out(next(daughters))
            else:
                yield from self._words(symbol, applied.occurrence.instance)

    def _link_dominance(self) -> None:
        nodes = {(found.instance, found.number): node for found, node in self._node_of.items()}
        for upper, occurrence, number in self._dominance:
            if (lower := nodes[occurrence.instance, number]) != upper:
                self._links.append(Link(upper, lower, "dominance"))
        self._node_of, self._dominance = {}, []

    def _vector_tree(self, shared: Synchronised, instance: Instance) -> Tree:
        numbers = {child for parent, _, child in shared.tree if parent == instance.number}
        below = [found for found in shared.instances if found.number in numbers]
        children = tuple(self._vector_tree(shared, child) for child in below)
        step = self._step_of[instance]
        return Tree(next(self._ids), instance.lexeme, children, None, step, "", instance.pair.name)


def _pieces(choice: Choice) -> Iterator[Choice]:
    if isinstance(choice.node.item, Synchronised | LeftOver):
        yield choice
    else:
        for part in choice.parts:
            yield from _pieces(part)
