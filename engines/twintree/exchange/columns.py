"""Which two columns of a table hold the pairs: by its header, or else by their words."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.delimited import Row
from twintree.exchange.reading import Pair, Reading, clean, fits, tag_of
from twintree.text.language import languages, primary, table

_SAMPLE_ROWS = 300
_HEADER_ROWS = 12
_LONGEST_HEADING = 4
_ROLES = (
    frozenset({"source", "src", "original", "msgid", "origine", "origen", "quelle", "原文"}),
    frozenset({"target", "tgt", "trg", "translation", "msgstr", "cible", "traduction", "訳文"})
    | {"traducción", "destino", "ziel", "übersetzung"},
)
_FILLERS = frozenset(
    {"text", "texte", "sentence", "phrase", "segment", "term", "string", "language"}
)
_WORD = re.compile(r"[ぁ-ん]|[^\W\d_ぁ-ん]+")


def table_pairs(reading: Reading, rows: Iterator[Row]) -> Iterator[Pair]:
    filled = (row for row in rows if any(cell.strip() for cell in row.cells))
    sample = list(islice(filled, _SAMPLE_ROWS))
    if not sample:
        return
    reading.is_table = True
    start, (source, target) = _layout(reading, sample)
    reading.chosen_columns = source, target
    header = sample[start - 1].cells if start else None
    widths = sorted(len(row.cells) for row in sample[start:] if _filled(row) > 1)
    width = max(widths[(len(widths) - 1) // 2] if widths else 0, len(reading.found))
    for row in chain(sample[start:], filled):
        if row.cells == header:
            continue
        if any(cell.strip() for cell in row.cells[width:]):
            reading.fault(f"This row has {len(row.cells)} cells, not {width}.", row.line)
        else:
            yield from reading.pair(_cell(row, source), _cell(row, target), row.line)


def likeness(text: str, language: str) -> float:
    """The share of a text's words that are among the language's commonest."""
    common = set(table(language, "files")["common_words"].split())
    words = _WORD.findall(text.lower())
    return sum(word in common for word in words) / (len(words) + 2)


def _layout(reading: Reading, sample: list[Row]) -> tuple[int, tuple[int, int]]:
    """The index of the first row of data, and the source's and the target's column."""
    start = next((index for index, row in enumerate(sample) if _filled(row) > 1), None)
    if start is None:
        raise TwintreeError(
            "There is only one column. Separate the two sides by a tab, a comma or a semicolon, "
            "or give the translations as a second file.",
            reading.place(sample[0].line),
        )
    for index, row in enumerate(sample[:_HEADER_ROWS]):
        headings = [heading_of(cell, reading) for cell in row.cells]
        if len(set(headings) - {""}) > 1:
            reading.found = [clean(cell) for cell in row.cells]
            return index + 1, _checked(reading) or _by_header(reading, headings, sample[index:])
    if start:
        reading.note(f"Line {sample[0].line} was taken as a title.")
    widths = sorted(len(row.cells) for row in sample[start:] if _filled(row) > 1)
    reading.found = [f"column {number + 1}" for number in range(widths[(len(widths) - 1) // 2])]
    return start, _checked(reading) or _by_words(reading, sample[start:])


def _checked(reading: Reading) -> tuple[int, int] | None:
    if reading.columns and max(reading.columns) >= len(reading.found):
        raise TwintreeError(f"There are only {len(reading.found)} columns.", reading.place())
    return reading.columns


def heading_of(cell: str, reading: Reading) -> str:
    """The language tag or the role ("0" or "1") that a cell names."""
    text = tag_of(clean(cell))
    words = re.findall(r"[^\W\d]+", text)
    if not words or len(words) > _LONGEST_HEADING:
        return ""
    known = [primary(reading.source), primary(reading.target), *languages()]
    if re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,4})*", text) and primary(text) in known:
        return tag_of(primary(text) + text[len(words[0]) :])
    outside = re.findall(r"[^\W\d]+", re.sub(r"\(.*\)", "", text))
    plain = _FILLERS.union(*_ROLES)
    for language in known:
        names = {language, *table(language, "files")["names"]}
        if names.intersection(words) and all(word in names or word in plain for word in outside):
            return language
    if all(word in plain for word in outside):
        return next((str(n) for n, names in enumerate(_ROLES) if names.intersection(words)), "")
    return ""


def _by_header(reading: Reading, headings: list[str], rows: list[Row]) -> tuple[int, int]:
    def named(wanted: str, other: int | None) -> int | None:
        found = [n for n, tag in enumerate(headings) if tag and n != other and fits(wanted, tag)]
        found = [n for n in found if headings[n] == tag_of(wanted)] or found
        if len(found) > 1:
            names = " and ".join(f"'{reading.found[n]}'" for n in found)
            message = f"The columns {names} could each be {wanted}. Choose with --columns."
            raise TwintreeError(message, reading.place(rows[0].line))
        return found[0] if found else None

    source = named(reading.source, None)
    target = named(reading.target, source)
    if source is not None and target is not None:
        return source, target
    roles = [n for n, heading in enumerate(headings) if heading in ("0", "1")]
    if source is None and target is None and "0" in headings and "1" in headings:
        return _oriented(reading, rows[1:], headings.index("0"), headings.index("1"))
    if len(roles) == 1 and source is not None:
        return source, roles[0]
    if len(roles) == 1 and target is not None:
        return roles[0], target
    missing = reading.source if source is None else reading.target
    message = f"No column is headed {missing}; there are: {', '.join(reading.found)}."
    raise TwintreeError(message + " Choose with --columns.", reading.place(rows[0].line))


def _by_words(reading: Reading, rows: list[Row]) -> tuple[int, int]:
    def is_text(column: int) -> bool:
        cells = [_cell(row, column).strip() for row in rows]
        worded = sum(
            bool(_WORD.search(cell)) and not re.fullmatch(r"\S*[\d_]\S*", cell) for cell in cells
        )
        return worded * 2 > len(cells)

    candidates = list(range(len(reading.found)))
    if len(candidates) > 2:
        candidates = list(filter(is_text, candidates))
    if len(candidates) == 2:
        return _oriented(reading, rows, *candidates)
    chosen = []
    for language in (reading.source, reading.target):
        scores = sorted((likeness(_column(rows, n), language), n) for n in candidates)[::-1]
        if len(scores) > 1 and scores[0][0] > 1.5 * scores[1][0]:
            chosen.append(scores[0][1])
    if len(set(chosen)) < 2:
        raise TwintreeError(
            f"It is not clear which of the {len(reading.found)} columns are {reading.source} and "
            f"{reading.target}. Add a header, or choose with --columns, as in --columns 2,3.",
            reading.place(rows[0].line),
        )
    return chosen[0], chosen[1]


def _oriented(reading: Reading, rows: Sequence[Row], first: int, second: int) -> tuple[int, int]:
    if is_exchanged(reading, _column(rows, first), _column(rows, second)):
        return second, first
    return first, second


def is_exchanged(reading: Reading, first: str, second: str) -> bool:
    """Whether the first of two samples is in the target language. Doubt is noted."""
    straight = likeness(first, reading.source) + likeness(second, reading.target)
    crossed = likeness(first, reading.target) + likeness(second, reading.source)
    if crossed > 2 * straight and crossed > 0.05:
        reading.note(f"Going by the words, {reading.target} comes first.")
        return True
    if straight <= 2 * crossed:
        reading.note(f"Nothing shows which side is {reading.source}, so the first was taken.")
    return False


def _column(rows: Sequence[Row], column: int) -> str:
    return " ".join(_cell(row, column) for row in rows)


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)
