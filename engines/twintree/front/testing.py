"""Sets a translator up for the debugger, and finds and runs its suite."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from twintree.core.budget import DEFAULT_ITEMS, DEFAULT_SECONDS, Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Grammar, Options
from twintree.core.folders import shipped
from twintree.core.sources import MANIFEST, GrammarSource, SourceFile, read_file
from twintree.core.words import Token, Word, split_tokens
from twintree.debugging.outcomes import Outcome, run_case
from twintree.debugging.suite import SUITE, Case, Setup, Suite, read_suite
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


def suite_paths(translator: Translator) -> list[Path]:
    """The suite's files, which need not exist. New cases go in the last.

    A shipped grammar is read-only, so the user's cases for it lie with their other additions.
    """
    manifest = translator.manifest
    if not (manifest.folder / MANIFEST).is_file():
        return [manifest.folder / f"{manifest.name}.tests"]
    paths = [manifest.folder / SUITE]
    if manifest.folder.resolve().is_relative_to(shipped("grammars").resolve()):
        paths.append(translator.overlay.additions.path(f"{manifest.name}.tests"))
    return paths


def suite_files(translator: Translator) -> list[SourceFile]:
    return [read_file(path) for path in suite_paths(translator) if path.is_file()]


def suite_of(translator: Translator) -> Suite:
    return read_suite(*suite_files(translator))


def _turned(source: GrammarSource) -> GrammarSource:
    """The other direction, with the text that `source` has of any file that the two share."""
    if not source.manifest.reverse:
        return replace(source, reversed=not source.reversed)
    other = find_source(source.manifest.folder, reverse=True)
    ours = {file.path: file for file in source.files}
    return replace(other, files=tuple(ours.get(file.path, file) for file in other.files))
