"""What plain text and HTML have in common: sentences, and a way to put translations back."""

from collections.abc import Sequence
from typing import Protocol

from twintree.core.diagnostics import TwintreeError
from twintree.core.words import Token
from twintree.text.sentences import Sentence
from twintree.text.spelling import AlignedWord

MOST_TEXT_BYTES = 50 * 1024 * 1024
TOO_MUCH_TEXT = "A text may have at most 50 MB."


class Translated(Protocol):
    @property
    def text(self) -> str: ...

    @property
    def tokens(self) -> Sequence[Token]: ...

    @property
    def words(self) -> Sequence[AlignedWord]: ...


class Block(Protocol):
    """A stretch of a document. The renderings of its blocks, in order, are its translation."""

    @property
    def sentences(self) -> Sequence[Sentence]: ...

    def render(self, results: Sequence[Translated]) -> str:
        """The stretch with each sentence replaced by its result."""


def check_size(text: str) -> None:
    if len(text) > MOST_TEXT_BYTES:
        raise TwintreeError(TOO_MUCH_TEXT)
