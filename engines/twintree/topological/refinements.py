"""How `refine` lines narrow the categories that `tag` lines give."""

from functools import lru_cache

from twintree.core.rules import Rule
from twintree.topological.categories import Description
from twintree.topological.forms import Form
from twintree.topological.model import LexicalRule, TopologicalGrammar


class Refinements:
    def __init__(self, grammar: TopologicalGrammar) -> None:
        self._signature = grammar.signature
        self._lines: dict[str, list[LexicalRule]] = {}
        for line in grammar.refinements:
            for name in line.categories[0].names:
                self._lines.setdefault(name, []).append(line)
        # All the alternatives of a `tag` line ask for the same word.
        self._fitting = lru_cache(16)(self._lines_for)

    def of(self, category: Description, form: Form) -> tuple[Description, tuple[Rule, ...]] | None:
        """The narrowed category and the lines that did it, unless they contradict it."""
        signature, lines = self._signature, self._fitting(category.names, form)
        kinds = (condition.kind for line in lines for condition in line.conditions)
        if form.particle and "separated" not in kinds:
            return None
        values, cost, used = category.values, category.cost, []
        settled: set[str] = set()
        for line in lines:
            (narrower,) = line.categories
            features = set(signature.narrowed_by(narrower.values)) - settled
            if features:
                values &= narrower.values | ~sum(signature.bits[name] for name in features)
                cost += narrower.cost
                settled |= features
                used.append(line.rule)
        if not signature.consistent(values):
            return None
        return category._replace(values=values, cost=cost), tuple(used)

    def _lines_for(self, names: tuple[str, ...], form: Form) -> list[LexicalRule]:
        """A word that is listed itself does not go by its last part, so those lines come first."""
        lemma = form.lemma
        lines = [line for name in names for line in self._lines.get(name, ())]
        fitting = [line for line in lines if form.meets(line.conditions)]
        return sorted(fitting, key=lambda line: all(lemma not in t for _, t in line.conditions))
