"""Fits a pattern grammar's weights to the user's sentence pairs."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from twintree.core import progress
from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Options
from twintree.core.words import Token, Word
from twintree.front.jobs import Workers
from twintree.front.translator import Translator
from twintree.patterns.engine import PatternGrammar
from twintree.patterns.lexicon import weights
from twintree.patterns.tuning.contests import Contest, Feature, contests
from twintree.patterns.tuning.fitting import fit
from twintree.text.tokens import tokenize

_BATCH = 500
_MOST_TOKENS = 80

_Task = tuple[Sequence[tuple[str, str]], Mapping[Feature, float], Path]


def own_weights(translator: Translator) -> str:
    """The name, in the user's folder, of the weights for this direction."""
    return weights.own_name(translator.source_language, translator.target_language)


def tune(
    translator: Translator, pairs: Sequence[tuple[str, str]], replaced: Path, rounds: int, jobs: int
) -> str:
    """The text of a weights file. Whatever `replaced` holds now is left out of the fit."""
    if not isinstance(translator.grammar, PatternGrammar):
        raise TwintreeError(
            "Only pattern grammars are tuned. 'twintree learn' adjusts the weights of the others."
        )
    fitted: dict[Feature, float] = {}
    batches = [pairs[at : at + _BATCH] for at in range(0, len(pairs), _BATCH)]
    with Workers(translator, jobs) as workers:
        for number in range(1, rounds + 1):
            title = f"Tuning, round {number} of {rounds}"
            sentences: list[list[Contest]] = []
            progress.report(title, 0, len(pairs))
            tasks = [(None, (batch, fitted, replaced)) for batch in batches]
            for _, found in workers.map(_contests, tasks):
                sentences += found
                progress.report(title, len(sentences), len(pairs))
            fitted = fit(sentences, fitted)
    heading = f"# Fitted by 'twintree tune' to {len(pairs)} sentence pairs. Lower is better.\n"
    return heading + weights.write(fitted.items())


def _contests(translator: Translator, task: _Task) -> list[list[Contest]]:
    pairs, fitted, replaced = task
    grammar = translator.grammar
    assert isinstance(grammar, PatternGrammar)
    trial = grammar.read_weights(without=replaced)
    for (group, name), cost in fitted.items():
        trial.add(group, name, cost)
    parser = grammar.new_parser(trial)
    options = Options(settings=translator.options.settings)
    found: list[list[Contest]] = []
    for source, reference in pairs:
        tokens = translator.tokenize(source)
        found.append([])
        if 0 < len(tokens) <= _MOST_TOKENS:
            parse = parser.parse(tokens, Budget(seconds=float("inf")), options)
            words = [token.norm for token in tokenize(reference, translator.target_language)]
            found[-1] += contests(parse, partial(_spelt, translator, tokens), reference, words)
    return found


def _spelt(translator: Translator, tokens: Sequence[Token], words: Sequence[Word]) -> str:
    return translator.spell(words, tokens).text
