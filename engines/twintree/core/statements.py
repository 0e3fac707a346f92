"""Reads a notation made of statements: each starts at the margin and goes on in indented lines."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.sources import SourceFile


class Symbol(NamedTuple):
    text: str
    place: Place

    @property
    def unquoted(self) -> str:
        text = self.text
        return text[1:-1] if len(text) > 2 and text[0] == text[-1] and text[0] in "\"'" else text


def statements(file: SourceFile, symbol: re.Pattern[str]) -> Iterator[list[list[Symbol]]]:
    """Each statement as its lines of symbols. A symbol that starts with `#` opens a comment."""
    lines: list[list[Symbol]] = []
    for number, line in enumerate(file.text.split("\n"), 1):
        symbols = []
        for match in symbol.finditer(line):
            if match[0].startswith("#"):
                break
            symbols.append(Symbol(match[0], Place(file.path, number, match.start() + 1)))
        if not symbols:
            continue
        if lines and not line[0].isspace():
            yield lines
            lines = []
        lines.append(symbols)
    if lines:
        yield lines


class Cursor:
    """Steps through symbols, and raises located faults that say what was expected."""

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self._symbols = symbols
        self._at = 0

    def __bool__(self) -> bool:
        return self._at < len(self._symbols)

    def peek(self, ahead: int = 0) -> str:
        at = self._at + ahead
        return self._symbols[at].text if at < len(self._symbols) else ""

    @property
    def place(self) -> Place:
        if self:
            return self._symbols[self._at].place
        text, place = self._symbols[-1]
        return Place(place.file, place.line, place.column + len(text))

    def fault(self, expected: str) -> TwintreeError:
        found = f", not '{self.peek()}'" if self else ""
        return TwintreeError(f"Expected {expected}{found}.", self.place)

    def take(self, expected: str, shape: str = ".+") -> Symbol:
        if not self or not re.fullmatch(shape, self.peek()):
            raise self.fault(expected)
        self._at += 1
        return self._symbols[self._at - 1]

    def skip(self, *texts: str) -> bool:
        found = bool(self) and self.peek() in texts
        self._at += found
        return found

    def expect(self, *texts: str) -> None:
        if not self.skip(*texts):
            raise self.fault(f"'{texts[0]}'")

    def until(self, *texts: str) -> list[Symbol]:
        """The symbols before the first of `texts`, or all that are left."""
        start = self._at
        while self and self.peek() not in texts:
            self._at += 1
        return list(self._symbols[start : self._at])

    def finish(self) -> None:
        if self:
            raise self.fault("nothing more")
