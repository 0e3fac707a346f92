"""Bulk dictionaries, which only speak where the lexicon is silent."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from twintree.core.sources import SourceFile
from twintree.patterns.lexicon.index import Lexicon, Row
from twintree.patterns.lexicon.reading import LineReader

GUESSED = "guessed"
"""Tags a line whose file gave no category. It is too weak to rival words that have entries."""
_NEW_WORD = 1.0
_NEW_CATEGORY = 5.0
"""A listed word is seldom meant in a category that its lexicon lacks."""
_FURTHER_WORD = 2.1
"""With the bonus of a fixed word, this wins only over a rule that is costly itself."""
_IDIOM = 1.5
"""Words that could be a compound noun mostly are one. Other runs of words meet by chance."""


class Dictionary(Lexicon):
    """Its text is read only to compile it, so that its size does not slow a start."""

    def __init__(self, files: Sequence[SourceFile], reader: LineReader) -> None:
        self._counts: Counter[str] = Counter()
        super().__init__(files, reader)

    def _rows(self) -> Iterator[tuple[str, str]]:
        for file in self.files:
            self._counts.update(file.whole().text.lower().split())
        yield from super()._rows()
        self._counts.clear()

    def _trigger(self, words: list[str], marks: Collection[str]) -> str:
        """A word as common as "system" would bring hundreds of lines to every sentence."""
        return min(words, key=lambda word: (word in marks, self._counts[word]))


def gap_rows(
    rows: Sequence[Row], listed_as: Collection[str], roles: Mapping[str, str]
) -> Iterator[tuple[Row, float]]:
    """The rows that fill a gap, each with its cost. For a category, the first dictionary wins."""
    owners: dict[str, Lexicon] = {}
    nominal = (roles.get("noun"), roles.get("name"))
    for row in rows:
        is_contested = row.category not in nominal if row.required else bool(listed_as)
        if is_contested and GUESSED in row.text.rpartition("{")[2]:
            continue
        if row.required:
            yield row, _FURTHER_WORD * len(row.required) + _IDIOM * (row.category not in nominal)
        elif row.category not in listed_as:
            is_first = owners.setdefault(row.category, row.lexicon) is row.lexicon
            if is_first and not (listed_as and row.rank):
                yield row, _NEW_CATEGORY if listed_as else _NEW_WORD
