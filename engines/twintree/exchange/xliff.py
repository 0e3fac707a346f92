"""XLIFF, versions 1.2 and 2."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.reading import Pair, Reading
from twintree.exchange.tmx import native_code
from twintree.exchange.xml_units import Element, units
from twintree.text.protected import placeholders

_EMPTY_CODES = frozenset({"x", "bx", "ex", "ph", "sc", "ec"})
_UNTRANSLATED = frozenset({"new", "needs-translation"})
_PO_HEADER = "x-gettext-domain-header"


def read(reading: Reading) -> Iterator[Pair]:
    untranslated = 0
    for unit in units(reading, {"trans-unit", "unit"}):
        is_header = unit.attributes.get("restype") == _PO_HEADER
        if is_header or unit.inherited("translate").lower() == "no":
            continue
        codes = {
            data.attributes.get("id", ""): data.text()
            for original in unit.children("originaldata")
            for data in original.children("data")
        }
        for segment in unit.children("segment") if unit.name == "unit" else [unit]:
            sources, targets = segment.children("source"), segment.children("target")
            if not sources:
                reading.fault("This unit has no <source>.", segment.line)
            elif not targets or not _is_translated(targets[0]):
                untranslated += 1
            else:
                yield from _pairs(reading, segment, codes)
    if untranslated:
        reading.note(f"Segments that are not translated yet were skipped: {untranslated}.")


def _is_translated(target: Element) -> bool:
    return bool(target.content) and target.attributes.get("state") not in _UNTRANSLATED


def _pairs(reading: Reading, segment: Element, codes: dict[str, str]) -> Iterator[Pair]:
    source, target = segment.children("source")[0], segment.children("target")[0]
    stated = [
        side.attributes.get("lang") or segment.inherited(old) or segment.inherited(new)
        for side, old, new in (
            (source, "source-language", "srclang"),
            (target, "target-language", "trglang"),
        )
    ]
    try:
        backward = reading.is_backward(*stated)
    except TwintreeError:  # One of several files within the document may be in other languages.
        return
    sides = [(source, target)]
    for segmented in segment.children("seg-source"):
        ours, theirs = _marked(segmented), _marked(target)
        if ours and ours.keys() == theirs.keys():
            sides = [(ours[key], theirs[key]) for key in ours]
    for both in sides:
        texts = [side.text(partial(_inline, codes)) for side in both]
        if source.inherited("space") != "preserve":
            texts = [re.sub(r"[ \t\n]+", " ", text) for text in texts]
        yield from reading.pair(texts[backward], texts[not backward], segment.line)


def _marked(side: Element) -> dict[str, Element]:
    """A side's segments. They may stand within groups that format several of them."""
    marks = {}
    stack = side.content[::-1]
    while stack:
        if isinstance(part := stack.pop(), Element):
            if part.name == "mrk" and part.attributes.get("mtype") == "seg":
                marks[part.attributes.get("mid", "")] = part
            else:
                stack += part.content[::-1]
    return marks


def _inline(codes: dict[str, str], element: Element) -> str | None:
    attribute = element.attributes.get
    if attribute("mtype") == "x-sdl-deleted":  # A tracked change.
        return ""
    if element.name == "cp":
        with suppress(ValueError, OverflowError):
            return chr(int(attribute("hex", ""), 16))
    if element.name in _EMPTY_CODES and not element.content:
        shown = [attribute(name, "") for name in ("equiv-text", "equiv", "disp")]
        for code in (codes.get(attribute("dataref", ""), ""), *shown):
            if placeholders(code) == [code] or code.isspace():
                return code
        return " " if attribute("ctype") == "lb" or attribute("subtype") == "xlf:lb" else ""
    return native_code(element)
