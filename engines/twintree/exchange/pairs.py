"""Sentence pairs from a file of any supported format, and to one."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.exchange import delimited, parallel, po, tmx, workbook, xliff
from twintree.exchange.columns import table_pairs
from twintree.exchange.reading import Pair, Reading

READABLE = (".tmx", ".xlf", ".xliff", ".sdlxliff", ".po", ".csv", ".tsv", ".txt", ".xlsx")
WRITABLE = (".tmx", ".tsv", ".csv")
_HEAD = 1 << 16


def read_pairs(reading: Reading) -> Iterator[Pair]:
    """Streams the pairs. The format is told from the content, so a wrong suffix does no harm."""
    empty = True
    for pair in _any_format(reading):
        empty = False
        yield pair
    if empty:
        message = f"There are no {reading.source}–{reading.target} pairs in it."
        if reading.found:
            message += f" It has: {', '.join(reading.found)}."
        if reading.faults:
            message += f" Line {reading.faults[0].place.line}: {reading.faults[0].message}"
        raise TwintreeError(
            " ".join([message, *(n for n in reading.notes if "skipped" in n)]), reading.place()
        )


def write_pairs(path: Path, pairs: Iterable[Pair], source: str, target: str) -> None:
    """The file is replaced only once all of it is written."""
    suffix = path.suffix.lower()
    if suffix not in WRITABLE:
        raise TwintreeError(f"Pairs can be saved as {', '.join(WRITABLE)}.", Place(str(path)))
    save_lines(path, _lines(suffix, pairs, source, target))


def save_lines(path: Path, lines: Iterable[str]) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        try:
            with partial.open("w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise TwintreeError(f"Cannot write it: {error.strerror}.", Place(str(path))) from error


def _lines(suffix: str, pairs: Iterable[Pair], source: str, target: str) -> Iterator[str]:
    if suffix == ".tmx":
        yield from tmx.write(pairs, source, target)
    elif suffix == ".tsv":
        yield from (delimited.format_row(pair, "\t") + "\n" for pair in pairs)
    else:
        # Without the byte-order mark, Excel would read the file in a legacy code page.
        yield "\ufeff" + delimited.format_row((source, target), ",") + "\r\n"
        yield from (delimited.format_row(pair, ",") + "\r\n" for pair in pairs)


def _any_format(reading: Reading) -> Iterator[Pair]:
    if reading.second is not None:
        return parallel.read(reading)
    try:
        if reading.path.exists() and not reading.path.is_file():
            raise TwintreeError("This is not an ordinary file.", reading.place())
        with reading.path.open("rb") as raw:
            mark = raw.read(4)
    except OSError as error:
        raise TwintreeError(f"Cannot read it: {error.strerror}.", reading.place()) from error
    if mark == b"PK\x03\x04":
        return _workbook_pairs(reading)
    if mark == b"\xd0\xcf\x11\xe0":
        raise TwintreeError("This is an old Office file. Save it as xlsx or CSV.", reading.place())
    with reading.open() as file:
        head = file.read(_HEAD).lstrip()
    suffix = reading.path.suffix.lower()
    root = re.search(r"(?i)<(?:\w+:)?(tmx|xliff)[\s>]", head) if head.startswith("<") else None
    kind = root[1].lower() if root else {".tmx": "tmx", ".xlf": "xliff"}.get(suffix)
    if kind:
        return tmx.read(reading) if kind == "tmx" else xliff.read(reading)
    if head.startswith(("<?xml", "<!DOCTYPE")):
        raise TwintreeError("This XML file is neither TMX nor XLIFF.", reading.place())
    if suffix in (".po", ".pot") or re.search(r'(?m)^msgid\s+"', head):
        return po.read(reading)
    return table_pairs(reading, delimited.rows(reading))


def _workbook_pairs(reading: Reading) -> Iterator[Pair]:
    refusals: list[tuple[str, TwintreeError]] = []
    any_read = False
    for title, rows in workbook.sheets(reading):
        started = False
        try:
            for pair in table_pairs(reading, rows):
                started = any_read = True
                yield pair
        except TwintreeError as error:
            if started:
                raise
            refusals.append((title, error))
    if refusals and not any_read:
        raise refusals[0][1]
    for title, refusal in refusals:
        reading.note(f"The sheet '{title}' was skipped: {refusal.message}")
