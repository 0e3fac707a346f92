"""Patterns compiled for the parser, and the states that they combine."""

from dataclasses import dataclass, field
from typing import NamedTuple

from twintree.core.rules import Costs, Rule
from twintree.patterns.features import Features
from twintree.patterns.notation.formal import Formal, Symbol

MARKER = "MARKER"
"""The category of a frame's fixed words and prepositions, where the sentence has them."""
FIXED = "FIXED"
SUBJECT = "SUBJECT"
OPEN = "open"
"""The feature of an item that still lacks a complement."""
DISPLACED = "displaced"
"""The feature of an item that has found fixed words ahead of their turn."""
WORD_SIGN = '"'
"""Starts the name of a terminal, so that it cannot be taken for a category."""


class Slot(NamedTuple):
    """What a frame still asks for. For fixed words, the kind is FIXED and they are the marker."""

    kind: str
    marker: str = ""
    head: str = ""
    need: int = 0

    def __str__(self) -> str:
        filler = "" if self.kind == FIXED else f"{self.head}:{self.kind}".lstrip(":")
        return f"{self.marker} {filler}".strip()


class State:
    """All that matters of a phrase to the patterns above it. Equal states are one object."""

    __slots__ = ("_features", "bit", "category", "head", "mask", "pending", "rivals", "target_head")

    def __init__(
        self, key: tuple[str, int, tuple[Slot, ...], str, str], bit: int, features: Features
    ) -> None:
        self.category, self.mask, self.pending, self.head, self.target_head = key
        self.bit = bit
        self.rivals = 0
        """Shared by the states whose costs can be compared: same category, same frame."""
        self._features = features

    def __str__(self) -> str:
        if self.category.startswith(WORD_SIGN):
            return self.category + WORD_SIGN
        names = "".join(f"+{name}" for name in self._features.names(self.mask))
        wanted = f" wanting {', '.join(map(str, self.pending))}" if self.pending else ""
        return f"{self.head}:{self.category}".lstrip(":") + names + wanted


@dataclass(frozen=True, slots=True)
class Test:
    """What a pattern asks of one daughter."""

    symbols: tuple[str, ...]
    need: int = 0
    forbid: int = 0
    either: tuple[int, ...] = ()
    heads: frozenset[str] = frozenset()
    target_heads: frozenset[str] = frozenset()
    carry: int = 0
    replaces: int = 0
    """The head's features that the carried ones take the place of."""
    open_kinds: frozenset[str] | None = frozenset()
    """The slots that it may leave unfilled; None for the head, which may leave any."""

    def passes(self, state: State) -> bool:
        mask = state.mask
        if mask & self.need != self.need or mask & self.forbid:
            return False
        if self.heads and state.head not in self.heads:
            return False
        if state.pending and self.open_kinds is not None:
            for slot in state.pending:
                if slot.kind not in self.open_kinds:
                    return False
        return not self.either or all(mask & one for one in self.either)


class Filling(NamedTuple):
    """A compiled `Fill`. `marker` is words, None for any, or the daughter whose head it is."""

    kind: str
    marker: str | int | None
    filler: int | None
    renamed: str


@dataclass(eq=False)
class Pattern:
    """`links` gives the daughter for each link; `own_head` is the head where no daughter is."""

    rule: Rule
    category: str
    tests: tuple[Test, ...]
    costs: Costs = ()
    head: int | None = None
    own_head: str = ""
    sets: int = 0
    clears: int = 0
    agreement: tuple[tuple[int, tuple[int, ...]], ...] = ()
    fillings: tuple[Filling, ...] = ()
    links: dict[str, int] = field(default_factory=dict)
    target: tuple[Symbol, ...] | None = None
    """None copies the source, as a one-sided grammar does."""
    target_category: str = ""
    target_head: int | None = None
    """An index into `target`."""
    target_head_asked: bool = False
    """Whether its own target word is the head in some pattern's constraint."""
    placeholder_features: int = 0
    violation: float = 0.0
    formal: Formal | None = None
    """What it was compiled from, for writing a narrower pattern."""

    @property
    def is_lexical(self) -> bool:
        terminals = all(test.symbols[0][0] == WORD_SIGN for test in self.tests)
        return bool(self.tests) and terminals and not self.fillings


class Applied(NamedTuple):
    """The detail of a pattern's use: the slot that each filling took, and its empty daughters."""

    pattern: Pattern
    taken: tuple[Slot | None, ...] = ()
    empty: tuple[int, ...] = ()
    violated: bool = False
