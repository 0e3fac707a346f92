"""A bound on the work spent on one sentence."""

import math
from collections.abc import Callable
from time import monotonic
from typing import Literal

DEFAULT_SECONDS = 2.0
DEFAULT_ITEMS = 300_000
_ITEMS_BETWEEN_CLOCK_READS = 256

Stop = Literal["work", "clock", "cancelled"]


class Budget:
    """Counts chart items, with the clock as a backstop.

    Running out of items is repeatable; being stopped by the clock or the user is not, so results
    say when that happened.
    """

    def __init__(
        self,
        items: float = DEFAULT_ITEMS,
        seconds: float = DEFAULT_SECONDS,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self.items = items
        self.spent = 0
        self.stopped: Stop | None = None
        self._deadline = monotonic() + seconds
        self._cancelled = cancelled
        self._next_clock_read = 0

    @classmethod
    def unlimited(cls) -> "Budget":
        return cls(math.inf, math.inf)

    def cancel(self) -> None:
        self.stopped = "cancelled"

    def spend(self, items: int = 1) -> bool:
        """Record work. False means stop, and answer with what there is."""
        self.spent += items
        if self.stopped:
            return False
        if self.spent > self.items:
            self.stopped = "work"
        elif self.spent >= self._next_clock_read:
            self._next_clock_read = self.spent + _ITEMS_BETWEEN_CLOCK_READS
            if self._cancelled is not None and self._cancelled():
                self.stopped = "cancelled"
            elif monotonic() > self._deadline:
                self.stopped = "clock"
        return self.stopped is None

    @property
    def interrupted(self) -> bool:
        """Whether another run might give another result."""
        return self.stopped in ("clock", "cancelled")
