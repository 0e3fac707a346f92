"""One sentence through the four stages, falling back to fragments and then to words."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from twintree.core.best_first import Choice, best_first
from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.engine import Options, Parse
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule, Use
from twintree.core.words import Token, Word
from twintree.shake_and_bake.analysis import Parser, SourceChart
from twintree.shake_and_bake.baking import TargetChart
from twintree.shake_and_bake.failure import missing_entries, why_not_baked
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.lookup import Dictionary
from twintree.shake_and_bake.resolution import Bag, Resolution
from twintree.shake_and_bake.stages import Baked, Copied, derivation_of, spell_out
from twintree.shake_and_bake.target_bag import shake

LOOKUP = Rule("look-up", "Skolemise the source bag and look it up")
FRAGMENT = Rule("fragment", "A piece that is translated on its own")
COPY = Rule("copy", "A word that the grammar cannot translate passes through", origin="guess")
_FRAGMENT_COST = 4.0
_LONE_WORD_COST = 2.5
_COPY_COST = 12.0
_TREES_READ = 60
_BAGS_TRIED = 10
_BAGS_KEPT = 4
_BAGS_TRIED_FOR_A_PIECE = 3
_MARGIN = 2.0
# Shares of the budget, so that each stage leaves work for its fallback.
_SHARE_FOR_PARSING = 0.12
_SHARE_FOR_ONE_BAG = 0.07
_SHARE_FOR_LONG_PIECES = 0.25
_SHORT_PIECE = 6
_WORK_FOR_ONE_WORD = 2_000
_MOST_EXACT_TREES = 100_000


class Direction(NamedTuple):
    parser: Parser
    dictionary: Dictionary
    target: Lexicon


class _Piece(NamedTuple):
    cost: float
    top: Node | None
    is_word: bool


class Translation(Parse):
    def __init__(
        self, direction: Direction, tokens: Sequence[Token], budget: Budget, options: Options
    ) -> None:
        self._direction = direction
        self._tokens = tuple(tokens)
        self._budget = budget
        self._options = options
        self._charts: list[TargetChart] = []
        self._failure = ""
        by_words = options.ceiling == "words" and not options.exact
        most = 0 if by_words else math.inf if options.exact else budget.items * _SHARE_FOR_PARSING
        self._source = SourceChart(direction.parser, tokens, budget, most)
        root = None
        if options.exact or options.ceiling in ("full", "memory"):
            root = self._whole()
        self.level = "full"
        if root is None and not options.exact:
            root = self._in_pieces(by_words)
        self.forest = Forest(root, options.weights)

    def words(self, choice: Choice) -> Sequence[Word]:
        return spell_out(choice, self._tokens, self._direction.target.language).words

    def derivation(self, choice: Choice) -> Derivation:
        source, target = self._source.language, self._direction.target.language
        return derivation_of(choice, self._tokens, source, target)

    def chart(self) -> Iterable[Node]:
        yield from self._source.nodes()
        for chart in self._charts:
            yield from (item.node for item in chart.items.values() if item.mask)

    def _whole(self) -> Node | None:
        source = self._source
        top = source.goal(0, len(source.units), source.language.starts)
        root = self._translate(top, whole=True) if top else None
        if root is None and source.units:
            self.notes = (self._failure or "The source grammar has no parse of the whole.",)
        return root

    def _bags(self, top: Node) -> Iterator[tuple[Choice, Bag]]:
        exact = self._options.exact
        seen = set()
        forest = Forest(top, self._options.weights)
        self._budget.spend(len(forest.nodes))
        for tree in islice(best_first(forest), _MOST_EXACT_TREES if exact else _TREES_READ):
            bag = Resolution(tree).bag()
            if exact or bag.key not in seen:
                seen.add(bag.key)
                yield tree, bag

    def _translate(self, top: Node, whole: bool, is_word: bool = False) -> Node | None:
        """Bake the best readings of a phrase. A lone word is baked even when the budget is gone."""
        exact = self._options.exact
        budget = Budget(_WORK_FOR_ONE_WORD, math.inf) if is_word else self._budget
        limit = budget.spent + budget.items * (1 if is_word else _SHARE_FOR_ONE_BAG)
        root = Node("translation", top.start, top.end)
        tried = None if exact else _BAGS_TRIED if whole or is_word else _BAGS_TRIED_FOR_A_PIECE
        first_cost = math.inf
        baked: dict[object, Node | None] = {}
        for tree, bag in islice(self._bags(top), tried):
            enough = len(root.edges) >= (_BAGS_KEPT if whole else 2) or budget.spent > limit
            if budget.stopped or (not exact and (enough or tree.cost > first_cost + _MARGIN)):
                break
            if bag.key not in baked:
                baked[bag.key] = self._bake(bag, budget, whole)
            if target := baked[bag.key]:
                first_cost = min(first_cost, tree.cost)
                root.add(Use(LOOKUP, (), Baked(bag)), _unpacked(tree), target)
        return root if root.edges else None

    def _bake(self, bag: Bag, budget: Budget, whole: bool) -> Node | None:
        _, dictionary, lexicon = self._direction
        language, options = lexicon.language, self._options
        shaken = shake(bag, dictionary.matches(bag, options.weights, budget), lexicon)
        if missing := missing_entries(shaken):
            self._failure = self._failure or missing
            return None
        most = (
            math.inf
            if options.exact
            else max(budget.items * _SHARE_FOR_ONE_BAG, _WORK_FOR_ONE_WORD)
        )
        chart = TargetChart(shaken, language, budget, options.exact, most)
        self._charts.append(chart)
        top = chart.goal(language.starts if whole else language.pieces, anything=not whole)
        if top is None and whole and not self._failure:
            self._failure = why_not_baked(chart)
        switched_off = top and options.weights and not Forest(top, options.weights)
        return None if switched_off else top

    def _in_pieces(self, by_words: bool) -> Node:
        """The cheapest cover whose pieces all bake. Pieces are baked only once they are chosen."""
        pieces = self._pieces(by_words)
        done: dict[tuple[int, int], Node] = {}
        while True:
            if self._budget.spent > self._budget.items * _SHARE_FOR_LONG_PIECES:
                pieces = {
                    span: choices
                    for span, choices in pieces.items()
                    if span[1] - span[0] <= _SHORT_PIECE or span in done
                }
            spans = _cheapest_cover(pieces, len(self._source.units))
            for span in spans:
                if span not in done:
                    _, top, is_word = pieces[span][0]
                    node = self._translate(top, False, is_word) if top else self._copy(*span)
                    if node is None:
                        del pieces[span][0]
                    else:
                        done[span] = node
            if all(span in done for span in spans):
                break
        phrases = any(not pieces[span][0].is_word for span in spans)
        self.level = "fragments" if phrases and not by_words else "words"
        root = Node("pieces", 0, len(self._tokens))
        use = Use(FRAGMENT, (("fragments", _FRAGMENT_COST * len(spans)),))
        root.add(use, *(done[span] for span in spans))
        return root

    def _pieces(self, by_words: bool) -> dict[tuple[int, int], list[_Piece]]:
        source = self._source
        goals = source.language.starts + source.language.pieces
        tops: list[tuple[tuple[int, int], Node, bool]] = []
        if not by_words and not self._budget.stopped:
            tops += [
                (span, top, False) for span in source.cells if (top := source.goal(*span, goals))
            ]
        for span, words in source.words.items():
            top = Node("a word", *source.bounds(*span))
            for word in words:
                top.add(None, word)
            tops.append((span, top, True))
        everything = Node("all pieces")
        everything.add(None, *(top for _, top, _ in tops))
        Forest(everything, self._options.weights)
        pieces: dict[tuple[int, int], list[_Piece]] = {}
        for span, top, is_word in tops:
            if top.cost == math.inf:
                top.cost = Forest(top, self._options.weights).best_cost
            cost = _FRAGMENT_COST + top.cost + _LONE_WORD_COST * is_word
            if cost < math.inf:
                pieces.setdefault(span, []).append(_Piece(cost, top, is_word))
        for choices in pieces.values():
            choices.sort(key=lambda piece: piece.cost)
        for start in range(len(source.units)):
            pieces.setdefault((start, start + 1), []).append(_Piece(_COPY_COST, None, True))
        return pieces

    def _copy(self, start: int, end: int) -> Node:
        source = self._source
        node = Node(source.units[start].norm, *source.bounds(start, end))
        silent = (start, end) in source.words and all(
            not word.edges[0][0] or not word.edges[0][0].detail.sign.argument_slots
            for word in source.words[start, end]
        )
        later_part = start > 0 and source.units[start - 1].token == node.start
        node.add(Use(COPY, (), Copied(node.start, dropped=silent or later_part)))
        return node


def _cheapest_cover(
    pieces: dict[tuple[int, int], list[_Piece]], length: int
) -> list[tuple[int, int]]:
    best = {0: (0.0, 0)}
    for (start, end), choices in sorted(pieces.items(), key=lambda item: item[0]):
        if choices:
            cost = best[start][0] + choices[0].cost
            if end not in best or cost < best[end][0]:
                best[end] = (cost, start)
    spans = []
    while length:
        spans.append((best[length][1], length))
        length = best[length][1]
    return spans[::-1]


def _unpacked(tree: Choice) -> Node:
    """A forest of this tree alone, because the bag beside it holds for no other."""
    top = Node(tree.node.item, tree.node.start, tree.node.end)
    agenda = [(tree, top)]
    while agenda:
        choice, node = agenda.pop()
        tails = [Node(part.node.item, part.node.start, part.node.end) for part in choice.parts]
        node.add(choice.use, *tails)
        agenda += zip(choice.parts, tails, strict=True)
    return top
