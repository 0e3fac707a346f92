"""Parsing a sentence together with its translation, for Takeda's section 4.

The target first removes every entry whose word it lacks. The source is then parsed without pruning,
and each item is paired with the bags of target words that its entries can take: bags rather than
spans, because a phrase's translation need not be contiguous. What remains is a forest of the
derivations that use the target's words, each once. Their order and inflection are checked last.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from twintree.core.best_first import Choice, best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule, Use
from twintree.core.words import Token, Word
from twintree.patterns.lexicon.entries import Template
from twintree.patterns.lexicon.senses import Lexical
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.realisation import Match, Realisation
from twintree.patterns.parser import Parser
from twintree.patterns.parsing.rules import Applied, Pattern
from twintree.patterns.sentences import PatternParse
from twintree.patterns.target.building import PLACEHOLDER
from twintree.text.unspelling import unspell

_ABSENT_WORD = 4.0
"""The cost of a word that the target lacks, but that realisation might yet change or drop."""
_NEARNESS = 4.0
_COUNTER_BITS = 12
_MOST_CHECKED = 200
_MOST_REALISED = 6
"""Realising is slow, and mostly gives one text for all derivations with the same words."""
_LONGEST_SMALL_WORD = 4
_PAIR = Rule("pair", "pair")


class Biparser:
    def __init__(
        self, patterns: Sequence[Pattern], realisation: Realisation, target: Citation
    ) -> None:
        self._target = target
        self._is_realised = bool(realisation.stages)
        self._changeable: set[str] = set()
        """Lemmas that a realisation rule may replace, drop or add."""
        for rewrite in (rewrite for stage in realisation.stages for rewrite in stage.rewrites):
            for match in (rewrite.match, *(action.change for action in rewrite.actions)):
                self._changeable.update(_lemmas(match))
        written = {w for p in patterns for symbol in p.target or () for w in symbol.words}
        self._own_words = {
            norm for word in written | self._changeable for norm in (word, *target.norms(word))
        }

    def paired(
        self,
        parser: Parser,
        sentences: tuple[Sequence[Token], Sequence[Token]],
        accepts: Callable[[Sequence[Word]], bool],
        budget: Budget,
        options: Options,
    ) -> tuple[PatternParse, Choice] | None:
        source, target = sentences
        sentence = _Target(target, self._target)
        scan = parser.parse(source, budget, replace(options, exact=True, ceiling="words"))
        uses = [use for node in scan.chart() for use, _ in node.edges if use is not None]
        imposed = any(slot.head for use in uses for slot in getattr(use.detail, "frame", ()))
        offered = self._own_words | {token.norm for token in source}
        for use in uses:
            offered.update(self._norms(use))
        if any(offered.isdisjoint(readings) for readings in sentence.words):
            return None
        absent = {use.rule.key for use in uses}
        absent -= {use.rule.key for use in uses if self._fits(use, sentence) or imposed}
        weights = {**options.weights, **dict.fromkeys(absent, math.inf)}
        parse = parser.parse(source, budget, replace(options, exact=True, weights=weights))
        if not parse.forest or budget.stopped:
            return None
        forest, originals = self._intersected(parse.forest, sentence, imposed, budget)
        most = _MOST_REALISED if self._is_realised else _MOST_CHECKED
        for choice in islice(best_first(forest), most):
            original = _original(choice.parts[0], originals)
            if accepts(parse.words(original)):
                return parse, original
        return None

    def _norms(self, use: Use) -> list[str]:
        return [norm for word in _words(use) for norm in self._target.norms(word)]

    def _anchor(self, use: Use) -> str:
        """A word that must be in the target if this entry is used."""
        detail = use.detail
        if not isinstance(detail, Lexical) or detail.target is None:
            return ""
        if isinstance(detail.target, Pattern) and self._is_realised:
            return ""
        head = next(iter(_words(use)), "")
        norms = self._target.norms(head) if head and head not in self._changeable else ()
        return max(norms, key=len, default="")

    def _fits(self, use: Use, sentence: "_Target") -> bool:
        anchor = self._anchor(use)
        return not anchor or bool(sentence.positions(anchor, use.detail))

    def _intersected(
        self, forest: Forest, sentence: "_Target", imposed: bool, budget: Budget
    ) -> tuple[Forest, dict[Node, Node]]:
        """The paired forest, and for each of its nodes the source's own."""
        assert forest.root is not None
        items: dict[Node, dict[int, Node]] = {}
        originals: dict[Node, Node] = {}
        for node in forest.nodes:
            found = items[node] = {}
            for use, tails in node.edges:
                if forest.cost_of(use) == math.inf:
                    continue
                place = (node.start + node.end) / 2 / forest.root.end
                for taken, weighed in self._options(use, place, sentence, imposed):
                    partial: list[tuple[int, tuple[Node, ...]]] = [(taken, ())]
                    for tail in tails:
                        partial = [
                            (bag + more, (*parts, part))
                            for bag, parts in partial
                            for more, part in items[tail].items()
                            if sentence.holds(bag + more)
                        ]
                    for bag, parts in partial:
                        if bag not in found:
                            found[bag] = Node(node.item, node.start, node.end)
                            originals[found[bag]] = node
                        found[bag].add(weighed, *parts)
                    if not budget.spend(len(partial)):
                        return Forest(None), {}
        root = Node("pair")
        for bag, node in items[forest.root].items():
            root.add(Use(_PAIR, (("claimed", -sentence.size(bag) * _ABSENT_WORD / 2),)), node)
        return Forest(root if root.edges else None), originals

    def _options(
        self, use: Use | None, place: float, sentence: "_Target", imposed: bool
    ) -> list[tuple[int, Use | None]]:
        """The bag that a use takes, if it can, at a cost that says how well it fits the target."""
        if use is None:
            return [(0, None)]
        norms = self._norms(use)
        missing = sum(not sentence.has(norm) for norm in norms)
        anchor = self._anchor(use)
        positions = sentence.positions(anchor, use.detail) if anchor else ()
        # A slot such as `an:*` replaces its filler's word, which then takes nothing.
        if anchor and not positions and not imposed:
            return []
        bag = sentence.bag(positions)
        if isinstance(use.detail, Applied) and not self._is_realised:
            bag = sum(sentence.bag(sentence.positions(norm, None)) for norm in norms)
            if missing or not sentence.holds(bag):
                return []
        distance = min((abs((n + 0.5) / len(sentence) - place) for n in positions), default=0.0)
        fit = _ABSENT_WORD * (missing + _NEARNESS * distance) - (len(norms) - missing)
        return [(bag, Use(use.rule, (*use.costs, ("fit", fit)), use))]


