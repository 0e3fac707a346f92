"""Target words while they are being spelt."""

from collections.abc import Sequence
from dataclasses import dataclass

from twintree.core.words import Token, TokenKind, Word


@dataclass(slots=True)
class Draft:
    """`words` are the numbers of the words it holds; `token` is the one it copies, if any."""

    text: str
    kind: TokenKind
    words: list[int]
    sources: tuple[int, ...]
    tags: frozenset[str]
    token: int | None
    verbatim: bool
    joins_left: bool


def drafts_of(words: Sequence[Word], tokens: Sequence[Token]) -> list[Draft]:
    drafts = []
    copied: set[int] = set()
    for number, (text, sources, tags) in enumerate(words):
        if not text:
            continue
        sources = tuple([source for source in sources if source < len(tokens)])
        token = _copied(text, sources, tokens, copied)
        kind: TokenKind = "word" if any(map(str.isalnum, text)) else "punctuation"
        if token is not None:
            copied.add(token)
            if tokens[token].kind != "word":
                kind = tokens[token].kind
                text = tokens[token].norm if kind == "punctuation" else tokens[token].text
        elif text[0].isdigit():
            kind = "number"
        verbatim = "verbatim" in tags or kind == "protected"
        joins_left = kind == "word" and text[0] in "-'’"
        drafts.append(Draft(text, kind, [number], sources, tags, token, verbatim, joins_left))
    return drafts


def _copied(
    text: str, sources: tuple[int, ...], tokens: Sequence[Token], taken: set[int]
) -> int | None:
    # A rule's own punctuation may come with no sources, or with all of the rule's words.
    candidates = sources if text.isalpha() or len(sources) == 1 else sources or range(len(tokens))
    for index in candidates:
        token = tokens[index]
        if (token.text == text or token.norm == text) and (len(sources) == 1 or index not in taken):
            return index
    return None
