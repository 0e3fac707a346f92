"""Edits to a file of one-line patterns, which keep its comments, order and faulty lines."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from twintree.core.diagnostics import TwintreeError, did_you_mean

_OFF = "#off "
_TAGS = re.compile(r"\s+\{([^{}]*)\}$")
_WEIGHT = re.compile(r"\bweight\s+(\d+(?:\.\d*)?|\.\d+)")


@dataclass(frozen=True)
class PatternLine:
    """A pattern as written, with its tags but without the mark that switches it off."""

    number: int
    text: str
    enabled: bool = True
    weight: float = 1.0
    fault: str = ""


def read_lines(text: str) -> list[PatternLine]:
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        pattern = line.strip().removeprefix(_OFF).strip()
        if pattern and not pattern.startswith("#"):
            tags = _TAGS.search(pattern)
            weight = _WEIGHT.search(tags[1]) if tags else None
            enabled = not line.lstrip().startswith(_OFF)
            lines.append(PatternLine(number, pattern, enabled, float(weight[1]) if weight else 1.0))
    return lines


def written(pattern: str, enabled: bool) -> str:
    return pattern if enabled else _OFF + pattern


def with_weight(pattern: str, weight: float) -> str:
    tags = _TAGS.search(pattern)
    kept = _WEIGHT.sub("", tags[1]).split() if tags else []
    if weight != 1:
        kept.append(f"weight {weight:f}".rstrip("0").rstrip("."))
    bare = pattern[: tags.start()] if tags else pattern
    return f"{bare} {{{' '.join(kept)}}}" if kept else bare


def without_tags(pattern: str) -> str:
    return _TAGS.sub("", pattern)


def find(text: str, pattern: str) -> PatternLine | None:
    """The line that says this, whatever its spacing, apostrophes and weight."""
    lines = read_lines(text)
    exact = (line for line in lines if line.text == pattern)
    wanted = _identity(pattern)
    alike = (line for line in lines if _identity(line.text) == wanted)
    return next(exact, None) or next(alike, None)


def with_added(text: str, pattern: str) -> str:
    """A pattern that is already there is switched on, not repeated."""
    if find(text, pattern):
        return with_changed(text, pattern, lambda _: pattern)
    return text + ("\n" if text and not text.endswith("\n") else "") + pattern + "\n"


def with_changed(text: str, pattern: str, change: Callable[[PatternLine], str | None]) -> str:
    """`change` gives the line to write instead, or None to remove it."""
    line = find(text, pattern)
    if line is None:
        hint = did_you_mean(pattern, [known.text for known in read_lines(text)])
        raise TwintreeError(f"You have no pattern '{pattern}'.{hint}")
    lines = text.split("\n")
    new = change(line)
    lines[line.number - 1 : line.number] = [] if new is None else [new]
    return "\n".join(lines)


def _identity(pattern: str) -> str:
    plain = unicodedata.normalize("NFC", with_weight(pattern.strip(), 1)).replace("’", "'")
    return re.sub(r" ?(<?=>?) ?", r"\1", " ".join(plain.split()))
