"""Each word's categories: from the grammar's lists, and from the tagger for the rest."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from twintree.core.rules import Rule, Use
from twintree.core.words import Token
from twintree.morphology import tagging
from twintree.topological.categories import Description
from twintree.topological.forms import Forms
from twintree.topological.model import LexicalRule, TopologicalGrammar
from twintree.topological.refinements import Refinements

# The tagger is surer than it has a right to be, most of all about verb forms.
_TRUST_IN_THE_TAGGER = 0.6
_DEAREST_TAG = 4.0
_UNSEEN_TAG = 3.0
_REMEMBERED_WORDS = 50_000

_Tagged = tuple[Rule, Description, tuple[Rule, ...]]


class Reading(NamedTuple):
    """`refinements` are the further rules that narrowed the category.

    A `fallback` reading is too unlikely to make a sentence grammatical.
    """

    name: str
    values: int
    use: Use
    refinements: tuple[Rule, ...]
    fallback: bool


class Lexicon:
    def __init__(
        self, grammar: TopologicalGrammar, language: str, like: "Lexicon | None" = None
    ) -> None:
        """A lexicon that is `like` this one lists the same lemmas, and lends its index of them."""
        self._grammar = grammar
        self._listed: dict[str, list[LexicalRule]] = {}
        for entry in grammar.words:
            for form in entry.forms:
                self._listed.setdefault(form, []).append(entry)
        tagged = grammar.tag_rules or any(entry.tags for entry in grammar.words)
        # Loaded now, so that the first sentence does not pay for it out of its budget.
        self._tagger = tagging.load(language) if tagged else None
        self._forms: Forms | None = like._forms if like else None
        if self._tagger and not self._forms:
            self._forms = Forms(grammar, self._tagger)
        self._refinements: Refinements = Refinements(grammar, like._refinements if like else None)
        self._tagged = lru_cache(_REMEMBERED_WORDS)(self._tagged_as)

    def is_word(self, token: Token) -> bool:
        """Everything else is punctuation, which lies between fields and in no tree."""
        return token.norm in self._listed or any(map(str.isalnum, token.norm))

    def likeliest_tags(self, tokens: Sequence[Token]) -> list[str]:
        if self._tagger is None or self._forms is None:
            return [""] * len(tokens)
        odds = self._tagger.costs([token.text for token in tokens], self._forms.tags)
        return [min(found, key=found.__getitem__, default="") for found in odds]

    def readings(self, tokens: Sequence[Token], positions: Sequence[int]) -> list[list[Reading]]:
        tagger, forms = self._tagger, self._forms
        if tagger is None or forms is None:
            return [self._readings(tokens[at].norm, {}, []) for at in positions]
        tags = tagger.costs([token.text for token in tokens], forms.tags)
        readings = []
        later: list[str] = []
        for at in reversed(positions):
            word = tokens[at].norm
            word = word if word in self._listed else tagger.respelt(word)
            readings.append(self._readings(word, tags[at], later))
            if word.casefold() in forms.particles.difference(later):
                later.append(word.casefold())
        return readings[::-1]

    def _readings(self, word: str, log_odds: dict[str, float], later: list[str]) -> list[Reading]:
        """`later` are the separable particles among the words that follow."""
        costs = {tag: round(odds * _TRUST_IN_THE_TAGGER, 2) for tag, odds in log_odds.items()}
        entries, dearest = self._listed.get(word, []), self._grammar.dearest_reading
        found: list[Reading] = []
        for entry in entries:
            cost = min([costs.get(tag, _UNSEEN_TAG) for tag in entry.tags], default=0.0)
            for category in entry.categories:
                unlikely = category.fallback or category.cost > dearest
                found += _readings(entry.rule, category, min(cost, _UNSEEN_TAG), (), unlikely)
        if all(entry.tags for entry in entries):
            taken = {tag for entry in entries for tag in entry.tags}
            for tag, cost in costs.items():
                if cost <= _DEAREST_TAG and tag not in taken:
                    tagged = (self._tagged(word, tag, particle) for particle in ("", *later))
                    for rule, category, refinements in chain.from_iterable(tagged):
                        unlikely = category.fallback or cost + category.cost > dearest
                        found += _readings(rule, category, cost, refinements, unlikely)
        return self._without_repeats(found)

    def _without_repeats(self, readings: list[Reading]) -> list[Reading]:
        """Drop a reading that a cheaper one includes: two tags often give the same category."""
        kept: list[Reading] = []
        for reading in sorted(readings, key=lambda found: (found.fallback, found.use.cost)):
            name, values = reading[:2]
            if not any(name == other.name and not values & ~other.values for other in kept):
                kept.append(reading)
        return kept

    def _tagged_as(self, word: str, tag: str, particle: str) -> list[_Tagged]:
        assert self._forms is not None
        tagged: list[_Tagged] = []
        lines = [line for line in self._grammar.tag_rules if tag in line.tags]
        for form in self._forms.of(word, tag, particle):
            if line := next((one for one in lines if form.meets(one.conditions)), None):
                refined = (self._refinements.of(category, form) for category in line.categories)
                tagged += [(line.rule, *found) for found in refined if found]
        return tagged


def _readings(
    rule: Rule,
    category: Description,
    tag_cost: float,
    refinements: tuple[Rule, ...],
    fallback: bool,
) -> Iterator[Reading]:
    costs = tuple(term for term in (("word", category.cost), ("tagger", tag_cost)) if term[1])
    for name in category.names:
        yield Reading(name, category.values, Use(rule, costs), refinements, fallback)
