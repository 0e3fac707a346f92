"""The short notation, read as far as its words and slots: `to leave * = de quitter *`."""

import re
from collections.abc import Collection
from typing import NamedTuple

from twintree.core.diagnostics import did_you_mean
from twintree.patterns.notation.formal import CATEGORY
from twintree.patterns.notation.lines import Line, Tags, split_tags

_SIGN = re.compile(r"<=>|=>|<=|=|⇒|⇐")
_SLOT = re.compile(
    # Where no spaces are written, the word in `にVP:*` is not the slot's head.
    r"(?![^\s:*]*[\u3040-\u9fff][A-Z])"
    rf"(?:(?P<head>[^\s:*'+]*[^\s:*'A-Z+][^\s:*'+]*):)?(?:(?P<kind>{CATEGORY})(?P<need>(?:\+\w+)*):)?"
    r"\*(?P<number>\d*)"
)
_WORD = re.compile(r"\S+")
_PUNCTUATED = re.compile(r"([(«“\"¿¡]*)(.*?)((?:\.\.\.|[,;:!?)»”\"…])*)")
_INVISIBLE = re.compile(
    "[\\x00-\\x1f\\x7f-\\x9f\\u200b-\\u200f\\u202a-\\u202e\\u2060-\\u206f\\ufeff]"
)
_MOST_SLOTS = 8
_MOST_CHARACTERS = 2000


class Written(NamedTuple):
    text: str
    offset: int


class Wildcard(NamedTuple):
    """A slot as written. `number` pairs it with the other side's."""

    kind: str
    head: str
    need: tuple[str, ...]
    number: str
    offset: int


Piece = Written | Wildcard


class Short(NamedTuple):
    line: Line
    left: tuple[Piece, ...]
    right: tuple[Piece, ...]
    forward: bool
    backward: bool
    tags: Tags


def read_short(line: Line, kinds: Collection[str], classes: Collection[str]) -> Short:
    """`kinds` and `classes` are the categories and features that a slot may name."""
    if len(line.text) > _MOST_CHARACTERS:
        raise line.fault(f"A pattern may have at most {_MOST_CHARACTERS} characters.")
    text, tags = split_tags(line)
    text = _INVISIBLE.sub(" ", text.replace("’", "'").replace("\u00ad", ""))
    signs = list(_SIGN.finditer(text))
    if not signs:
        raise line.fault("There is no '='. Write the words, '=', and their translation.", len(text))
    if len(signs) > 1:
        raise line.fault("A pattern has only one '='.", signs[1].start())
    sign = signs[0]
    left = _pieces(text, 0, sign.start())
    right = _pieces(text, sign.end(), len(text))
    for side, where, offset in ((left, "before", 0), (right, "after", sign.end())):
        if not side:
            raise line.fault(f"There is nothing {where} '{sign[0]}'.", offset)
    if "*" in text:
        for slot in wildcards(left + right):
            _check_slot(line, slot, kinds, classes)
        left, right = _numbered(line, left, right)
        side = right if sign[0] in ("<=", "⇐") else left
        if all(isinstance(piece, Wildcard) and not piece.head for piece in side):
            message = "A pattern needs a word beside its slots, or it would match everything."
            raise line.fault(message, side[0].offset)
    return Short(line, left, right, sign[0] not in ("<=", "⇐"), sign[0] not in ("=>", "⇒"), tags)


def turned_round(line: Line) -> str:
    """The same pattern with its sides exchanged."""
    text, _ = split_tags(line)
    left, right = _SIGN.split(text)
    sign = _SIGN.findall(text)[0]
    mirror = {"=>": "<=", "⇒": "<=", "<=": "=>", "⇐": "=>"}.get(sign, sign)
    return f"{right.strip()} {mirror} {left.strip()}{line.text[len(text) :]}"


def wildcards(pieces: tuple[Piece, ...]) -> list[Wildcard]:
    return [piece for piece in pieces if isinstance(piece, Wildcard)]


def _pieces(text: str, start: int, end: int) -> tuple[Piece, ...]:
    pieces: list[Piece] = []
    slots = _SLOT.finditer(text, start, end) if "*" in text else ()
    for slot in slots:
        pieces += _words(text, start, slot.start())
        need = tuple((slot["need"] or "").split("+")[1:])
        pieces.append(
            Wildcard(slot["kind"] or "", slot["head"] or "", need, slot["number"], slot.start())
        )
        start = slot.end()
    return (*pieces, *_words(text, start, end))


def _words(text: str, start: int, end: int) -> list[Written]:
    words = []
    for word in _WORD.finditer(text, start, end):
        parts = None if word[0].isalpha() else _PUNCTUATED.fullmatch(word[0])
        if parts is None:
            words.append(Written(word[0], word.start()))
        else:
            words += [
                Written(parts[n], word.start() + parts.start(n)) for n in (1, 2, 3) if parts[n]
            ]
    return words


def _check_slot(
    line: Line, slot: Wildcard, kinds: Collection[str], classes: Collection[str]
) -> None:
    if slot.kind and slot.kind not in kinds:
        hint = did_you_mean(slot.kind, kinds) or f" A slot may be {', '.join(sorted(kinds)[:12])}."
        offset = slot.offset + (len(slot.head) + 1 if slot.head else 0)
        raise line.fault(f"There is no category '{slot.kind}'.{hint}", offset)
    for name in slot.need:
        if name not in classes:
            message = f"There is no class '{name}'." + did_you_mean(name, classes)
            raise line.fault(message, slot.offset)


def _numbered(
    line: Line, left: tuple[Piece, ...], right: tuple[Piece, ...]
) -> tuple[tuple[Piece, ...], tuple[Piece, ...]]:
    """Slots without numbers pair up in order."""
    sides = []
    for side in (left, right):
        numbered: list[Piece] = []
        seen: set[str] = set()
        for piece in side:
            if isinstance(piece, Wildcard):
                unnumbered = sum(number.startswith("#") for number in seen)
                piece = piece._replace(number=piece.number or f"#{unnumbered}")
                if piece.number in seen:
                    raise line.fault(f"*{piece.number} stands twice on one side.", piece.offset)
                if len(seen) == _MOST_SLOTS:
                    message = f"A pattern may have at most {_MOST_SLOTS} slots."
                    raise line.fault(message, piece.offset)
                seen.add(piece.number)
            numbered.append(piece)
        sides.append((tuple(numbered), seen))
    for (pieces, _), (_, partners) in (sides, sides[::-1]):
        for slot in wildcards(pieces):
            if slot.number not in partners:
                name = "*" if slot.number.startswith("#") else f"*{slot.number}"
                raise line.fault(f"This {name} has no partner on the other side.", slot.offset)
    return sides[0][0], sides[1][0]
