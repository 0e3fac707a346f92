"""Each word's categories: from the grammar's lists, and from the tagger for the rest."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from twintree.core.rules import Rule, Use
from twintree.core.words import Token
from twintree.morphology import tagging
from twintree.topological.categories import Description
from twintree.topological.model import Condition, LexicalRule, TopologicalGrammar

# The tagger is surer than it has a right to be, most of all about verb forms.
_TRUST_IN_THE_TAGGER = 0.6
_DEAREST_TAG = 4.0
_UNSEEN_TAG = 3.0
_REMEMBERED_WORDS = 50_000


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
    def __init__(self, grammar: TopologicalGrammar, language: str) -> None:
        self._grammar = grammar
        self._listed: dict[str, list[LexicalRule]] = {}
        for entry in grammar.words:
            for form in entry.forms:
                self._listed.setdefault(form, []).append(entry)
        tagged = grammar.tag_rules or any(entry.tags for entry in grammar.words)
        # Loaded now, so that the first sentence does not pay for it out of its budget.
        self._tagger = tagging.load(language) if tagged else None
        self._tagged = lru_cache(_REMEMBERED_WORDS)(self._tagged_as)

    def is_word(self, token: Token) -> bool:
        """Everything else is punctuation, which lies between fields and in no tree."""
        return token.norm in self._listed or any(map(str.isalnum, token.norm))

    def readings(self, tokens: Sequence[Token], positions: Sequence[int]) -> list[list[Reading]]:
        tagger = self._tagger
        tags = tagger.costs([token.text for token in tokens]) if tagger else [{} for _ in tokens]
        return [self._readings(tokens[at].norm, tags[at]) for at in positions]

    def _readings(self, word: str, log_odds: dict[str, float]) -> list[Reading]:
        costs = {tag: round(odds * _TRUST_IN_THE_TAGGER, 2) for tag, odds in log_odds.items()}
        entries, dearest = self._listed.get(word, []), self._grammar.dearest_reading
        found: list[Reading] = []
        for entry in entries:
            cost = min([costs.get(tag, _UNSEEN_TAG) for tag in entry.tags], default=0.0)
            for category in entry.categories:
                unlikely = category.cost > dearest
                found += _readings(entry.rule, category, min(cost, _UNSEEN_TAG), (), unlikely)
        if all(entry.tags for entry in entries):
            taken = {tag for entry in entries for tag in entry.tags}
            for tag, cost in costs.items():
                if cost <= _DEAREST_TAG and tag not in taken:
                    for rule, category, refinements in self._tagged(word, tag):
                        unlikely = cost + category.cost > dearest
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

    def _tagged_as(self, word: str, tag: str) -> list[tuple[Rule, Description, tuple[Rule, ...]]]:
        for entry in self._grammar.tag_rules:
            if tag in entry.tags and self._meets(entry.conditions, word, tag):
                refined = (self._refined(category, word, tag) for category in entry.categories)
                consistent = self._grammar.signature.consistent
                return [(entry.rule, *found) for found in refined if consistent(found[0].values)]
        return []

    def _refined(
        self, category: Description, word: str, tag: str
    ) -> tuple[Description, tuple[Rule, ...]]:
        """For each feature, only the first refinement that fits the word counts."""
        values, settled, used = category.values, set[str](), []
        for entry in self._grammar.refinements:
            (narrower,) = entry.categories
            if set(narrower.names).isdisjoint(category.names):
                continue
            features = self._grammar.signature.narrowed_by(narrower.values)
            if settled.isdisjoint(features) and self._meets(entry.conditions, word, tag):
                values &= narrower.values
                settled.update(features)
                used.append(entry.rule)
        return category._replace(values=values), tuple(used)

    def _meets(self, conditions: Sequence[Condition], word: str, tag: str) -> bool:
        tagger = self._tagger
        assert tagger is not None
        for kind, texts in conditions:
            if kind == "ending":
                met = word.endswith(tuple(texts))
            else:
                lemma, root, inflection, separable = tagger.structure(word, tag)
                if kind == "lemma":
                    endings = {f"-{lemma[-size:]}" for size in range(1, len(lemma))}
                    met = not texts.isdisjoint({lemma, root, *endings})
                elif kind == "separable":
                    met = separable
                elif kind == "changed":
                    met = inflection is None
                else:
                    met = inflection is not None and (inflection or "0") in texts
            if not met:
                return False
        return True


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
