"""How `refine` lines narrow the categories that `tag` lines give."""

from functools import lru_cache
from itertools import product

from twintree.core.rules import Rule
from twintree.topological.categories import Description
from twintree.topological.forms import Form, named
from twintree.topological.model import LexicalRule, TopologicalGrammar


class Refinements:
    def __init__(self, grammar: TopologicalGrammar, like: "Refinements | None" = None) -> None:
        self._signature = grammar.signature
        self._lines = grammar.refinements
        # The lines' numbers, by category and lemma. The empty lemma has those that ask for none.
        self._index: dict[tuple[str, str], list[int]] = like._index if like else {}
        for number, line in enumerate(() if like else self._lines):
            for key in product(line.categories[0].names, named("lemma", [line]) or [""]):
                self._index.setdefault(key, []).append(number)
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
        keys = product(names, ["", *form.names])
        numbers = sorted({number for key in keys for number in self._index.get(key, ())})
        lines = [self._lines[number] for number in numbers]
        fitting = [line for line in lines if form.meets(line.conditions)]
        return sorted(fitting, key=lambda line: all(lemma not in t for _, t in line.conditions))
