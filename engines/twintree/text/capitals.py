"""The source's use of capitals, carried over to the translation."""

from collections.abc import Sequence

from twintree.core.words import Token
from twintree.text.drafts import Draft
from twintree.text.tokens import OPENING_QUOTE

_ENDS = frozenset(".!?")
_BEFORE_A_NEW_START = _ENDS | {OPENING_QUOTE, "(", "…"}
_LONGEST_ACRONYM = 3


def capitalise(drafts: list[Draft], tokens: Sequence[Token]) -> None:
    written = [token.text for token in tokens if token.kind == "word"]
    letters = "".join(written)
    if letters.isupper() and len(letters) > _LONGEST_ACRONYM:
        for draft in drafts:
            if not draft.verbatim and draft.kind == "word":
                draft.text = draft.text.upper()
        return
    # A grammar that adds the final mark itself writes whole sentences, whatever the source does.
    adds_end = bool(drafts) and drafts[-1].text in _ENDS and drafts[-1].token is None
    capitals = starts = adds_end or _starts_with_capital(tokens, 0)
    # The article of an acronym shares its source, and is not shouted for that.
    acronyms = {at for one in drafts if one.text.isupper() for at in one.sources}
    for draft in drafts:
        if draft.kind == "punctuation":
            if draft.text in _ENDS and draft.token in (None, len(tokens) - 1):
                starts = capitals
            elif draft.text in _BEFORE_A_NEW_START and draft.token is not None and not starts:
                starts = _starts_with_capital(tokens, draft.token + 1, draft.text in _ENDS)
            continue
        if draft.kind == "word" and not draft.verbatim:
            if draft.text.islower() and _is_shouted(draft, tokens, acronyms):
                draft.text = draft.text.upper()
            elif starts and not draft.text[1:2].isupper():
                draft.text = draft.text[0].upper() + draft.text[1:]
        starts = False


def keep_inner_capitals(drafts: list[Draft], tokens: Sequence[Token]) -> None:
    """A word that translates one capitalised inside its sentence is part of a name or title."""
    inner = {
        at
        for at, token in enumerate(tokens)
        if at and token.text.istitle() and tokens[at - 1].kind == "word"
    }
    for draft in drafts if inner else ():
        plain = draft.kind == "word" and not draft.verbatim and draft.text.islower()
        long = len(draft.text) > _LONGEST_ACRONYM
        if plain and long and not inner.isdisjoint(draft.sources):
            draft.text = draft.text[0].upper() + draft.text[1:]


def _is_shouted(draft: Draft, tokens: Sequence[Token], acronyms: set[int]) -> bool:
    if not draft.sources or not acronyms.isdisjoint(draft.sources):
        return False
    for source in draft.sources:
        text = tokens[source].text
        if len(text) <= _LONGEST_ACRONYM or not text.isupper() or not text.isalpha():
            return False
    return True


def _starts_with_capital(tokens: Sequence[Token], at: int, is_sentence: bool = True) -> bool:
    for token in tokens[at:]:
        if token.kind == "punctuation":
            continue
        if token.kind == "word" and (token.text[0].isupper() or token.text.islower()):
            return token.text[0].isupper()
        # A number or a name like eBay shows no capital, so the final mark must tell.
        return is_sentence and any(last.norm in _ENDS for last in tokens[-2:])
    return False
