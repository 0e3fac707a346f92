"""What the debugger needs of a translator, and how it compares texts."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Protocol

from twintree.core.budget import Budget
from twintree.core.engine import Grammar, Options
from twintree.core.words import Token, Word


class Subject(Protocol):
    """A grammar with its languages and options settled."""

    @property
    def grammar(self) -> Grammar: ...

    @property
    def options(self) -> Options: ...

    def tokenize(self, sentence: str) -> list[Token]: ...

    def tokenize_target(self, sentence: str) -> list[Token]: ...

    def spell(self, words: Sequence[Word], tokens: Sequence[Token]) -> str: ...

    def budget(self, exact: bool = False) -> Budget: ...


def plain(text: str) -> str:
    """Without the differences that a keyboard hides: the apostrophe's shape and kinds of space."""
    text = " ".join(unicodedata.normalize("NFC", text).replace("’", "'").split())
    return re.sub(r" (?=[?!;:»])|(?<=«) ", "", text)
