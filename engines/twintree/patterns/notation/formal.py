"""Takeda's formal notation: `NP:1 miss:V:2 NP:3 -> S:2 S:2 <- NP:3 manquer:V:2 à NP:1`."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from twintree.patterns.notation.lines import Line, Tags, split_tags, without_quoted

CATEGORY = r"[A-Z][A-Z0-9_]*"
_NAME = re.compile(r"\s*([a-z][\w-]*):\s")
_WORD = r'(?:"[^"]+"|[^\s:"|@]+)'
_WORDS = rf"{_WORD}(?:\|{_WORD})*"
_SUFFIX = re.compile(r":?([-+*^])(\w+(?:\|\w+)*)|\[([^\]\s]*)\]|@(\w+)(?:/(\d+))?")
_PHRASE = re.compile(
    rf'(?:(?P<heads>{_WORDS}):)?(?P<category>{CATEGORY})(?P<head>"[^"]+")?(?::(?P<link>\d+))?'
    rf"(?P<suffixes>(?:{_SUFFIX.pattern})*)(?=[\s,;!?.]|$)"
)
_TERMINAL = re.compile(
    rf"(?P<heads>{_WORDS})(?::(?P<link>\d+))?(?P<suffixes>(?:@\w+(?:/\d+)?)?)(?=\s|$)"
)
_PLACEHOLDER = re.compile(r"\[((?:\+\w+)+)\](?=\s|$)")
_FILL = re.compile(rf"(?:({CATEGORY})(?::([^>]+))?)?(?:>({CATEGORY}))?")
_SOURCE_ARROW = re.compile(r"->|→")
_TARGET_ARROW = re.compile(r"<-|←")


class Fill(NamedTuple):
    """`[KIND:marker>RENAMED]`: takes a slot off the head's frame, or renames it for later.

    The marker is words (`_` for a space), the link of a marker item, or `*` for any.
    """

    kind: str
    marker: str
    renamed: str


@dataclass(frozen=True)
class Symbol:
    """A word (no category) or a phrase. `words` are a word's spellings, or a phrase's heads."""

    category: str = ""
    words: tuple[str, ...] = ()
    link: str = ""
    plus: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()
    agree: tuple[str, ...] = ()
    carry: tuple[str, ...] = ()
    fills: tuple[Fill, ...] = ()
    field: str = ""
    under: str = ""
    offset: int = 0


@dataclass(frozen=True)
class Formal:
    """One line. It may be only a named source rule, or only a target attached to such a name.

    An attachment's `source` holds further conditions on the named rule's linked symbols.
    """

    line: Line
    name: str
    source: tuple[Symbol, ...]
    mother: Symbol | None
    target: tuple[Symbol, ...] | None
    target_mother: Symbol | None = None
    placeholder_features: tuple[str, ...] = ()
    tags: Tags = Tags()  # noqa: RUF009 (a tuple)

    def swapped(self) -> "Formal":
        """The pattern for the other direction. Fields and frames have no mirror image."""
        assert self.mother is not None
        target = [replace(symbol, field="", under="") for symbol in self.target or ()]
        source = [replace(symbol, fills=(), agree=(), carry=()) for symbol in self.source]
        mother = self.target_mother or self.mother
        by_link = {symbol.link: symbol for symbol in self.source if symbol.link}
        for index, symbol in enumerate(target):
            if partner := by_link.get(symbol.link):
                target[index] = replace(symbol, agree=symbol.agree or partner.agree)
        return replace(
            self,
            source=tuple(target),
            mother=mother,
            target=tuple(source),
            target_mother=self.mother,
        )


def read_formal(line: Line) -> Formal:
    text, tags = split_tags(line)
    plain = without_quoted(text)
    source_arrows = list(_SOURCE_ARROW.finditer(plain))
    target_arrows = list(_TARGET_ARROW.finditer(plain))
    for arrows in (source_arrows, target_arrows):
        if len(arrows) > 1:
            raise line.fault(f"A pattern has only one '{arrows[1][0]}'.", arrows[1].start())
    if not source_arrows and not target_arrows:
        raise line.fault("Expected '->' or '<-'.")
    left_end = target_arrows[0].start() if target_arrows else len(text)
    target: tuple[Symbol, ...] | None = None
    marks: tuple[str, ...] = ()
    if target_arrows:
        target_start = target_arrows[0].end()
        if placeholder := _PLACEHOLDER.search(plain, target_start):
            marks = tuple(placeholder[1].split("+")[1:])
            text = text.replace(placeholder[0], " " * len(placeholder[0]))
        target = read_symbols(line, text, target_start, len(text))
    if not source_arrows:
        name = re.match(r"\s*([a-z][\w-]*)(?=\s|<|←)", text[: left_end + 1])
        if name is None:
            raise line.fault("Expected a source rule with '->', or a rule's name, before '<-'.")
        conditions = read_symbols(line, text, name.end(), left_end)
        return Formal(line, name[1], conditions, None, target, None, marks, tags)
    arrow = source_arrows[0]
    if arrow.start() > left_end:
        raise line.fault("The source rule, with '->', comes before '<-'.", arrow.start())
    name = _NAME.match(text[: arrow.start()])
    source = read_symbols(line, text, name.end() if name else 0, arrow.start())
    mothers = read_symbols(line, text, arrow.end(), left_end)
    if not 1 <= len(mothers) <= 2 or not all(mother.category for mother in mothers):
        raise line.fault("Expected a category in capitals after '->', such as S:1.", arrow.end())
    target_mother = mothers[1] if len(mothers) == 2 else None
    named = name[1] if name else ""
    return Formal(line, named, source, mothers[0], target, target_mother, marks, tags)


def read_symbols(line: Line, text: str, start: int, end: int) -> tuple[Symbol, ...]:
    symbols = []
    text = text[:end]
    position = start
    while text[position:].strip():
        position = len(text) - len(text[position:].lstrip())
        found = _PHRASE.match(text, position) or _TERMINAL.match(text, position)
        if found is None or (found.re is _TERMINAL and _looks_like_a_phrase(found[0])):
            written = text[position:].split()[0]
            message = (
                f"Cannot read '{written}'. Expected a word, or a phrase such as leave:V:1+past."
            )
            raise line.fault(message, position)
        symbols.append(_symbol(line, found))
        position = found.end()
    return tuple(symbols)


def _looks_like_a_phrase(written: str) -> bool:
    return bool(re.match(rf"{CATEGORY}[\[+*^]|\[", written))


def _symbol(line: Line, found: re.Match[str]) -> Symbol:
    parts = found.groupdict()
    heads = parts["heads"] or parts.get("head") or ""
    signed: dict[str, list[str]] = {sign: [] for sign in "+-*^"}
    fills = []
    field = under = ""
    for suffix in _SUFFIX.finditer(parts["suffixes"]):
        if suffix[1]:
            signed[suffix[1]].append(suffix[2])
        elif suffix[4]:
            field, under = suffix[4], suffix[5] or ""
        elif suffix[3] and (fill := _FILL.fullmatch(suffix[3])):
            fills.append(Fill(fill[1] or "", (fill[2] or "").replace("_", " "), fill[3] or ""))
        else:
            message = "Expected a slot, such as [NP], [NP:of] or [NP>GAP]."
            raise line.fault(message, found.start("suffixes") + suffix.start())
    return Symbol(
        category=parts.get("category") or "",
        words=tuple(word.strip('"') for word in re.findall(_WORD, heads)),
        link=parts["link"] or "",
        plus=tuple(signed["+"]),
        minus=tuple(name for names in signed["-"] for name in names.split("|")),
        agree=tuple(signed["*"]),
        carry=tuple(signed["^"]),
        fills=tuple(fills),
        field=field,
        under=under,
        offset=found.start(),
    )
