"""Rows for a table, as jobs make them."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, Literal, NamedTuple

_ROWS_PER_BATCH = 2000


class Row(NamedTuple):
    """`payload` is the page's own. `tone` colours the text. `locked` columns are read-only."""

    cells: tuple[str | float | bool, ...]
    payload: Any = None
    tone: Literal["", "muted", "error", "warning", "good"] = ""
    locked: tuple[int, ...] = ()


def batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """Lists small enough for the window to take in without a stall."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _ROWS_PER_BATCH)):
        yield batch
