"""The tokens of a line of either notation, and a cursor over them that raises located faults."""

import math
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from twintree.core.diagnostics import Place, TwintreeError, did_you_mean
from twintree.core.sources import SourceFile

NAME = r"\w[\w'’+-]*(?:\.[\w+-]+)*"
_TOKEN = re.compile(rf'"[^"]*"|#.*|-?\d+\.\d+|{NAME}|\.\.\.|=>|<=|//|\\\\|\|[<>]|\S')
_NAME = re.compile(NAME)


class Piece(NamedTuple):
    text: str
    line: int
    column: int


class Line:
    """A statement. Each method that takes a token raises a fault where it is not as expected."""

    def __init__(self, file: str, number: int, text: str) -> None:
        self.file = file
        self.number = number
        self.indented = text[:1].isspace()
        self.pieces = [Piece(at[0], number, at.start() + 1) for at in _TOKEN.finditer(text)]
        if self.pieces and self.pieces[-1].text.startswith("#"):
            text = text[: self.pieces.pop().column - 1]
        self.text = text.strip()
        self._end = Piece("", number, len(text.rstrip()) + 1)
        self.at = 0

    def continue_with(self, other: "Line") -> None:
        self.pieces += other.pieces
        self.text += " " + other.text
        self._end = other._end

    @property
    def place(self) -> Place:
        return Place(self.file, self.number, self.pieces[0].column if self.pieces else 1)

    def peek(self, ahead: int = 0) -> str:
        at = self.at + ahead
        return self.pieces[at].text if at < len(self.pieces) else ""

    def take(self) -> str:
        text = self.peek()
        self.at += 1
        return text

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        self.at += found
        return found

    def here(self, back: int = 0) -> Place:
        at = self.at - back
        piece = self.pieces[at] if at < len(self.pieces) else self._end
        return Place(self.file, piece.line, piece.column)

    def fault(self, message: str, back: int = 0) -> TwintreeError:
        return TwintreeError(message, self.here(back))

    def expected(self, what: str) -> TwintreeError:
        found = f"'{self.peek()}'" if self.peek() else "the end of the line"
        return self.fault(f"Expected {what}, but found {found}.")

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.expected(f"'{text}'")

    def finish(self) -> None:
        if self.peek():
            raise self.expected("the end of the line")

    def at_name(self) -> bool:
        return _NAME.fullmatch(self.peek()) is not None

    def name(self, what: str) -> str:
        if not self.at_name():
            raise self.expected(what)
        return self.take()

    def names(self, what: str, until: Collection[str] = ()) -> list[str]:
        names = [self.name(what)]
        while self.at_name() and self.peek() not in until:
            names.append(self.take())
        return names

    def known(self, what: str, names: Collection[str]) -> str:
        name = self.name(f"a {what}")
        if name not in names:
            raise self.fault(f"Unknown {what} '{name}'." + did_you_mean(name, names), 1)
        return name

    def at_quoted(self) -> bool:
        return len(self.peek()) > 1 and self.peek().startswith('"')

    def quoted(self) -> str:
        if not self.at_quoted():
            raise self.expected("text in double quotes")
        return self.take()[1:-1]

    def cost(self) -> float:
        """The number after `cost`, or 0 where the line does not go on with that word."""
        if not self.accept("cost"):
            return 0.0
        sign = -1 if self.accept("-") else 1
        if not re.fullmatch(r"-?\d+(\.\d+)?", self.peek()) or math.isinf(float(self.peek())):
            raise self.expected("a number")
        return sign * float(self.take())

    def variables(self) -> tuple[str, ...]:
        """An optional list such as `(E, X)`."""
        names: list[str] = []
        if self.accept("("):
            while not names or self.accept(","):
                if not is_variable(self.peek()):
                    raise self.expected("a variable, which begins with a capital")
                names.append(self.take())
            self.expect(")")
        return tuple(names)


def is_variable(name: str) -> bool:
    return name[:1].isupper() or name == "_"


def lines(file: SourceFile) -> Iterator[Line]:
    """The statements of a file. One goes on where its line ends in a slash, comma or `=`."""
    open_line: Line | None = None
    for number, text in enumerate(file.text.split("\n"), 1):
        line = Line(file.path, number, text)
        if not line.pieces:
            continue
        if open_line and line.indented:
            open_line.continue_with(line)
            line = open_line
        elif open_line:
            yield open_line
        open_line = line if line.pieces[-1].text[-1] in "/\\|,=" else None
        if open_line is None:
            yield line
    if open_line:
        yield open_line
