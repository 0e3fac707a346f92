"""What the grammar made of one pair, in the little that the learner needs of it."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from twintree.core.rules import Rule

Outcome = Literal["translates", "paired", "whole"]
"""Takeda's three cases: no pattern is needed, heads are constrained, or the pair stands whole."""

_LONGEST_GRAM = 6


@dataclass(frozen=True)
class Observation:
    text: str
    words: tuple[tuple[str, tuple[int, ...]], ...]
    """The translation's words, each with the tokens that it comes from."""
    stems: str
    """The stems of the translation, between spaces."""
    hints: frozenset[tuple[str, str]]
    """Stems of source and target words that the grammar linked."""
    unknown: frozenset[str]
    rules: frozenset[str]
    tried: tuple[tuple[int, range], ...] = ()
    """The line and tokens of each use of a pattern that is on trial."""
    outcome: Outcome = "whole"
    patterns: tuple[str, ...] = ()
    votes: tuple[tuple[Rule, int], ...] = ()
    """Rules that the right translation needs (1) or does without (-1), unlike the best one."""

    def is_unknown(self, unit: str) -> bool:
        return unit in self.unknown

    def words_for(self, span: range) -> str:
        return " ".join(text for text, sources in self.words if any(n in span for n in sources))


def likeness(text: str, reference: str, recall: bool = True) -> float:
    """chrF2 of one sentence, from 0 to 1. Without `recall`, how much of it is in the reference."""
    ours, theirs = ("".join(one.replace("’", "'").split()) for one in (text, reference))
    precision = coverage = 0.0
    lengths = range(1, min(_LONGEST_GRAM, len(ours), len(theirs)) + 1)
    for length in lengths:
        grams = [
            Counter([one[n : n + length] for n in range(len(one) - length + 1)])
            for one in (ours, theirs)
        ]
        common = (grams[0] & grams[1]).total()
        precision += common / grams[0].total() / len(lengths)
        coverage += common / grams[1].total() / len(lengths)
    if not recall or not precision:
        return precision
    return 5 * precision * coverage / (4 * precision + coverage)
