"""Small changes to a topological grammar, chosen by where a sentence's parse broke off."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import ClassVar

from twintree.core.budget import Budget
from twintree.core.engine import Grammar, Options
from twintree.core.outline import Outline
from twintree.core.probing import Inquiry, Meaning, Probe, Suspect
from twintree.core.words import Token
from twintree.topological.lexicon import Lexicon
from twintree.topological.model import TopologicalGrammar
from twintree.topological.pheno_chart import PhenoChart, marks_between
from twintree.topological.probing import outline
from twintree.topological.probing.features import FeatureFaults, Recording
from twintree.topological.probing.fields import FieldFaults
from twintree.topological.probing.mothers import mothers
from twintree.topological.probing.trials import Trials
from twintree.topological.topology import Topology

_MOST_WORDS_FOR_OPENINGS = 30
_DOUBT_PER_RANK = 0.004


class TopologicalProbe(Probe):
    """`build` makes a grammar of changed statements."""

    costs: ClassVar[Mapping[str, Meaning]] = {
        "word": Meaning("weight", "uses a category that the word's line prefers"),
        "tagger": Meaning("weight", "uses a category that the tagger finds likelier"),
        "punctuation": Meaning("preference", "fits the punctuation better"),
        "order": Meaning("constraint", "keeps an order that the other breaks"),
    }
    effort = 160_000

    def __init__(
        self,
        grammar: TopologicalGrammar,
        lexicon: Lexicon,
        build: Callable[[TopologicalGrammar], Grammar],
    ) -> None:
        self._grammar, self._lexicon, self._build = grammar, lexicon, build
        self._trials = Trials(grammar, build)

    def outline(self) -> Outline:
        return outline.outline(self._grammar)

    def sentences(
        self, random: Random, options: Options, usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        return outline.sentences(self._grammar, random, usage)

    def known(self, tokens: Sequence[Token], options: Options) -> set[int]:
        lexicon = self._lexicon
        positions = [at for at, token in enumerate(tokens) if lexicon.is_word(token)]
        readings = zip(positions, lexicon.readings(tokens, positions), strict=True)
        return set(range(len(tokens))) - {at for at, found in readings if not found}

    def suspects(self, inquiry: Inquiry) -> Iterator[Suspect]:
        grammar = self._grammar
        lexicon = self._lexicon
        positions = [at for at, token in enumerate(inquiry.tokens) if lexicon.is_word(token)]
        readings = lexicon.readings(inquiry.tokens, positions)
        words = [inquiry.tokens[at] for at in positions]
        for word, found in zip(words, readings, strict=True):
            if all(reading.fallback for reading in found):
                message = f"No line gives “{word.text}” a category that a whole sentence may use."
                yield Suspect("word", message, doubt=0.5, word=word.text)
        marks = marks_between(grammar, inquiry.tokens, positions)
        chart = PhenoChart(Topology(grammar, fallback=False), readings, marks, {})
        chart.fill(Budget())
        fits = chart.spanning(grammar.start_region) is not None
        # Where the fields hold and no tree does, the fault is most likely among the categories.
        in_fields = 0.0 if not fits else 0.1 if inquiry.parse.level == "full" else 0.6
        in_trees = 0.8 * (not fits)
        recording = Recording(grammar.signature)
        self._build(replace(grammar, signature=recording)).parse(
            inquiry.tokens, Budget(), inquiry.options
        )
        used = {use.rule for node in inquiry.parse.chart() for use, _ in node.edges if use}
        features = FeatureFaults(grammar, self._trials, words, readings, used, inquiry.excess)
        yield from _in_turn(features.of_words(in_trees / 2))
        yield from _in_turn(features.of_tecto_rules(recording, in_trees))
        yield from features.of_links(in_fields)
        if not inquiry.excess and len(words) <= _MOST_WORDS_FOR_OPENINGS:
            tags = lexicon.likeliest_tags(inquiry.tokens)
            faults = FieldFaults(
                grammar, chart, words, [tags[at] for at in positions], self._trials
            )
            yield from faults.gaps(in_fields, inquiry.missing)
            yield from faults.orders(in_fields)
        yield from _in_turn(mothers(grammar, self._trials))
        yield from self._constraints(in_trees)

    def _constraints(self, doubt: float) -> Iterator[Suspect]:
        for rule in self._grammar.tecto_rules:
            for constraint in (one for one in rule.constraints if one.cost == math.inf):
                rest = tuple(one for one in rule.constraints if one is not constraint)
                other = constraint.second + 1 or "|".join(sorted(constraint.labels))
                written = f"{constraint.first + 1} {constraint.kind} {other}".strip()
                trial = self._trials.replacing("tecto_rules", rule, replace(rule, constraints=rest))
                message = f"Its constraint ‘{written}’ is violated."
                yield Suspect("order", message, rule.rule, trial, doubt + 1.5)


def _in_turn(suspects: Iterable[Suspect]) -> Iterator[Suspect]:
    """Each is more doubtful than the last, so that a numerous kind does not use up the trials."""
    for rank, suspect in enumerate(sorted(suspects, key=lambda one: one.doubt)):
        yield replace(suspect, doubt=suspect.doubt + _DOUBT_PER_RANK * rank)
