"""Two text files whose lines translate each other."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.columns import is_exchanged
from twintree.exchange.reading import Pair, Reading

_SAMPLE_LINES = 300


def read(reading: Reading) -> Iterator[Pair]:
    assert reading.second is not None
    paths = [reading.path, reading.second]
    counts = [_length(reading, path) for path in paths]
    if counts[0][0] != counts[1][0] and counts[0][1] != counts[1][1]:
        raise TwintreeError(
            f"The files differ in length: {paths[0]} has {counts[0][0]} lines "
            f"and {paths[1]} has {counts[1][0]}."
        )
    samples = [" ".join(t for _, t in islice(reading.lines(p), _SAMPLE_LINES)) for p in paths]
    if is_exchanged(reading, *samples):
        paths.reverse()
    for (number, source), (_, target) in zip(*map(reading.lines, paths), strict=False):
        yield from reading.pair(source, target, number)


def _length(reading: Reading, path: Path) -> tuple[int, int]:
    """The number of lines without, and with, the empty ones at the end."""
    last_filled = last = 0
    for last, line in reading.lines(path):
        if line.strip():
            last_filled = last
    return last_filled, last
