"""The sheets of an xlsx workbook as rows of cells."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.delimited import Row
from twintree.exchange.reading import MOST_BYTES, TOO_LARGE, Reading

_MOST_COLUMNS = 200


def sheets(reading: Reading) -> Iterator[tuple[str, Iterator[Row]]]:
    from openpyxl import load_workbook

    with _refusing(reading):
        with zipfile.ZipFile(reading.path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise TwintreeError(TOO_LARGE, reading.place())
        file = reading.path.open("rb")  # Given a name, openpyxl would judge by its suffix.
    with file:
        with _refusing(reading), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = load_workbook(file, read_only=True, data_only=True)
        with closing(book):
            for sheet in book.worksheets:
                yield sheet.title, _rows(reading, sheet)


def _rows(reading: Reading, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    with _refusing(reading):
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            yield Row(number, [_text(value) for value in values[:_MOST_COLUMNS]])


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).replace("_x000D_", "")


@contextmanager
def _refusing(reading: Reading) -> Iterator[None]:
    try:
        yield
    except TwintreeError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own code through.
        cause = str(error.__cause__ or error).partition("\n")[0]
        if cause.startswith("EntitiesForbidden"):
            cause = "it declares entities, which are never expanded"
        message = f"This cannot be read as an xlsx workbook ({cause})."
        raise TwintreeError(message, reading.place()) from error
