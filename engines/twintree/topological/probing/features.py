"""What could be wrong with one feature of a word, a link or a tecto rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from twintree.core.probing import Suspect, Trial
from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.topological.categories import Bindings, Description, Signature
from twintree.topological.lexicon import Reading
from twintree.topological.model import LexicalRule, TectoRule, TopologicalGrammar
from twintree.topological.probing.trials import Trials

_DOUBT_PER_COST = 0.2
_ANY_VALUE = -1
_OTHER = "The other value"


class Recording(Signature):
    """Notes the descriptions that a category met, and those that one failed in just one feature."""

    def __init__(self, signature: Signature) -> None:
        vars(self).update(vars(signature))
        self.met: set[int] = set()
        self.offered: dict[int, int] = {}

    def unify(self, description: Description, values: int, bindings: Bindings) -> Bindings | None:
        result, key = super().unify(description, values, bindings), id(description)
        failed = [bits for bits in self.bits.values() if not values & description.values & bits]
        if not failed:
            self.met.add(key)
        elif len(failed) == 1:
            self.offered[key] = self.offered.get(key, 0) | values & failed[0]
        return result


class _Flip(NamedTuple):
    changed: Description
    message: str
    feature: str
    needed: int


def descriptions(rule: TectoRule) -> list[Description]:
    return [rule.mother, *(one for daughter in rule.daughters for one in daughter.alternatives)]


class FeatureFaults:
    """`used` are the rules in the sentence's chart. With `excess`, it has too many derivations."""

    def __init__(
        self,
        grammar: TopologicalGrammar,
        trials: Trials,
        words: Sequence[Token],
        readings: Sequence[Sequence[Reading]],
        used: set[Rule],
        excess: bool,
    ) -> None:
        self._grammar, self._trials, self._used, self._excess = grammar, trials, used, excess
        self._signature = grammar.signature
        self._readings = [reading for found in readings for reading in found]
        self._givers: dict[Rule, tuple[Token, Reading]] = {}
        for word, found in zip(words, readings, strict=True):
            for reading in sorted(found, key=lambda one: one.use.cost):
                for rule in (reading.use.rule, *reading.refinements):
                    self._givers.setdefault(rule, (word, reading))
        self._holders = [(one.use.rule, one.values) for one in self._readings]
        self._holders += [
            (rule.rule, description.values)
            for rule in grammar.tecto_rules
            if rule.rule in used
            for description in descriptions(rule)
        ]

    def of_words(self, doubt: float) -> Iterator[Suspect]:
        for kind in ("words", "tag_rules", "refinements"):
            for line in getattr(self._grammar, kind):
                if line.rule in self._givers:
                    yield from self._of_line(
                        kind, line, doubt + 0.9 + 0.3 * (kind == "refinements")
                    )

    def _of_line(self, kind: str, line: LexicalRule, doubt: float) -> Iterator[Suspect]:
        word, likeliest = self._givers[line.rule]
        for category in line.categories:
            for flip in self._flips(category, _ANY_VALUE):
                new = line._replace(
                    categories=tuple(flip.changed if c is category else c for c in line.categories)
                )
                trial = self._trials.replacing(kind, line, new)
                cost = likeliest.use.cost + category.cost
                unlikely = _DOUBT_PER_COST * cost + self._usual(category, flip)
                yield self._suspect(flip, line.rule, trial, doubt + unlikely, word.text)

    def _usual(self, category: Description, flip: _Flip) -> float:
        """Less doubt if the value is one that a link refuses, or goes with unusual features."""
        signature = self._signature
        bits, stated = signature.bits[flip.feature], signature.narrowed_by(category.values)
        alike = [
            other
            for line in (*self._grammar.words, *self._grammar.tag_rules)
            for other in line.categories
            if other is not category and other.names == category.names
            if not (other.values ^ category.values) & bits
        ]
        is_odd = not any(set(stated) <= {*signature.narrowed_by(one.values)} for one in alike)
        is_linked = any(
            isinstance(content := line.content, Description)
            and content.names == category.names
            and not content.values & category.values & bits
            for line in self._grammar.linkages
        )
        return -0.15 * is_odd - 0.05 * is_linked

    def of_links(self, doubt: float) -> Iterator[Suspect]:
        """Links that would take one of the words, but for a feature."""
        describes = self._signature.describes
        for line in self._grammar.linkages:
            if isinstance(content := line.content, str) or line.fallback:
                continue
            fitting = [reading for reading in self._readings if reading.name in content.names]
            if any(describes([content], one.name, one.values) for one in fitting):
                continue
            for name, values, use, *_ in sorted(fitting, key=lambda one: one.use.cost)[:2]:
                for changed, message, *_ in self._flips(content, values):
                    if describes([changed], name, values):
                        trial = self._trials.replacing(
                            "linkages", line, line._replace(content=changed)
                        )
                        total = doubt + 0.8 + _DOUBT_PER_COST * (use.cost + line.cost)
                        yield Suspect(
                            "feature", message, line.rule, trial, total, "", _OTHER, (use.rule,)
                        )

    def of_tecto_rules(self, recording: Recording, doubt: float) -> Iterator[Suspect]:
        for rule in (one for one in self._grammar.tecto_rules if not one.fallback):
            if rule.rule in self._used:
                for flip in self._flips(rule.mother, _ANY_VALUE):
                    new = replace(rule, mother=flip.changed)
                    yield self._of_rule(rule, new, flip, doubt + 1.1)
            for at, daughter in enumerate(rule.daughters):
                # A daughter that nothing filled is likelier to be what stopped the rule.
                is_met = any(id(one) in recording.met for one in daughter.alternatives)
                for old in daughter.alternatives:
                    for flip in self._flips(old, recording.offered.get(id(old), 0)):
                        changed = [flip.changed if a is old else a for a in daughter.alternatives]
                        daughters = list(rule.daughters)
                        daughters[at] = daughter._replace(alternatives=tuple(changed))
                        new = replace(rule, daughters=tuple(daughters))
                        extra = 0.75 + 0.5 * is_met + _DOUBT_PER_COST * old.cost
                        yield self._of_rule(rule, new, flip, doubt + extra)

    def _of_rule(self, old: TectoRule, new: TectoRule, flip: _Flip, doubt: float) -> Suspect:
        trial = self._trials.replacing("tecto_rules", old, new)
        return self._suspect(flip, old.rule, trial, doubt + 0.1 * old.cost)

    def _suspect(
        self, flip: _Flip, rule: Rule, trial: Trial, doubt: float, word: str = ""
    ) -> Suspect:
        bits = self._signature.bits[flip.feature]
        holders = (one for one, values in self._holders if not values & bits & ~flip.needed)
        origins = tuple(dict.fromkeys(holders))
        # A feature with many values is seldom what a sentence hangs on.
        doubt += 0.01 * bits.bit_count()
        return Suspect("feature", flip.message, rule, trial, doubt, word, _OTHER, origins)

    def _flips(self, description: Description, offered: int) -> Iterator[_Flip]:
        """The description with the `offered` values of one feature.

        It keeps its own values too, or the change might succeed merely by removing a rival.
        """
        signature = self._signature
        for feature in signature.narrowed_by(description.values):
            bits, named = signature.bits[feature], signature.features[feature]
            if needed := offered & bits & ~description.values:
                has, needs = (
                    "|".join(value for value, bit in named.items() if bit & mask)
                    for mask in (description.values, needed)
                )
                message = (
                    f"The feature ‘{feature}’ clashes: its {'/'.join(description.names)}"
                    f" has {has}, where {needs} is needed."
                )
                kept = description.values & ~bits if self._excess else description.values
                yield _Flip(description._replace(values=kept | needed), message, feature, needed)
