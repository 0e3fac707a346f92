"""What the vector engine tells the debugger: small changes to the vectors that a sentence uses."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from random import Random
from typing import ClassVar

from twintree.core import outline
from twintree.core.diagnostics import Diagnostic
from twintree.core.engine import Grammar, Options
from twintree.core.probing import Inquiry, Kind, Meaning, Probe, Suspect, Trial, lazy_trial
from twintree.core.words import Token
from twintree.morphology import forms
from twintree.vectors.checks import below
from twintree.vectors.instances import Lexicon
from twintree.vectors.model import (
    ListEntry,
    Nonterminal,
    Production,
    Terminal,
    VectorGrammar,
    VectorPair,
)

_Vector = tuple[Production, ...]
_Change = tuple[Kind, str, float, _Vector]
_WORK_OF_LOADING = 150
_MOST_PRODUCTIONS = 24


class VectorProbe(Probe):
    """`build` makes a grammar of changed statements."""

    costs: ClassVar[Mapping[str, Meaning]] = {
        "inversion": Meaning("preference", "keeps closer to the order of the sentence")
    }

    def __init__(
        self, grammar: VectorGrammar, language: str, build: Callable[[VectorGrammar], Grammar]
    ) -> None:
        self._grammar, self._language, self._build = grammar, language, build

    def outline(self) -> outline.Outline:
        return _outline(self._grammar, "source")

    def known(self, tokens: Sequence[Token], options: Options) -> set[int]:
        lexicon, passed = (
            Lexicon(self._grammar, self._language),
            self._grammar.dropped | self._grammar.copied,
        )
        return {
            at
            for at, token in enumerate(tokens)
            if token.norm in passed
            or (
                lexicon.knows(token)
                and all(use.rule.origin != "guess" for _, use in lexicon.listed(token))
            )
        }

    def suspects(self, inquiry: Inquiry) -> Iterator[Suspect]:
        grammar = self._grammar
        lexicon = Lexicon(grammar, self._language)
        words = [
            token for token in inquiry.tokens if token.norm not in grammar.dropped | grammar.copied
        ]
        pairs = list(dict.fromkeys(instance.pair for instance in lexicon.instances(words)))
        used = {use.rule for node in inquiry.parse.forest.nodes for use, _ in node.edges if use}
        for side, start in zip(("source", "target"), grammar.start, strict=True):
            productions = [one for pair in pairs for one in getattr(pair, side)]
            offered = {production.category for production in productions}
            wanted = {start, *(s.category for one in productions for s in one.nonterminals)}
            for pair in pairs:
                vector = getattr(pair, side)
                changes = [
                    *_dominance(vector, side, inquiry.excess),
                    *_categories(vector, side, offered, wanted),
                ]
                changes += _orders(vector, side)
                for kind, message, doubt, changed in changes:
                    new = (
                        replace(pair, source=changed)
                        if side == "source"
                        else replace(pair, target=changed)
                    )
                    trial = self._trial(
                        replace(grammar, pairs=[new if p is pair else p for p in grammar.pairs])
                    )
                    yield Suspect(
                        kind, message, pair.rule, trial, doubt + 0.2 * (pair.rule not in used)
                    )
        for token in () if inquiry.excess else dict.fromkeys(words):
            yield from self._listings(token, {name for name, _ in lexicon.listed(token)})
        rule = inquiry.rule
        if rule and all(pair.rule != rule for pair in pairs) and not rule.lexical:
            yield Suspect("head", "The sentence lacks one of its words.", rule)
        elif (
            rule
            and rule.lexical
            and not any(u.rule == rule for t in words for _, u in lexicon.listed(t))
        ):
            yield Suspect("head", "The sentence has no form of its word that the list takes.", rule)

    def sentences(
        self, random: Random, options: Options, usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        while True:
            waiting: list[Production] = []
            try:
                words = self._expand(self._grammar.start[0], waiting, [_MOST_PRODUCTIONS], random)
            except IndexError:
                words = []
            yield () if waiting else words

    def _expand(
        self, category: str, waiting: list[Production], left: list[int], random: Random
    ) -> list[str]:
        """A vector's other productions wait their turn. The parser checks dominance afterwards."""
        left[0] -= 1
        due = [production for production in waiting if production.category == category]
        fresh = [
            (p, pair) for pair in self._grammar.pairs for p in pair.source if p.category == category
        ]
        if due and random.random() < 0.7:
            waiting.remove(production := random.choice(due))
        else:
            production, pair = random.choice(fresh if left[0] > 0 else [])
            waiting += [other for other in pair.source if other is not production]
        words = []
        for symbol in production.symbols:
            if isinstance(symbol, Nonterminal):
                words += self._expand(symbol.category, waiting, left, random)
            else:
                words.append(self._word(symbol, random))
        return words

    def _word(self, symbol: Terminal, random: Random) -> str:
        if symbol.kind != "list":
            return symbol.text
        words = self._grammar.lists[symbol.text]
        lemma = random.choice(words.entries).source
        if not words.inflections:
            return lemma
        category, features = random.choice(words.inflections)
        return forms.load(self._language).inflect(lemma, category, features)

    def _listings(self, token: Token, listed: set[str]) -> Iterator[Suspect]:
        for name, words in self._grammar.lists.items():
            lemmas = [] if words.inflections else [token.norm]
            for category, features in words.inflections:
                analyses = forms.load(self._language).analyse(token.norm)
                lemmas += [
                    a.lemma for a in analyses if a.category == category and features <= a.features
                ]
            if lemmas and name not in listed:
                longer = replace(
                    words, entries=[*words.entries, ListEntry(lemmas[0], lemmas[0], words.rule)]
                )
                trial = self._trial(
                    replace(self._grammar, lists={**self._grammar.lists, name: longer})
                )
                message = f"“{lemmas[0]}” is not in the list <{name}>."
                yield Suspect("entry", message, words.rule, trial, 1.0, token.text)

    def _trial(self, grammar: VectorGrammar) -> Trial:
        return lazy_trial(lambda: self._build(grammar), _WORK_OF_LOADING)


