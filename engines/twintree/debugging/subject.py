"""What the debugger needs of a translator, and how it compares texts."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Protocol

from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Grammar, Options, Parse
from twintree.core.words import Token, Word
from twintree.text.spelling import Spelled

_MOST_TOKENS = 200


class Subject(Protocol):
    """A grammar with its languages and options settled."""

    @property
    def grammar(self) -> Grammar: ...

    @property
    def options(self) -> Options: ...

    def tokenize(self, sentence: str) -> list[Token]: ...

    def tokenize_target(self, sentence: str) -> list[Token]: ...

    def spell(self, words: Sequence[Word], tokens: Sequence[Token]) -> Spelled: ...

    def budget(self, exact: bool = False) -> Budget: ...


def parsed(subject: Subject, sentence: str) -> tuple[list[Token], Parse]:
    tokens = subject.tokenize(sentence)
    if not tokens:
        raise TwintreeError("The sentence has no words.")
    if len(tokens) > _MOST_TOKENS:
        raise TwintreeError(f"A sentence to examine may have at most {_MOST_TOKENS} words.")
    return tokens, subject.grammar.parse(tokens, subject.budget(), subject.options)


def plain(text: str) -> str:
    """Without the differences that a keyboard hides: the apostrophe's shape and kinds of space."""
    text = " ".join(unicodedata.normalize("NFC", text).replace("’", "'").split())
    return re.sub(r" (?=[?!;:»])|(?<=«) ", "", text)
