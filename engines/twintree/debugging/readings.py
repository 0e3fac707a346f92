"""Telling readings apart: the choices in which a forest's derivations differ.

Each decision narrows the rest. It works on the packed forest, so the
derivations are never listed and may be millions.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from twintree.core.best_first import Choice, best_first
from twintree.core.forest import Edge, Forest, Node
from twintree.core.rules import Rule
from twintree.debugging.findings import Mend, stretch
from twintree.debugging.rivalry import preferring
from twintree.debugging.subject import Subject, parsed
from twintree.debugging.survey import Survey, Way

_MOST_SHOWN = 40
_MOST_WORK = 400_000
_DERIVATIONS_TRIED_FOR_A_PREFERENCE = 6

Key = tuple[str, int, int]
"""A rule's key or a phrase's description, and the tokens that it covers."""
_Spot = tuple[int, Node]
"""An edge, by its identity, and its node."""


@dataclass(frozen=True)
class Discriminant:
    """Something that `count` of the remaining derivations have. `text` is the best one's."""

    key: Key
    words: str
    label: str
    rule: Rule | None
    count: int
    text: str
    margin: float


@dataclass(frozen=True)
class Narrowed:
    """`preference` would make the best remaining derivation win, where it does not already."""

    total: int
    count: int
    text: str
    discriminants: tuple[Discriminant, ...] = ()
    preference: Mend | None = None
    wins: bool = False


