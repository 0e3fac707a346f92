"""Files of one-line patterns, indexed by their rarest word so a sentence reads only its own."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from twintree.core import progress
from twintree.core.diagnostics import Diagnostic, Place, TwintreeError
from twintree.core.rules import Origin, Rule
from twintree.core.sources import SourceFile
from twintree.core.tables import Table, cached_table, digest
from twintree.patterns.lexicon.reading import LineReader, Reading
from twintree.patterns.notation.lines import Line, lines_of, split_tags
from twintree.patterns.notation.sides import Side, side_of

RARE, USUAL = "rare", "usual"
_FAULTS, _SIDES, _FORMS = "\x01", "\x02", "\x03"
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
    category: str

    @property
    def line(self) -> Line:
        return Line(self.text, Place(self.lexicon.files[self.file].path, self.number, 1))


class _Compiled(NamedTuple):
    """A line's rows, without its file and rank. `left` and `source` name its rivals for ranks."""

    rows: list[tuple[str, str]]
    left: str = ""
    source: str = ""
    rare: bool = False
    meant: bool = False


class Lexicon:
    def __init__(self, files: Sequence[SourceFile], reader: LineReader) -> None:
        self.origin: Origin = files[0].origin
        self.files = files
        self._reader = reader
        if sum(len(file.text) for file in files) < _WORTH_CACHING and not files[0].deferred:
            self._table = Table.of(self._rows())
        else:
            key = digest([*self._fingerprint(), *(file.text for file in files)])
            self._table = cached_table(self._cache_name(), key, self._rows)

    def rows(self, word: str) -> list[Row]:
        found = []
        for row in self._table[word]:
            rank, file, number, category, required, text = row.split("\t", 5)
            numbers = int(rank), int(file), int(number)
            found.append(Row(*numbers, required.split(), text, self, category))
        return sorted(found, key=lambda row: row[:3])

    def sides(self, row: Row) -> tuple[Side, Side] | None:
        """A shipped entry's source and target, which are quicker to fetch than to read again."""
        for stored in self._table[f"{_SIDES}{row.number} {row.file}"]:
            source, target = json.loads(stored)
            return side_of(source), side_of(target)
        return None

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
            for line in lines_of(file.whole()):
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
        lines: list[tuple[int, _Compiled]] = []
        files = [file.whole() for file in self.files]
        self._done, self._in_all = 0, sum(file.text.count("\n") for file in files)
        for number, file in enumerate(files):
            lines += [(number, line) for line in self._compiled(file.whole())]
        ranks = self._ranks([line for _, line in lines])
        for (number, line), rank in zip(lines, ranks, strict=True):
            for word, cells in line.rows:
                if word[0] == _SIDES:
                    yield f"{word} {number}", cells
                    continue
                placed = f"{number}\t" if word == _FAULTS else f"{rank}\t{number}\t"
                yield word, cells if word[0] == _FORMS else placed + cells
        if self._done >= 1000:
            progress.report("Compiling the lexicon", self._in_all, self._in_all)

    def _compiled(self, file: SourceFile) -> Iterable[_Compiled]:
        """Files are cached one by one as well, so that after an edit only one is read again."""
        if len(self.files) == 1 or len(file.text) < _WORTH_CACHING:
            return self._compile(file)
        name = f"{self._cache_name()}-{digest([Path(file.path).name])[:6]}"
        key = digest([*self._fingerprint(), file.text])
        table = cached_table(name, key, lambda: [("lines", json.dumps([*self._compile(file)]))])
        return map(_Compiled._make, json.loads(table["lines"][0]))

    def _compile(self, file: SourceFile) -> Iterator[_Compiled]:
        backward = self._reader.backward
        for line in lines_of(file):
            if line.is_formal or line.is_declaration:
                continue
            self._done += 1
            if self._done % 1000 == 0:
                progress.report("Compiling the lexicon", self._done, self._in_all + 1)
            try:
                reading = self._reader.read(line)
            except TwintreeError as fault:
                cells = f"{line.place.line}\t{fault.place.column}\t{fault.message}"
                yield _Compiled([(_FAULTS, cells)])
                continue
            short = reading.short
            yield _Compiled(
                list(self._rows_of(reading)) if reading.applies else [],
                repr(_signature(reading, True, backward)) if short.forward else "",
                repr(_signature(reading, not backward, backward)) if reading.applies else "",
                RARE in short.tags.names or (not short.forward and short.tags.cost > 0),
                backward and (not short.forward or USUAL in short.tags.names),
            )

    def _ranks(self, lines: list[_Compiled]) -> list[int]:
        """Each line's place among those with the same source.

        Shipped senses stand commonest first, and a user's latest line counts most. Backward, a line
        meant for that direction comes first (last, if it has a cost), and then those that rank high
        forward.
        """
        order = list(range(len(lines)))[:: -1 if self.origin == "personal" else 1]
        forward = [0] * len(lines)
        seen: dict[str, int] = {}
        for index in order:
            if key := lines[index].left:
                forward[index] = seen[key] = seen.get(key, -1) + 1

        def precedence(index: int) -> tuple[bool, bool, int]:
            line = lines[index]
            return line.rare, not line.meant, forward[index] * (self.origin != "personal")

        ranks = [0] * len(lines)
        seen = {}
        for index in sorted(order, key=precedence):
            if key := lines[index].source:
                ranks[index] = seen[key] = seen.get(key, -1) + 1
        return ranks

    def _rows_of(self, reading: Reading) -> Iterator[tuple[str, str]]:
        citation = self._reader.source
        side = reading.source
        if side.head:
            source = self._reader.maker.source_of(side)
            if not source.words:
                return
            head = source.words[source.head_at]
            words = [*source.words, *source.heads, *(word for run in source.runs for word in run)]
            if self.origin == "shipped":
                sides = [list(vars(one).values()) for one in (side, reading.target)]
                yield (
                    f"{_SIDES}{reading.short.line.place.line}",
                    json.dumps(sides, ensure_ascii=False),
                )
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
            trigger = self._trigger(required, marks)
            required.remove(trigger)
            line = reading.short.line
            cells = (line.place.line, reading.category, " ".join(required), line.text)
            yield trigger, "\t".join(map(str, cells))

    def _trigger(self, words: list[str], marks: Collection[str]) -> str:
        return max(reversed(words), key=lambda word: (word not in marks, len(word)))


def _signature(reading: Reading, left: bool, backward: bool) -> object:
    side = reading.source if left != backward else reading.target
    parts = (*side.complements, side.subject) if side.subject else side.complements
    frame = tuple((part.words, part.slot[:3] if part.slot else None) for part in parts)
    return reading.category, side.before, side.head, side.after, frame
