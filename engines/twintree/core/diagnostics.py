"""Faults with their places. They are formatted only for display."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, order=True, slots=True)
class Place:
    """A position in a file. Lines and columns count from 1; 0 means unknown."""

    file: str = ""
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        if not self.file:
            parts = (("line", self.line), ("column", self.column))
            return ", ".join(f"{name} {number}" for name, number in parts if number)
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


NOWHERE = Place()
TOO_DEEP = "A tree may be nested at most 500 deep."


@dataclass(frozen=True, slots=True)
class Diagnostic:
    message: str
    place: Place = NOWHERE
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        prefix = "warning: " if self.severity == "warning" else ""
        where = str(self.place)
        return f"{where}: {prefix}{self.message}" if where else prefix + self.message


class TwintreeError(Exception):
    """Bad input. The message names the cause, and is fit to show to a user."""

    def __init__(self, message: str, place: Place = NOWHERE) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    @property
    def diagnostic(self) -> Diagnostic:
        return Diagnostic(self.message, self.place)

    def __str__(self) -> str:
        return str(self.diagnostic)


class OversizedError(TwintreeError):
    """A derivation that is too large to build."""


class GrammarError(TwintreeError):
    """A grammar that cannot be used, with every fault that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics[0].message, self.diagnostics[0].place)

    def __reduce__(self) -> tuple[Any, ...]:
        return GrammarError, (self.diagnostics,)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message about an unknown name, or nothing."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    nearest = get_close_matches(name.casefold(), list(by_folded), n=1, cutoff=0.6)
    return f" Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
