"""What the window and its worker send each other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


@dataclass(frozen=True)
class Setup:
    """The grammar that a job is for. It goes with every job, so a new worker needs no history.

    `drafts` are files as their editors have them, by path. `revision` grows whenever the grammar's
    files may have changed.
    """

    grammar: str = ""
    reverse: bool = False
    settings: Mapping[str, str] = field(default_factory=dict)
    sections: frozenset[str] = frozenset()
    drafts: Mapping[str, str] = field(default_factory=dict)
    revision: int = 0


class Request(NamedTuple):
    number: int
    setup: Setup
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class Cancel(NamedTuple):
    number: int


class Reply(NamedTuple):
    number: int
    kind: Literal["started", "progress", "partial", "done", "failed", "cancelled"]
    value: Any = None
