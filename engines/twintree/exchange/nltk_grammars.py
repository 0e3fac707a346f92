"""NLTK's `.cfg` notation for context-free grammars."""

import re
from typing import NamedTuple

from twintree.core.diagnostics import Diagnostic, GrammarError, Place
from twintree.core.sources import SourceFile

_CATEGORY = r"[\w/](?:[\w/^<>]|-(?!>))*"
_MOTHER = re.compile(rf"\s*({_CATEGORY})\s*(?:->|→)")
_START = re.compile(rf"\s*%\s*start\s+({_CATEGORY})\s*(?:#.*)?")
_PART = re.compile(rf"""\s*(?:({_CATEGORY})|"([^"]*)"|'([^']*)'|(\|)|(#.*|$))""")


class Daughter(NamedTuple):
    name: str
    is_word: bool


class Production(NamedTuple):
    mother: str
    daughters: tuple[Daughter, ...]
    place: Place

    def __str__(self) -> str:
        written = (repr(name) if is_word else name for name, is_word in self.daughters)
        return " ".join([self.mother, "->", *written])


def read(file: SourceFile) -> tuple[str, list[Production]]:
    """The start category and the productions. A repeated production counts once."""
    start = ""
    productions: dict[tuple[str, tuple[Daughter, ...]], Production] = {}
    faults = []
    continued = ""
    for number, written in enumerate(file.text.split("\n"), 1):
        line, continued = continued + written.rstrip(), ""
        if not line or line.lstrip().startswith("#"):
            continue
        if line.endswith("\\"):
            continued = line[:-1] + " "
        elif declared := _START.fullmatch(line):
            start = declared[1]
        elif isinstance(found := _productions(line, Place(file.path, number, 1)), Diagnostic):
            faults.append(found)
        else:
            for production in found:
                productions.setdefault(production[:2], production)
    if not productions and not faults:
        faults.append(Diagnostic("The grammar has no rules.", Place(file.path, 1, 1)))
    if faults:
        raise GrammarError(faults)
    return start or next(iter(productions))[0], list(productions.values())


def _productions(line: str, place: Place) -> list[Production] | Diagnostic:
    mother = _MOTHER.match(line)
    if mother is None:
        return Diagnostic("Expected a rule, such as S -> NP VP.", place)
    alternatives: list[list[Daughter]] = [[]]
    position = mother.end()
    while part := _PART.match(line, position):
        category, double, single, bar, end = part.groups()
        if end is not None:
            return [Production(mother[1], tuple(found), place) for found in alternatives]
        if bar:
            alternatives.append([])
        else:
            alternatives[-1].append(Daughter(category or double or single or "", not category))
        position = part.end()
    column = len(line) - len(line[position:].lstrip()) + 1
    message = "Expected a category, a word in quotes, or '|'."
    return Diagnostic(message, Place(place.file, place.line, column))
