"""Glossaries in rows and columns: spreadsheets, and the files of OmegaT and DeepL."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from html import unescape
from itertools import chain, islice

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.columns import heading_of
from twintree.exchange.delimited import Row, format_row
from twintree.exchange.reading import Reading, clean, fits
from twintree.exchange.terms.model import (
    GENDERS,
    Labels,
    Side,
    Term,
    is_exchanged,
    labelled,
    read_labels,
    term,
)
from twintree.text.language import primary, table

_SAMPLE_ROWS = 300
_HEADER_ROWS = 12
_LABEL_HEADING = re.compile(
    r"\b(class|category|catégorie|pos|part.of.speech|nature|gender|genre|género|conjugation)\b|品詞|活用"
)
_WORD_HEADING = re.compile(
    r"(terms?|termes?|words?|mots?|headword|entry|lemma|用語|単語|見出し語?)"
)
_CODE = re.compile(r"[A-Za-z]{2}([-_][A-Za-z]{2,4})?")
_ENTITY = re.compile(r"&#?\w+;")
_ALTERNATIVES = re.compile(r"\s*[;|；]\s*")


@dataclass
class _Layout:
    """`labels` are columns, each with the language that its heading names, if any."""

    start: int
    source: int = 0
    target: int = 1
    labels: dict[int, str] = field(default_factory=dict)
    header: Sequence[str] = ()


def read(reading: Reading, rows: Iterator[Row]) -> Iterator[Term]:
    filled = (row for row in rows if _is_entry(row))
    sample = list(islice(filled, _SAMPLE_ROWS))
    if not sample:
        return
    layout = _layout(reading, sample)
    reading.is_table, reading.chosen_columns = True, (layout.source, layout.target)
    for row in chain(sample[layout.start :], filled):
        if row.cells == layout.header:
            continue
        width = len(layout.header)
        if width and any(cell.strip() for cell in row.cells[width:]):
            reading.fault(f"This row has {len(row.cells)} cells, not {width}.", row.line)
        else:
            yield from _terms(reading, row, layout)


def write(terms: Iterable[Term], source: str, target: str, separator: str) -> Iterator[str]:
    # Without the byte-order mark, Excel would read the file in a legacy code page.
    header = (source, target, "class", f"gender or conjugation ({source})")
    more = (f"gender or conjugation ({target})", "origin")
    yield "\ufeff" + format_row(header + more, separator) + "\r\n"
    for one in terms:
        word_class = f"{one.source.labels.valency} {one.source.labels.word_class}".strip()
        tags = (" ".join(side.labels.tags) for side in (one.source, one.target))
        cells = (one.source.text, one.target.text, word_class, *tags, one.origin)
        yield format_row(cells, separator) + "\r\n"


def _is_entry(row: Row) -> bool:
    cells = [cell.strip() for cell in row.cells if cell.strip()]
    is_comment = bool(cells) and (
        cells[0].startswith("# ") or (cells[0][0], len(cells)) == ("#", 1)
    )
    return bool(cells) and not is_comment


def _terms(reading: Reading, row: Row, layout: _Layout) -> Iterator[Term]:
    columns = [layout.source, layout.target]
    codes = _codes(row)
    if not layout.header and _are_languages(codes):  # DeepL states each row's languages.
        stated, wanted = list(map(primary, codes)), [reading.source, reading.target]
        if sorted(stated) != sorted(wanted):
            reading.note(f"Rows for {stated[0]}–{stated[1]} were skipped.")
            return
        columns = [stated.index(language) for language in wanted]
    shared = [Labels(), Labels()]
    others = {at: "" for at in range(len(row.cells)) if at not in columns}
    for at, language in (layout.labels if layout.header else others).items():
        labels = read_labels(_cell(row, at))
        if labels is None and layout.header and _cell(row, at):
            reading.note(f"The label '{_cell(row, at)[:30]}' is unknown, and was passed over.")
        for side, own in enumerate((reading.source, reading.target)):
            if labels and (not language or fits(own, language)):
                tags = labels.tags if language else _suiting(labels.tags, side, reading)
                shared[side] = shared[side].completed(labels._replace(tags=tags))
    sources, targets = (
        [Side(one.text, one.labels.completed(labels)) for one in _alternatives(_cell(row, at))]
        for at, labels in zip(columns, shared, strict=True)
    )
    for source in sources:
        for target in targets:
            yield from term(reading, source, target, row.line)


def _suiting(tags: tuple[str, ...], side: int, reading: Reading) -> tuple[str, ...]:
    """A gender in a column of its own is the target's, unless only the source has genders."""
    owner = 1 if GENDERS[0] in table(reading.target, "dictionary")["labels"] else 0
    return tuple(tag for tag in tags if tag not in GENDERS or side == owner)


