"""Compares two translations word by word."""

import math
import re
from difflib import SequenceMatcher
from typing import NamedTuple

# Scripts without spaces are compared character by character.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[^\W\u3040-\u30ff\u3400-\u9fff]+['’]?|\S")


class Hunk(NamedTuple):
    """Words `found` between two offsets of a text, where the words `wanted` should be."""

    found: tuple[str, ...]
    wanted: tuple[str, ...]
    start: int
    end: int


def words_of(text: str) -> list[str]:
    return _WORD.findall(text.lower().replace("’", "'"))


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


def akin(word: str, other: str) -> bool:
    """Whether two words look like forms of one."""
    shared = math.ceil(0.6 * max(len(word), len(other)))
    return word[:shared] == other[:shared]


def hunks(found: str, wanted: str) -> list[Hunk]:
    places = [match.span() for match in _WORD.finditer(found)] + [(len(found), len(found))]
    ours = [found[start:end].lower().replace("’", "'") for start, end in places[:-1]]
    theirs = words_of(wanted)
    return [
        Hunk(
            tuple(ours[a:b]),
            tuple(theirs[c:d]),
            places[a][0],
            places[b - 1][1] if b > a else places[a][0],
        )
        for kind, a, b, c, d in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
        if kind != "equal"
    ]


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


def quoted(words: tuple[str, ...] | list[str]) -> str:
    return "“" + " ".join(words).replace("' ", "'") + "”"