def warnings(grammar: VectorGrammar) -> Iterator[Diagnostic]:
    """Vectors are lexicalised, so none forms a cycle."""
    yield from dict.fromkeys(
        f for side in ("source", "target") for f in _outline(grammar, side).unproductive()
    )
    alike: dict[object, list[VectorPair]] = {}
    for pair in sorted(grammar.pairs, key=lambda pair: (pair.cost, len(_links(pair)))):
        shape = tuple(
            tuple((one.category, one.synchronous, *(s[:2] for s in one.symbols)) for one in vector)
            for vector in (pair.source, pair.target)
        )
        rivals = alike.setdefault(shape, [])
        if other := next((one for one in rivals if _links(one) < _links(pair)), None):
            why = "it has the same productions, fewer dominance links and no higher cost"
            yield outline.shadowed(pair.rule, other.rule, why)
        rivals.append(pair)


def _links(pair: VectorPair) -> set[tuple[int, int, int]]:
    return {
        (number, at, lower)
        for number, production in enumerate((*pair.source, *pair.target))
        for at, symbol in enumerate(production.nonterminals)
        for lower in symbol.dominates
    }


def _outline(grammar: VectorGrammar, side: str) -> outline.Outline:
    productions = tuple(
        outline.Production(pair.rule, one.category, tuple((s.category,) for s in one.nonterminals))
        for pair in grammar.pairs
        for one in getattr(pair, side)
    )
    return outline.Outline((grammar.start[side == "target"],), productions)


def _with_symbols(
    vector: _Vector, number: int, symbols: Mapping[int, Terminal | Nonterminal]
) -> _Vector:
    old = vector[number]
    new = old._replace(
        symbols=tuple(symbols.get(at, symbol) for at, symbol in enumerate(old.symbols))
    )
    return (*vector[:number], new, *vector[number + 1 :])


def _slots(vector: _Vector) -> Iterator[tuple[int, int, Nonterminal]]:
    for number, production in enumerate(vector):
        for at, symbol in enumerate(production.symbols):
            if isinstance(symbol, Nonterminal):
                yield number, at, symbol


def _dominance(vector: _Vector, side: str, excess: bool) -> Iterator[_Change]:
    for number, at, symbol in _slots(vector):
        for lower, production in enumerate(vector):
            where = f"{symbol.category} in its {side} production ‘{vector[number]}’"
            if lower in symbol.dominates:
                if not excess:
                    rest = tuple(one for one in symbol.dominates if one != lower)
                    message = (
                        f"A dominance link is violated: ‘{production}’ must lie below {where}."
                    )
                    yield (
                        "order",
                        message,
                        1.0,
                        _with_symbols(vector, number, {at: symbol._replace(dominates=rest)}),
                    )
            elif lower != number and number not in below(vector, lower):
                linked = symbol._replace(dominates=(*symbol.dominates, lower))
                message = (
                    f"A dominance link is missing: nothing keeps ‘{production}’ below {where}."
                )
                doubt = (
                    0.5 + 0.7 * (lower in below(vector, number)) + 0.1 * (symbol.link is not None)
                )
                yield "link", message, doubt, _with_symbols(vector, number, {at: linked})


def _categories(
    vector: _Vector, side: str, offered: set[str], wanted: set[str]
) -> Iterator[_Change]:
    for number, production in enumerate(vector):
        for name in sorted(wanted - {production.category}):
            changed = (*vector[:number], production._replace(category=name), *vector[number + 1 :])
            message = (
                f"Its {side} production ‘{production}’ rewrites {production.category},"
                f" where {name} is needed."
            )
            yield (
                "head",
                message,
                1.0 - 0.2 * (production.category not in wanted) - 0.2 * (name not in offered),
                changed,
            )
    for number, at, symbol in _slots(vector):
        for name in sorted(offered - {symbol.category}):
            message = (
                f"Its {side} production ‘{vector[number]}’ asks for"
                f" {symbol.category}, where there is {name}."
            )
            changed = _with_symbols(vector, number, {at: symbol._replace(category=name)})
            yield "head", message, 1.2 - 0.3 * (symbol.category not in offered), changed


def _orders(vector: _Vector, side: str) -> Iterator[_Change]:
    for (number, at, first), (other, later, second) in combinations(_slots(vector), 2):
        if number == other and first.link and second.link:
            message = (
                f"Its {side} has link {first.link} before link {second.link},"
                " and the other order is needed."
            )
            yield (
                "order",
                message,
                0.9 + 0.1 * (side == "source"),
                _with_symbols(vector, number, {at: second, later: first}),
            )
