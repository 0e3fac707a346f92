"""Long one-off work announces itself here; the command line and the window each listen."""

from collections.abc import Callable

Listener = Callable[[str, int, int], None]
"""Takes what is being done, the steps done and the steps in all."""

_listener: Listener | None = None


def listen(listener: Listener | None) -> None:
    global _listener
    _listener = listener


def report(task: str, done: int, total: int) -> None:
    if _listener is not None:
        _listener(task, done, total)
