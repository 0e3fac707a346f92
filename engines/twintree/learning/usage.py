"""The user's way of writing, compiled from their sentence pairs into one look-up table."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from twintree.core import progress
from twintree.core.tables import Table
from twintree.core.words import Word
from twintree.learning.examples import Example, decode_links, encode_links
from twintree.learning.fluency import EDGE, Fluency, fluency_rows
from twintree.learning.phrases import Phrase, phrase_rows
from twintree.learning.subject import coverage
from twintree.text.spelling import spell

VERSION = "2"
"""Part of the cache key. It changes whenever the rows below do."""

_PHRASE, _FLUENCY, _EXAMPLE, _POSTINGS, _FACT = "p", "f", "e", "i", "x"
_POSTINGS_KEPT = 24
_REMEMBERED = 30_000
_CANDIDATES = 6
_TASK = "Compiling stored wording"


def usage_rows(
    examples: Sequence[Example], translated: Sequence[str], languages: tuple[str, str]
) -> Iterator[tuple[str, str]]:
    progress.report(_TASK, 0, 3)
    yield _FACT + "translated", " ".join(translated)
    yield _FACT + "unelided", " ".join(sorted(set(_unelided(examples, languages[1]))))
    yield _FACT + "coverage", str(coverage(examples, languages[0]))
    yield from ((_PHRASE + key, row) for key, row in phrase_rows(examples))
    progress.report(_TASK, 2, 3)
    yield from ((_FLUENCY + key, row) for key, row in fluency_rows(one.target for one in examples))
    postings: dict[str, list[int]] = {}
    for number, example in enumerate(examples):
        sides = " ".join(example.source), " ".join(example.target), encode_links(example)
        yield f"{_EXAMPLE}{number}", "\t".join(sides)
        for gram in dict.fromkeys((*example.source, *_bigrams(example.source))):
            postings.setdefault(gram, []).append(number)
    for gram, numbers in postings.items():
        yield _POSTINGS + gram, " ".join(map(str, [len(numbers), *numbers[-_POSTINGS_KEPT:]]))
    yield _FACT + "size", str(len(examples))
    progress.report(_TASK, 3, 3)


class Usage:
    def __init__(self, table: Table) -> None:
        self._table = table
        self.size = int(table[_FACT + "size"][0])
        self.coverage = float(table[_FACT + "coverage"][0])
        self.translated = frozenset(table[_FACT + "translated"][0].split())
        self.unelided = frozenset(table[_FACT + "unelided"][0].split())
        self.fluency = Fluency(lambda context: table[_FLUENCY + context])
        self._postings: Callable[[str], list[int]] = lru_cache(_REMEMBERED)(self._read_postings)

    def phrases(self, source: str) -> list[Phrase]:
        return [Phrase.read(row) for row in self._table[_PHRASE + source]]

    def frequency(self, gram: str) -> int:
        """The number of stored sentences with this unit, or these two units in a row."""
        return self._postings(gram)[0]

    def familiarity(self, units: Sequence[str]) -> float:
        """The share of a sentence's neighbouring words that are neighbours in the memory too."""
        bigrams = _bigrams(units)
        return sum(self.frequency(bigram) > 0 for bigram in bigrams) / len(bigrams)

    def similar(self, units: Sequence[str]) -> list[Example]:
        """Stored sentences that share rare words, or pairs of words, with this one."""
        scores: dict[int, float] = {}
        for gram in dict.fromkeys((*units, *_bigrams(units))):
            count, *numbers = self._postings(gram)
            if 0 < count <= 20 * _POSTINGS_KEPT:
                rarity = math.log(1 + self.size / count)
                for number in numbers:
                    scores[number] = scores.get(number, 0.0) + rarity
        best = Counter(scores).most_common(_CANDIDATES)
        return [self._example(number) for number, _ in best]

    def _read_postings(self, gram: str) -> list[int]:
        return [int(n) for row in self._table[_POSTINGS + gram] for n in row.split()] or [0]

    def _example(self, number: int) -> Example:
        ours, theirs, links = self._table[f"{_EXAMPLE}{number}"][0].split("\t")
        source, target = tuple(ours.split(" ")), tuple(theirs.split(" "))
        return Example(source, target, (), decode_links(links, len(source), len(target)))


def _unelided(examples: Sequence[Example], language: str) -> Iterator[str]:
    """Words before which the user mostly does not elide, though the spelling table would."""
    kept = Counter((one.target[n - 1], one.target[n]) for one in examples for n in one.unelided)
    totals = Counter(two for one in examples for two in pairwise(one.target) if two in kept)
    for two, count in kept.items():
        if count * 2 > totals[two] and "'" in spell(list(map(Word, two)), (), language).text:
            yield two[1]


def _bigrams(units: Sequence[str]) -> list[str]:
    return [
        f"{first} {second}" for first, second in zip((EDGE, *units), (*units, EDGE), strict=True)
    ]
