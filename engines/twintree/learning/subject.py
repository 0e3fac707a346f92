"""Whether a sentence is on the memory's subject, by the evidence of its words."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from twintree.learning.examples import COPIED, Example
from twintree.text.language import table

_SELDOM = 0.012
_WELL_KNOWN = 3


def coverage(examples: Sequence[Example], language: str) -> float:
    """The chance that a content word of a new sentence on this subject is known (Good–Turing)."""
    counts = Counter(
        unit for one in examples for unit in set(one.source) if _is_content(unit, language)
    )
    return 1 - (sum(count == 1 for count in counts.values()) + 1) / (counts.total() + 2)


def evidence_for_subject(
    units: Sequence[str], frequency: Callable[[str], int], size: int, known: float, language: str
) -> float:
    """Log odds. `known` is the `coverage`. Outside the subject, half as many words are known.

    A memory of manuals hardly has `I` or `?`, so such small words count against a sentence too.
    """
    content = [_is_content(unit, language) for unit in units]
    evidence = 0.0
    for unit, is_content in zip(units, content, strict=True):
        if not is_content:
            evidence -= unit not in COPIED and frequency(unit) < _SELDOM * size
        elif not frequency(unit):
            evidence += math.log((1 - known) / (1 - known / 2))
        elif frequency(unit) >= _WELL_KNOWN:
            evidence += math.log(2)
    for two, kinds in zip(pairwise(units), pairwise(content), strict=True):
        evidence += any(kinds) and frequency(" ".join(two)) > 0
    return evidence


def _is_content(unit: str, language: str) -> bool:
    return unit[0].isalpha() and unit not in _small_words(language)


@cache
def _small_words(language: str) -> frozenset[str]:
    words = table(language, "terms")
    return frozenset(words["grammatical"].split() + words["prepositions"].split())
