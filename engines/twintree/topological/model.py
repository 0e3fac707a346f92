"""A topological grammar, as loaded (section 3 of the paper)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from twintree.core.diagnostics import Place
from twintree.core.rules import Rule
from twintree.topological.categories import Bindings, Description, Signature

ANY_WORD = "*"
NO_MARK = "none"
SENTENCE_EDGE = "edge"


class Repeatable(Protocol):
    @property
    def optional(self) -> bool: ...

    @property
    def repeats(self) -> bool: ...


def following(parts: Sequence[Repeatable], last: int) -> list[int]:
    """The parts of a rule that may come next after the one numbered `last`, or -1 at the start."""
    found = [last] if last >= 0 and parts[last].repeats else []
    for at in range(last + 1, len(parts)):
        found.append(at)
        if not parts[at].optional:
            break
    return found


def may_end(parts: Sequence[Repeatable], last: int) -> bool:
    return all(part.optional for part in parts[last + 1 :])


def may_stand_alone(parts: Sequence[Repeatable]) -> list[int]:
    return [at for at in following(parts, -1) if may_end(parts, at)]


class Descriptor(NamedTuple):
    field: str
    optional: bool
    repeats: bool


@dataclass(frozen=True, eq=False)
class PhenoRule:
    rule: Rule
    region: str
    descriptors: tuple[Descriptor, ...]
    cost: float
    fallback: bool


class Linkage(NamedTuple):
    """Lets a field hold a region or a word. An `exclusive` region stands in no other fields."""

    rule: Rule
    field: str
    content: str | Description
    cost: float = 0.0
    fallback: bool = False
    exclusive: bool = False


class Daughter(NamedTuple):
    function: str
    alternatives: tuple[Description, ...]
    optional: bool
    repeats: bool


class Indexed(NamedTuple):
    """A constraint on daughters, numbered from 0; -1 is the mother. Breaking it costs `cost`."""

    kind: Literal["covers", "matches", "matched_by", "<", "<<", "compact"]
    first: int
    second: int = -1
    labels: frozenset[str] = frozenset()
    cost: float = math.inf


@dataclass(frozen=True, eq=False)
class TectoRule:
    """An `ordered` rule is traditional phrase structure: compact daughters, one after another."""

    rule: Rule
    mother: Description
    daughters: tuple[Daughter, ...]
    ordered: bool
    constraints: tuple[Indexed, ...]
    bindings: Bindings
    cost: float
    fallback: bool = False


class Constraint(NamedTuple):
    """A global constraint between categories and fields or regions (`labels`)."""

    rule: Rule
    kind: Literal["covers", "matches", "covered_by", "matched_by", "compact", "implies"]
    categories: tuple[Description, ...]
    labels: frozenset[str] = frozenset()
    implied: tuple[Description, ...] = ()


class Condition(NamedTuple):
    kind: str
    texts: frozenset[str]


class LexicalRule(NamedTuple):
    """Gives `categories` to listed `forms`, or to tagged words that meet the `conditions`."""

    rule: Rule
    categories: tuple[Description, ...]
    forms: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    conditions: tuple[Condition, ...] = ()


class Costed(NamedTuple):
    rule: Rule
    cost: float


class Pause(NamedTuple):
    """What each class of punctuation costs beside a field."""

    rule: Rule
    costs: Mapping[str, float]


@dataclass
class TopologicalGrammar:
    signature: Signature = field(default_factory=Signature)
    start_region: str = ""
    start_category: tuple[Description, ...] = ()
    start_place: Place = field(default_factory=Place)
    pheno_rules: list[PhenoRule] = field(default_factory=list)
    linkages: list[Linkage] = field(default_factory=list)
    tecto_rules: list[TectoRule] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    words: list[LexicalRule] = field(default_factory=list)
    tag_rules: list[LexicalRule] = field(default_factory=list)
    refinements: list[LexicalRule] = field(default_factory=list)
    shown: dict[str, str] = field(default_factory=dict)
    mark_classes: dict[str, list[str]] = field(default_factory=dict)
    marks: dict[str, Costed] = field(default_factory=dict)
    pauses: dict[tuple[str, str], Pause] = field(default_factory=dict)
    fragments: dict[str, Costed] = field(default_factory=dict)
    dearest_reading: float = math.inf
    rules: list[Rule] = field(default_factory=list)
    category_places: dict[str, Place] = field(default_factory=dict)

    @property
    def regions(self) -> set[str]:
        return {rule.region for rule in self.pheno_rules}

    @property
    def fields(self) -> set[str]:
        named = {part.field for rule in self.pheno_rules for part in rule.descriptors}
        return named | self.fragments.keys() - self.regions