class Readings:
    def __init__(self, subject: Subject, sentence: str) -> None:
        self._subject = subject
        self._tokens, self._parse = parsed(subject, sentence)
        self._names: dict[Node, str] = {}

    def narrow(self, decisions: Mapping[Key, bool]) -> Narrowed:
        """What is left where each key is required (True) or ruled out (False)."""
        whole = self._parse.forest
        forest = self._restricted(decisions)
        total, count = _count(whole), _count(forest)
        survey = Survey(forest)
        if survey.best is None:
            return Narrowed(total, 0, "")
        ways = sorted(survey.ways(), key=lambda way: way.margin)
        found = self._differences(forest, survey, ways, by_rule=True)
        # Derivations may use the same rules in the same places, and still differ in shape.
        found = found or self._differences(forest, survey, ways, by_rule=False)
        text = self._text(survey.best)
        wins = text == self._text(next(best_first(whole)))
        preference = None if wins else self._preference(survey.best, text)
        return Narrowed(total, count, text, found, preference, wins)

    def _text(self, choice: Choice) -> str:
        return self._subject.spell(self._parse.words(choice), self._tokens).text

    def _keys(self, node: Node, edge: Edge, by_rule: bool) -> list[Key]:
        if by_rule:
            return [(edge[0].rule.key, node.start, node.end)] if edge[0] else []
        if node not in self._names:
            self._names[node] = f"\t{node.item}"
        return [(self._names[node], node.start, node.end)]

    def _restricted(self, decisions: Mapping[Key, bool]) -> Forest:
        """A copy in which each node also knows which of the required keys lie below it."""
        forest = self._parse.forest
        if not decisions or forest.root is None:
            return forest
        bits = {key: 1 << n for n, key in enumerate(key for key in decisions if decisions[key])}
        kinds = {not key[0].startswith("\t") for key in decisions}
        copies: dict[Node, dict[int, Node]] = {}
        for node in forest.nodes:
            here = copies[node] = {}
            for edge in node.edges:
                keys = [key for by_rule in kinds for key in self._keys(node, edge, by_rule)]
                if any(decisions.get(key) is False for key in keys):
                    continue
                ways: list[tuple[int, tuple[Node, ...]]] = [
                    (sum(bits.get(key, 0) for key in keys), ())
                ]
                for tail in edge[1]:
                    ways = [
                        (m | mask, (*ts, t)) for m, ts in ways for mask, t in copies[tail].items()
                    ]
                for mask, tails in ways:
                    here.setdefault(mask, Node(node.item, node.start, node.end)).add(
                        edge[0], *tails
                    )
        return Forest(copies[forest.root].get(sum(bits.values())), forest.weights)

    def _differences(
        self, forest: Forest, survey: Survey, ways: list[Way], by_rule: bool
    ) -> tuple[Discriminant, ...]:
        edges: dict[Key, list[Way]] = {}
        for way in ways:
            for key in self._keys(way.node, way.edge, by_rule):
                edges.setdefault(key, []).append(way)
        total, shares = _count(forest), _derivations_through(forest, ways)
        found: list[tuple[Discriminant, set[_Spot]]] = []
        work = 0

        def having(spots: set[_Spot]) -> int:
            """A derivation may have several of them, so the sum of their shares will not do."""
            nonlocal work
            if len({node for _, node in spots}) == 1:
                return sum(shares[spot] for spot in spots)
            work += len(ways)
            return total - _count(forest, spots)

        # A word's rule names a choice best, so it comes before others that mean the same.
        for key, (first, *others) in sorted(edges.items(), key=lambda one: _precedence(one[1][0])):
            if len(found) == _MOST_SHOWN or work > _MOST_WORK:
                break
            spots = {(id(way.edge), way.node) for way in (first, *others)}
            if any(shares[spot] == total for spot in spots) or (count := having(spots)) == total:
                continue
            margin = max(first.margin, 0.0)
            alike = (
                theirs
                for one, theirs in found
                if one.count == count and abs(one.margin - margin) < 1e-6
            )
            if all(having(spots | theirs) > count for theirs in alike):
                rule = first.edge[0].rule if by_rule and first.edge[0] else None
                label = " ".join(rule.text.split()) if rule else key[0].strip()
                words, text = stretch(self._tokens, *key[1:]), self._text(survey.through(first))
                found.append((Discriminant(key, words, label, rule, count, text, margin), spots))
        return tuple(
            sorted(
                (one for one, _ in found),
                key=lambda one: (not one.words, one.key[2] - one.key[1], one.key[1]),
            )
        )

    def _preference(self, choice: Choice, text: str) -> Mend | None:
        """Weights under which this text wins. Passing one rival may leave another ahead."""
        parse = self._parse
        usual = parse.forest
        added: dict[str, float] = {}
        try:
            for _ in range(_DERIVATIONS_TRIED_FOR_A_PREFERENCE):
                winner = next(best_first(parse.forest))
                if self._text(winner) == text:
                    return Mend("Prefer this reading", costs=tuple(added.items()))
                mend = preferring(parse.derivation(winner), parse.derivation(choice))
                if mend is None:
                    break
                for key, cost in mend.costs:
                    added[key] = added.get(key, 0.0) + cost
                weights = {key: usual.weights.get(key, 0.0) + cost for key, cost in added.items()}
                parse.forest = Forest(usual.root, {**usual.weights, **weights})
            return None
        finally:
            parse.forest = Forest(usual.root, usual.weights)


def _precedence(way: Way) -> tuple[bool, float]:
    use = way.edge[0]
    return not (use and use.rule.lexical), way.margin


def _inside(forest: Forest, without: set[_Spot] | None = None) -> dict[Node, int]:
    counts: dict[Node, int] = {}
    for node in forest.nodes:
        counts[node] = sum(
            math.prod([counts[tail] for tail in edge[1]])
            for edge in node.edges
            if not (without and (id(edge), node) in without) and forest.cost_of(edge[0]) < math.inf
        )
    return counts


def _count(forest: Forest, without: set[_Spot] | None = None) -> int:
    """Of a cyclic forest, the derivations that ranking sees."""
    return _inside(forest, without)[forest.root] if forest.root else 0


def _derivations_through(forest: Forest, ways: list[Way]) -> dict[_Spot, int]:
    inside = _inside(forest)
    usable = {(id(way.edge), way.node) for way in ways}
    outside = {forest.root: 1}
    through = {}
    for node in reversed(forest.nodes):
        for edge in (edge for edge in node.edges if (id(edge), node) in usable):
            share = through[id(edge), node] = outside[node] * math.prod(
                [inside[t] for t in edge[1]]
            )
            for tail in edge[1]:
                outside[tail] = outside.get(tail, 0) + share // inside[tail]
    return through
