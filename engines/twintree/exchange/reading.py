"""What every reader of sentence pairs is given, and where it reports."""

import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TextIO

from twintree.core import progress
from twintree.core.decoding import STRAY_BYTES, detect
from twintree.core.diagnostics import Diagnostic, Place, TwintreeError
from twintree.text.files import legacy_encodings
from twintree.text.language import primary

MOST_BYTES = 1024**3
TOO_LARGE = "An import may have at most 1 GB."
LONGEST_RECORD = 1 << 20
_SAMPLE_BYTES = 1 << 20
_FAULTS_KEPT = 1000
_LINES_BETWEEN_REPORTS = 2000
_CONTROLS = re.compile("\x1b\\[[0-9;]*m|[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufeff\ufffe\uffff]")


class Pair(NamedTuple):
    source: str
    target: str


@dataclass
class Reading:
    """A request for the pairs of one file. Reading it fills in what was found along the way.

    `second` is the target's file where `path` holds only sources. `columns` are counted from 0.
    """

    path: Path
    source: str
    target: str
    second: Path | None = None
    columns: tuple[int, int] | None = None
    found: list[str] = field(default_factory=list)
    """The file's languages, or its columns' names."""
    is_table: bool = False
    chosen_columns: tuple[int, int] | None = None
    notes: list[str] = field(default_factory=list)
    faults: list[Diagnostic] = field(default_factory=list)
    fault_count: int = 0

    def place(self, line: int = 0, column: int = 0) -> Place:
        return Place(str(self.path), line, column)

    def fault(self, message: str, line: int) -> None:
        """Reports a bad row. The rest of the file is still read."""
        self.fault_count += 1
        if len(self.faults) < _FAULTS_KEPT:
            self.faults.append(Diagnostic(message, self.place(line)))

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def pair(self, source: str, target: str, line: int) -> Iterator[Pair]:
        """The pair, unless a side is missing."""
        source, target = clean(source), clean(target)
        if source and target:
            yield Pair(source, target)
        elif source or target:
            self.fault(f"The {self.target if source else self.source} side is empty.", line)

    def is_backward(self, source: str, target: str) -> bool:
        """Whether a file that states these languages has to be read the other way round."""
        self.found += [tag for tag in (source, target) if tag and tag not in self.found]
        for test in (fits, lambda wanted, tag: primary(wanted) == primary(tag)):
            for backward, stated in ((False, (source, target)), (True, (target, source))):
                sides = zip((self.source, self.target), stated, strict=True)
                if all(not tag or test(wanted, tag) for wanted, tag in sides):
                    return backward
        named = " and ".join(tag for tag in (source, target) if tag)
        message = f"The file is in {named}, not {self.source} and {self.target}."
        raise TwintreeError(message, self.place())

    @contextmanager
    def open(self, path: Path | None = None) -> Iterator[TextIO]:
        """The file as text with `\\n` line ends, whatever its encoding."""
        path = path or self.path
        try:
            if path.stat().st_size > MOST_BYTES:
                raise TwintreeError(TOO_LARGE, Place(str(path)))
            with path.open("rb") as file:
                sample = file.read(_SAMPLE_BYTES)
                encoding = detect(sample, legacy_encodings(self.source, self.target))
                if sample[:4096].decode(encoding, "replace").count("\0") > 2:
                    raise TwintreeError("This is not a text file.", Place(str(path)))
                if not encoding.startswith("utf"):
                    self.note(f"{path.name} is not Unicode, and was read as {encoding}.")
                file.seek(0)
                yield io.TextIOWrapper(file, encoding, STRAY_BYTES)
        except OSError as error:
            raise TwintreeError(f"Cannot read it: {error.strerror}.", Place(str(path))) from error

    def lines(self, path: Path | None = None) -> Iterator[tuple[int, str]]:
        with self.open(path) as file:
            number = 0
            while line := file.readline(LONGEST_RECORD):
                number += 1
                if len(line) == LONGEST_RECORD:
                    place = Place(str(path or self.path), number)
                    raise TwintreeError("A line may have at most a million characters.", place)
                if number % _LINES_BETWEEN_REPORTS == 0:
                    self.report(file, path)
                yield number, line.removesuffix("\n").rstrip("\x1a")

    def report(self, file: TextIO, path: Path | None = None) -> None:
        progress.report("Reading", file.buffer.tell(), (path or self.path).stat().st_size)


def clean(text: str) -> str:
    return unicodedata.normalize("NFC", _CONTROLS.sub("", text)).strip()


def tag_of(language: str) -> str:
    return language.strip().lower().replace("_", "-")


def fits(wanted: str, tag: str) -> bool:
    """`fr` takes any French; `fr-CA` takes `fr-CA` and plain `fr`."""
    wanted, tag = tag_of(wanted), tag_of(tag)
    return wanted == tag or tag.startswith(wanted + "-") or wanted.startswith(tag + "-")
