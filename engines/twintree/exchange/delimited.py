"""CSV and TSV as rows of cells, however a spreadsheet or a script wrote them."""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from twintree.exchange.reading import Reading

_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 2000
_TITLE_LINES = 3
_MOST_LINES_IN_A_CELL = 60
_FORMULA = re.compile(r"'*[=+\-@]")
_QUOTED = re.compile(r' *"((?:[^"]|"")*+)(?:(") *|\Z)')

_Lines = Iterable[tuple[int, str]]


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def rows(reading: Reading) -> Iterator[Row]:
    lines = reading.lines()
    sample = list(islice(lines, _SAMPLE_LINES))
    stated = re.fullmatch(r'"?sep=(.)"?\W*', sample[0][1], re.IGNORECASE) if sample else None
    if stated:
        del sample[0]
    separator = stated[1] if stated else _separator(sample, reading.path.suffix.lower())
    quoting = separator in ",;" or _uses_quoting(sample, separator)
    for line, cells in _split(chain(sample, lines), separator, quoting):
        yield Row(line, [_unguarded(cell) for cell in cells])


def format_row(cells: Sequence[str], separator: str) -> str:
    """A spreadsheet shows each cell as text, and `rows` reads it back unchanged."""
    guarded = ["'" + cell if _FORMULA.match(cell) else cell for cell in cells]
    # A spreadsheet may split at a semicolon too, and would then find a formula after it.
    special = re.compile(f'["\n\r\t{separator}]' if separator == "\t" else '["\n\r\t,;]')
    return separator.join(
        '"' + cell.replace('"', '""') + '"' if special.search(cell) else cell for cell in guarded
    )


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _split(lines: _Lines, separator: str, quoting: bool) -> Iterator[Row]:
    remaining = iter(lines)
    ahead: deque[tuple[int, str]] = deque()
    while first := ahead.popleft() if ahead else next(remaining, None):
        number, text = first
        if not quoting or '"' not in text:
            yield Row(number, text.split(separator))
            continue
        cells, complete = _cells(text, separator)
        taken = 0
        while not complete and taken < _MOST_LINES_IN_A_CELL:
            ahead.extend(islice(remaining, 1 if taken == len(ahead) else 0))
            if taken == len(ahead):
                break
            text += "\n" + ahead[taken][1]
            taken += 1
            cells, complete = _cells(text, separator)
        if complete and (not taken or (any("\n" in cell for cell in cells) and _is_sound(cells))):
            for _ in range(taken):
                ahead.popleft()
            yield Row(number, [cell.removeprefix("\0") for cell in cells])
        else:  # A stray quotation mark must not swallow the rows after it.
            yield Row(number, first[1].split(separator))


def _is_sound(cells: list[str]) -> bool:
    return not any(cell.startswith("\0") for cell in cells)


def _cells(text: str, separator: str) -> tuple[list[str], bool]:
    """The cells, and whether the last is closed. One with stray quotes starts with a null."""
    cells: list[str] = []
    at = 0
    while at <= len(text):
        quoted = _QUOTED.match(text, at)
        if quoted and not quoted[2]:
            return cells, False
        if quoted and text[quoted.end() : quoted.end() + 1] in ("", separator):
            cells.append(quoted[1].replace('""', '"'))
            at = quoted.end() + 1
            continue
        end = text.find(separator, at)
        end = len(text) if end < 0 else end
        cells.append(("\0" if quoted else "") + text[at:end])
        at = end + 1
    return cells, True


def _separator(sample: list[tuple[int, str]], suffix: str) -> str:
    """The one that splits most rows into the same number of cells."""

    def regularity(separator: str) -> float:
        found = [
            row.cells
            for row in _split(sample[:300], separator, separator != "\t" or suffix == ".csv")
        ]
        widths = Counter(len(cells) for cells in found if len(cells) > 1)
        regular = max(widths.values(), default=0)
        if separator == "\t" and suffix != ".csv":  # Tabs are hardly ever part of a sentence.
            return regular * 2
        if regular * 2 < sum(any(cells) for cells in found) - _TITLE_LINES:
            return 0
        # Within a sentence a comma has a space after it, and a separator seldom has.
        spaced = sum(any(cell.startswith(" ") for cell in cells[1:]) for cells in found)
        stray = sum(any('"' in cell for cell in cells) for cells in found)
        return regular - 0.4 * min(spaced, regular) - 0.2 * min(stray, regular)

    return max(_SEPARATORS, key=regularity)


def _uses_quoting(sample: list[tuple[int, str]], separator: str) -> bool:
    """Spreadsheets quote the cells of a TSV file; scripts leave a sentence's own quotes bare."""
    text = "\n".join(line for _, line in sample)
    edge = re.escape(separator) + "\n"
    cell = re.compile(rf'(?<![^{edge}])"((?:[^"]|"")*+)"(?![^{edge}])')
    quoted, rest = cell.findall(text), cell.sub("", text)
    needed = sum(bool(re.search(f'["{edge}]', content)) for content in quoted)
    if '"' in rest:
        return needed > rest.count('"')
    if needed or not quoted or not re.search(r"[^\W\d]", rest.partition("\n")[2]):
        return True
    return "," not in rest and all("," in content for content in quoted)
