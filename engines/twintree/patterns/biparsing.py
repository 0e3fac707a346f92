"""Parsing a sentence together with its translation, for Takeda's section 4.

The target first removes every entry whose word it lacks. The source is then parsed without pruning,
and each item is paired with the sets of target positions that its entries can take: sets rather
than spans, because a phrase's translation need not be contiguous. What remains is a forest of
derivations that use exactly the target's words. Their order and inflection are checked last.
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
_MOST_SETS = 24
_MOST_CHECKED = 60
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
            offered.update(self._norms(_words(use)))
        if any(offered.isdisjoint(readings) for readings in sentence.words):
            return None
        absent = {use.rule.key for use in uses}
        absent -= {use.rule.key for use in uses if self._places(use, sentence) or imposed}
        weights = {**options.weights, **dict.fromkeys(absent, math.inf)}
        parse = parser.parse(source, budget, replace(options, exact=True, weights=weights))
        if not parse.forest or budget.stopped:
            return None
        forest, originals = self._intersected(parse.forest, sentence, imposed, budget)
        for choice in islice(best_first(forest), _MOST_CHECKED):
            original = _original(choice.parts[0], originals)
            if accepts(parse.words(original)):
                return parse, original
        return None

    def _norms(self, words: Sequence[str]) -> list[str]:
        return [norm for word in words for norm in self._target.norms(word)]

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

    def _places(self, use: Use, sentence: "_Target") -> list[int]:
        """Each set of positions that a use can take, as a bit mask."""
        anchor = self._anchor(use)
        return sentence.positions(anchor, use.detail) if anchor else [0]

    def _intersected(
        self, forest: Forest, sentence: "_Target", imposed: bool, budget: Budget
    ) -> tuple[Forest, dict[Node, Node]]:
        """The paired forest, and for each of its nodes the source's own."""
        items: dict[Node, dict[int, Node]] = {}
        originals: dict[Node, Node] = {}
        options: dict[Use | None, list[tuple[int, Use | None]]] = {None: [(0, None)]}
        for node in forest.nodes:
            found = items[node] = {}
            for use, tails in node.edges:
                if use is not None and use not in options:
                    usable = forest.cost_of(use) < math.inf
                    options[use] = list(self._options(use, sentence, imposed)) if usable else []
                for taken, weighed in options[use]:
                    partial: list[tuple[int, tuple[Node, ...]]] = [(taken, ())]
                    for tail in tails:
                        partial = [
                            (mask | more, (*parts, part))
                            for mask, parts in partial
                            for more, part in items[tail].items()
                            if not mask & more
                        ]
                    for mask, parts in partial:
                        if mask not in found and len(found) < _MOST_SETS:
                            found[mask] = Node(node.item, node.start, node.end)
                            originals[found[mask]] = node
                        if mask in found:
                            found[mask].add(weighed, *parts)
                    if not budget.spend(len(partial)):
                        return Forest(None), {}
        assert forest.root is not None
        root = Node("pair")
        for mask, node in items[forest.root].items():
            unclaimed = len(sentence.words) - mask.bit_count()
            root.add(Use(_PAIR, (("unclaimed", unclaimed * _ABSENT_WORD / 2),)), node)
        return Forest(root if root.edges else None), originals

    def _options(self, use: Use, sentence: "_Target", imposed: bool) -> Iterator[tuple[int, Use]]:
        missing = sum(not sentence.has(norm) for norm in self._norms(_words(use)))
        places = self._places(use, sentence)
        if missing and not self._is_realised and isinstance(use.detail, Applied):
            return
        # A slot such as `an:*` replaces its filler's word, which then takes no place.
        for mask in places or ([0] if imposed else []):
            costs = (*use.costs, ("absent", _ABSENT_WORD * missing))
            yield mask, Use(use.rule, costs, use)


class _Target:
    """A target sentence's words, each with all the lemmas that it may be a form of."""

    def __init__(self, tokens: Sequence[Token], citation: Citation) -> None:
        self._morphology = citation.morphology
        words = unspell(tokens, citation.language)
        self._norms = [word.text.lower() for word in words]
        self.words = [
            {norm, norm.lstrip("-"), *self._lemmas(norm)}
            for token, norm in zip(tokens, self._norms, strict=True)
            # Spelling and realisation make small words in ways that cannot be listed.
            if token.kind == "word" and len(norm) > _LONGEST_SMALL_WORD
        ]
        self._all = set(self._norms).union(*self.words)

    def _lemmas(self, norm: str) -> list[str]:
        """For a word that the morphology lacks, each of its beginnings."""
        known = [analysis.lemma.lower() for analysis in self._morphology.analyse(norm)]
        return known or [norm[:end] for end in range(_LONGEST_SMALL_WORD, len(norm))]

    def has(self, norm: str) -> bool:
        return norm in self._all

    def positions(self, lemma: str, detail: Lexical) -> list[int]:
        forms = {lemma}
        if isinstance(detail.target, Template):
            forms.update(
                form for form, _ in self._morphology.paradigm(lemma, detail.target.category)
            )
        return [1 << number for number, norm in enumerate(self._norms) if norm in forms]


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
