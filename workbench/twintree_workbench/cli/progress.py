"""A bar on standard error for long work, when a terminal is there to show it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

from twintree.core import progress

if TYPE_CHECKING:
    from tqdm import tqdm


class _Bar:
    def __init__(self) -> None:
        self._bar: tqdm[NoReturn] | None = None
        self._task = ""

    def report(self, task: str, done: int, total: int) -> None:
        if task != self._task or self._bar is None:
            from tqdm import tqdm

            self.close()
            self._task = task
            layout = "{desc} {bar} {percentage:3.0f}%" if total else "{desc}: {n}"
            self._bar = tqdm(desc=task, total=total or None, leave=False, bar_format=layout)
        self._bar.update(done - self._bar.n)
        if 0 < total <= done:
            self.close()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


@contextmanager
def showing_progress() -> Iterator[None]:
    bar = _Bar()
    progress.listen(bar.report if sys.stderr and sys.stderr.isatty() else None)
    try:
        yield
    finally:
        bar.close()
        progress.listen(None)