def _alternatives(cell: str) -> list[Side]:
    parts = [labelled(part) for part in _ALTERNATIVES.split(_ENTITY.sub(_unescaped, cell))]
    return [part for part in parts if part.text] or [Side("")]


def _unescaped(entity: re.Match[str]) -> str:
    return unescape(entity[0])


def _codes(row: Row) -> list[str]:
    return [_cell(row, 2), _cell(row, 3)]


def _are_languages(cells: list[str]) -> bool:
    return all(_CODE.fullmatch(cell) and not read_labels(cell) for cell in cells)


def _layout(reading: Reading, sample: list[Row]) -> _Layout:
    wide = [n for n, row in enumerate(sample) if sum(bool(cell.strip()) for cell in row.cells) > 1]
    if not wide:
        message = "There is only one column. Separate the words by a tab, a comma or a semicolon."
        raise TwintreeError(message, reading.place(sample[0].line))
    headed = (_headed(reading, sample, at, at == wide[0]) for at in wide[:_HEADER_ROWS])
    states_languages = all(_are_languages(_codes(sample[at])) for at in wide[:2])
    layout = None if states_languages else next(filter(None, headed), None)
    if layout is None:
        layout = _Layout(wide[0])
        if wide[0]:
            reading.note(f"Line {sample[0].line} was taken as a title.")
        rows = [sample[at] for at in wide]
        worded = [at for at in range(max(len(row.cells) for row in rows)) if _has_words(rows, at)]
        layout.source, layout.target = worded[:2] if len(worded) > 1 else (0, 1)
        if not reading.columns and not states_languages:
            _orient(reading, layout, rows)
    if reading.columns:
        if max(reading.columns) >= (width := max(len(row.cells) for row in sample)):
            raise TwintreeError(f"There are only {width} columns.", reading.place())
        layout.source, layout.target = reading.columns
    return layout


def _headed(reading: Reading, sample: list[Row], at: int, is_first: bool) -> _Layout | None:
    """Below the first full row, only the names of languages or roles make a header."""
    cells = [clean(cell) for cell in sample[at].cells]
    labels = {
        column: _language_in(cell, reading)
        for column, cell in enumerate(cells)
        if _LABEL_HEADING.search(cell.lower()) and len(cells) > 2
    }
    headings = ["" if n in labels else heading_of(cell, reading) for n, cell in enumerate(cells)]
    for column, cell in enumerate(cells if is_first else ()):
        if _WORD_HEADING.fullmatch(cell.lower()) and "0" not in headings:
            headings[column] = "0"
    if len(set(headings) - {""}) < 2 - (is_first and bool(labels)):
        return None
    named = [
        next((n for n, tag in enumerate(headings) if tag and fits(language, tag)), None)
        for language in (reading.source, reading.target)
    ]
    if not is_first and None in named and not {"0", "1"} <= set(headings):
        return None
    reading.found = cells
    layout = _Layout(at + 1, labels=labels, header=sample[at].cells)
    roles = [headings.index(role) for role in ("0", "1") if role in headings]
    if len(roles) >= named.count(None):
        layout.source, layout.target = (roles.pop(0) if n is None else n for n in named)
        if named == [None, None]:
            _orient(reading, layout, sample[at + 1 :])
    elif not reading.columns:
        missing = reading.source if named[0] is None else reading.target
        message = f"No column is headed {missing}; there are: {', '.join(filter(None, cells))}."
        raise TwintreeError(message + " Choose with --columns.", reading.place(sample[at].line))
    return layout


def _language_in(heading: str, reading: Reading) -> str:
    """`fr`, for "Gender (French)"."""
    named = (heading_of(word, reading) for word in re.findall(r"[^\W\d_]+", heading))
    return next((tag for tag in named if tag.isalpha()), "")


def _orient(reading: Reading, layout: _Layout, rows: list[Row]) -> None:
    pairs = [(_cell(row, layout.source), _cell(row, layout.target)) for row in rows]
    if is_exchanged(reading, pairs):
        layout.source, layout.target = layout.target, layout.source


def _has_words(rows: list[Row], column: int) -> bool:
    cells = (_cell(row, column) for row in rows)
    return 2 * sum(any(map(str.isalpha, c)) and not read_labels(c) for c in cells) > len(rows)


def _cell(row: Row, column: int) -> str:
    return row.cells[column].strip() if column < len(row.cells) else ""
