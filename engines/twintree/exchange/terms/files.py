"""Terms from a file of any supported format, and to one."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal

from twintree.core.diagnostics import Place, TwintreeError
from twintree.exchange import delimited, workbook
from twintree.exchange.pairs import save_lines
from twintree.exchange.reading import Reading
from twintree.exchange.terms import dictd, edict, tables, tbx
from twintree.exchange.terms.model import Term

Kind = Literal["glossary", "dictionary"]
READABLE = (".csv", ".tsv", ".txt", ".tab", ".utf8", ".xlsx", ".tbx", *dictd.SUFFIXES)
WRITABLE = (".csv", ".tsv", ".tbx")
_HEAD = 1 << 16


def read_terms(reading: Reading) -> tuple[Kind, Iterator[Term]]:
    """What such a file usually is, and its terms. The content tells the format."""
    try:
        if files := dictd.files_of(reading.path):
            return "dictionary", dictd.read(reading, *files)
        if reading.path.exists() and not reading.path.is_file():
            raise TwintreeError("This is not an ordinary file.", reading.place())
        with reading.path.open("rb") as raw:
            mark = raw.read(4)
    except OSError as error:
        raise TwintreeError(f"Cannot read it: {error.strerror}.", reading.place()) from error
    if mark == b"PK\x03\x04":
        return "glossary", _workbook_terms(reading)
    if mark == b"\xd0\xcf\x11\xe0":
        raise TwintreeError("This is an old Office file. Save it as xlsx or CSV.", reading.place())
    if mark[:2] == b"\x1f\x8b":
        raise TwintreeError("This file is compressed. Unpack it first.", reading.place())
    with reading.open() as file:
        head = file.read(_HEAD).lstrip()
    if head.startswith("<") and re.search(r"(?i)<(\w+:)?(martif|tbx)[\s>]", head):
        return "glossary", tbx.read(reading)
    if head.startswith(("<?xml", "<!DOCTYPE", "<tmx", "<xliff")):
        message = "This XML file is not TBX. Sentence pairs are for 'twintree learn'."
        raise TwintreeError(message, reading.place())
    lines = [line for line in head.split("\n") if line.strip() and not line.startswith("#")]
    if edict.is_edict(lines):
        return "dictionary", edict.read(reading)
    return "glossary", tables.read(reading, delimited.rows(reading))


def write_terms(path: Path, terms: Iterable[Term], source: str, target: str) -> None:
    suffix = path.suffix.lower()
    if suffix not in WRITABLE:
        raise TwintreeError(f"A lexicon can be saved as {', '.join(WRITABLE)}.", Place(str(path)))
    if suffix == ".tbx":
        save_lines(path, tbx.write(terms, source, target))
    else:
        save_lines(path, tables.write(terms, source, target, "," if suffix == ".csv" else "\t"))


def _workbook_terms(reading: Reading) -> Iterator[Term]:
    refusals: list[tuple[str, TwintreeError]] = []
    any_read = False
    for title, rows in workbook.sheets(reading):
        try:
            terms = list(tables.read(reading, rows))
        except TwintreeError as error:
            refusals.append((title, error))
        else:
            any_read = any_read or bool(terms)
            yield from terms
    if refusals and not any_read:
        raise refusals[0][1]
    for title, refusal in refusals:
        reading.note(f"The sheet '{title}' was skipped: {refusal.message}")
