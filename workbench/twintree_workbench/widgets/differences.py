"""Word-level differences between two sentences, as safe rich text."""

import re
from difflib import SequenceMatcher
from html import escape

from twintree.drawing.outline import readable
from twintree_workbench import theme

_WORDS = re.compile(r"\w+|\W")


def marked(before: str, after: str, *, removals: bool = True) -> str:
    """`after`, with what is new in bold, and what went struck out if `removals` is set."""
    old, new = _WORDS.findall(readable(before)), _WORDS.findall(readable(after))
    colours = theme.current()
    parts = []
    for kind, start, end, new_start, new_end in SequenceMatcher(
        None, old, new, False
    ).get_opcodes():
        gone, come = escape("".join(old[start:end])), escape("".join(new[new_start:new_end]))
        if kind == "equal":
            parts.append(come)
            continue
        if removals and gone.strip():
            parts.append(f'<s style="color: {colours.muted}">{gone}</s>' + " " * bool(come))
        parts.append(f'<b style="color: {colours.accent}">{come}</b>')
    return "".join(parts)
