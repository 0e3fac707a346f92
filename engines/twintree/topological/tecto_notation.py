"""Reads a tecto rule with its indexed constraints."""

import math
import re
from collections.abc import Callable, Sequence

from twintree.core.diagnostics import TwintreeError, did_you_mean
from twintree.core.rules import Rule
from twintree.core.statements import Cursor
from twintree.topological.descriptions import COST, NAME, DescriptionReader, read_cost
from twintree.topological.model import Daughter, Indexed, TectoRule

_Labels = Callable[[Cursor], frozenset[str]]


def read_tecto_rule(
    cursor: Cursor, rule: Rule, reader: DescriptionReader, labels: _Labels
) -> TectoRule:
    cost = read_cost(cursor)
    place = cursor.place
    mother = reader.description(cursor)
    if len(mother.names) > 1 or mother.cost:
        raise TwintreeError("A mother has one name, and the rule's cost goes before it.", place)
    ordered = cursor.peek() == "=>"
    cursor.expect("->", "=>")
    daughters = [_daughter(cursor, reader)]
    while cursor and cursor.peek() != ";":
        cursor.skip(",")
        daughters.append(_daughter(cursor, reader))
    constraints = []
    while cursor.skip(";"):
        constraints.append(_constraint(cursor, daughters, labels))
    return TectoRule(
        rule, mother, tuple(daughters), ordered, tuple(constraints), reader.bindings, cost
    )


def _daughter(cursor: Cursor, reader: DescriptionReader) -> Daughter:
    braced = cursor.skip("{")
    function = ""
    if cursor.peek(1) == ":":
        function = cursor.take("the name of a function", NAME).text
        cursor.expect(":")
    bracketed = cursor.skip("(")
    alternatives = reader.alternatives(cursor)
    if bracketed:
        cursor.expect(")")
    if braced:
        cursor.expect("}")
        return Daughter(function, alternatives, True, False)
    starred = cursor.skip("*")
    return Daughter(function, alternatives, starred, starred or cursor.skip("+"))


def _constraint(cursor: Cursor, daughters: Sequence[Daughter], labels: _Labels) -> Indexed:
    place = cursor.place
    if cursor.skip("<"):
        index = -1 if cursor.skip("0") else _index(cursor, daughters)
        cursor.expect(">")
        constraint = Indexed("compact", index)
    elif cursor.peek(1) in ("matched_by", "|"):
        named = labels(cursor)
        cursor.expect("matched_by")
        constraint = Indexed("matched_by", _index(cursor, daughters), labels=named)
    else:
        first = _index(cursor, daughters)
        relation = cursor.take("'<', '<<', 'covers' or 'matches'", "<|<<|covers|matches").text
        if relation in ("covers", "matches"):
            constraint = Indexed("covers" if relation == "covers" else "matches", first)
            constraint = constraint._replace(labels=labels(cursor))
        else:
            constraint = Indexed("<" if relation == "<" else "<<", first, _index(cursor, daughters))
    if constraint.first == constraint.second >= 0:
        raise TwintreeError("A daughter cannot precede itself.", place)
    if constraint.kind in ("<<", "matched_by") and any(
        daughters[index].repeats for index in constraint[1:3] if index >= 0
    ):
        raise TwintreeError(f"'{constraint.kind}' needs a daughter that does not repeat.", place)
    cost = math.inf
    if cursor.skip("else"):
        if not re.fullmatch(COST, cursor.peek()):
            raise cursor.fault("a cost such as +1.5")
        cost = read_cost(cursor)
    if cursor and cursor.peek() != ";":
        raise cursor.fault("';'")
    return constraint._replace(cost=cost)


def _index(cursor: Cursor, daughters: Sequence[Daughter]) -> int:
    text, place = cursor.take("a daughter's number or function", NAME)
    functions = [daughter.function for daughter in daughters]
    if re.fullmatch("[0-9]{1,4}", text) and 1 <= int(text) <= len(daughters):
        return int(text) - 1
    if functions.count(text) != 1:
        message = f"'{text}' names no single one of the rule's {len(daughters)} daughters."
        raise TwintreeError(message + did_you_mean(text, set(functions) - {text}), place)
    return functions.index(text)
