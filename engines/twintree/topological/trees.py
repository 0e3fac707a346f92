"""Turns one choice in the forest into its pheno tree, its tecto tree and each word's field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from twintree.core.best_first import Choice
from twintree.core.derivation import Derivation, Mark, Step, Tree, View
from twintree.core.words import Token, Word
from twintree.topological.fragments import Stray
from twintree.topological.skeletons import Placed
from twintree.topological.tecto_chart import Active, Passive

_OUTSIDE_ANY_FIELD = "FRAG"
_PUNCTUATION = "_"
_VERBATIM = frozenset(["verbatim"])

_Path = tuple[tuple[int, str], ...]
"""The labelled nodes above a word, each with a number that tells it from its like."""


@dataclass(frozen=True)
class Sentence:
    """`positions` gives the token of each word. `shown` labels the fields that count as such.

    Other fields and regions are technical, unless they are `sponsors`.
    """

    tokens: tuple[Token, ...]
    positions: Sequence[int]
    shown: Mapping[str, str]
    sponsors: frozenset[str]
    weights: Mapping[str, float]
    brackets_functions: bool


class Analysis:
    def __init__(self, sentence: Sentence, choice: Choice) -> None:
        self._sentence = sentence
        self._ids = count()
        self._steps: list[Step] = []
        self._placed: list[tuple[Placed, int | None]] = []
        self._word_steps: dict[int, int] = {}
        self._functions: dict[int, _Path] = {}
        self._fields: dict[int, _Path] = {}
        self._tecto = self._rooted(self._tecto_trees(choice))
        self._pheno = self._rooted(self._pheno_trees())

    def words(self) -> list[Word]:
        """The words in labelled brackets: their fields, or their grammatical functions."""
        paths = self._functions if self._sentence.brackets_functions else self._fields
        words: list[Word] = []
        above: _Path = ()
        for at, position in enumerate(self._sentence.positions):
            path = paths.get(at, ())
            words += [Word(f"[{node[1]}", (), _VERBATIM) for node in path if node not in above]
            closed = len(set(path) - set(paths.get(at + 1, ())))
            token = self._sentence.tokens[position]
            # A clitic is spelt out, or it would be joined to the label before it.
            text = (token.text if token.text[:1].isalnum() else token.norm) + "]" * closed
            tags = _VERBATIM if at in self._word_steps else _VERBATIM | {"unknown"}
            words.append(Word(text, (position,), tags))
            above = path
        return words

    def derivation(self) -> Derivation:
        views = View("pheno", "source", self._pheno), View("tecto", "source", self._tecto)
        extras = (
            ("fields", self._per_token(self._fields, _OUTSIDE_ANY_FIELD)),
            ("functions", self._per_token(self._functions, _PUNCTUATION)),
        )
        tokens, words = self._sentence.tokens, tuple(self.words())
        return Derivation(tokens, words, views, (), tuple(self._steps), extras)

    def _per_token(self, paths: Mapping[int, _Path], otherwise: str) -> tuple[str, ...]:
        labels = [_PUNCTUATION] * len(self._sentence.tokens)
        for at, position in enumerate(self._sentence.positions):
            labels[position] = "-".join(label for _, label in paths.get(at, ())) or otherwise
        return tuple(labels)

    def _rooted(self, trees: list[Tree]) -> Tree:
        if len(trees) == 1 and trees[0].children:
            return trees[0]
        return Tree(next(self._ids), "pieces", tuple(trees), mark="fragment")

    def _step(self, choice: Choice) -> int | None:
        if choice.use is None:
            return None
        weight = self._sentence.weights.get(choice.use.rule.key)
        costs = (*choice.use.costs, ("preference", weight)) if weight else choice.use.costs
        self._steps.append(Step(choice.use.rule, costs, choice.node.start, choice.node.end))
        return len(self._steps) - 1

    def _leaf(self, at: int) -> Tree:
        position, step = self._sentence.positions[at], self._word_steps.get(at)
        text = self._sentence.tokens[position].text
        return Tree(
            next(self._ids), text, (), position, step, "unknown" if step is None else "word"
        )

    def _tecto_trees(self, top: Choice) -> list[Tree]:
        """Also gathers the pheno nodes, which hang in the same choice."""
        roots: list[tuple[int, Tree]] = []
        nodes: list[tuple[Passive, str, int | None, list[tuple[int, Tree]], list[tuple[int, Tree]]]]
        nodes = []
        top_path: _Path = ()
        stack = [(top, "", top_path, roots)]
        while stack:
            choice, function, path, sisters = stack.pop()
            item, step = choice.node.item, self._step(choice)
            functions = [function] * len(choice.parts)
            if isinstance(item, Placed):
                self._placed.append((item, step))
            elif isinstance(item, Stray):
                sisters.append((item.position, self._leaf(item.position)))
            elif isinstance(item, Active) and item.slot is not None:
                functions[-1] = item.slot.function
            elif isinstance(item, Passive) and choice.use is not None and step is not None:
                path = (*path, (step, function)) if function else path
                nodes.append((item, function, step, [], sisters))
                sisters = nodes[-1][3]
                functions = [choice.use.detail or ""] * len(choice.parts)
                if choice.use.rule.lexical:
                    at = item.used.bit_length() - 1
                    self._word_steps[at], self._functions[at] = step, path
                    sisters.append((at, self._leaf(at)))
            below = zip(choice.parts, functions, strict=True)
            stack += [(part, function, path, sisters) for part, function in below][::-1]
        for item, function, step, daughters, sisters in reversed(nodes):
            label = f"{function}:{item.name}" if function else item.name
            children = tuple(tree for _, tree in sorted(daughters, key=lambda found: found[0]))
            features = item.signature.show(item.values)
            tree = Tree(next(self._ids), label, children, step=step, features=features)
            sisters.append(((item.used & -item.used).bit_length() - 1, tree))
        return [tree for _, tree in sorted(roots, key=lambda found: found[0])]

    def _pheno_trees(self) -> list[Tree]:
        sentence = self._sentence
        waiting = [found for found in self._placed if found[0].label]
        waiting.sort(key=lambda found: (found[0].start, -found[0].end))
        waiting.reverse()
        roots: list[Tree] = []
        above: list[tuple[Placed, int | None, list[Tree]]] = []
        for at in range(len(sentence.positions)):
            while waiting and waiting[-1][0].start == at:
                above.append((*waiting.pop(), []))
            self._fields[at] = tuple(
                (step or 0, sentence.shown[placed.label])
                for placed, step, _ in above
                if placed.label in sentence.shown
            )
            (above[-1][2] if above else roots).append(self._leaf(at))
            while above and above[-1][0].end == at + 1:
                placed, step, children = above.pop()
                label = sentence.shown.get(placed.label, placed.label)
                mark: Mark = "" if placed.label in sentence.sponsors else "technical"
                mark = "field" if placed.label in sentence.shown else mark
                tree = Tree(next(self._ids), label, tuple(children), step=step, mark=mark)
                (above[-1][2] if above else roots).append(tree)
        return roots
