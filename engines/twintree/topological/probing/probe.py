"""Small changes to a topological grammar, chosen by where a sentence's parse broke off."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError
from itertools import pairwise
from random import Random
from typing import Any, ClassVar

from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Grammar, Options, Parse
from twintree.core.outline import Outline
from twintree.core.probing import Inquiry, Meaning, Probe, Suspect, Trial
from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.topological.categories import Bindings, Description, Signature
from twintree.topological.lexicon import Lexicon
from twintree.topological.model import LexicalRule, Linkage, TectoRule, TopologicalGrammar
from twintree.topological.pheno_chart import PhenoChart
from twintree.topological.probing import outline
from twintree.topological.probing.openings import openings
from twintree.topological.topology import Topology

_WORK_OF_LOADING = 400
_MOST_WORDS_FOR_OPENINGS = 30
_DOUBT_PER_COST = 0.15
_LINKS_TRIED = 60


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

    def outline(self) -> Outline:
        return outline.outline(self._grammar)

    def sentences(self, random: Random, options: Options) -> Iterator[Sequence[str]]:
        return outline.sentences(self._grammar, random)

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
        in_fields = 0.0 if not fits else 0.5 if inquiry.parse.level == "full" else 0.8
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
            yield from self._openings(chart, words, in_fields)
            yield from self._orders(chart, in_fields)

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
                            self._replacing(name, entry, new),
                            doubt + 0.8 + 0.2 * (name != "words"),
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
                    self._replacing("tecto_rules", rule, new),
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
                trial = self._replacing("tecto_rules", rule, replace(rule, constraints=rest))
                yield Suspect(
                    "order",
                    f"Its constraint ‘{written.strip()}’ is violated.",
                    rule.rule,
                    trial,
                    doubt + 1.5,
                )

    def _openings(
        self, chart: PhenoChart, words: Sequence[Token], doubt: float
    ) -> Iterator[Suspect]:
        grammar = self._grammar
        lines: dict[str, list[Linkage]] = {}
        fields: dict[str, set[str]] = {}
        for linkage in grammar.linkages:
            lines.setdefault(linkage.field, []).append(linkage)
            for name in _names(linkage.content):
                fields.setdefault(name, set()).add(linkage.field)
        regions = grammar.regions
        found: dict[tuple[str, str, Any], tuple[float, str]] = {}

        def note(key: tuple[str, str, Any], cost: float, left: int, right: int) -> None:
            said = " ".join(word.text for word in words[left:right])
            found[key] = min(found.get(key, (math.inf, "")), (cost, said))

        for (left, right), wanted in openings(chart, grammar.start_region).items():
            edges = {
                label: e for label, row in chart.edges[left].items() for e in row if e.end == right
            }
            offered = {label: edge.cost for label, edge in edges.items() if label in regions}
            for reading in chart.readings[left] if right == left + 1 else ():
                offered.setdefault(reading.name, reading.use.cost)
            for label, cost in wanted.items():
                if label in regions:
                    for edge in (
                        edge
                        for name, edge in edges.items()
                        if name in regions and label not in edges
                    ):
                        rule = min(edge.ways, key=lambda way: way[0])[1].rule
                        note(
                            ("head", label, rule),
                            cost + edge.cost + 2 * (edge.label in fields),
                            left,
                            right,
                        )
                    continue
                held = [name for line in lines.get(label, ()) for name in _names(line.content)]
                for name, inside in offered.items():
                    if name not in held and not (label in edges and edges[label].cost <= inside):
                        akin = any(fields.get(name, set()) & fields[other] for other in held)
                        strange = 2.5 * (name in fields and not akin) - (name not in fields)
                        note(("link", label, name), cost + inside + strange, left, right)
                for line in (
                    lines.get(label, ()) if right == left + 1 and label not in edges else ()
                ):
                    if not isinstance(line.content, str):
                        listed = any(words[left].norm in entry.forms for entry in grammar.words)
                        note(
                            ("entry", words[left].norm, line.content),
                            cost + line.cost + 1.5 + listed,
                            left,
                            right,
                        )
        ranked = sorted(found.items(), key=lambda item: item[1])[:_LINKS_TRIED]
        for (kind, label, what), (cost, said) in ranked:
            total = doubt + 0.5 + _DOUBT_PER_COST * (cost - ranked[0][1][0])
            if kind == "head":
                old = next(one for one in grammar.pheno_rules if one.rule == what)
                message = f"It makes “{said}” a {old.region}, where a {label} is needed."
                yield Suspect(
                    "head",
                    message,
                    what,
                    self._replacing("pheno_rules", old, replace(old, region=label)),
                    total,
                )
            elif kind == "entry":
                entry = LexicalRule(Rule("", ""), (what._replace(cost=0.0),), (label,))
                trial = self._trial(replace(grammar, words=[*grammar.words, entry]))
                yield Suspect(
                    "entry", f"No line makes “{said}” a {what.names[0]}.", None, trial, total, said
                )
            else:
                users = [
                    r.rule
                    for r in grammar.pheno_rules
                    if any(d.field == label for d in r.descriptors)
                ]
                owner = lines[label][0].rule if label in lines else users[0]
                content = (
                    what if what in regions else Description((what,), self._signature.anything)
                )
                trial = self._trial(
                    replace(grammar, linkages=[*grammar.linkages, Linkage(owner, label, content)])
                )
                message = (
                    f"A link is missing: nothing lets the {what}"
                    f" “{said}” stand in the field {label}."
                )
                yield Suspect("link", message, owner, trial, total)

    def _orders(self, chart: PhenoChart, doubt: float) -> Iterator[Suspect]:
        """Neighbouring fields of a rule that the sentence has the other way round."""
        pairs = {
            (label, later)
            for row in chart.edges
            for label, edges in row.items()
            for edge in edges
            for later in chart.edges[edge.end]
        }
        for rule in self._grammar.pheno_rules:
            parts = rule.descriptors
            for at, (first, second) in enumerate(pairwise(parts)):
                if (second.field, first.field) in pairs and not rule.fallback:
                    new = replace(rule, descriptors=(*parts[:at], second, first, *parts[at + 2 :]))
                    message = f"Its order is violated: it has {first.field} before {second.field}."
                    extra = 0.8 * ((first.field, second.field) in pairs)
                    yield Suspect(
                        "order",
                        message,
                        rule.rule,
                        self._replacing("pheno_rules", rule, new),
                        doubt + 0.9 + extra,
                    )

    def _replacing(self, name: str, old: object, new: object) -> Trial:
        changed: dict[str, Any] = {
            name: [new if one is old else one for one in getattr(self._grammar, name)]
        }
        return self._trial(replace(self._grammar, **changed))

    def _trial(self, grammar: TopologicalGrammar) -> Trial:
        built: list[Grammar] = []

        def trial(tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
            if not built:
                budget.spend(_WORK_OF_LOADING)
                try:
                    built.append(self._build(grammar))
                except CycleError as error:
                    raise TwintreeError("The change would let a region hold itself.") from error
            return built[0].parse(tokens, budget, options)

        return trial


def _descriptions(rule: TectoRule) -> list[Description]:
    return [rule.mother, *(one for daughter in rule.daughters for one in daughter.alternatives)]


def _names(content: str | Description) -> tuple[str, ...]:
    return (content,) if isinstance(content, str) else content.names
