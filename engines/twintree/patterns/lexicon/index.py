"""Files of one-line patterns, indexed by their rarest word so a sentence reads only its own."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from twintree.core import progress
from twintree.core.diagnostics import Diagnostic, Place, TwintreeError
from twintree.core.rules import Origin, Rule
from twintree.core.sources import SourceFile
from twintree.core.tables import Table, cached_table, digest
from twintree.patterns.lexicon.reading import LineReader, Reading
from twintree.patterns.notation.lines import Line, lines_of, split_tags

RARE, USUAL = "rare", "usual"
_FAULTS, _FORMS = "\x01", "\x02"
_WORTH_CACHING = 4000
"""Characters. Below this, compiling is quicker than reading a table."""


class Row(NamedTuple):
    """A line that a word triggers. It applies only where the `required` words all occur."""

    rank: int
    file: int
    number: int
    required: list[str]
    text: str
    lexicon: "Lexicon"

    @property
    def line(self) -> Line:
        return Line(self.text, Place(self.lexicon.files[self.file].path, self.number, 1))


class Lexicon:
    def __init__(self, files: Sequence[SourceFile], reader: LineReader) -> None:
        self.origin: Origin = files[0].origin
        self.files = files
        self._reader = reader
        if sum(len(file.text) for file in files) < _WORTH_CACHING:
            self._table = Table.of(self._rows())
        else:
            key = digest([*self._fingerprint(), *(file.text for file in files)])
            self._table = cached_table(self._cache_name(), key, self._rows)

    def rows(self, word: str) -> list[Row]:
        found = []
        for row in self._table[word]:
            rank, file, number, _, required, text = row.split("\t", 5)
            found.append(Row(int(rank), int(file), int(number), required.split(), text, self))
        return sorted(found, key=lambda row: row[:3])

    def applying(self) -> Iterator[tuple[Rule, str]]:
        """Each line that holds in this direction, with its category, in the order of the files."""
        rows = [value.split("\t", 5) for word, value in self._table.rows() if word[0] > _FORMS]
        for _, file, number, category, _, text in sorted(
            rows, key=lambda r: (int(r[1]), int(r[2]))
        ):
            yield self.rule(Line(text, Place(self.files[int(file)].path, int(number), 1))), category

    def lemmas(self, form: str) -> list[str]:
        """The heads with this form, among those that the language's tables do not list."""
        return self._table[_FORMS + form]

    def faults(self) -> list[Diagnostic]:
        found = []
        for row in self._table[_FAULTS]:
            file, number, column, message = row.split("\t", 3)
            place = Place(self.files[int(file)].path, int(number), int(column))
            found.append(Diagnostic(message, place))
        return sorted(found, key=lambda fault: fault.place)

    def lines(self) -> Iterator[Line]:
        return (line for _, line in self._numbered_lines())

    def rule(self, line: Line) -> Rule:
        key = " ".join(split_tags(line)[0].split())
        return Rule(key, line.text.strip(), line.place, self.origin, lexical=True)

    def _numbered_lines(self) -> Iterator[tuple[int, Line]]:
        for number, file in enumerate(self.files):
            for line in lines_of(file):
                if not line.is_formal and not line.is_declaration:
                    yield number, line

    def _cache_name(self) -> str:
        source, target = self._reader.source.language, self._reader.target.language
        return f"lexicon-{source}-{target}-{digest([Path(self.files[0].path).name])[:6]}"

    def _fingerprint(self) -> Iterator[str | bytes]:
        reader = self._reader
        declared = reader.declarations
        yield repr((self.origin, reader.backward, declared.roles, declared.tags, declared.start))
        yield repr(declared.listed("classes"))
        for citation in (reader.source, reader.target):
            yield citation.text + citation.morphology.key
        package = Path(__file__).parents[1]
        for module in ("lexicon/index", "lexicon/entries", "notation/short", "notation/sides"):
            yield (package / f"{module}.py").read_bytes()

    def _rows(self) -> Iterator[tuple[str, str]]:
        lines = list(self._numbered_lines())
        readings: list[tuple[int, Reading]] = []
        for done, (file, line) in enumerate(lines):
            if done % 1000 == 999:
                progress.report("Compiling the lexicon", done, len(lines))
            try:
                readings.append((file, self._reader.read(line)))
            except TwintreeError as fault:
                place = fault.place
                yield _FAULTS, f"{file}\t{line.place.line}\t{place.column}\t{fault.message}"
        for (file, reading), rank in zip(readings, self._ranks(readings), strict=True):
            if reading.applies:
                yield from self._rows_of(file, reading, rank)
        if len(lines) >= 1000:
            progress.report("Compiling the lexicon", len(lines), len(lines))

    def _ranks(self, readings: list[tuple[int, Reading]]) -> list[int]:
        """Each line's place among those with the same source.

        Shipped senses stand commonest first, and a user's latest line counts most. Backward, a line
        meant for that direction comes first, and then those that rank high forward.
        """
        backward = self._reader.backward
        order = list(range(len(readings)))[:: -1 if self.origin == "personal" else 1]
        forward = [0] * len(readings)
        seen: dict[object, int] = {}
        for index in order:
            reading = readings[index][1]
            if reading.short.forward:
                key = _signature(reading, left=True, backward=backward)
                forward[index] = seen[key] = seen.get(key, -1) + 1

        def precedence(index: int) -> tuple[bool, bool, int]:
            short = readings[index][1].short
            meant = backward and (not short.forward or USUAL in short.tags.names)
            return RARE in short.tags.names, not meant, forward[index] * (self.origin != "personal")

        ranks = [0] * len(readings)
        seen = {}
        for index in sorted(order, key=precedence):
            if readings[index][1].applies:
                key = _signature(readings[index][1], left=not backward, backward=backward)
                ranks[index] = seen[key] = seen.get(key, -1) + 1
        return ranks

    def _rows_of(self, file: int, reading: Reading, rank: int) -> Iterator[tuple[str, str]]:
        citation = self._reader.source
        side = reading.source
        if side.head:
            source = self._reader.maker.source_of(side)
            if not source.words:
                return
            head = source.words[source.head_at]
            words = [*source.words, *source.heads, *(word for run in source.runs for word in run)]
            if not citation.morphology.knows(head, reading.category):
                forms = citation.morphology.paradigm(head, reading.category)
                yield from ((_FORMS + form, head) for form, _ in forms if form != head)
        else:
            written = [word for part in side.complements for word in part.words]
            words = [norm for word in written for norm in citation.norms(word)]
            words += [part.slot.head.lower() for part in side.complements if part.slot]
        words = list(dict.fromkeys(filter(None, words)))
        # Markers may go unsaid ("that") or hide in a pronoun, so only the grammar can demand them.
        marks = {word for part in side.complements if part.slot for word in part.words}
        optional = marks & citation.listed("unsaid") if side.head else set()
        required = [word for word in words if word not in optional or word == words[0]]
        if required:
            trigger = max(reversed(required), key=lambda word: (word not in marks, len(word)))
            required.remove(trigger)
            line = reading.short.line
            cells = (rank, file, line.place.line, reading.category, " ".join(required), line.text)
            yield trigger, "\t".join(map(str, cells))


def _signature(reading: Reading, left: bool, backward: bool) -> object:
    side = reading.source if left != backward else reading.target
    parts = (*side.complements, side.subject) if side.subject else side.complements
    frame = tuple((part.words, part.slot[:3] if part.slot else None) for part in parts)
    return reading.category, side.before, side.head, side.after, frame
