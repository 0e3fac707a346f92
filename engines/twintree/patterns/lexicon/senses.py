"""A sense is one reading of a word or phrase with one translation, wherever it may stand."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from twintree.core.rules import Costs, Rule, Use
from twintree.patterns.lexicon.entries import PLURAL, Entry, Template
from twintree.patterns.lexicon.reading import LineReader
from twintree.patterns.lexicon.weights import Weights
from twintree.patterns.notation.expressions import Expression
from twintree.patterns.parsing.rules import Pattern, Slot, State

KEPT = "kept"
_OTHER_GENDER = 0.5


class Lexical(NamedTuple):
    """The detail of a lexical edge. With no `target`, the token is copied."""

    target: Template | Pattern | None
    category: str
    mask: int
    """The source word's features that its translation takes over."""
    frame: tuple[Slot, ...] = ()
    tag: str = ""
    kept: Expression | None = None
    """A shape with a group named `kept`, which is all that is copied."""


class Sense:
    __slots__ = (
        *("category", "fixed_words", "frame", "head", "mask", "state", "tag"),
        *("target_head", "use"),
    )

    def __init__(self, use: Use, mask: int, frame: tuple[Slot, ...], head: str) -> None:
        detail: Lexical = use.detail
        self.use = use
        self.category = detail.category
        self.tag = detail.tag
        self.mask = mask
        self.frame = frame
        self.head = head
        self.target_head = target_head(detail.target)
        self.fixed_words = 0
        self.state: State | None = None
        """Its state where no active pattern asks for its head."""


@dataclass(frozen=True)
class SenseMaker:
    reader: LineReader
    weights: Weights
    worth: Mapping[str, float]

    def of_entry(self, entry: Entry, rule: Rule, costs: Costs, norm: str) -> list[Sense]:
        """One sense for each way in which `norm` is a form of the entry's head."""
        source, declarations = entry.source, self.reader.declarations
        head = source.words[source.head_at]
        narrowed = len(source.heads) + sum(bool(slot.need) for slot in entry.frame)
        costs = (
            ("heads", -self.worth["heads"] * narrowed),
            ("words", -self.worth["words"] * source.fixed_words),
            ("steps", self.worth["steps"]),
            *costs,
        )
        optional = declarations.listed("optional")
        frame = tuple(s for s in entry.frame if s.kind not in optional or s != Slot(s.kind))
        merged: dict[tuple[int, str, float], int] = {}
        for mask, extra in self._forms(entry, head, norm):
            mask = declarations.complete(entry.category, mask)
            key = (
                declarations.transfer(entry.category, mask),
                self.tag(entry.category, mask),
                extra,
            )
            merged[key] = merged.get(key, 0) | mask
        senses = []
        number = declarations.features.rivals(plural := declarations.features.bit(PLURAL)) | plural
        for (transferred, tag, extra), mask in merged.items():
            if (entry.mask | entry.target.mask) & plural:
                transferred &= ~number
            detail = Lexical(entry.target, entry.category, transferred, entry.frame, tag)
            sense = Sense(self._use(rule, (*costs, ("sense", extra)), detail), mask, frame, head)
            sense.fixed_words = source.fixed_words + len(source.heads)
            senses.append(sense)
        return senses

    def of_pattern(self, pattern: Pattern) -> Sense:
        declarations = self.reader.declarations
        listed = (self.reader.source.language, pattern.category, pattern.own_head)
        mask = declarations.features.overlay(
            declarations.words.get(listed, 0) & ~pattern.clears, pattern.sets
        )
        sense = self.plain(pattern.rule, pattern.costs, pattern, pattern.category, mask)
        sense.head = pattern.own_head
        sense.fixed_words = len(pattern.tests) - 1
        return sense

    def plain(
        self, rule: Rule, costs: Costs, target: Template | Pattern | None, category: str, mask: int
    ) -> Sense:
        """A sense that neither inflects nor has a frame."""
        declarations = self.reader.declarations
        mask = declarations.complete(category, mask)
        tag = self.tag(category, mask) + "?" * (target is None)
        detail = Lexical(target, category, declarations.transfer(category, mask), (), tag)
        return Sense(self._use(rule, costs, detail), mask, (), "")

    def tag(self, category: str, mask: int) -> str:
        """What the context model calls a reading: its category, and perhaps its form."""
        declarations = self.reader.declarations
        forms = declarations.form_tags.get(category, ())
        return next(
            (f"{category}.{f}" for f in forms if mask & declarations.features.bit(f)), category
        )

    def _use(self, rule: Rule, costs: Costs, detail: Lexical) -> Use:
        return Use(
            rule, summed((*costs, ("weight", self.weights.rules.get(rule.key, 0.0)))), detail
        )

    def _forms(self, entry: Entry, head: str, norm: str) -> Iterator[tuple[int, float]]:
        declarations, morphology = self.reader.declarations, self.reader.source.morphology
        features = declarations.features
        if entry.mask & features.bit(PLURAL):
            cells: list[frozenset[str]] = []
        elif morphology.knows(head, entry.category):
            analyses = morphology.analyse(norm)
            cells = [one.features for one in analyses if one[:2] == (head, entry.category)]
        else:
            cells = [
                cell for form, cell in morphology.paradigm(head, entry.category) if form == norm
            ]
        masks = [features.mask(cell) for cell in cells]
        fitting = [mask for mask in masks if not features.rivals(mask) & entry.mask]
        varies = entry.mask & features.mask(declarations.listed("varies"))
        for mask in masks:
            if mask in fitting:
                yield entry.mask | mask, 0.0
            elif varies:
                yield features.overlay(entry.mask, mask), _OTHER_GENDER
            elif not fitting and norm.startswith(head):
                yield features.overlay(mask, entry.mask), 0.0
        if not masks and norm == head:
            yield entry.mask, 0.0


def summed(costs: Iterable[tuple[str, float]]) -> Costs:
    """One term for each name, without those that come to nothing."""
    totals: dict[str, float] = {}
    for name, cost in costs:
        if cost:
            totals[name] = totals.get(name, 0.0) + cost
    return tuple(totals.items())


def target_head(target: Template | Pattern | None) -> str:
    if isinstance(target, Template):
        return target.lemma
    if target is None or not target.target or target.target_head is None:
        return ""
    return target.target[target.target_head].words[0]
