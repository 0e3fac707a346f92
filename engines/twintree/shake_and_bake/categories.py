"""Categories as feature structures with shared values, and the rules that combine them.

A category is a shape (`s\\np`) and one slot for each feature of each atom in it, the result's
first. Slots that share a value hold the same variable. Semantic indices stay variables here, and
items carry their values beside the category, so one unification serves every sentence.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

Side = Literal["left", "right"]
RuleName = Literal["application", "composition"]

_AGAINST_PREFERENCE = 0.5
_SIDES: dict[str, dict[Side, float]] = {
    "/": {"right": 0.0},
    "\\": {"left": 0.0},
    "//": {"right": 0.0},
    "\\\\": {"left": 0.0},
    "|": {"right": 0.0, "left": 0.0},
    "|>": {"right": 0.0, "left": _AGAINST_PREFERENCE},
    "|<": {"left": 0.0, "right": _AGAINST_PREFERENCE},
}
SLASHES = frozenset(_SIDES)
_COMPOSING = ("//", "\\\\")
_MOST_REMEMBERED = 400_000


@dataclass(frozen=True)
class Feature:
    """A feature without values holds a semantic index. Sets of values are bit masks."""

    name: str
    values: tuple[str, ...] = ()
    default: int = 0

    @property
    def everything(self) -> int:
        return (1 << len(self.values)) - 1 or 1

    def mask(self, names: frozenset[str]) -> int:
        return sum(1 << bit for bit, value in enumerate(self.values) if value in names)

    def show(self, mask: int) -> str:
        return "|".join(value for bit, value in enumerate(self.values) if mask >> bit & 1)


@dataclass(eq=False)
class Shape:
    """An atom, or `result slash argument`. Shapes are interned, so identity compares them."""

    name: str
    features: tuple[Feature, ...]
    result: "Shape | None" = None
    slash: str = ""
    argument: "Shape | None" = None

    def __post_init__(self) -> None:
        self.size = len(self.features)
        self.sides = _SIDES.get(self.slash, {})
        self.composes = self.slash in _COMPOSING
        # With a spare bit above each slot, one addition tells whether any slot is empty.
        self.offsets: list[int] = []
        self.filled = self.spare = offset = 0
        for feature in self.features:
            width = feature.everything.bit_length()
            self.offsets.append(offset)
            self.filled |= feature.everything << offset
            self.spare |= 1 << offset + width
            offset += width + 1

    def pack(self, domains: Sequence[int]) -> int:
        return sum([domain << at for domain, at in zip(domains, self.offsets, strict=True)])

    def atoms(self) -> Iterator["Shape"]:
        if self.result and self.argument:
            yield from self.result.atoms()
            yield from self.argument.atoms()
        else:
            yield self


@dataclass(eq=False)
class Category:
    """Variables are numbered by first use: indices -1, -2…, others 0, 1…"""

    shape: Shape
    variables: tuple[int, ...]
    domains: tuple[int, ...]
    applied: "dict[Category, Combination | None]" = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        shape = self.shape
        self.indices = -min((0, *self.variables))
        self.offered = shape.pack(self.domains)
        self.start = shape.result.size if shape.result else shape.size
        """Where the argument's slots begin."""
        self.wanted = shape.argument.pack(self.domains[self.start :]) if shape.argument else 0
        self.head = _first_index(self.variables)
        self.wanted_head = _first_index(self.variables[self.start :])

    def accepts(self, argument: "Category") -> bool:
        """A quick test that is never wrong when it says no. The shapes must already match."""
        shape = argument.shape
        return (self.wanted & argument.offered) + shape.filled & shape.spare == shape.spare

    @cached_property
    def modifies(self) -> bool:
        """Whether it returns the shape that it takes, about the same index and nothing else."""
        same_shape = self.shape.result is self.shape.argument
        return (
            same_shape
            and self.head == self.wanted_head
            and all(
                before == after or before >= 0
                for before, after in zip(self.variables, self.variables[self.start :], strict=False)
            )
        )


def _first_index(variables: Sequence[int]) -> int | None:
    return next((-variable - 1 for variable in variables if variable < 0), None)


class Combination(NamedTuple):
    """`classes` sends each index of the functor, then of the argument, to its number in the result.

    Numbers from `result.indices` up to `total` belong to indices that the result no longer shows.
    """

    rule: RuleName
    result: Category
    classes: tuple[int, ...]
    total: int


