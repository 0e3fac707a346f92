"""The regular expressions that a grammar declares. One from a stranger may never end."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.folders import shipped

_SECONDS = 1.0
_MOST_REPEATS = 10_000
_COUNT = re.compile(r"(\)?)\s*\{\s*0*([0-9]{1,10})")


class Expression:
    """Python's `re` cannot be stopped, so it gets the shipped grammars' expressions alone.

    Others run in `regex`, which reads the same notation and takes a time limit, but is slower to
    load and to call.
    """

    def __init__(self, written: str, place: Place) -> None:
        self._written = written
        self._place = place
        try:
            compiled = re.compile(written)
        except (re.error, OverflowError, RecursionError, ValueError) as error:
            raise self._fault(f"is not a regular expression: {error}") from error
        self.groupindex = compiled.groupindex
        self.match, self.fullmatch = compiled.match, compiled.fullmatch
        self.search = compiled.search
        if not Path(place.file).is_relative_to(shipped("grammars")):
            timed = self._timed()
            self.match, self.fullmatch = self._limited(timed.match), self._limited(timed.fullmatch)
            self.search = self._limited(timed.search)

    def _timed(self) -> Any:
        import regex

        # It writes counted repeats out, and those of groups within groups multiply.
        counts = [(group, int(count) or 1) for group, count in _COUNT.findall(self._written)]
        of_groups = math.prod(count for group, count in counts if group)
        if of_groups * (sum(count for group, count in counts if not group) or 1) > _MOST_REPEATS:
            raise self._fault(f"repeats its parts more than {_MOST_REPEATS:,} times")
        try:
            return regex.compile(self._written)
        except (regex.error, RecursionError) as error:
            raise self._fault(f"is not a regular expression: {error}") from error

    def _limited(self, find: Callable[..., Any]) -> Callable[..., Any]:
        def limited(text: str) -> Any:
            try:
                return find(text, timeout=_SECONDS)
            except TimeoutError as error:
                fault = f"takes over a second on '{text[:40]}'. Avoid a repeat within a repeat"
                raise self._fault(fault) from error

        return limited

    def _fault(self, fault: str) -> TwintreeError:
        return TwintreeError(f"'{self._written}' {fault}.", self._place)
