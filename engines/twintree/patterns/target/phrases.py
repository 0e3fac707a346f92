"""The target side while it is being built: lemmas with features, each in a field of its head."""

from collections.abc import Iterator

from twintree.patterns.features import Features

BEFORE, PREFIX, SUFFIX, AFTER = "before", "prefix", "suffix", "after"
"""The fields that every phrase has: at its two ends, and on either side of its head word."""
HEAD = "HEAD"
MARKER_FIELD = "marker"
FIXED_FIELD = "fixed"
WORD = "WORD"
"""The category of a word that is written as it stands."""
UNFILLED = "unfilled"
"""The feature of a slot's placeholder. One that is never filled is not written."""
CAPITAL, CAPITALISED = "capital", "capitalised"
"""The features of a word whose source has a capital, and of one that is to be written with one."""
FROZEN = "frozen"
"""The feature of a word that does not inflect."""


class Phrase:
    """A head word with its dependents.

    `steps` are the derivation's steps that it heads, with their categories. `level` is the step
    that put it where it is.
    """

    __slots__ = (
        *("category", "children", "field", "head_field", "lemma", "level"),
        *("mask", "parent", "sources", "steps"),
    )

    def __init__(
        self, category: str, lemma: str = "", mask: int = 0, sources: tuple[int, ...] = ()
    ) -> None:
        self.category = category
        self.lemma = lemma
        self.mask = mask
        self.sources = sources
        self.field = ""
        self.head_field = HEAD
        self.parent: Phrase | None = None
        self.children: list[Phrase] = []
        self.steps: list[tuple[int, str]] = []
        self.level = -1

    def add(self, child: "Phrase", field: str, level: int = -1, first: bool = False) -> "Phrase":
        child.parent = self
        child.field = field
        if level >= 0:
            child.level = level
        self.children.insert(0 if first else len(self.children), child)
        return child

    def detach(self) -> None:
        if self.parent is not None:
            self.parent.children.remove(self)
            self.parent = None

    def take_place_of(self, other: "Phrase") -> None:
        self.detach()
        self.parent, self.field, other.parent = other.parent, other.field, None
        if self.parent is not None:
            self.parent.children[self.parent.children.index(other)] = self

    def fill(self, placeholder: "Phrase", features: Features) -> None:
        """Stand where a placeholder stood, with its marker and its features."""
        self.take_place_of(placeholder)
        for child in reversed(placeholder.children):
            self.add(child, child.field, self.level, first=True)
        self.mask = features.overlay(self.mask, placeholder.mask & ~features.bit(UNFILLED))

    def contains(self, other: "Phrase | None") -> bool:
        while other is not None and other is not self:
            other = other.parent
        return other is self

    def descendants(self) -> Iterator["Phrase"]:
        """Nearest first."""
        found = list(self.children)
        for phrase in found:
            yield phrase
            found.extend(phrase.children)
