"""What all lines of a pattern file share: comments, tags in braces, and declarations."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.sources import SourceFile
from twintree.patterns.notation.expressions import Expression

_COMMENT = re.compile(r"\s#(?:\s.*|$)")
_TAGS = re.compile(r"\s\{([^{}]*)\}\s*$")
_ARROW = re.compile(r"->|→|<-|←")
_QUOTED = re.compile(r'"[^"]*"')
_ITEM = re.compile(r'\s*(?:"([^"]*)"|([^,]*?))\s*(?:,|$)')
_DECLARATION = re.compile(r"%(\S*?)(?:\s+(.*?))?(?::(?:\s+(.*))?)?\s*")
_KEYWORD = re.compile(r"%[a-z_]{3}")
_LARGEST_WEIGHT = 1000


class Line(NamedTuple):
    text: str
    place: Place

    def fault(self, message: str, offset: int = 0) -> TwintreeError:
        return TwintreeError(message, Place(self.place.file, self.place.line, offset + 1))

    @property
    def is_formal(self) -> bool:
        return bool(_ARROW.search(self.text) and _ARROW.search(without_quoted(self.text)))

    @property
    def is_declaration(self) -> bool:
        """`%s files = %s fichiers` is not one."""
        return self.text[0] == "%" and bool(_KEYWORD.match(self.text))


class Tags(NamedTuple):
    """`cost` sums `cost N`, a bare number, and -ln N for `weight N`, so weight 1 is neutral."""

    names: tuple[str, ...] = ()
    cost: float = 0.0


@dataclass(frozen=True)
class Declaration:
    """`%keyword arguments: item, item`"""

    keyword: str
    arguments: tuple[str, ...]
    items: tuple[str, ...]
    line: Line

    def fault(self, message: str) -> TwintreeError:
        return self.line.fault(message)

    @property
    def names(self) -> tuple[str, ...]:
        """The arguments that are not features."""
        return tuple(word for word in self.arguments if word[0] not in "+-" or _is_number(word))

    def features(self, sign: str = "+") -> tuple[str, ...]:
        signed = [word for word in self.arguments if word[0] == sign and not _is_number(word)]
        return tuple(name for word in signed for name in word.split(sign) if name)

    def name(self, index: int, what: str) -> str:
        if index >= len(self.names):
            raise self.fault(f"%{self.keyword} needs {what} before the colon.")
        return self.names[index]

    def item(self, what: str) -> str:
        if len(self.items) != 1:
            raise self.fault(f"%{self.keyword} needs {what} after the colon.")
        return self.items[0]

    def number(self, word: str) -> float:
        if not _is_number(word):
            raise self.fault(f"Expected a number, not '{word}'.")
        return float(word)

    def shape(self, written: str) -> Expression:
        return Expression(written, self.line.place)


def lines_of(file: SourceFile, continued: bool = False) -> Iterator[Line]:
    """Lines without comments. Where `continued`, an indented line goes on from the one before."""
    pending: Line | None = None
    for number, text in enumerate(file.text.split("\n"), 1):
        if "#" in text:
            text = "" if text.lstrip().startswith("#") else _COMMENT.sub("", text)
        if not text.strip():
            continue
        if pending and text[0].isspace() and (continued or pending.text.endswith(",")):
            pending = Line(f"{pending.text} {text.strip()}", pending.place)
            continue
        if pending:
            yield pending
        pending = Line(text.rstrip(), Place(file.path, number, 1))
    if pending:
        yield pending


def without_quoted(text: str) -> str:
    """The text with quoted parts blanked out, at the same offsets."""
    return _QUOTED.sub(lambda found: "_" * len(found[0]), text) if '"' in text else text


def split_tags(line: Line) -> tuple[str, Tags]:
    found = _TAGS.search(line.text) if line.text.endswith("}") else None
    if found is None:
        return line.text, Tags()
    names = []
    cost = 0.0
    words = iter(found[1].replace(",", " ").split())
    for word in words:
        if word in ("weight", "cost"):
            value = next(words, "")
            if not _is_number(value) or (word == "weight" and float(value) <= 0):
                least = "above 0 and " * (word == "weight")
                message = (
                    f"'{word}' needs a number {least}up to {_LARGEST_WEIGHT}, as in {{{word} 2}}."
                )
                raise line.fault(message, found.start(1))
            cost += float(value) if word == "cost" else -math.log(float(value))
        elif _is_number(word):
            cost += float(word)
        else:
            names.append(word)
    return line.text[: found.start()].rstrip(), Tags(tuple(names), cost)


def with_tag(line: Line, tag: str) -> Line:
    body, _ = split_tags(line)
    others = line.text[len(body) :].strip()[1:-1].split()
    return Line(f"{body} {{{' '.join([tag, *others])}}}", line.place)


def read_declaration(line: Line) -> Declaration:
    found = _DECLARATION.fullmatch(line.text)
    if found is None or not found[1]:
        raise line.fault("Expected a declaration, such as %start S.")
    items = [quoted or bare for quoted, bare in _ITEM.findall(found[3] or "") if quoted or bare]
    return Declaration(found[1], tuple((found[2] or "").split()), tuple(items), line)


def _is_number(word: str) -> bool:
    if word[-1:] not in tuple("0123456789"):
        return False
    try:
        return math.isfinite(value := float(word)) and abs(value) <= _LARGEST_WEIGHT
    except ValueError:
        return False
