"""Stored phrases with their costs, worked out once and kept for later sentences."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from twintree.learning.fluency import Context
from twintree.learning.phrases import SLOT
from twintree.learning.pieces import (
    NO_CONTEXT,
    Piece,
    as_pattern,
    phrase_features,
    weighed,
    word_features,
)
from twintree.learning.usage import Usage

KEY_PREFIX = "wording:"
TRUST_KEY = "wording"
"""The key whose weight sets the grammar's own words against stored wording."""

_REMEMBERED = 40_000
_TRANSLATIONS_TRIED = 4
_MARGIN = 4.0


class Phrasebook:
    """`costs` are adjustments by rule key; they can switch a phrase off."""

    def __init__(
        self, usage: Usage, weights: Mapping[str, float], costs: Mapping[str, float]
    ) -> None:
        self.usage = usage
        self.weights = weights
        self.grammar_cost = costs.get(TRUST_KEY, 0.0)
        self._costs = costs
        self.pieces: Callable[[str], list[Piece]] = lru_cache(_REMEMBERED)(self._pieces)
        self.word_cost: Callable[[str], float] = lru_cache(_REMEMBERED)(self._word_cost)

    def adjustment(self, text: str) -> float:
        return self._costs.get(KEY_PREFIX + text, 0.0)

    def flow(self, target: Sequence[str]) -> tuple[float, float, Context]:
        """The fluency cost of the first two words out of context, and of the rest; what follows."""
        step, context = self.usage.fluency.step, NO_CONTEXT
        doubts = []
        for unit in target:
            doubt, context = step(context, unit)
            doubts.append(doubt)
        weight = self.weights["fluency"]
        return weight * sum(doubts[:2]), weight * sum(doubts[2:]), context

    def _word_cost(self, unit: str) -> float:
        return (
            0.0 if unit == SLOT else weighed(word_features(unit, self.usage.fluency), self.weights)
        )

    def _pieces(self, source: str) -> list[Piece]:
        """A phrase's translations, as if it stood first. Fluency waits until a slot is filled."""
        found = []
        for phrase in self.usage.phrases(source):
            target, features = phrase.target, phrase_features(phrase)
            text = as_pattern((source,), target)
            cost = weighed(features, self.weights) + sum(map(self.word_cost, target))
            cost += self.adjustment(text)
            opening, settled, after = (0, 0, NO_CONTEXT) if SLOT in target else self.flow(target)
            if cost < math.inf:
                scores = cost + settled + opening, cost + settled, after
                found.append(Piece(*scores, target, 0, 0, "phrase", phrase.origins, features, text))
        found.sort(key=lambda piece: piece.outlook)
        return [p for p in found[:_TRANSLATIONS_TRIED] if p.outlook < found[0].outlook + _MARGIN]
