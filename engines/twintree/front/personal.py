"""The user's own patterns and weights. Every change is saved, and takes effect, at once."""

import math
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.engine import Understanding
from twintree.front.overlay import PERSONAL, WEIGHTS, Overlay
from twintree.store import pattern_lines
from twintree.store.pattern_lines import PatternLine
from twintree.store.weights import read_weights, with_weights


class PersonalPatterns:
    """Patterns are named by their text, so that an edit from outside cannot misdirect a change."""

    def __init__(self, overlay: Overlay) -> None:
        self._overlay = overlay

    @property
    def path(self) -> Path:
        return self._overlay.additions.path(PERSONAL)

    def lines(self) -> list[PatternLine]:
        self._overlay.refresh()
        faults = {
            fault.place.line: fault.message
            for fault in self._overlay.diagnostics
            if fault.place.file == str(self.path) and fault.severity == "error"
        }
        lines = pattern_lines.read_lines(self.read())
        return [replace(line, fault=faults.get(line.number, "")) for line in lines]

    def understand(self, line: str) -> Understanding:
        """How a line would be read. A fault has its column."""
        line = unicodedata.normalize("NFC", line).rstrip()
        if len(line.splitlines()) > 1:
            column = len(line.splitlines()[0]) + 1
            raise TwintreeError("A pattern is a single line.", Place(column=column))
        if line.lstrip().startswith("#"):
            raise TwintreeError("A line that starts with # is a comment.", Place(column=1))
        return self._overlay.grammar.understand(line)

    def add(self, line: str) -> Understanding:
        understood = self.understand(line)
        self._update(PERSONAL, lambda text: pattern_lines.with_added(text, understood.line))
        return understood

    def edit(self, pattern: str, line: str) -> Understanding:
        understood = self.understand(line)
        self._change(pattern, lambda old: pattern_lines.written(understood.line, old.enabled))
        return understood

    def remove(self, pattern: str) -> None:
        self._change(pattern, lambda _: None)

    def enable(self, pattern: str, enabled: bool) -> None:
        self._change(pattern, lambda old: pattern_lines.written(old.text, enabled))

    def set_weight(self, pattern: str, weight: float) -> None:
        if not 0 < weight < math.inf:
            raise TwintreeError("A weight is a number above 0.")
        self._change(
            pattern,
            lambda old: pattern_lines.written(
                pattern_lines.with_weight(old.text, weight), old.enabled
            ),
        )

    @contextmanager
    def trying(self, line: str) -> Iterator[Understanding]:
        """Translate for a while as if the line had been added."""
        understood = self.understand(line)
        with self._overlay.trying(personal=pattern_lines.with_added(self.read(), understood.line)):
            yield understood

    def read(self) -> str:
        return self._overlay.additions.read(PERSONAL)

    def write(self, text: str) -> None:
        self._update(PERSONAL, lambda _: text)

    def rule_weights(self) -> dict[str, float]:
        """The weights given to other rules, by key. 1 is neutral and 0 switches a rule off."""
        return read_weights(self._overlay.additions.read(WEIGHTS))

    def set_rule_weight(self, key: str, weight: float) -> None:
        if not 0 <= weight < math.inf:
            raise TwintreeError("A weight is a number, 0 or more.")
        self._update(WEIGHTS, lambda text: with_weights(text, {key: weight}))

    def _change(self, pattern: str, change: Callable[[PatternLine], str | None]) -> None:
        if pattern_lines.find(self.read(), pattern) is None:
            # The engine may have stored it in another spelling, or with its sides exchanged.
            try:
                pattern = self.understand(pattern).line
            except TwintreeError:
                pattern = pattern.strip()
        self._update(PERSONAL, lambda text: pattern_lines.with_changed(text, pattern, change))

    def _update(self, file: str, change: Callable[[str], str]) -> None:
        additions = self._overlay.additions
        additions.folder.update(additions.name(file), change)
        self._overlay.refresh(force=True)
