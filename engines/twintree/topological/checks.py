"""Faults that show only once a whole topological grammar has been read."""

from collections.abc import Iterator
from graphlib import CycleError

from twintree.core.diagnostics import Diagnostic, did_you_mean
from twintree.morphology import tagging
from twintree.topological.model import TopologicalGrammar
from twintree.topological.topology import Topology


def errors(grammar: TopologicalGrammar, language: str) -> Iterator[Diagnostic]:
    regions = grammar.regions
    confused = False
    for rule in grammar.pheno_rules:
        for name in sorted(regions & {part.field for part in rule.descriptors}):
            confused = True
            message = f"'{name}' is a region. A region holds fields; 'link' puts it into one."
            yield Diagnostic(message, rule.rule.place)
    try:
        Topology(grammar, fallback=True)
    except CycleError as error:
        cycle = error.args[1][::-1]
        if not confused:
            place = next(rule.rule.place for rule in grammar.pheno_rules if rule.region in cycle)
            yield Diagnostic(f"A region can hold itself and no more: {' → '.join(cycle)}.", place)
    tagged = [entry for entry in (*grammar.tag_rules, *grammar.words) if entry.tags]
    if tagged and not tagging.exists(language):
        message = f"There is no tagger for the source language '{language}'."
        yield Diagnostic(message, tagged[0].rule.place)


def warnings(grammar: TopologicalGrammar) -> Iterator[Diagnostic]:
    built = {rule.mother.names[0] for rule in grammar.tecto_rules}
    for entry in (*grammar.words, *grammar.tag_rules):
        built.update(name for category in entry.categories for name in category.names)
    for name, place in grammar.category_places.items():
        if name not in built:
            hint = did_you_mean(name, built | grammar.regions)
            yield Diagnostic(f"No word or tecto rule gives '{name}'.{hint}", place, "warning")
    yield from _pheno_warnings(grammar)
    daughters: dict[str, set[str]] = {}
    for rule in grammar.tecto_rules:
        below = daughters.setdefault(rule.mother.names[0], set())
        below.update(n for d in rule.daughters for found in d.alternatives for n in found.names)
    reached = _reached(
        {name for found in grammar.start_category for name in found.names}, daughters
    )
    for name in sorted(built - reached):
        message = f"No tecto tree can hold '{name}'.{did_you_mean(name, reached)}"
        yield Diagnostic(message, grammar.category_places[name], "warning")
    seen: set[str] = set()
    for found in grammar.rules:
        if found.text in seen:
            yield Diagnostic("This repeats an earlier line.", found.place, "warning")
        seen.add(found.text)


def _pheno_warnings(grammar: TopologicalGrammar) -> Iterator[Diagnostic]:
    daughters: dict[str, set[str]] = {}
    for linkage in grammar.linkages:
        held = daughters.setdefault(linkage.field, set())
        held.update([linkage.content] if isinstance(linkage.content, str) else [])
    filled = {n for c in grammar.constraints if c.kind == "matches" for n in c.labels}
    filled.update(daughters)
    for rule in grammar.pheno_rules:
        fields = [part.field for part in rule.descriptors]
        daughters.setdefault(rule.region, set()).update(fields)
        for name in sorted(set(fields) - filled):
            message = f"Nothing may stand in the field '{name}'.{did_you_mean(name, filled)}"
            yield Diagnostic(message, rule.rule.place, "warning")
    reached = _reached({grammar.start_region, *grammar.fragments}, daughters)
    for rule in grammar.pheno_rules:
        if rule.region not in reached:
            message = f"'{rule.region}' cannot be reached from '{grammar.start_region}'."
            yield Diagnostic(message, rule.rule.place, "warning")


def unknown_tags(grammar: TopologicalGrammar, language: str) -> Iterator[Diagnostic]:
    for entry in (*grammar.tag_rules, *grammar.words):
        for tag in entry.tags:
            tagger = tagging.load(language)
            if tagger is not None and tag not in tagger.tags:
                message = f"The tagger has no tag '{tag}'.{did_you_mean(tag, tagger.tags)}"
                yield Diagnostic(message, entry.rule.place, "warning")


def _reached(starts: set[str], daughters: dict[str, set[str]]) -> set[str]:
    reached, stack = set(starts), list(starts)
    while stack:
        new = daughters.get(stack.pop(), set()) - reached
        reached |= new
        stack.extend(new)
    return reached
