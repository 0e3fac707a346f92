"""Unification of flat features.

Bindings give each variable its class (the first variable that it is unified with) and the values
that it may still take. A grammar allows finitely many bindings, so each is numbered and every
operation is remembered: the parser handles only small integers.
"""

from collections.abc import Iterable, Sequence

Values = frozenset[str] | None
"""None allows any value."""
Bindings = tuple[tuple[int, Values], ...]
Variables = tuple[int, ...]
CLASH = -1


class Equations:
    """A union-find over variables."""

    def __init__(self) -> None:
        self._leaders: list[int] = []
        self._values: list[Values] = []
        self.consistent = True

    def fresh(self, values: Values = None) -> int:
        self._leaders.append(len(self._leaders))
        self._values.append(values)
        return self._leaders[-1]

    def include(self, bindings: Bindings) -> int:
        """Add a copy of the bindings' variables, and return the number of the first."""
        offset = len(self._leaders)
        self._leaders += [leader + offset for leader, _ in bindings]
        self._values += [values for _, values in bindings]
        return offset

    def equate(self, first: int, second: int) -> None:
        first, second = sorted((self._leader(first), self._leader(second)))
        self._leaders[second] = first
        ours, theirs = self._values[first], self._values[second]
        if theirs is not None:
            self._values[first] = common = theirs if ours is None else ours & theirs
            self.consistent &= bool(common)

    def bindings(self, variables: Iterable[int] | None = None) -> Bindings:
        """What is known of these variables, renumbered from 0."""
        chosen = range(len(self._leaders)) if variables is None else variables
        firsts: dict[int, int] = {}
        return tuple(
            (firsts.setdefault(leader, index), self._values[leader])
            for index, leader in enumerate(map(self._leader, chosen))
        )

    def _leader(self, variable: int) -> int:
        while self._leaders[variable] != variable:
            variable = self._leaders[variable]
        return variable


class Unifier:
    def __init__(self) -> None:
        self.bindings: list[Bindings] = []
        self._numbers: dict[Bindings, int] = {}
        self._unified: dict[tuple[int, Variables, int], int] = {}
        self._projected: dict[tuple[int, Variables], int] = {}

    def number(self, bindings: Bindings) -> int:
        if bindings not in self._numbers:
            self._numbers[bindings] = len(self.bindings)
            self.bindings.append(bindings)
        return self._numbers[bindings]

    def unify(self, number: int, variables: Variables, other: int) -> int:
        """Bindings `number`, with `variables` equal to the first variables of `other`."""
        if not variables:
            return number
        result = self._unified.get((number, variables, other))
        if result is None:
            equations = Equations()
            equations.include(self.bindings[number])
            offset = equations.include(self.bindings[other])
            for index, variable in enumerate(variables):
                equations.equate(variable, offset + index)
            merged = equations.bindings(range(offset))
            result = self.number(merged) if equations.consistent else CLASH
            self._unified[number, variables, other] = result
        return result

    def project(self, number: int, variables: Variables) -> int:
        result = self._projected.get((number, variables))
        if result is None:
            equations = Equations()
            equations.include(self.bindings[number])
            result = self._projected[number, variables] = self.number(equations.bindings(variables))
        return result

    def pairing(self, widths: Sequence[int]) -> int:
        """Bindings that say, for each width, that so many variables equal as many after them."""
        leaders: list[int] = []
        for width in widths:
            leaders += 2 * list(range(len(leaders), len(leaders) + width))
        return self.number(tuple((leader, None) for leader in leaders))
