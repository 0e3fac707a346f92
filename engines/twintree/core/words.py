"""What goes into an engine and what comes out."""

from typing import Literal, NamedTuple

TokenKind = Literal["word", "number", "punctuation", "protected"]


class Token(NamedTuple):
    """A unit of source text. `start` and `end` are offsets in its sentence.

    `norm` is what grammars match: lower case, composed, with contractions spelt out. The parts of
    a contraction may share their offsets.
    """

    text: str
    norm: str
    kind: TokenKind = "word"
    start: int = 0
    end: int = 0


class Word(NamedTuple):
    """An inflected target word, before elision, contraction, capitals and typography.

    `sources` are the tokens that it translates. Of its `tags`, all engines share `unknown`, `guess`
    and `verbatim` (copied from the source; its spelling is left alone). A language's spelling table
    may test others.
    """

    text: str
    sources: tuple[int, ...] = ()
    tags: frozenset[str] = frozenset()


def split_tokens(line: str) -> list[Token]:
    """The tokens of a line that is already split at spaces, exactly as written."""
    tokens = []
    end = 0
    for text in line.split():
        start = line.index(text, end)
        end = start + len(text)
        tokens.append(Token(text, text.lower(), "word", start, end))
    return tokens
