"""What could be wrong among the regions and fields: a link, a region's name or an order."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from twintree.core.probing import Suspect
from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.topological.categories import Description
from twintree.topological.model import ANY_WORD, LexicalRule, Linkage, TopologicalGrammar
from twintree.topological.pheno_chart import PhenoChart, PhenoEdge
from twintree.topological.probing import outline
from twintree.topological.probing.openings import openings
from twintree.topological.probing.trials import Trials

_DOUBT_PER_COST = 0.15
_CHANGES_TRIED = 90
_LOOSE_END = 10
"""What a change gains by using a region that nothing holds, or making one that nothing makes."""
_Change = tuple[str, str, Any]
"""A field with a new content, a region with a rule to make it, or a word with a category."""


class FieldFaults:
    def __init__(
        self,
        grammar: TopologicalGrammar,
        chart: PhenoChart,
        words: Sequence[Token],
        tags: Sequence[str],
        trials: Trials,
    ) -> None:
        self._tags = tags
        self._grammar, self._chart, self._words, self._trials = grammar, chart, words, trials
        self._regions = grammar.regions
        self._lines: dict[str, list[Linkage]] = {}
        self._holders: dict[str, set[str]] = {}
        for linkage in grammar.linkages:
            self._lines.setdefault(linkage.field, []).append(linkage)
            for name in _names(linkage.content):
                self._holders.setdefault(name, set()).add(linkage.field)
        self._unmade = self._holders.keys() - self._regions - outline.built(grammar) - {ANY_WORD}

    def gaps(self, doubt: float, missing: Sequence[str]) -> Iterator[Suspect]:
        """Changes that would fill an opening: first those for a `missing` field or cheap."""
        found: dict[_Change, tuple[float, str]] = {}
        for (left, right), wanted in openings(self._chart, self._grammar.start_region).items():
            said = " ".join(word.text for word in self._words[left:right])
            edges = {
                label: e
                for label, row in self._chart.edges[left].items()
                for e in row
                if e.end == right
            }
            for label, outside in wanted.items():
                if outside == math.inf:
                    continue
                outside -= 5 * (self._grammar.shown.get(label, label).lower() in missing)
                for change, inside in self._fillers(
                    label, edges, left if right == left + 1 else None
                ):
                    found[change] = min(found.get(change, (math.inf, "")), (outside + inside, said))
        ranked = sorted(found.items(), key=lambda item: item[1])[:_CHANGES_TRIED]
        for change, (cost, said) in ranked:
            yield self._suspect(
                change,
                said,
                doubt + 0.5 + _DOUBT_PER_COST * min(cost - ranked[0][1][0], _LOOSE_END / 2),
            )

    def _fillers(
        self, label: str, edges: Mapping[str, PhenoEdge], word: int | None
    ) -> Iterator[tuple[_Change, float]]:
        """Each with its cost, and a charge for how unlike the rest of the grammar it is."""
        held = [name for line in self._lines.get(label, ()) for name in _names(line.content)]
        regions = [edge for name, edge in edges.items() if name in self._regions]
        for name in (label, *self._unmade.intersection(held)):
            if name not in edges and (name in self._regions or name in self._unmade):
                for cost, use, _ in (way for edge in regions for way in edge.ways):
                    yield ("head", name, use.rule), cost + self._oddness(name, use.rule)
        if label in self._regions:
            return
        offered = {edge.label: edge.cost for edge in regions}
        for reading in self._chart.readings[word] if word is not None else ():
            offered.setdefault(reading.name, reading.use.cost)
        for name, inside in offered.items():
            if name not in held and not (label in edges and edges[label].cost <= inside):
                yield ("link", label, name), inside + self._strangeness(name, held)
        if word is not None and label not in edges:
            norm = self._words[word].norm
            for line in self._lines.get(label, ()):
                if not isinstance(line.content, str):
                    cost = line.cost + self._surprise(norm, self._tags[word], line.content)
                    yield ("entry", norm, line.content), cost

    def _surprise(self, word: str, tag: str, category: Description) -> float:
        """A word may lack what others with its tag have, above all if no line takes the tag."""
        grammar = self._grammar
        own = [line for line in grammar.words if word in line.forms]
        others = [line for line in grammar.words if tag in line.tags]
        if not any({*category.names} & {*one.names} for line in others for one in line.categories):
            return 1.5 + bool(own)
        is_taken = any(tag in line.tags for line in (*own, *grammar.tag_rules))
        return 1 if is_taken else -_LOOSE_END

    def _strangeness(self, name: str, held: Sequence[str]) -> float:
        """A field's contents tend to be of one category, and to share other fields as well."""
        if name not in self._holders:
            return -_LOOSE_END
        akin = any(self._holders[name] & self._holders[other] for other in held)
        alike = any(self._categories(name) & self._categories(other) for other in held)
        return 2.5 * (not akin) - 3 * alike

    def _categories(self, name: str) -> set[str]:
        """Those that a region must be matched by; a category stands for itself."""
        if name not in self._regions:
            return {name}
        constraints = (one for one in self._grammar.constraints if one.kind == "matched_by")
        found = (d for one in constraints if name in one.labels for d in one.categories)
        return {category for description in found for category in description.names}

    def _oddness(self, region: str, rule: Rule) -> float:
        """A rule belongs with the rules whose fields it shares, and with its neighbours."""
        rules = self._grammar.pheno_rules
        own = next(one for one in rules if one.rule == rule)
        fields = {part.field for part in own.descriptors}
        kin = {
            one.region
            for one in rules
            if one is not own and fields & {d.field for d in one.descriptors}
        }
        at = rules.index(own)
        near = {one.region for one in rules[max(at - 1, 0) : at + 2] if one is not own}
        return (
            1
            - _LOOSE_END * (region in self._unmade)
            + 2 * ((own.region in kin) - (region in kin))
            + 2 * ((own.region in near) - (region in near))
        )

    def _suspect(self, change: _Change, said: str, doubt: float) -> Suspect:
        grammar, trials = self._grammar, self._trials
        kind, label, what = change
        if kind == "head":
            old = next(one for one in grammar.pheno_rules if one.rule == what)
            if label in self._unmade:
                # With no rule for it, the name was read as a word's category.
                linkages = [
                    one._replace(content=label) if _names(one.content) == (label,) else one
                    for one in grammar.linkages
                ]
                trials = trials.upon(replace(grammar, linkages=linkages))
            message = f"It makes “{said}” the region {old.region}, where {label} is needed."
            return Suspect(
                "head",
                message,
                what,
                trials.replacing("pheno_rules", old, replace(old, region=label)),
                doubt,
            )
        if kind == "entry":
            entry = LexicalRule(Rule("", "", lexical=True), (what._replace(cost=0.0),), (label,))
            trial = trials.of(replace(grammar, words=[*grammar.words, entry]))
            return Suspect(
                "entry",
                f"No line gives “{said}” the category {what.names[0]}.",
                None,
                trial,
                doubt,
                said,
            )
        users = [
            r.rule for r in grammar.pheno_rules if any(d.field == label for d in r.descriptors)
        ]
        owner = self._lines[label][0].rule if label in self._lines else users[0]
        content = (
            what if what in self._regions else Description((what,), grammar.signature.anything)
        )
        trial = trials.of(
            replace(grammar, linkages=[*grammar.linkages, Linkage(owner, label, content)])
        )
        message = f"A link is missing: nothing lets the {what} “{said}” stand in the field {label}."
        return Suspect("link", message, owner, trial, doubt)

    def orders(self, doubt: float) -> Iterator[Suspect]:
        """Neighbouring fields of a rule that the sentence has the other way round."""
        chart = self._chart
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
                        self._trials.replacing("pheno_rules", rule, new),
                        doubt + 0.9 + extra,
                    )


def _names(content: str | Description) -> tuple[str, ...]:
    return (content,) if isinstance(content, str) else content.names
