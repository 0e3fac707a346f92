"""Rules as everything outside an engine sees them, and what using one costs."""

from dataclasses import dataclass
from typing import Any, Literal

from twintree.core.diagnostics import NOWHERE, Place

Origin = Literal["shipped", "personal", "glossary", "learned", "imported", "guess"]
Costs = tuple[tuple[str, float], ...]
"""Named terms of the ranking's one sum. Lower is better, and a term may be negative."""


@dataclass(frozen=True, slots=True)
class Rule:
    """A pattern, tree pair, vector or lexicon entry.

    `key` identifies it when lines move, because learned weights are stored under it.
    """

    key: str
    text: str
    place: Place = NOWHERE
    origin: Origin = "shipped"
    lexical: bool = False
    shaping: bool = False
    """It only shapes the target of a finished derivation, so no weight can favour it."""


class Use:
    """One way of using a rule: the label of a forest edge. Many edges may share one.

    `detail` is the engine's own, for building the target side later.
    """

    __slots__ = ("cost", "costs", "detail", "rule")

    def __init__(self, rule: Rule, costs: Costs = (), detail: Any = None) -> None:
        self.rule = rule
        self.costs = costs
        self.cost: float = sum([cost for _, cost in costs])
        self.detail = detail

    def __repr__(self) -> str:
        return f"Use({self.rule.key!r}, {self.cost:g})"
