"""A grammar's categories without their features: what is built from what."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from twintree.core.diagnostics import Diagnostic
from twintree.core.rules import Rule


class Production(NamedTuple):
    """Each of `daughters` lists its alternatives. `optional` ones may be there too."""

    rule: Rule
    mother: str
    daughters: tuple[tuple[str, ...], ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def below(self) -> list[str]:
        return [*(name for choice in self.daughters for name in choice), *self.optional]


@dataclass(frozen=True)
class Outline:
    """`given` are categories that words have, beside those of productions with no daughters."""

    starts: tuple[str, ...] = ()
    productions: tuple[Production, ...] = ()
    given: frozenset[str] = frozenset()

    def depths(self) -> dict[str, int]:
        """Each category that a sentence can hold, with its least distance from a start."""
        below: dict[str, list[str]] = {}
        for production in self.productions:
            below.setdefault(production.mother, []).extend(production.below)
        depths = dict.fromkeys(self.starts, 0)
        queue = list(depths)
        for name in queue:
            for daughter in below.get(name, ()):
                if daughter not in depths:
                    depths[daughter] = depths[name] + 1
                    queue.append(daughter)
        return depths

    def heights(self) -> dict[str, int]:
        """Each category that comes down to words, with the fewest steps in which it does."""
        heights = dict.fromkeys(self.given, 0)
        height = 0
        while more := {
            production.mother
            for production in self.productions
            if production.mother not in heights
            and all(any(name in heights for name in choice) for choice in production.daughters)
        }:
            height += 1
            heights.update(dict.fromkeys(more, height))
        return heights

    def unproductive(self) -> Iterator[Diagnostic]:
        """Categories that need themselves. Those that need an unknown one are another fault."""
        mothers = {production.mother for production in self.productions}
        unknown = {name for one in self.productions for name in one.below} - mothers
        seen = set(Outline(self.starts, self.productions, self.given | unknown).heights())
        for rule, mother, _, _ in self.productions:
            if mother not in seen:
                seen.add(mother)
                yield Diagnostic(f"'{mother}' never comes down to words.", rule.place, "warning")


def shadowed(rule: Rule, by: Rule, why: str) -> Diagnostic:
    return Diagnostic(f"The rule at {by.place} shadows this one: {why}.", rule.place, "warning")
