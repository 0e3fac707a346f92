"""Small changes to a topological grammar, chosen by where a sentence's parse broke off."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import ClassVar

from twintree.core.budget import Budget
from twintree.core.engine import Grammar, Options
from twintree.core.outline import Outline
from twintree.core.probing import Inquiry, Meaning, Probe, Suspect
from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.topological.categories import Bindings, Description, Signature
from twintree.topological.lexicon import Lexicon, Reading
from twintree.topological.model import TectoRule, TopologicalGrammar
from twintree.topological.pheno_chart import PhenoChart
from twintree.topological.probing import outline
from twintree.topological.probing.fields import FieldFaults
from twintree.topological.probing.trials import Trials
from twintree.topological.topology import Topology

_MOST_WORDS_FOR_OPENINGS = 30


class _Recording(Signature):
    """Notes each description that a category failed in exactly one feature."""

    def __init__(self, signature: Signature) -> None:
        vars(self).update(vars(signature))
        self.clashes: dict[tuple[int, str], int] = {}

    def unify(self, description: Description, values: int, bindings: Bindings) -> Bindings | None:
        result = super().unify(description, values, bindings)
        if result is None:
            failed = [f for f, bits in self.bits.items() if not values & description.values & bits]
            if len(failed) == 1:
                key = (id(description), failed[0])
                self.clashes[key] = self.clashes.get(key, 0) | values & self.bits[failed[0]]
        return result


class TopologicalProbe(Probe):
    """`build` makes a grammar of changed statements."""

    costs: ClassVar[Mapping[str, Meaning]] = {
        "word": Meaning("weight", "uses a category that the word's line prefers"),
        "tagger": Meaning("weight", "uses a category that the tagger finds likelier"),
        "punctuation": Meaning("preference", "fits the punctuation better"),
        "order": Meaning("constraint", "keeps an order that the other breaks"),
    }
    effort = 80_000

    def __init__(
        self,
        grammar: TopologicalGrammar,
        language: str,
        build: Callable[[TopologicalGrammar], Grammar],
    ) -> None:
        self._grammar, self._language, self._build = grammar, language, build
        self._signature = grammar.signature
        self._trials = Trials(grammar, build)

    def outline(self) -> Outline:
        return outline.outline(self._grammar)

    def sentences(
        self, random: Random, options: Options, usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        return outline.sentences(self._grammar, random, usage)

    def known(self, tokens: Sequence[Token], options: Options) -> set[int]:
        lexicon = Lexicon(self._grammar, self._language)
        positions = [at for at, token in enumerate(tokens) if lexicon.is_word(token)]
        readings = zip(positions, lexicon.readings(tokens, positions), strict=True)
        return set(range(len(tokens))) - {at for at, found in readings if not found}

    def suspects(self, inquiry: Inquiry) -> Iterator[Suspect]:
        grammar = self._grammar
        lexicon = Lexicon(grammar, self._language)
        positions = [at for at, token in enumerate(inquiry.tokens) if lexicon.is_word(token)]
        readings = lexicon.readings(inquiry.tokens, positions)
        words = [inquiry.tokens[at] for at in positions]
        chart = PhenoChart(
            Topology(grammar, fallback=False), readings, [frozenset()] * (len(words) + 1), {}
        )
        chart.fill(Budget())
        fits = chart.spanning(grammar.start_region) is not None
        # Where the fields hold and no tree does, the fault is most likely among the categories.
        in_fields = 0.0 if not fits else 0.1 if inquiry.parse.level == "full" else 0.6
        in_trees = 0.8 * (not fits)
        recording = _Recording(self._signature)
        self._build(replace(grammar, signature=recording)).parse(
            inquiry.tokens, Budget(), inquiry.options
        )
        used = {use.rule for node in inquiry.parse.chart() for use, _ in node.edges if use}
        givers = {
            r.use.rule: word for word, found in zip(words, readings, strict=True) for r in found
        }
        givers |= {
            rule: w
            for w, found in zip(words, readings, strict=True)
            for r in found
            for rule in r.refinements
        }
        holders = [(r.use.rule, r.values) for found in readings for r in found]
        holders += [
            (t.rule, d.values)
            for t in grammar.tecto_rules
            if t.rule in used
            for d in _descriptions(t)
        ]
        yield from self._words(givers, holders, in_trees / 2)
        for rule in grammar.tecto_rules:
            yield from self._tecto(rule, recording.clashes, rule.rule in used, holders, in_trees)
        if not inquiry.excess and len(words) <= _MOST_WORDS_FOR_OPENINGS:
            faults = FieldFaults(grammar, chart, words, self._trials)
            yield from faults.gaps(in_fields, inquiry.missing)
            yield from faults.orders(in_fields)
        yield from self._linked([r for found in readings for r in found], in_fields)
        yield from self._mothers()

    def _linked(self, readings: Sequence[Reading], doubt: float) -> Iterator[Suspect]:
        """Links that would take one of the words, but for a feature."""
        for line in self._grammar.linkages:
            if isinstance(content := line.content, str):
                continue
            fitting = [reading for reading in readings if reading.name in content.names]
            if not any(
                self._signature.describes([content], one.name, one.values) for one in fitting
            ):
                for name, values, use, *_ in sorted(fitting, key=lambda one: one.use.cost)[:2]:
                    for changed, message, _ in self._flips(
                        content, dict.fromkeys(self._signature.bits, values).__getitem__
                    ):
                        if self._signature.describes([changed], name, values):
                            trial = self._trials.replacing(
                                "linkages", line, line._replace(content=changed)
                            )
                            yield Suspect(
                                "feature",
                                message,
                                line.rule,
                                trial,
                                doubt + 0.8 + 0.2 * use.cost,
                                "",
                                "The other value",
                                (use.rule,),
                            )

    def _mothers(self) -> Iterator[Suspect]:
        """A category that is asked for and never built may be some rule's, under another name."""
        rules = self._grammar.tecto_rules
        asked = {name for rule in rules for one in _descriptions(rule) for name in one.names}
        for name in sorted(asked - outline.built(self._grammar)):
            users = [r.rule.place for r in rules if any(name in d.names for d in _descriptions(r))]
            for rule in rules:
                apart = min(
                    abs(p.line - rule.rule.place.line) + 50 * (p.file != rule.rule.place.file)
                    for p in users
                )
                new = replace(rule, mother=rule.mother._replace(names=(name,)))
                message = f"It builds {rule.mother.names[0]}, where {name} is needed."
                trial = self._trials.replacing("tecto_rules", rule, new)
                yield Suspect("head", message, rule.rule, trial, 0.3 + 0.01 * apart)

    def _flips(
        self, description: Description, offered: Callable[[str], int]
    ) -> Iterator[tuple[Description, str, int]]:
        """The description with one feature changed, with the clash in words and the new values."""
        signature = self._signature
        for feature in signature.narrowed_by(description.values):
            bits = signature.bits[feature]
            if needed := offered(feature) & bits & ~description.values:
                has, needs = (
                    "|".join(
                        value for value, bit in signature.features[feature].items() if bit & mask
                    )
                    for mask in (description.values, needed)
                )
                text = (
                    f"The feature ‘{feature}’ clashes: its {'/'.join(description.names)}"
                    f" has {has}, where {needs} is needed."
                )
                yield description._replace(values=description.values & ~bits | needed), text, needed

    def _origins(self, needed: int, holders: Sequence[tuple[Rule, int]]) -> tuple[Rule, ...]:
        bits = next(bits for bits in self._signature.bits.values() if bits & needed)
        return tuple(dict.fromkeys(rule for rule, values in holders if not values & bits & ~needed))

    def _words(
        self, givers: Mapping[Rule, Token], holders: Sequence[tuple[Rule, int]], doubt: float
    ) -> Iterator[Suspect]:
        for name in ("words", "refinements", "tag_rules"):
            for entry in (entry for entry in getattr(self._grammar, name) if entry.rule in givers):
                for category in entry.categories:
                    for changed, message, needed in self._flips(category, lambda _: -1):
                        new = entry._replace(
                            categories=tuple(
                                changed if c is category else c for c in entry.categories
                            )
                        )
                        yield Suspect(
                            "feature",
                            message,
                            entry.rule,
                            self._trials.replacing(name, entry, new),
                            doubt + 0.9 + 0.4 * (name != "words"),
                            givers[entry.rule].text,
                            "The other value",
                            self._origins(needed, holders),
                        )

    def _tecto(
        self,
        rule: TectoRule,
        clashes: Mapping[tuple[int, str], int],
        used: bool,
        holders: Sequence[tuple[Rule, int]],
        doubt: float,
    ) -> Iterator[Suspect]:
        for description in _descriptions(rule):

            def offered(feature: str, description: Description = description) -> int:
                return (
                    -used
                    if description is rule.mother
                    else clashes.get((id(description), feature), 0)
                )

            for changed, message, needed in self._flips(description, offered):
                daughters = tuple(
                    d._replace(
                        alternatives=tuple(
                            changed if a is description else a for a in d.alternatives
                        )
                    )
                    for d in rule.daughters
                )
                new = replace(
                    rule,
                    mother=changed if description is rule.mother else rule.mother,
                    daughters=daughters,
                )
                trial, origins = (
                    self._trials.replacing("tecto_rules", rule, new),
                    self._origins(needed, holders),
                )
                yield Suspect(
                    "feature",
                    message,
                    rule.rule,
                    trial,
                    doubt + 1.1 + 0.1 * rule.cost,
                    "",
                    "The other value",
                    origins,
                )
        for constraint in rule.constraints:
            if constraint.cost == math.inf:
                rest = tuple(one for one in rule.constraints if one is not constraint)
                sides = (constraint.first + 1, constraint.second + 1)
                written = (
                    f"{sides[0]} {constraint.kind}"
                    f" {sides[1] or '|'.join(sorted(constraint.labels))}"
                )
                trial = self._trials.replacing("tecto_rules", rule, replace(rule, constraints=rest))
                yield Suspect(
                    "order",
                    f"Its constraint ‘{written.strip()}’ is violated.",
                    rule.rule,
                    trial,
                    doubt + 1.5,
                )


def _descriptions(rule: TectoRule) -> list[Description]:
    return [rule.mother, *(one for daughter in rule.daughters for one in daughter.alternatives)]
