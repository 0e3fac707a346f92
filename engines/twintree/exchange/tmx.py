"""Translation Memory eXchange, versions 1.1 to 1.4b."""

from collections.abc import Iterable, Iterator
from html import escape

from twintree.exchange.reading import Pair, Reading, fits, tag_of
from twintree.exchange.xml_units import Element, units
from twintree.text.protected import placeholders

_NATIVE_CODES = frozenset({"bpt", "ept", "it", "ph", "ut"})


def read(reading: Reading) -> Iterator[Pair]:
    for unit in units(reading, {"tu"}):
        segments: dict[str, Element] = {}
        for variant in unit.children("tuv"):
            tag = tag_of(variant.attributes.get("lang", ""))
            if not tag:
                reading.fault("This <tuv> states no language.", variant.line)
            elif not variant.children("seg"):
                reading.fault("This <tuv> has no <seg>.", variant.line)
            else:
                segments.setdefault(tag, variant.children("seg")[0])
                if tag not in reading.found:
                    reading.found.append(tag)
        source = _variant(reading, reading.source, segments, other=tag_of(reading.target))
        target = _variant(reading, reading.target, segments, other=source)
        if source and target:
            ours, theirs = (segments[tag].text(native_code) for tag in (source, target))
            yield from reading.pair(ours, theirs, unit.line)
        elif source or target:
            missing = reading.target if source else reading.source
            reading.fault(f"This unit has no {missing} text.", unit.line)


def write(pairs: Iterable[Pair], source: str, target: str) -> Iterator[str]:
    from importlib.metadata import version

    source, target = escape(source), escape(target)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
    yield (
        f'  <header creationtool="Twintree" creationtoolversion="{version("twintree")}" '
        f'segtype="sentence" o-tmf="Twintree" adminlang="en" srclang="{source}" '
        'datatype="plaintext"/>\n  <body>\n'
    )
    for pair in pairs:
        yield "    <tu>\n"
        for language, text in zip((source, target), pair, strict=True):
            segment = escape(text, quote=False).replace("\r", "&#13;")
            yield f'      <tuv xml:lang="{language}"><seg>{segment}</seg></tuv>\n'
        yield "    </tu>\n"
    yield "  </body>\n</tmx>\n"


def native_code(element: Element) -> str | None:
    """Formatting codes are dropped. One that holds a placeholder, such as %s, is text."""
    if element.name not in _NATIVE_CODES:
        return None
    code = element.text().strip()
    return code if element.name == "ph" and placeholders(code) == [code] else ""


def _variant(reading: Reading, wanted: str, segments: dict[str, Element], other: str) -> str:
    if tag_of(wanted) in segments and tag_of(wanted) != other:
        return tag_of(wanted)
    tags = [tag for tag in reading.found if tag in segments and tag != other and fits(wanted, tag)]
    if len(tags) > 1:
        reading.note(
            f"The file has {' and '.join(tags)}. {tags[0]} was taken; name another to use it."
        )
    return tags[0] if tags else ""
