"""Tecto rules that may build their category under the wrong name."""

from collections.abc import Iterator
from dataclasses import replace

from twintree.core.probing import Suspect
from twintree.topological.categories import Description, Signature
from twintree.topological.model import TectoRule, TopologicalGrammar
from twintree.topological.probing import outline
from twintree.topological.probing.features import descriptions
from twintree.topological.probing.trials import Trials

_LINES_TO_ANOTHER_FILE = 50


def mothers(grammar: TopologicalGrammar, trials: Trials) -> Iterator[Suspect]:
    """Either a name is asked for and never built, or a mother has another name's features."""
    rules, signature = grammar.tecto_rules, grammar.signature
    users: dict[str, list[TectoRule]] = {}
    features: dict[str, dict[str, set[TectoRule]]] = {}
    for rule in rules:
        for description in descriptions(rule):
            for name in description.names:
                users.setdefault(name, []).append(rule)
                for feature in _mentioned(signature, description):
                    features.setdefault(name, {}).setdefault(feature, set()).add(rule)
    unbuilt = users.keys() - outline.built(grammar)
    for rule in rules:
        (own,), stated = rule.mother.names, _mentioned(signature, rule.mother)
        foreign = {feature for feature in stated if features[own][feature] == {rule}}
        at_home = {name for name in features if foreign and foreign <= features[name].keys()}
        for name in sorted((unbuilt | at_home) - {own}):
            apart = min(_lines_between(rule, other) for other in users[name])
            new = replace(rule, mother=rule.mother._replace(names=(name,)))
            message = f"It builds {own}, where {name} is needed."
            doubt = 0.3 + 0.01 * apart + 0.3 * (name not in unbuilt)
            yield Suspect(
                "head", message, rule.rule, trials.replacing("tecto_rules", rule, new), doubt
            )


def _mentioned(signature: Signature, description: Description) -> list[str]:
    variable = sum(bits for _, bits in description.variables)
    return signature.narrowed_by(description.values & ~variable)


def _lines_between(one: TectoRule, other: TectoRule) -> int:
    here, there = one.rule.place, other.rule.place
    return abs(here.line - there.line) + _LINES_TO_ANOTHER_FILE * (here.file != there.file)
