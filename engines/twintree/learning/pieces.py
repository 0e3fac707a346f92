"""The pieces from which a sentence can be put together: the user's phrases and the grammar's."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from twintree.core.folders import shipped
from twintree.core.words import Word
from twintree.learning.examples import COPIED, Example, target_unit
from twintree.learning.phrases import Phrase, boxes

Features = tuple[tuple[str, float], ...]
_LONGEST_GRAMMAR_PIECE = 7
_DOUBTS = ("other translations", "other sources", "unlikely words", "words left out")


class Piece(NamedTuple):
    """A translation of tokens `start` to `end`. Each target unit has its origins among the tokens.

    `cost` is the weighted sum of `features`; it leaves out how well the words go together.
    """

    kind: Literal["phrase", "grammar", "match"]
    start: int
    end: int
    target: tuple[str, ...]
    origins: tuple[int, ...]
    cost: float
    features: Features
    text: str = ""
    """The stored phrase or sentence, as a pattern."""
    words: Sequence[Word] = ()
    """The grammar's own words, with their tags."""
    inner: "tuple[int, Piece] | None" = None
    """The piece in the slot, after this many units."""


class Known(NamedTuple):
    """How well the memory knows a sentence: each of its units, and all together."""

    frequencies: Sequence[int]
    familiarity: float
    size: int


@cache
def fitted_weights() -> Mapping[str, float]:
    text = (shipped("resources") / "wording.toml").read_text(encoding="utf-8")
    weights: dict[str, float] = tomllib.loads(text)["weights"]
    return weights


def weighed(features: Features, weights: Mapping[str, float]) -> float:
    return sum([weights[name] * value for name, value in features])


def phrase_features(phrase: Phrase, has_slot: bool) -> Features:
    return (
        *zip(_DOUBTS, phrase.doubts, strict=True),
        ("stored phrase", 1.0),
        ("phrase with a slot", float(has_slot)),
        ("seldom seen", 1 / phrase.times),
    )


def grammar_pieces(
    units: Sequence[str],
    words: Sequence[Word],
    known: Known,
    fixed: Sequence[range],
    weights: Mapping[str, float],
) -> list[Piece]:
    """Stretches of the grammar's translation that can stand alone, and the whole of it."""
    target = [target_unit(word) for word in words]
    origins = [word.sources[0] if word.sources else -1 for word in words]
    for position, word in enumerate(words):
        if len(word.sources) == 1 and units[origins[position]] in COPIED and _is_copy(word):
            target[position] = units[origins[position]]
    links = [(source, n) for n, word in enumerate(words) for source in word.sources]
    example = Example(tuple(units), tuple(target), (), links)
    longest = max([_LONGEST_GRAMMAR_PIECE, *(len(span) + 2 for span in fixed)])
    found = {(0, len(units), 0, len(words))}
    for start, end, left, right in boxes(example, longest):
        found.add((start, end, left, right))
        while left and origins[left - 1] < 0:  # Words that the grammar added lean on what follows.
            left -= 1
            found.add((start, end, left, right))
    stored = [min(math.log1p(frequency), 3.0) for frequency in known.frequencies]
    pieces = []
    for start, end, left, right in sorted(found):
        if any(
            start < span.start < end < span.stop or span.start < start < span.stop for span in fixed
        ):
            continue
        features = (
            ("grammar's piece", 1.0),
            ("grammar's words", float(end - start)),
            ("stored words passed over", sum(stored[start:end])),
            ("familiar sentence", (known.familiarity - 0.5) * (end - start)),
            ("small memory", (end - start) / math.log(known.size + 10) * 5),
        )
        parts = tuple(target[left:right]), tuple(origins[left:right])
        cost = weighed(features, weights)
        pieces.append(Piece("grammar", start, end, *parts, cost, features, "", words[left:right]))
    return pieces


def _is_copy(word: Word) -> bool:
    return "verbatim" in word.tags or not word.text.islower()
