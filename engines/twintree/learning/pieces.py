"""The pieces from which a sentence can be put together: the user's phrases and the grammar's."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from twintree.core.folders import shipped
from twintree.core.words import Word
from twintree.learning.examples import COPIED, TAG_MARK, Example, target_unit
from twintree.learning.fluency import Context, Fluency
from twintree.learning.phrases import SLOT, Box, Phrase, boxes

Features = tuple[tuple[str, float], ...]
NO_CONTEXT: Context = ("", "")
_LONGEST_GRAMMAR_PIECE = 7
_DOUBTS = ("other translations", "other sources", "unlikely words", "words left out")


class Piece(NamedTuple):
    """A translation of tokens `start` to `end`, in which the search looks only at the first fields.

    `cost` is all that no neighbour can change; `outlook` adds a guess at the rest. `after` is the
    context that it leaves.
    """

    outlook: float
    cost: float
    after: Context
    target: tuple[str, ...]
    start: int
    end: int
    kind: Literal["phrase", "grammar", "match"]
    origins: Sequence[int] = ()
    """Each target unit's place in the stored phrase, the grammar's words or the sentence."""
    features: Features = ()
    text: str = ""
    """The stored phrase or sentence, as a pattern."""
    inner: "tuple[int, Piece] | None" = None
    """The piece in the slot, after this many units."""


@cache
def fitted_weights() -> Mapping[str, float]:
    text = (shipped("resources") / "wording.toml").read_text(encoding="utf-8")
    weights: dict[str, float] = tomllib.loads(text)["weights"]
    return weights


def weighed(features: Features, weights: Mapping[str, float]) -> float:
    return sum([weights[name] * value for name, value in features])


def phrase_features(phrase: Phrase) -> Features:
    return (
        *zip(_DOUBTS, phrase.doubts, strict=True),
        ("stored phrase", 1.0),
        ("phrase with a slot", float(SLOT in phrase.target)),
        ("seldom seen", 1 / phrase.times),
    )


def word_features(unit: str, fluency: Fluency) -> Features:
    letters = 0 if unit in COPIED else len(unit.partition(TAG_MARK)[0])
    return (("words", 1.0), ("letters", letters / 5), ("new words", not fluency.knows(unit)))


def as_pattern(source: Sequence[str], target: Sequence[str]) -> str:
    sides = (" ".join(side).replace(SLOT, "*") for side in (source, target))
    return " => ".join(sides).replace(TAG_MARK + "pronoun", "")


def grammar_target(units: Sequence[str], words: Sequence[Word]) -> tuple[str, ...]:
    return tuple(
        units[word.sources[0]]
        if len(word.sources) == 1 and units[word.sources[0]] in COPIED and _is_copy(word)
        else target_unit(word)
        for word in words
    )


def grammar_boxes(length: int, words: Sequence[Word], fixed: Sequence[range]) -> Iterator[Box]:
    """Stretches of the grammar's translation that can stand alone, and first the whole of it."""
    yield 0, length, 0, len(words)
    links = [(source, n) for n, word in enumerate(words) for source in word.sources]
    example = Example(("",) * length, ("",) * len(words), (), links)
    longest = max([_LONGEST_GRAMMAR_PIECE, *(len(span) + 2 for span in fixed)])
    for start, end, left, right in boxes(example, longest):
        if fixed and any(s.start < edge < s.stop for s in fixed for edge in (start, end)):
            continue
        yield start, end, left, right
        # Words that the grammar added lean on what follows.
        while left and not words[left - 1].sources:
            left -= 1
            yield start, end, left, right


def _is_copy(word: Word) -> bool:
    return "verbatim" in word.tags or not word.text.islower()
