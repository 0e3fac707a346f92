"""Reads a category: `s[i: E, *Rest] \\ np[i: X, agr: sg]`.

A capitalised name is a shared value. Two atoms with the same `*Tag` share every feature but those
that both mention; other unmentioned features take their default. `+acc: Y` opens a case for the
index Y, and `-acc` closes it.
"""

from collections.abc import Mapping

from twintree.core.diagnostics import did_you_mean
from twintree.shake_and_bake.categories import SLASHES, Feature, Shape
from twintree.shake_and_bake.notation import Line, Piece, is_variable
from twintree.shake_and_bake.signs import Language, Outline

CLOSED, OPEN = "closed", "open"
Macros = Mapping[str, list[Piece]]
_MOST_PIECES = 2_000
_DEEPEST = 12
_MOST_ATOMS = 24


def index_of_case(case: str) -> str:
    return f"{case}.index"


def expand(line: Line, macros: Macros) -> None:
    """Replace each abbreviation in the rest of the line. Its `...` takes the features given."""
    start = line.at
    while line.peek():
        body = macros.get(line.peek())
        if body is None:
            line.take()
            continue
        first, given = line.at, []
        used = line.pieces[first]
        line.take()
        if line.accept("["):
            while not line.accept("]"):
                if not line.peek():
                    raise line.expected("']'")
                piece = line.pieces[line.at]
                inner = macros.get(line.take(), [piece])
                given += [piece._replace(text=part.text) for part in inner]
        pieces = [
            piece
            for part in body
            for piece in (given if part.text == "..." else [used._replace(text=part.text)])
        ]
        line.pieces[first : line.at] = pieces
        line.at = first + len(pieces)
        if len(line.pieces) > _MOST_PIECES:
            line.at = first
            raise line.fault(f"A line may grow to at most {_MOST_PIECES} symbols.")
    line.at = start


def read_values(line: Line, language: Language, feature: Feature | None = None) -> frozenset[str]:
    """Values joined by `|`, of the given feature or of any."""
    features = [feature] if feature else language.features.values()
    allowed = {value for candidate in features for value in candidate.values}
    values: set[str] = set()
    while not values or line.accept("|"):
        name = line.name("a value")
        meant = language.aliases.get(name, {name}) & allowed
        if not meant:
            owner = f" of '{feature.name}'" if feature else ""
            raise line.fault(f"'{name}' is no value{owner}." + did_you_mean(name, allowed), 1)
        values |= meant
    return frozenset(values)


class _Reader:
    def __init__(self, line: Line, language: Language) -> None:
        self._line = line
        self._language = language
        self._atoms = 0
        self.keys: list[str] = []
        self.domains: dict[str, int] = {}
        self.kinds: dict[str, Feature] = {}
        self.mentioned: dict[str, str] = {}

    def category(self, depth: int = 0) -> Shape:
        shape = self._operand(depth)
        while self._line.peek() in SLASHES:
            slash = self._line.take()
            shape = self._language.calculus.functor(shape, slash, self._operand(depth))
        return shape

    def _operand(self, depth: int) -> Shape:
        line = self._line
        if depth > _DEEPEST or self._atoms >= _MOST_ATOMS:
            raise line.fault(f"A category may have {_MOST_ATOMS} atoms, nested {_DEEPEST} deep.")
        if line.accept("("):
            shape = self.category(depth + 1)
            line.expect(")")
            return shape
        self._atoms += 1
        shape = self._language.atoms[line.known("category", self._language.atoms)]
        features = {feature.name: feature for feature in shape.features}
        given: dict[str, str] = {}
        tag = ""
        if line.accept("["):
            while not line.accept("]"):
                if line.accept("*"):
                    tag = line.name("a tag")
                elif line.peek() in ("+", "-"):
                    self._case(features, given)
                elif not line.accept(","):
                    name = line.known("feature", features)
                    line.expect(":")
                    given[name] = self._value(features[name])
        for name, feature in features.items():
            key = given.get(name)
            if key and tag:
                self.mentioned.setdefault(f"*{tag}.{name}", key)
            elif tag:
                key = self._narrow(f"*{tag}.{name}", feature, feature.everything)
            self.keys.append(key or self._fresh(feature, feature.default or feature.everything))
        return shape

    def _case(self, features: Mapping[str, Feature], given: dict[str, str]) -> None:
        line = self._line
        state = OPEN if line.take() == "+" else CLOSED
        name = line.known("case", [case for case in self._language.cases if case in features])
        given[name] = self._fresh(features[name], features[name].mask(frozenset([state])))
        index = features[index_of_case(name)]
        given[index.name] = self._value(index) if line.accept(":") else self._fresh(index, 1)

    def _value(self, feature: Feature) -> str:
        line = self._line
        if line.accept("_"):
            return self._fresh(feature, feature.everything)
        if not is_variable(line.peek()):
            if not feature.values:
                raise line.expected(f"a variable, because '{feature.name}' holds an index")
            return self._fresh(feature, feature.mask(read_values(line, self._language, feature)))
        key = self._narrow(line.take(), feature, feature.everything)
        if feature.values and line.accept("="):
            self._narrow(key, feature, feature.mask(read_values(line, self._language, feature)))
        return key

    def _fresh(self, feature: Feature, domain: int) -> str:
        return self._narrow(f"#{len(self.domains)}", feature, domain)

    def _narrow(self, key: str, feature: Feature, domain: int) -> str:
        first = self.kinds.setdefault(key, feature)
        if first.values != feature.values:
            message = f"{key} cannot be the value of both '{first.name}' and '{feature.name}'."
            raise self._line.fault(message, 1)
        self.domains[key] = self.domains.get(key, domain) & domain
        if not self.domains[key]:
            raise self._line.fault(f"No value is left for {key}.", 1)
        return key


def read_category(line: Line, language: Language) -> Outline:
    reader = _Reader(line, language)
    shape = reader.category()
    numbers = {
        key: number if feature.values else -number
        for number, (key, feature) in enumerate(reader.kinds.items(), 1)
    }
    keys = [reader.mentioned.get(key, key) for key in reader.keys]
    slots = {key: slot for slot, key in enumerate(keys) if is_variable(key)}
    variables = tuple(numbers[key] for key in keys)
    return Outline(shape, variables, tuple(reader.domains[key] for key in keys), slots)
