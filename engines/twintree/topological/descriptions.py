"""Reads the parts that several statements share: names, costs and descriptions of categories."""

import re

from twintree.core.diagnostics import Place, TwintreeError, did_you_mean
from twintree.core.statements import Cursor, Symbol
from twintree.topological.categories import Bindings, Description, Signature

NAME = r"\w[\w-]*"
COST = r"\+[0-9]{1,6}(\.[0-9]+)?"


def read_cost(cursor: Cursor) -> float:
    return float(cursor.take("a cost").text) if re.fullmatch(COST, cursor.peek()) else 0.0


def read_names(cursor: Cursor, expected: str, separator: str = "|") -> list[Symbol]:
    names = [cursor.take(expected, NAME)]
    while cursor.skip(separator):
        names.append(cursor.take(expected, NAME))
    return names


class DescriptionReader:
    """Reads the descriptions of one statement, which share their variables."""

    def __init__(self, signature: Signature, places: dict[str, Place], *, variables: bool) -> None:
        self._signature = signature
        self._places = places
        self._allows_variables = variables
        self._variables: dict[str, str] = {}

    @property
    def bindings(self) -> Bindings:
        return tuple(self._signature.bits[feature] for feature in self._variables.values())

    def alternatives(self, cursor: Cursor) -> tuple[Description, ...]:
        found = [self.description(cursor)]
        while cursor.skip("|"):
            fallback = cursor.skip("fallback")
            found.append(self.description(cursor)._replace(fallback=fallback))
        return tuple(found)

    def description(self, cursor: Cursor) -> Description:
        """Reads `np/pp[case=nom|acc sg =person gender=G] +1.5`."""
        names = read_names(cursor, "a category", "/")
        for name, place in names:
            self._places.setdefault(name, place)
        values = self._signature.anything
        variables: dict[int, int] = {}
        if cursor.skip("["):
            while not cursor.skip("]"):
                place = cursor.place
                values &= self._feature(cursor, variables)
                if not self._signature.consistent(values):
                    raise TwintreeError("This contradicts an earlier value of the feature.", place)
                cursor.skip(",")
        unique = tuple(dict.fromkeys(name for name, _ in names))
        return Description(unique, values, tuple(variables.items()), read_cost(cursor))

    def _feature(self, cursor: Cursor, variables: dict[int, int]) -> int:
        signature = self._signature
        if cursor.peek().startswith("=") and len(cursor.peek()) > 1:
            text, place = cursor.take("a feature")
            return self._variable(Symbol(text, place), self._known(text[1:], place), variables)
        first = cursor.take("a feature, a value or ']'", NAME + "=?")
        if first.text.endswith("="):
            feature = self._known(first.text[:-1], first.place)
            first = cursor.take(f"a value of '{feature}' or a variable", NAME)
            if first.text[0].isupper():
                return self._variable(first, feature, variables)
        else:
            feature = self._owner(first)
        values = signature.features[feature]
        allowed = signature.anything & ~signature.bits[feature]
        for text, place in [first, *(read_names(cursor, "a value") if cursor.skip("|") else ())]:
            if text not in values:
                message = f"'{feature}' has no value '{text}'."
                raise TwintreeError(message + did_you_mean(text, values), place)
            allowed |= values[text]
        return allowed

    def _known(self, feature: str, place: Place) -> str:
        if feature not in self._signature.features:
            hint = did_you_mean(feature, self._signature.features)
            raise TwintreeError(f"There is no feature '{feature}'.{hint}", place)
        return feature

    def _owner(self, value: Symbol) -> str:
        features = self._signature.features
        owners = [feature for feature, values in features.items() if value.text in values]
        if not owners:
            hint = did_you_mean(value.text, [v for values in features.values() for v in values])
            raise TwintreeError(f"No feature has the value '{value.text}'.{hint}", value.place)
        if len(owners) > 1:
            message = f"Several features have this value; write '{owners[0]}={value.text}'."
            raise TwintreeError(message, value.place)
        return owners[0]

    def _variable(self, name: Symbol, feature: str, variables: dict[int, int]) -> int:
        if not self._allows_variables:
            raise TwintreeError("Only tecto rules have variables.", name.place)
        if (owner := self._variables.setdefault(name.text, feature)) != feature:
            raise TwintreeError(f"'{name.text}' already stands for a '{owner}'.", name.place)
        bits = self._signature.bits[feature]
        if bits in variables.values():
            raise TwintreeError(f"'{feature}' already has a variable here.", name.place)
        variables[list(self._variables).index(name.text)] = bits
        return self._signature.anything
