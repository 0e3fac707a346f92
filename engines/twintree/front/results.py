"""What translating one sentence gives. A `Result` can be sent between processes."""

from collections.abc import Sequence
from dataclasses import dataclass

from twintree.core.best_first import Choice
from twintree.core.derivation import Derivation
from twintree.core.engine import Level
from twintree.core.words import Token, Word
from twintree.text.spelling import AlignedWord


@dataclass(frozen=True)
class Translation:
    """One way to translate a sentence. Lower costs are better."""

    text: str
    cost: float
    words: tuple[AlignedWord, ...] = ()
    derivation: Derivation | None = None


@dataclass(frozen=True)
class Result:
    """A sentence's translations, best first; there is always one.

    `cut_short` says that the clock or the user stopped the work, so another run may differ.
    """

    source: str
    level: Level
    translations: tuple[Translation, ...]
    tokens: tuple[Token, ...] = ()
    cut_short: bool = False
    notes: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return self.translations[0].text

    @property
    def words(self) -> tuple[AlignedWord, ...]:
        return self.translations[0].words


@dataclass(frozen=True)
class Parsed:
    """The grammar's own result, with the unspelt words and derivation of its best translation."""

    result: Result
    words: Sequence[Word] = ()
    choice: Choice | None = None
