"""dictd dictionaries, such as FreeDict's: an index, and a text that may be compressed."""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from twintree.core.decoding import decode
from twintree.core.diagnostics import Place, TwintreeError
from twintree.exchange.columns import heading_of
from twintree.exchange.reading import LONGEST_RECORD, MOST_BYTES, TOO_LARGE, Reading
from twintree.exchange.terms.model import Term, is_exchanged, labelled
from twintree.text.files import legacy_encodings

SUFFIXES = (".index", ".dict.dz", ".dict")
_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_INDEX_LINE = re.compile(r"([^\t]*)\t([A-Za-z0-9+/]{1,8})\t([A-Za-z0-9+/]{1,8})(?:\t.*)?\s*")
_ABOUT = re.compile(r"00-?database-?(\w*)")
_PRONUNCIATION = re.compile(r"\s/[^/]*/")
_SENSE_NUMBER = re.compile(r"\s*(?:\d+|[IVX]+)\.\s*")
_COMMA_OUTSIDE_BRACKETS = re.compile(r"[,;、](?![^(<\[]*[)>\]])")
_TITLE = re.compile(r"([^\W\d]+) ?[-–] ?([^\W\d]+)")
_SAMPLE_TERMS = 2000
_HELD_IN_MEMORY = 64 << 20


def files_of(path: Path) -> tuple[Path, Path] | None:
    """The index and the text, given either of them or their common name."""
    suffix = next((one for one in SUFFIXES if path.name.lower().endswith(one)), "")
    stem = path.name[: len(path.name) - len(suffix)]
    index, *texts = (path.parent / (stem + one) for one in SUFFIXES)
    if not suffix and (path.exists() or not index.is_file()):
        return None
    text = next((one for one in texts if one.is_file()), None)
    if text is None or not index.is_file():
        missing = texts[0] if index.is_file() else index
        message = f"A dictd dictionary is two files, and {missing.name} is missing."
        raise TwintreeError(message, Place(str(path)))
    return index, text


def read(reading: Reading, index: Path, text: Path) -> Iterator[Term]:
    with SpooledTemporaryFile(_HELD_IN_MEMORY) as data:
        _unpack(text, data)
        title, terms = _entries(reading, index, text, data)
    backward = _is_backward(reading, title, terms)
    return (term.turned() if backward else term for term in terms)


def _entries(reading: Reading, index: Path, text: Path, data: IO[bytes]) -> tuple[str, list[Term]]:
    """The dictionary's title and terms."""
    size, legacy = data.tell(), legacy_encodings(reading.source, reading.target)
    reading.path = index  # Faults are placed by their line in the index.
    title = ""
    terms: list[Term] = []
    seen: set[int] = set()
    for number, line in replace(reading, notes=[]).lines():
        found = _INDEX_LINE.fullmatch(line)
        if found is None:
            if line.strip():
                reading.fault("Expected a word, an offset and a length, between tabs.", number)
            continue
        start, length = _number(found[2]), _number(found[3])
        if start + length > size:
            reading.fault(f"The entry for '{found[1]}' lies past the end of {text.name}.", number)
        elif length > LONGEST_RECORD:
            reading.fault(f"The entry for '{found[1]}' has over a million characters.", number)
        elif start not in seen:
            seen.add(start)
            data.seek(start)
            entry = decode(data.read(length), legacy)
            if about := _ABOUT.match(found[1]):
                title = entry.strip().split("\n")[-1] if about[1] == "short" else title
            else:
                terms += _terms(entry, number)
    return title, terms


def _unpack(path: Path, data: IO[bytes]) -> None:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise TwintreeError(TOO_LARGE, Place(str(path)))
        with path.open("rb") as file:
            compressed = file.read(2) == b"\x1f\x8b"
        with gzip.open(path) if compressed else path.open("rb") as file:
            for chunk in _chunks(file.read, path):
                data.write(chunk)
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or "it is damaged or incomplete"
        raise TwintreeError(f"Cannot read it: {cause}.", Place(str(path))) from error


def _chunks(read: Callable[[int], bytes], path: Path) -> Iterator[bytes]:
    size = 0
    while chunk := read(1 << 20):
        size += len(chunk)
        if size > MOST_BYTES:
            raise TwintreeError(TOO_LARGE, Place(str(path)))
        yield chunk


def _number(digits: str) -> int:
    value = 0
    for digit in digits:
        value = value * len(_DIGITS) + _DIGITS.index(digit)
    return value


def _terms(entry: str, line: int) -> Iterator[Term]:
    """Indented lines are notes and examples, unless there is nothing else."""
    first, *rest = entry.strip("\n").split("\n")
    headword = labelled(_PRONUNCIATION.sub("", first))
    rest = [text for text in rest if text.strip()]
    senses = [text for text in rest if not text[0].isspace() or _SENSE_NUMBER.match(text)]
    for number, sense in enumerate(senses or rest[:1]):
        numbered = _SENSE_NUMBER.match(sense)
        parts = _COMMA_OUTSIDE_BRACKETS.split(sense[numbered.end() if numbered else 0 :])
        for place, part in enumerate(parts):
            translation = labelled(_PRONUNCIATION.sub("", part))
            if headword.text and translation.text:
                yield Term(headword, translation, line, number + place / len(parts))


def _is_backward(reading: Reading, title: str, terms: list[Term]) -> bool:
    if named := _TITLE.search(title):
        first, second = (heading_of(name, reading) for name in named.groups())
        if first.isalpha() and second.isalpha():
            return reading.is_backward(first, second)
        if "freedict" in title.lower():
            message = f"The dictionary is {named[0]}, not {reading.source}–{reading.target}."
            raise TwintreeError(message, reading.place())
    sample = terms[:: len(terms) // _SAMPLE_TERMS + 1]
    return is_exchanged(reading, [(term.source.text, term.target.text) for term in sample])
