"""The constraint language: a category is a name and a set of values for each feature.

All the sets lie in one integer, each feature in its own bits with a spare bit above, so that
unifying is one `&` and finding an empty set is one addition.
"""

from collections.abc import Iterable
from typing import NamedTuple

Bindings = tuple[int, ...]
"""The values that each of a rule's variables may still take."""


class Description(NamedTuple):
    """`variables` pairs each variable's number with the bits of its feature.

    A `fallback` alternative serves only in fragments.
    """

    names: tuple[str, ...]
    values: int
    variables: tuple[tuple[int, int], ...] = ()
    cost: float = 0.0
    fallback: bool = False


class Signature:
    def __init__(self) -> None:
        self.features: dict[str, dict[str, int]] = {}
        self.bits: dict[str, int] = {}
        self.anything = 0
        self._spare = 0

    def declare(self, feature: str, values: Iterable[str]) -> None:
        first = self._spare.bit_length()
        bits = {value: 1 << first + at for at, value in enumerate(dict.fromkeys(values))}
        self.features[feature] = bits
        self.bits[feature] = sum(bits.values())
        self.anything |= self.bits[feature]
        self._spare |= 1 << first + len(bits)

    def consistent(self, values: int) -> bool:
        return (values + self.anything) & self._spare == self._spare

    def unify(self, description: Description, values: int, bindings: Bindings) -> Bindings | None:
        """The bindings after a category with these values has met the description."""
        values &= description.values
        for variable, bits in description.variables:
            values &= bindings[variable] | ~bits
        if (values + self.anything) & self._spare != self._spare:
            return None
        if not description.variables:
            return bindings
        narrowed = list(bindings)
        for variable, bits in description.variables:
            narrowed[variable] = values & bits
        return tuple(narrowed)

    def instantiate(self, description: Description, bindings: Bindings) -> int | None:
        values = description.values
        for variable, bits in description.variables:
            values &= bindings[variable] | ~bits
        return values if self.consistent(values) else None

    def describes(self, descriptions: Iterable[Description], name: str, values: int) -> bool:
        return any(name in d.names and self.consistent(values & d.values) for d in descriptions)

    def narrowed_by(self, values: int) -> list[str]:
        return [feature for feature, bits in self.bits.items() if values & bits != bits]

    def split(self, values: int, features: Iterable[str]) -> list[int]:
        """The categories within this one that have a single value for each of `features`."""
        parts = [values]
        for feature in features:
            singles = [bit for bit in self.features[feature].values() if values & bit]
            parts = [part & ~self.bits[feature] | bit for part in parts for bit in singles]
        return parts

    def show(self, values: int) -> str:
        return " ".join(
            f"{feature}={'|'.join(v for v, bit in self.features[feature].items() if values & bit)}"
            for feature in self.narrowed_by(values)
        )
