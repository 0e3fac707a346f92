"""A grammar seen whole: the graph of its categories, and random sentence pairs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from random import Random
from typing import NamedTuple

from twintree.core.best_first import best_first
from twintree.core.outline import Outline
from twintree.core.rules import Rule
from twintree.debugging.subject import Subject

_MISSES_IN_A_ROW = 3000
_PARSES_IN_A_ROW = 250


class Category(NamedTuple):
    """`depth` is its distance from a start; None if no sentence can hold it."""

    name: str
    depth: int | None
    productive: bool
    rules: tuple[Rule, ...]
    daughters: tuple[str, ...]


@dataclass(frozen=True)
class Graph:
    categories: tuple[Category, ...]

    def dot(self) -> str:
        """For Graphviz. Faulty categories are dashed."""

        def name(text: str) -> str:
            return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'

        lines = ["digraph categories {"]
        for one in self.categories:
            faulty = one.depth is None or not one.productive
            lines.append(f"  {name(one.name)}{' [style=dashed]' * faulty};")
            lines += [f"  {name(one.name)} -> {name(daughter)};" for daughter in one.daughters]
        return "\n".join([*lines, "}"])


def graph(outline: Outline) -> Graph:
    depths, heights = outline.depths(), outline.heights()
    rules: dict[str, dict[Rule, None]] = {name: {} for name in outline.starts}
    daughters: dict[str, dict[str, None]] = {}
    for production in outline.productions:
        rules.setdefault(production.mother, {})[production.rule] = None
        daughters.setdefault(production.mother, {}).update(dict.fromkeys(production.below))
        for name in production.below:
            rules.setdefault(name, {})
    return Graph(
        tuple(
            Category(
                name, depths.get(name), name in heights, tuple(made), tuple(daughters.get(name, ()))
            )
            for name, made in rules.items()
        )
    )


def random_pairs(
    subject: Subject, write: Callable[[Sequence[str]], str], seed: int, usage: Mapping[str, int]
) -> Iterator[tuple[str, str] | None]:
    """Different sentences that the grammar derives whole, each with its translation.

    None comes for each that it refused, so that a caller can stop. They end when none is found
    for a long while. `write` spells source words.
    """
    proposals = subject.grammar.probe().sentences(Random(seed), subject.options, usage)
    seen = set()
    refused = 0
    while refused < _PARSES_IN_A_ROW:
        fresh = (tuple(words) for words in islice(proposals, _MISSES_IN_A_ROW) if words)
        words = next((words for words in fresh if words not in seen), None)
        if words is None:
            return
        seen.add(words)
        sentence = write(words)
        tokens = subject.tokenize(sentence)
        parse = subject.grammar.parse(tokens, subject.budget(), subject.options)
        best = next(best_first(parse.forest), None) if parse.level == "full" else None
        refused = 0 if best else refused + 1
        yield (sentence, subject.spell(parse.words(best), tokens).text) if best else None
