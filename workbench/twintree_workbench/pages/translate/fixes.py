"""The jobs behind fixing a translation: trying a pattern, and other words for a word."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Understanding
from twintree.core.rules import Rule
from twintree.front.results import Translation
from twintree_workbench.work.context import Context

_MOST_EXAMPLES = 4
_MOST_CHOICES = 6
_SECONDS_TO_COMPARE = 0.3
_WINNING_MARGIN = 0.3

Pair = tuple[str, str]


class Preview(NamedTuple):
    """`changes` are translations before and after. `finished`: every sentence has been tried."""

    understanding: Understanding
    examples: tuple[Pair, ...] = ()
    changes: tuple[Pair, ...] = ()
    finished: bool = False


def preview(context: Context, line: str, shown: Mapping[str, str]) -> Iterator[Preview]:
    """The trial always ends before a yield, since other jobs must not see the pattern."""
    translator = context.translator
    found = Preview(translator.patterns.understand(line))
    yield found
    with translator.patterns.trying(line):
        sources = found.understanding.examples[:_MOST_EXAMPLES]
        examples = [(source, translator.translate_sentence(source).text) for source in sources]
    found = found._replace(examples=tuple(examples))
    words = {word.lower()[:3] for word in line.split() if len(word) > 2}
    waiting = sorted(shown, key=lambda s: not any(word in s.lower() for word in words))[::-1]
    while waiting:
        yield found
        deadline = time.monotonic() + _SECONDS_TO_COMPARE
        with translator.patterns.trying(line):
            while waiting and time.monotonic() < deadline:
                sentence = waiting.pop()
                after = translator.translate_sentence(sentence, cancelled=context.cancelled).text
                if after != shown[sentence]:
                    found = found._replace(changes=(*found.changes, (shown[sentence], after)))
    yield found._replace(finished=True)


def add_pattern(context: Context, line: str) -> Understanding:
    return context.translator.patterns.add(line)


class WordChoice(NamedTuple):
    """Other `words` for some tokens, and the sentence's translation with them."""

    words: str
    translation: Translation


def word_choices(context: Context, sentence: str, wanted: frozenset[int]) -> Iterator[WordChoice]:
    """Parses again without each entry in turn: a sentence's k best seldom differ in one word."""
    translator = context.translator
    tokens = translator.tokenize(sentence)
    options = translator.options
    seen: set[str] = set()
    level = None
    for _ in range(_MOST_CHOICES + 2):
        parse = translator.grammar.parse(tokens, Budget(cancelled=context.cancelled), options)
        choice = next(best_first(parse.forest), None)
        if choice is None or parse.level != (level := level or parse.level):
            return
        text, words = translator.spell(parse.words(choice), tokens)
        derivation = parse.derivation(choice)
        own = [word for word in words if wanted.intersection(word.sources)]
        pieces = dict.fromkeys(text[word.start : word.end] for word in own)
        phrase = " ".join(piece for piece in pieces if piece)
        if seen and any("unknown" in word.tags for word in own):
            return
        if phrase and phrase not in seen and len(seen) < _MOST_CHOICES:
            seen.add(phrase)
            yield WordChoice(phrase, Translation(text, choice.cost, words, derivation))
        entries = [s for s in derivation.steps if s.rule.lexical and s.start <= min(wanted) < s.end]
        if not entries:
            return
        key = min(entries, key=lambda step: step.end - step.start).rule.key
        if options.weights.get(key) == math.inf:
            return
        options = replace(options, weights={**options.weights, key: math.inf})


def own_entries(chosen: Translation, best: Translation) -> list[Rule]:
    """The lexical rules that set a translation apart from the best one."""
    if not (chosen.derivation and best.derivation):
        return []
    shared = {step.rule.key for step in best.derivation.steps}
    rules = {step.rule.key: step.rule for step in chosen.derivation.steps if step.rule.lexical}
    return [rule for key, rule in rules.items() if key not in shared and rule.origin != "guess"]


def prefer(context: Context, rules: list[Rule], behind: float) -> None:
    """Raises the rules' weights by enough to make up for being `behind` in cost."""
    patterns = context.translator.patterns
    weights = patterns.rule_weights()
    factor = math.exp(min(40.0, (behind + _WINNING_MARGIN) / len(rules)))
    for rule in rules:
        patterns.set_rule_weight(rule.key, round(weights.get(rule.key, 1.0) * factor, 2))
