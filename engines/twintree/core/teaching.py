"""What passes between an engine and the learner."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from twintree.core.best_first import Choice

WordClass = Literal["noun", "verb", "adjective", "adverb", "phrase"]


class TermSide(NamedTuple):
    """Words in dictionary form, and what follows a verb: `*`, `of *` or `head:*`.

    `before` is a word that the corpus has in front of it, which may show a gender.
    """

    words: str
    frame: str = ""
    before: str = ""


class Term(NamedTuple):
    word_class: WordClass
    source: TermSide
    target: TermSide


class Cited(NamedTuple):
    """The two sides of a one-line pattern, and its tags."""

    source: str
    target: str
    tags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Paired:
    """A derivation of both sentences of a pair, with patterns that would make it the best one."""

    choice: Choice
    patterns: tuple[str, ...] = ()
