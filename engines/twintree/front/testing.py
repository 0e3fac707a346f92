"""Sets a translator up for the debugger, and runs cases with it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from twintree.core.budget import DEFAULT_ITEMS, DEFAULT_SECONDS, Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Grammar, Options
from twintree.core.sources import GrammarSource
from twintree.core.words import Token, Word, split_tokens
from twintree.debugging.outcomes import Outcome, run_case
from twintree.debugging.suite import Case, Setup
from twintree.front.catalogue import find_source
from twintree.front.translator import Translator, check_settings
from twintree.text.spelling import Spelled
from twintree.text.tokens import tokenize

_PATIENCE = 15
"""A verdict must not depend on how busy the machine is, so the clock is far more lenient."""


@dataclass(frozen=True)
class Examined:
    """A translator as the debugger's `Subject`. Stored sentences play no part in it."""

    translator: Translator
    options: Options
    seconds: float = DEFAULT_SECONDS
    split: bool = False
    cancelled: Callable[[], bool] | None = None

    @property
    def grammar(self) -> Grammar:
        return self.translator.grammar

    def tokenize(self, sentence: str) -> list[Token]:
        return split_tokens(sentence) if self.split else self.translator.tokenize(sentence)

    def tokenize_target(self, sentence: str) -> list[Token]:
        return tokenize(sentence, self.translator.target_language)

    def spell(self, words: Sequence[Word], tokens: Sequence[Token]) -> Spelled:
        return self.translator.spell(words, tokens)

    def budget(self, exact: bool = False) -> Budget:
        items = float("inf") if exact else DEFAULT_ITEMS * max(1.0, self.seconds / DEFAULT_SECONDS)
        return Budget(items, self.seconds * _PATIENCE, self.cancelled)


def examined(
    translator: Translator, split: bool = False, cancelled: Callable[[], bool] | None = None
) -> Examined:
    return Examined(translator, translator.options, translator.recipe().seconds, split, cancelled)


def setup_of(translator: Translator, split: bool = False) -> Setup:
    """The heading for a case that is to run as the translator now does."""
    options, known = translator.options, translator.manifest.settings
    changed = tuple(
        sorted(item for item in options.settings.items() if item[1] != known[item[0]][0])
    )
    return Setup(translator.source.reversed, tuple(sorted(options.sections)), changed, split)


class Bench:
    """A grammar in both directions, for cases that each bring their own options."""

    def __init__(self, translator: Translator, cancelled: Callable[[], bool] | None = None) -> None:
        self._translators = {translator.source.reversed: translator}
        self._opened = translator
        self.cancelled = cancelled

    def subject(self, setup: Setup) -> Examined:
        if setup.reverse not in self._translators:
            recipe = self._opened.recipe()
            other = replace(recipe, source=_turned(recipe.source), settings={})
            self._translators[setup.reverse] = other.translator()
        translator = self._translators[setup.reverse]
        check_settings(dict(setup.settings), translator.manifest)
        defaults = {name: values[0] for name, values in translator.manifest.settings.items()}
        options = replace(
            translator.options,
            settings=defaults | dict(setup.settings),
            sections=frozenset(setup.sections),
        )
        return replace(examined(translator, setup.split, self.cancelled), options=options)

    def is_opened(self, setup: Setup) -> bool:
        """Whether it is the direction that needs no further loading."""
        return setup.reverse == self._opened.source.reversed

    def run(self, cases: Iterable[Case], all_rules: bool = False) -> Iterator[Outcome]:
        subjects: dict[Setup, Examined] = {}
        for case in cases:
            try:
                if case.setup not in subjects:
                    subjects[case.setup] = self.subject(case.setup)
            except TwintreeError as fault:
                yield Outcome(case, False, fault=str(fault))
            else:
                yield run_case(subjects[case.setup], case, all_rules)


def _turned(source: GrammarSource) -> GrammarSource:
    """The other direction, with the text that `source` has of any file that the two share."""
    if not source.manifest.reverse:
        return replace(source, reversed=not source.reversed)
    other = find_source(source.manifest.folder, reverse=True)
    ours = {file.path: file for file in source.files}
    return replace(other, files=tuple(ours.get(file.path, file) for file in other.files))
