"""Minimum-risk training: raise the gain expected when rivals are drawn by their costs."""

import math
import random
from collections import Counter
from collections.abc import Mapping, Sequence

from twintree.patterns.lexicon.weights import RULES
from twintree.patterns.tuning.contests import Contest, Feature

_EPOCHS = 5
_RATE = 0.15
_SHARPNESS = 2.5
"""Without it, weights would grow only to make winners win by more, and upset the pruning."""
_CAUTION = 0.1
"""Added to the squared gradients, so that one faint example moves a weight only a little."""
_PULL_OF_RULES, _PULL_OF_CONTEXT = 0.15, 0.6
"""How strongly weights are drawn back to zero, that is, to what the grammar's writer chose."""
_FEWEST_SENTENCES = 3
_SMALLEST_KEPT = 0.05


def fit(
    sentences: Sequence[Sequence[Contest]], current: Mapping[Feature, float]
) -> dict[Feature, float]:
    """`current` are the fitted weights under which the rivals' costs were found."""
    telling = [[one for one in contests if _tells(one)] for contests in sentences]
    support = Counter(
        name
        for contests in telling
        for name in {name for contest in contests for rival in contest for name in rival.features}
    )
    names = sorted(name for name, count in support.items() if count >= _FEWEST_SENTENCES)
    numbers = {name: number for number, name in enumerate(names)}
    weights = [current.get(name, 0.0) for name in names]
    examples = [_numbered(one, numbers, current) for contests in telling for one in contests]
    meetings = Counter(number for _, touched in examples for number in touched)
    pulls = [
        (_PULL_OF_RULES if name[0] == RULES else _PULL_OF_CONTEXT) / max(meetings[number], 1)
        for number, name in enumerate(names)
    ]
    squares = [_CAUTION] * len(names)
    shuffler = random.Random(0)
    for _ in range(_EPOCHS):
        shuffler.shuffle(examples)
        for rivals, touched in examples:
            gradient = {number: pulls[number] * weights[number] for number in touched}
            _add_risk(rivals, weights, gradient)
            for number, slope in gradient.items():
                squares[number] += slope * slope
                weights[number] -= _RATE * slope / math.sqrt(squares[number])
    return {name: w for name, w in zip(names, weights, strict=True) if abs(w) >= _SMALLEST_KEPT}


_Rivals = list[tuple[float, float, list[tuple[int, int]]]]


def _tells(contest: Contest) -> bool:
    return any(abs(rival.gain) > 0.05 for rival in contest)


def _numbered(
    contest: Contest, numbers: Mapping[Feature, int], current: Mapping[Feature, float]
) -> tuple[_Rivals, list[int]]:
    rivals = []
    for cost, gain, features in contest:
        fitted = sum(current.get(name, 0.0) * count for name, count in features.items())
        counts = [(numbers[name], count) for name, count in features.items() if name in numbers]
        rivals.append((cost - fitted, gain, counts))
    return rivals, sorted({number for _, _, counts in rivals for number, _ in counts})


def _add_risk(rivals: _Rivals, weights: list[float], gradient: dict[int, float]) -> None:
    costs = [cost + sum([weights[n] * count for n, count in counts]) for cost, _, counts in rivals]
    lowest = min(costs)
    odds = [math.exp(_SHARPNESS * (lowest - cost)) for cost in costs]
    total = sum(odds)
    expected = sum(odd * rival[1] for odd, rival in zip(odds, rivals, strict=True)) / total
    for odd, (_, gain, counts) in zip(odds, rivals, strict=True):
        slope = odd / total * (gain - expected)
        for number, count in counts:
            gradient[number] += slope * count
