"""Word-level differences between two sentences, as safe rich text."""

import re
from difflib import SequenceMatcher
from html import escape

from twintree.drawing.outline import readable
from twintree_workbench import theme

_WORDS = re.compile(r"\w+|\W")
_WORDS_AROUND = 3


def marked(before: str, after: str, *, removals: bool = True, room: int | None = None) -> str:
    """`after`, with what is new in bold, and what went struck out if `removals` is set.

    One longer than `room` characters loses the middle of what is unchanged, not what is new.
    """
    crowded = room is not None and len(after) > room
    if room and crowded and before == after:
        return escape(readable(after)[:room].rsplit(" ", 1)[0]) + " …"
    old, new = _WORDS.findall(readable(before)), _WORDS.findall(readable(after))
    colours = theme.current()
    parts = []
    for kind, start, end, new_start, new_end in _stretches(old, new):
        gone, come = escape("".join(old[start:end])), escape("".join(new[new_start:new_end]))
        if kind == "equal":
            same = "".join(new[new_start:new_end])
            parts.append(escape(_shortened(same, start == 0)) if crowded else come)
            continue
        if removals and gone.strip():
            parts.append(f'<s style="color: {colours.muted}">{gone}</s>' + " " * bool(come))
        parts.append(f'<b style="color: {colours.accent}">{come}</b>')
    return "".join(parts)


def _stretches(old: list[str], new: list[str]) -> list[tuple[str, int, int, int, int]]:
    """Changes with only a space between them are one, or old and new words would alternate."""
    found: list[tuple[str, int, int, int, int]] = []
    for kind, start, end, new_start, new_end in SequenceMatcher(
        None, old, new, False
    ).get_opcodes():
        if kind != "equal" and len(found) > 1 and old[found[-1][1] : start] == [" "]:
            _, start, _, new_start, _ = found[-2]
            del found[-2:]
        found.append((kind, start, end, new_start, new_end))
    return found


def _shortened(text: str, leading: bool) -> str:
    words = text.split(" ")
    if len(words) <= (1 if leading else 2) * _WORDS_AROUND + 1:
        return text
    return " ".join([*words[: 0 if leading else _WORDS_AROUND], "…", *words[-_WORDS_AROUND:]])
