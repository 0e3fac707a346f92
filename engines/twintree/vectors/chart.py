"""One side's derivations, built bottom-up from the productions of given vector instances.

Rambow and Satta, "Synchronous Models of Language" (1996), section 4. The same deduction parses the
source, where words fix the order and the vector derivation tree is found, and builds the target
forest of Theorem 3, where that tree is fixed and the order is found. An item records which
productions it has used, as bits, so a dominance link is a test on a daughter's bits.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.forest import Node
from twintree.core.rules import Rule, Use
from twintree.vectors.checks import below
from twintree.vectors.instances import Instance
from twintree.vectors.model import Nonterminal, Production, Terminal

INVERSION = Rule("inversion", "A production stands above that of an earlier word.")
_INVERSION_COST = 0.5

Attachments = frozenset[tuple[int, int, int]]
"""A vector derivation tree, or part of one: each parent instance with a link and its child."""


@dataclass(frozen=True, eq=False)
class Occurrence:
    """A production of one instance. Its vector's productions have the bits from `base` up."""

    instance: Instance
    production: Production
    number: int
    base: int
    vector_bits: int

    @property
    def bit(self) -> int:
        return 1 << self.base + self.number


class Complete(NamedTuple):
    """A subtree. `head` is the instance whose synchronous production ends its chain of heirs."""

    category: str
    start: int
    end: int
    head: Instance
    used: int
    attachments: Attachments
    nesting: frozenset[tuple[int, int]]
    commuting: Occurrence | None

    def __str__(self) -> str:
        count = self.used.bit_count()
        return f"{self.category} of '{self.head}' ({count} production{'s' * (count != 1)})"


class Dotted(NamedTuple):
    occurrence: Occurrence
    dot: int
    start: int
    end: int
    head: Instance
    used: int
    attachments: Attachments
    nesting: frozenset[tuple[int, int]]
    linked: int
    """The part of `used` that lies under links and not under the heir."""

    def __str__(self) -> str:
        production = self.occurrence.production
        names = [symbol[0] for symbol in production.symbols]
        return " ".join([production.category, "→", *names[: self.dot], "•", *names[self.dot :]])


def may_deadlock(vector: Sequence[Production]) -> bool:
    """Whether a link can be introduced away from the path to the synchronous production.

    Only then can the two sides need synchronous productions applied in opposite orders.
    """
    synchronous = {number for number, found in enumerate(vector) if found.synchronous}
    return any(
        len(production.nonterminals) > 1 and not synchronous <= below(vector, number)
        for number, production in enumerate(vector)
        if not production.synchronous
    )


@lru_cache(4096)
def swap(upper: Occurrence, lower: Occurrence) -> bool:
    """Whether a production and the one that rewrites its heir may change places."""
    return (
        upper.instance is not lower.instance
        and upper.instance.pair.commutes == lower.instance.pair.commutes != ""
        and upper.production.category == lower.production.category
        and not lower.production.synchronous
        and all(
            symbol.category == upper.production.category
            for symbol in (*upper.production.nonterminals, *lower.production.nonterminals)
            if symbol.link is None
        )
    )


@dataclass(frozen=True)
class Search:
    """`grouped` keeps one order of commuting neighbours, and `narrow` one order of everything.

    `nesting` makes items record which synchronous productions lie below which.
    """

    budget: Budget
    nesting: bool = False
    grouped: bool = False
    narrow: bool = False