class Calculus:
    """One language's shapes and categories, each made once."""

    def __init__(self) -> None:
        self._shapes: dict[tuple[Shape, str, Shape], Shape] = {}
        self._categories: dict[tuple[Shape, tuple[int, ...], tuple[int, ...]], Category] = {}
        self._remembered = 0

    def functor(self, result: Shape, slash: str, argument: Shape) -> Shape:
        key = (result, slash, argument)
        if key not in self._shapes:
            first = result.name if result.result is None else f"({result.name})"
            second = argument.name if argument.result is None else f"({argument.name})"
            features = result.features + argument.features
            self._shapes[key] = Shape(first + slash + second, features, result, slash, argument)
        return self._shapes[key]

    def category(self, shape: Shape, variables: Sequence[int], domains: Sequence[int]) -> Category:
        """The category with these slots, however its variables are numbered (indices below 0)."""
        numbers: dict[int, int] = {}
        canonical = []
        indices = others = 0
        for variable, domain in zip(variables, domains, strict=True):
            number = numbers.get(variable)
            if number is None:
                if variable < 0:
                    number = numbers[variable] = indices = indices - 1
                else:
                    number, others = others, others + 1
                    # Sharing a settled value says nothing, and would keep equal items apart.
                    if domain & domain - 1:
                        numbers[variable] = number
            canonical.append(number)
        key = (shape, tuple(canonical), tuple(domains))
        found = self._categories.get(key)
        if found is None:
            found = self._categories[key] = Category(*key)
        return found

    def combine(self, functor: Category, argument: Category) -> Combination | None:
        """Apply `functor` to `argument`, or compose the two: a doubled slash, then one like it."""
        try:
            return functor.applied[argument]
        except KeyError:
            pass
        self._remembered += 1
        if self._remembered > _MOST_REMEMBERED:
            self._remembered = 0
            for category in self._categories.values():
                category.applied.clear()
        found = functor.applied[argument] = self._unify(functor, argument)
        return found

    def _unify(self, functor: Category, argument: Category) -> Combination | None:
        shape, wanted, other = functor.shape.result, functor.shape.argument, argument.shape
        if shape is None or wanted is None:
            return None
        rule: RuleName = "application"
        if other is not wanted:
            if not functor.shape.composes or other.result is not wanted or other.argument is None:
                return None
            if not functor.shape.sides.keys() <= other.sides.keys():
                return None
            rule, shape = "composition", self.functor(shape, other.slash, other.argument)
        theirs = [
            variable - functor.indices if variable < 0 else variable + functor.shape.size
            for variable in argument.variables
        ]
        domains = dict(zip(functor.variables, functor.domains, strict=True))
        domains.update(zip(theirs, argument.domains, strict=True))
        merged: dict[int, int] = {}
        for first, second in zip(functor.variables[functor.start :], theirs, strict=False):
            while first in merged:
                first = merged[first]
            while second in merged:
                second = merged[second]
            if first != second:
                merged[second] = first
                domains[first] &= domains[second]
                if not domains[first]:
                    return None
        for variable, root in merged.items():
            while root in merged:
                root = merged[root]
            merged[variable] = root
        kept = [*functor.variables[: functor.start], *theirs[wanted.size :]]
        kept = [merged.get(variable, variable) for variable in kept]
        result = self.category(shape, kept, [domains[variable] for variable in kept])
        numbers = {
            old: -new - 1 for old, new in zip(kept, result.variables, strict=True) if new < 0
        }
        classes = tuple(
            numbers.setdefault(merged.get(variable, variable), len(numbers))
            for variable in range(-1, -functor.indices - argument.indices - 1, -1)
        )
        return Combination(rule, result, classes, len(numbers))


def fits(category: Category, goal: Category) -> bool:
    if category.shape is not goal.shape:
        return False
    shape = goal.shape
    return (category.offered & goal.offered) + shape.filled & shape.spare == shape.spare


def clashes(functor: Category, argument: Category) -> list[tuple[Feature, int, int]]:
    """The features that keep an argument of the right shape out: wanted value, then offered."""
    slots = zip(
        argument.shape.features, functor.domains[functor.start :], argument.domains, strict=False
    )
    return [slot for slot in slots if not slot[1] & slot[2]]


def describe(category: Category) -> str:
    """The shape with the values that say something, as in `np[agr: 3s]/n`."""
    slots = iter(category.domains)

    def written(shape: Shape, outermost: bool) -> str:
        if shape.result and shape.argument:
            inner = written(shape.result, False) + shape.slash + written(shape.argument, False)
            return inner if outermost else f"({inner})"
        values = [
            f"{feature.name}: {feature.show(domain)}"
            for feature, domain in zip(shape.features, slots, strict=False)
            if domain not in (feature.everything, feature.default)
        ]
        return f"{shape.name}[{', '.join(values)}]" if values else shape.name

    return written(category.shape, True)
