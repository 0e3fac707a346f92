"""XML read as a stream of small elements. No entity is expanded and no DTD is fetched."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NoReturn, TextIO
from xml.parsers import expat

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.reading import LONGEST_RECORD, Reading

MOST_NESTING = 500
_CHUNK = 1 << 16
_LARGEST_UNIT = 8 * LONGEST_RECORD
# Tools write these although XML forbids them, and one would cost the user the whole file.
_FORBIDDEN = re.compile(
    "[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    "|&#x0*(?:[0-8bcefBCEF]|1[0-9a-fA-F]);|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);"
)
_OPEN_REFERENCE = re.compile(r"&#?\w{0,10}\Z")


@dataclass(slots=True)
class Element:
    """Names are in lower case and have no namespace prefix. `parent` has no content."""

    name: str
    attributes: Mapping[str, str]
    line: int
    parent: "Element | None"
    content: list["str | Element"] = field(default_factory=list)

    def children(self, name: str) -> list["Element"]:
        return [part for part in self.content if isinstance(part, Element) and part.name == name]

    def inherited(self, attribute: str) -> str:
        element: Element | None = self
        while element is not None and attribute not in element.attributes:
            element = element.parent
        return element.attributes[attribute] if element else ""

    def text(self, replacement: Callable[["Element"], str | None] = lambda _: None) -> str:
        """All text within. An element for which `replacement` gives text is not entered."""
        parts: list[str] = []
        stack = self.content[::-1]
        gap = False
        while stack:
            part = stack.pop()
            if isinstance(part, str):
                parts.append(part.removeprefix(" ") if gap else part)
                gap = False
            elif (replaced := replacement(part)) is None:
                stack += part.content[::-1]
            elif replaced:
                parts.append(replaced)
                gap = False
            else:
                gap = bool(parts) and parts[-1].endswith(" ")
        return "".join(parts)


def units(reading: Reading, names: Collection[str]) -> Iterator[Element]:
    """Each outermost element with one of these names, whole."""
    builder = _Builder(reading, names)
    with reading.open() as file:
        first = _chunk(file)
        chunk = first.lstrip()
        builder.lines_skipped = first.count("\n", 0, len(first) - len(chunk))
        while True:
            try:
                builder.feed(chunk)
            except expat.ExpatError as error:
                yield from builder.finished
                place = reading.place(error.lineno + builder.lines_skipped, error.offset + 1)
                cause = expat.ErrorString(error.code)
                raise TwintreeError(f"The XML is not well formed: {cause}.", place) from error
            yield from builder.finished
            builder.finished.clear()
            if not chunk:
                return
            reading.report(file)
            chunk = _chunk(file)


def _chunk(file: TextIO) -> str:
    """It ends within no character reference, so that a forbidden one is seen whole."""
    chunk = file.read(_CHUNK)
    while (
        _OPEN_REFERENCE.search(chunk[-12:]) and len(chunk) < 2 * _CHUNK and (more := file.read(1))
    ):
        chunk += more
    return chunk


class _Builder:
    def __init__(self, reading: Reading, names: Collection[str]) -> None:
        self.finished: list[Element] = []
        self.lines_skipped = 0
        self._reading = reading
        self._names = names
        self._current: Element | None = None
        self._unit: Element | None = None
        self._depth = 0
        self._held = 0
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._refuse_entity
        parser.SkippedEntityHandler = self._undeclared_entity

    def feed(self, chunk: str) -> None:
        self._held += len(chunk)
        if self._held > _LARGEST_UNIT:
            self._refuse("One entry may have at most 8 MB.")
        self._parser.Parse(_FORBIDDEN.sub(" ", chunk).encode("utf-8", "replace"), not chunk)

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self.lines_skipped

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MOST_NESTING:
            self._refuse(f"XML may be nested at most {MOST_NESTING} deep.")
        plain = {key.rpartition(":")[2].lower(): value for key, value in attributes.items()}
        element = Element(name.rpartition(":")[2].lower(), plain, self._line(), self._current)
        if self._unit is not None and self._current is not None:
            self._current.content.append(element)
        else:
            self._held = 0
            self._unit = element if element.name in self._names else None
        self._current = element

    def _end(self, name: str) -> None:
        assert self._current is not None
        if self._current is self._unit:
            self.finished.append(self._current)
            self._unit = None
        self._depth -= 1
        self._current = self._current.parent

    def _text(self, text: str) -> None:
        if self._unit is not None and self._current is not None:
            self._current.content.append(text)

    def _undeclared_entity(self, name: str, is_parameter: bool) -> None:
        from html import unescape

        self._text(unescape(f"&{name};"))

    def _refuse_entity(self, name: str, *_: object) -> NoReturn:
        self._refuse(f"The file declares the entity '{name}'. Entities are never expanded.")

    def _refuse(self, message: str) -> NoReturn:
        raise TwintreeError(message, self._reading.place(self._line()))
