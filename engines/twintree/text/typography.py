"""Spaces, quotation marks and the place of currency signs."""

from collections.abc import Mapping, Sequence
from typing import Any
from unicodedata import category

from twintree.core.words import Token
from twintree.text.drafts import Draft
from twintree.text.language import table
from twintree.text.tokens import CLOSING_QUOTE, OPENING_QUOTE

_NO_BREAK_SPACE = "\u00a0"
_ENDS = frozenset(".!?")


def punctuate(
    drafts: list[Draft], tokens: Sequence[Token], language: str
) -> tuple[str, dict[int, tuple[int, int]]]:
    """The text, and the offsets of each word by its number."""
    style = table(language, "typography")
    amounts = _place_currency(drafts, table(language, "numbers"))
    if style["openers"]:
        _add_openers(drafts, style["openers"])
    text = ""
    spans: dict[int, tuple[int, int]] = {}
    depth = 0
    previous: Draft | None = None
    for draft in drafts:
        written = draft.text
        if draft.kind == "punctuation":
            if written == OPENING_QUOTE:
                written = style["quotes"][depth % 2][0]
                depth += 1
            elif written == CLOSING_QUOTE:
                depth = max(depth - 1, 0)
                written = style["quotes"][depth % 2][1]
            elif written == "." and previous and previous.kind == "word" and text.endswith("."):
                written = ""
            elif written in ("–", "…") and draft.token is not None:
                written = tokens[draft.token].text
            elif not _is_embedded(draft, tokens):
                written = style["marks"].get(written, written)
        if previous is not None:
            space = amounts.get(id(draft))
            text += _space(previous, draft, tokens, style) if space is None else space
        for number in draft.words:
            spans[number] = (len(text), len(text) + len(written))
        text += written
        previous = draft
    return text, spans


def _space(left: Draft, right: Draft, tokens: Sequence[Token], style: Mapping[str, Any]) -> str:
    space: str = style["space"]
    if right.joins_left or (left.kind == "word" and not left.verbatim and left.text[-1] == "'"):
        return ""
    if left.kind != "punctuation" and right.kind != "punctuation":
        if (
            left.token is not None
            and right.token == left.token + 1
            and _touches(tokens, right.token)
        ):
            is_copy = "protected" in (left.kind, right.kind) or (left.verbatim and right.verbatim)
            if is_copy and tokens[left.token].end == tokens[right.token].start:
                return ""
        # A script without spaces still needs them between foreign words.
        return space or (" " if left.text[-1].isascii() and right.text[0].isascii() else "")
    if left.text == OPENING_QUOTE or right.text == CLOSING_QUOTE:
        return ""
    if right.text in style["before"]:
        if _is_embedded(right, tokens) or (left.text in _ENDS and right.text in _ENDS):
            return ""
        return str(style["before"][right.text])
    if left.text in style["after"]:
        return str(style["after"][left.text])
    # The language has no rule for the other marks, so they keep the spacing they came with.
    for draft, boundary in ((left, 1), (right, 0)):
        if draft.kind != "punctuation" or draft.token is None:
            continue
        if draft.text in (OPENING_QUOTE, CLOSING_QUOTE):
            continue
        if draft.text in style["before"] and not _is_embedded(draft, tokens):
            if draft.text == "…" and draft.token == 0 and _touches(tokens, 1):
                return ""
        elif _touches(tokens, draft.token + boundary):
            return ""
    return space


def _touches(tokens: Sequence[Token], index: int) -> bool:
    """Whether no space stood before this token."""
    return 0 < index < len(tokens) and tokens[index - 1].end >= tokens[index].start


def _is_embedded(draft: Draft, tokens: Sequence[Token]) -> bool:
    """Whether a mark stood inside something like `%s:%d`, where it is not punctuation."""
    at = draft.token
    if at is None or not (_touches(tokens, at) and _touches(tokens, at + 1)):
        return False
    kinds = (tokens[at - 1].kind, tokens[at + 1].kind)
    return kinds[1] != "punctuation" and (kinds != ("word", "word") or draft.text not in ",;!?")


def _place_currency(drafts: list[Draft], numbers: Mapping[str, Any]) -> dict[int, str]:
    """Moves each sign to its side of the amount. Gives the space before the drafts concerned."""
    spaces: dict[int, str] = {}
    if not numbers["currency"]:
        return spaces
    for sign in [d for d in drafts if len(d.text) == 1 and category(d.text) == "Sc"]:
        at = next(index for index, draft in enumerate(drafts) if draft is sign)
        first = last = at + 1
        if first < len(drafts) and drafts[first].kind == "number":
            last += last + 1 < len(drafts) and drafts[last + 1].text in numbers["magnitudes"]
        else:
            first = last = at - 1
            first -= first > 0 and drafts[first].text in numbers["magnitudes"]
            if first < 0 or drafts[first].kind != "number":
                continue
        amount = drafts[first : last + 1]
        sign.token = None
        if numbers["currency"] == "before":
            spaces[id(amount[0])] = ""
        else:
            spaces[id(sign)] = _NO_BREAK_SPACE
        placed = [sign, *amount] if numbers["currency"] == "before" else [*amount, sign]
        drafts[min(at, first) : max(at, last) + 1] = placed
    return spaces


def _add_openers(drafts: list[Draft], openers: Mapping[str, str]) -> None:
    if any(draft.text in openers.values() for draft in drafts):
        return
    start = 0
    opened: list[tuple[int, str]] = []
    for at, draft in enumerate(drafts):
        if draft.text in openers and at > start:
            opened.append((start, openers[draft.text]))
        if draft.text in _ENDS or draft.text == OPENING_QUOTE:
            start = at + 1
    for at, mark in reversed(opened):
        drafts.insert(at, Draft(mark, "punctuation", [], (), frozenset(), None, False, False))