class Chart:
    """Give `words` to parse the source, or the vector derivation tree to build the target."""

    def __init__(
        self,
        instances: Sequence[Instance],
        search: Search,
        words: Sequence[str] | None = None,
        tree: Attachments = frozenset(),
    ) -> None:
        self._search = search
        self._words = words
        self._children = {(parent, link): child for parent, link, child in tree}
        self.occurrences: list[Occurrence] = []
        for instance in instances:
            vector = instance.pair.target if words is None else instance.pair.source
            base = len(self.occurrences)
            bits = (1 << len(vector)) - 1 << base
            for number, production in enumerate(vector):
                self.occurrences.append(Occurrence(instance, production, number, base, bits))
        self._synchronous = [found for found in self.occurrences if found.production.synchronous]
        self._movable = (1 << len(self.occurrences)) - 1 - sum(s.bit for s in self._synchronous)
        self.complete: dict[Complete, Node] = {}
        self._dotted: dict[Dotted, Node] = {}
        self._found: dict[tuple[str, int, int | None], list[Node]] = {}
        self._waiting: dict[tuple[str, int, int | None], list[Node]] = {}
        self._agenda: list[tuple[int, int, int, Node]] = []
        self._is_closed = cache(lambda used: self.whole_instances(used) is not None)
        self._fill()

    def whole_instances(self, used: int) -> list[Instance] | None:
        """The instances that these bits use, unless one of them has productions left over."""
        touched = [found for found in self._synchronous if found.vector_bits & used]
        if sum(found.vector_bits for found in touched) != used:
            return None
        return [found.instance for found in touched]

    def _fill(self) -> None:
        for occurrence in self.occurrences:
            for start in self._starts(occurrence):
                empty: frozenset[tuple[int, ...]] = frozenset()
                seed = (occurrence, 0, start, start, occurrence.instance, 0, empty, empty, 0)
                self._reach(Dotted._make(seed), None)
        kept: set[tuple[str, Instance, int]] = set()
        while self._agenda and not self._search.budget.stopped:
            size, _, _, node = heapq.heappop(self._agenda)
            item = node.item
            if self._search.narrow:
                if (item.category, item.head, size) in kept:
                    continue
                kept.add((item.category, item.head, size))
            for head in (None, item.head.number):
                key = item.category, item.start, head
                self._found.setdefault(key, []).append(node)
                for waiting in tuple(self._waiting.get(key, ())):
                    self._combine(waiting, node)

    def _starts(self, occurrence: Occurrence) -> range:
        if self._words is None:
            return range(1)
        number, dot, _ = occurrence.instance.pair.anchor
        position = occurrence.instance.position
        if number != occurrence.number:
            return range(len(self._words) + 1)
        return range(0 if dot else position, position + 1)

    def _reach(self, item: Dotted, use: Use | None, *tails: Node) -> None:
        node = self._dotted.get(item)
        if node is not None:
            node.add(use, *tails)
            return
        node = self._dotted[item] = Node(item, item.start, item.end)
        node.add(use, *tails)
        if not self._search.budget.spend():
            return
        symbols = item.occurrence.production.symbols
        if item.dot == len(symbols):
            self._finish(item, node)
        elif isinstance(symbols[item.dot], Terminal):
            self._scan(item, node)
        else:
            symbol = symbols[item.dot]
            assert isinstance(symbol, Nonterminal)
            child = self._children.get((item.occurrence.instance.number, symbol.link or 0))
            key = symbol.category, item.end, None if symbol.link is None else child
            self._waiting.setdefault(key, []).append(node)
            for found in tuple(self._found.get(key, ())):
                self._combine(node, found)

    def _scan(self, item: Dotted, node: Node) -> None:
        symbols, dot = item.occurrence.production.symbols, item.dot
        if self._words is None:
            while dot < len(symbols) and isinstance(symbols[dot], Terminal):
                dot += 1
            self._reach(item._replace(dot=dot), None, node)
            return
        instance = item.occurrence.instance
        is_anchor = instance.pair.anchor[:2] == (item.occurrence.number, dot)
        if is_anchor:
            fits = item.end == instance.position
        else:
            fits = item.end < len(self._words) and self._words[item.end] == symbols[dot][0].lower()
        if fits:
            use = instance.word if is_anchor else None
            self._reach(item._replace(dot=dot + 1, end=item.end + 1), use, node)

    def _combine(self, waiting: Node, found: Node) -> None:
        occurrence, dot, start, _, head, used, attachments, nesting, linked = waiting.item
        daughter: Complete = found.item
        if daughter.used & (used | occurrence.bit):
            return
        symbol = occurrence.production.symbols[dot]
        for number in symbol.dominates:
            if not daughter.used >> occurrence.base + number & 1:
                return
        if self._words is not None:
            attachments |= daughter.attachments
            if symbol.link is not None:
                attachments |= {(occurrence.instance.number, symbol.link, daughter.head.number)}
        if symbol.link is None:
            head = daughter.head
            lower = daughter.commuting
            if lower is not None and lower.base < occurrence.base and swap(occurrence, lower):
                return
        elif self._search.grouped:
            linked |= daughter.used
        if daughter.nesting:
            nesting |= daughter.nesting
        used |= daughter.used
        item = Dotted(
            occurrence, dot + 1, start, daughter.end, head, used, attachments, nesting, linked
        )
        self._reach(item, None, waiting, found)

    def _finish(self, item: Dotted, node: Node) -> None:
        occurrence, nesting = item.occurrence, item.nesting
        instance, production = occurrence.instance, occurrence.production
        use = None
        if production.synchronous:
            use = None if self._words is None else instance.use
            if self._search.nesting:
                lower = (found for found in self._synchronous if found.bit & item.used)
                nesting |= {(instance.number, found.instance.number) for found in lower}
        elif self._words is None:
            passed = (item.used & self._movable & (1 << occurrence.base) - 1).bit_count()
            use = Use(INVERSION, (("inversion", passed * _INVERSION_COST),)) if passed else None
        used = item.used | occurrence.bit
        commuting = None
        if self._search.grouped and instance.pair.commutes and not production.synchronous:
            # A restriction that holds only part of a vector may depend on what stands above.
            commuting = occurrence if self._is_closed(item.linked) else None
        complete = Complete(
            production.category,
            item.start,
            item.end,
            item.head,
            used,
            item.attachments,
            nesting,
            commuting,
        )
        mother = self.complete.get(complete)
        if mother is None:
            mother = self.complete[complete] = Node(complete, item.start, item.end)
            # Among equals, later words go lower first, which is the order of the sentence.
            heapq.heappush(self._agenda, (used.bit_count(), -used, len(self.complete), mother))
        mother.add(use, node)
