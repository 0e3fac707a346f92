"""Compares two translations word by word."""

import math
import re
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

# Scripts without spaces are compared character by character.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[^\W\u3040-\u30ff\u3400-\u9fff]+['’]?|\S")


class Hunk(NamedTuple):
    """Words `found` between two offsets of a text, where the words `wanted` should be."""

    found: tuple[str, ...]
    wanted: tuple[str, ...]
    start: int
    end: int
    found_text: str
    wanted_text: str


def words_of(text: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(text.replace("’", "'"))]


def distance(first: list[str], second: list[str]) -> float:
    """Edits between two lists of words. Another form of the same word counts for less."""
    while first and second and first[-1] == second[-1]:
        first, second = first[:-1], second[:-1]
    same = next(
        (n for n, pair in enumerate(zip(first, second, strict=False)) if len({*pair}) > 1), 0
    )
    first, second = first[same:], second[same:]
    row = [float(n) for n in range(len(second) + 1)]
    for word in first:
        previous, row = row, [row[0] + 1]
        for n, other in enumerate(second):
            change = 0.0 if word == other else 0.6 if akin(word, other) else 1.0
            row.append(min(previous[n] + change, previous[n + 1] + 1, row[n] + 1))
    return row[-1]


@lru_cache(20_000)
def akin(word: str, other: str) -> bool:
    """Whether two words look like forms of one."""
    shared = math.ceil(0.6 * max(len(word), len(other)))
    return word[:shared] == other[:shared]


def hunks(found: str, wanted: str) -> list[Hunk]:
    ours, theirs = words_of(found), words_of(wanted)
    listed = []
    for kind, a, b, c, d in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        if kind != "equal":
            (start, end), (first, last) = _offsets(found, a, b), _offsets(wanted, c, d)
            words = tuple(ours[a:b]), tuple(theirs[c:d])
            listed.append(Hunk(*words, start, end, found[start:end], wanted[first:last]))
    return listed


def _offsets(text: str, first: int, after: int) -> tuple[int, int]:
    places = [match.span() for match in _WORD.finditer(text)] + [(len(text), len(text))]
    return places[first][0], places[after - 1][1] if after > first else places[first][0]


def marked(before: str, after: str) -> str:
    """`after`, with `[-what went-]` and `{+what came+}`."""
    old, new = before.split(), after.split()
    parts = []
    for kind, a, b, c, d in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        gone, come = " ".join(old[a:b]), " ".join(new[c:d])
        parts.append(
            come if kind == "equal" else f"[-{gone}-]" * (b > a) + f"{{+{come}+}}" * (d > c)
        )
    return " ".join(parts)