class _Target:
    """A target sentence. A bag of its words is an integer, with a counter for each lemma."""

    def __init__(self, tokens: Sequence[Token], citation: Citation) -> None:
        self._morphology = citation.morphology
        self._norms = [word.text.lower() for word in unspell(tokens, citation.language)]
        lemmas = [{norm, norm.lstrip("-"), *self._lemmas(norm)} for norm in self._norms]
        self.words = [
            readings
            for token, readings in zip(tokens, lemmas, strict=True)
            # Spelling and realisation make small words in ways that cannot be listed.
            if token.kind == "word" and len(token.norm) > _LONGEST_SMALL_WORD
        ]
        self._all = set[str]().union(*lemmas)
        self._positions: dict[tuple[str, str], tuple[int, ...]] = {}
        self._counters: dict[tuple[int, ...], int] = {(): 0}
        self._headroom = self._overflows = 0

    def __len__(self) -> int:
        return len(self._norms)

    def has(self, norm: str) -> bool:
        return norm in self._all

    def positions(self, lemma: str, detail: Lexical | None) -> tuple[int, ...]:
        target = detail.target if detail else None
        category = target.category if isinstance(target, Template) else ""
        if (lemma, category) not in self._positions:
            forms = {lemma, *(form for form, _ in self._morphology.paradigm(lemma, category))}
            found = tuple(number for number, norm in enumerate(self._norms) if norm in forms)
            self._positions[lemma, category] = found
        return self._positions[lemma, category]

    def bag(self, positions: tuple[int, ...]) -> int:
        """The bag of one word that may stand at any of these positions."""
        if positions not in self._counters:
            one = self._counters[positions] = 1 << _COUNTER_BITS * (len(self._counters) - 1)
            # Counting past the number of positions then carries into the counter's top bit.
            self._overflows |= one << _COUNTER_BITS - 1
            self._headroom += one * ((1 << _COUNTER_BITS - 1) - 1 - len(positions))
        return self._counters[positions]

    def holds(self, bag: int) -> bool:
        return not (bag + self._headroom) & self._overflows

    def size(self, bag: int) -> int:
        return sum(bag // one % (1 << _COUNTER_BITS) for one in self._counters.values() if one)

    def _lemmas(self, norm: str) -> list[str]:
        """For a word that the morphology lacks, each of its beginnings."""
        known = [analysis.lemma.lower() for analysis in self._morphology.analyse(norm)]
        return known or [norm[:end] for end in range(_LONGEST_SMALL_WORD, len(norm))]


def _words(use: Use) -> list[str]:
    """The target words that a use brings, its head first."""
    detail = use.detail
    target = detail.pattern if isinstance(detail, Applied) else getattr(detail, "target", None)
    if isinstance(target, Pattern):
        symbols = [
            one for one in target.target or () if one.words and not (one.category and one.link)
        ]
        return [one.words[0] for one in symbols if one.words[0] != PLACEHOLDER]
    words = []
    stack = [target] if isinstance(target, Template) else []
    while stack:
        template = stack.pop()
        words.append(template.lemma)
        stack += template.children
    return [word for word in words if word]


def _lemmas(match: Match) -> Iterator[str]:
    yield from match.lemmas
    for relative in match.relatives:
        yield from _lemmas(relative.match)


def _original(choice: Choice, originals: dict[Node, Node]) -> Choice:
    use: Use | None = choice.use.detail if choice.use else None
    parts = tuple(_original(part, originals) for part in choice.parts)
    cost = (use.cost if use else 0.0) + sum(part.cost for part in parts)
    return Choice(originals[choice.node], use, parts, cost)
