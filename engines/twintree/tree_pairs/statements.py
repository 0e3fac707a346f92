"""Finds and replaces one pair in a file's text, and leaves every other line as it is."""

import re
from typing import NamedTuple

from twintree.core.diagnostics import Diagnostic
from twintree.core.sources import SourceFile
from twintree.tree_pairs import notation
from twintree.tree_pairs.brackets import comment_of
from twintree.tree_pairs.model import Pair

_HEAD = re.compile(r"^(?:pair|template)[ \t]+([^\s(#]+)", re.MULTILINE | re.IGNORECASE)


class Statement(NamedTuple):
    """A pair's text, whether or not it can be read. `line` is that of its head."""

    name: str
    text: str
    start: int
    line: int

    def read(self, path: str = "") -> tuple[Pair | None, list[Diagnostic]]:
        document = notation.read([SourceFile(path, "\n" * (self.line - 1) + self.text)])
        return next(iter(document.pairs), None), document.faults


def named(text: str, name: str) -> Statement | None:
    head = next((head for head in _HEAD.finditer(text) if head[1] == name), None)
    return _statement(text, head) if head else None


def at_line(text: str, line: int) -> Statement | None:
    end = len("\n".join(text.split("\n", line)[:line]))
    heads = list(_HEAD.finditer(text, 0, end))
    found = _statement(text, heads[-1]) if heads else None
    return found if found and line <= found.line + found.text.count("\n") else None


def anchored_at(text: str, line: int) -> Statement | None:
    """The template of the word list that holds a line, if it stands in the same text."""
    above = (each for each in reversed(text.split("\n", line)[:line]) if each[:1].isalpha())
    head = next(above, "").split()
    return named(text, head[1]) if head[1:] and head[0].lower() == "words" else None


def rewritten(old: str, pair: Pair) -> str:
    """The pair's text, with the comments that stood within `old` kept below its head."""
    head, _, trees = notation.write_pair(pair).partition("\n")
    comments = filter(None, map(comment_of, old.split("\n")))
    return "\n".join([head, *(f"    {comment}" for comment in comments), trees])


def replaced(text: str, name: str, new: str, line: int = 0) -> str:
    """The text with `new` for the pair `name`. Without such a pair, it goes at `line`, or last."""
    if old := named(text, name):
        end = old.start + len(old.text)
        return text[: old.start] + new + text[end + (not new) :]
    lines = text.split("\n")
    if not new:
        return text
    # Lines may have moved since; another statement must not be cut in two.
    if 0 < line <= len(lines) and not notation.continues(lines[line - 1]):
        return "\n".join([*lines[: line - 1], new, *lines[line - 1 :]])
    return (text.rstrip("\n") + "\n\n" if text.strip() else "") + new + "\n"


def _statement(text: str, head: re.Match[str]) -> Statement:
    lines = text[head.start() :].split("\n")
    length = 1
    for number, line in enumerate(lines[1:], 2):
        if notation.continues(line):
            length = number
        elif not notation.is_blank(line):
            break
    line_number = text.count("\n", 0, head.start()) + 1
    return Statement(head[1], "\n".join(lines[:length]), head.start(), line_number)
