"""A grammar with the user's additions, ready to translate, count and parse."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from twintree.core.best_first import Choice, best_first, distinct
from twintree.core.budget import DEFAULT_ITEMS, DEFAULT_SECONDS, Budget
from twintree.core.derivation import Derivation
from twintree.core.diagnostics import (
    TOO_DEEP,
    Diagnostic,
    OversizedError,
    TwintreeError,
    did_you_mean,
)
from twintree.core.engine import Grammar, Level, Options, Parse
from twintree.core.sources import GrammarSource, Manifest
from twintree.core.words import Token, Word, split_tokens
from twintree.front.catalogue import find_source, load_grammar
from twintree.front.overlay import Overlay
from twintree.front.personal import PersonalPatterns
from twintree.front.results import Parsed, Result, Translation
from twintree.store.additions import Additions
from twintree.store.folder import UserFolder
from twintree.text.blocks import Block
from twintree.text.layout import text_blocks, text_sentences
from twintree.text.sentences import Sentence
from twintree.text.spelling import Spelled, spell
from twintree.text.tokens import tokenize

_COUNTING_PATIENCE = 15
"""An exact count has no fallback, so it may take this many times a translation's time."""


def open_grammar(
    grammar: str | os.PathLike[str],
    *,
    reverse: bool = False,
    settings: Mapping[str, str] | None = None,
    sections: Iterable[str] = (),
    seconds: float = DEFAULT_SECONDS,
) -> "Translator":
    """Open a shipped grammar by name, a grammar folder, or an NLTK `.cfg` file."""
    translator = Translator(find_source(grammar, reverse))
    sections = tuple(sections)
    if sections and not translator.grammar.sections:
        raise TwintreeError(f"The grammar {translator.manifest.name} has no sections.")
    translator.configure(settings=settings, sections=sections, seconds=seconds)
    return translator


@dataclass(frozen=True)
class Recipe:
    """What another process needs to make the same translator."""

    source: GrammarSource
    home: Path
    settings: Mapping[str, str]
    sections: frozenset[str]
    seconds: float

    def translator(self) -> "Translator":
        translator = Translator(self.source, UserFolder(self.home))
        translator.configure(settings=self.settings, sections=self.sections, seconds=self.seconds)
        return translator


class Translator:
    def __init__(self, source: GrammarSource, folder: UserFolder | None = None) -> None:
        self._folder = folder or UserFolder()
        self._settings: Mapping[str, str] = {}
        self._sections: frozenset[str] = frozenset()
        self._seconds = DEFAULT_SECONDS
        self.load(source)

    def load(self, source: GrammarSource) -> None:
        """Use another grammar, or an edited one. If it has errors, the old one stays."""
        additions = Additions(self._folder, source.manifest.pair)
        self.overlay = Overlay(load_grammar(source), source, additions)
        self.source = source
        self.patterns = PersonalPatterns(self.overlay)
        self.source_language, self.target_language = self.overlay.languages

    def configure(
        self,
        *,
        settings: Mapping[str, str] | None = None,
        sections: Iterable[str] | None = None,
        seconds: float | None = None,
    ) -> None:
        """Change the grammar's own settings, the sections in use or the time for a sentence."""
        if seconds is not None and not seconds > 0:
            raise TwintreeError("The budget is a number of seconds above 0.")
        if settings is not None:
            check_settings(settings, self.manifest)
            self._settings = dict(settings)
        if sections is not None:
            self._sections = frozenset(sections)
        if seconds is not None:
            self._seconds = seconds

    def refresh(self) -> bool:
        """Take up changes that others made to the user's files. Says whether there were any."""
        return self.overlay.refresh()

    def recipe(self) -> Recipe:
        settings = self.options.settings
        return Recipe(self.source, self._folder.path, settings, self._sections, self._seconds)

    @property
    def manifest(self) -> Manifest:
        return self.source.manifest

    @property
    def grammar(self) -> Grammar:
        return self.overlay.grammar

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The grammar's warnings, and the faults of the user's lines that were skipped."""
        return (*self.grammar.diagnostics, *self.overlay.diagnostics)

    @property
    def options(self) -> Options:
        settings = {
            name: self._settings[name] if self._settings.get(name) in values else values[0]
            for name, values in self.manifest.settings.items()
        }
        return Options(settings=settings, sections=self._sections, weights=self.overlay.costs)

    def translate(self, text: str, *, html: bool = False, lines: bool = False) -> str:
        """Translate a text and keep its layout. With `lines`, each line stands alone."""
        self.refresh()
        return "".join(
            block.render([self.translate_sentence(sentence.text) for sentence in block.sentences])
            for block in self.blocks(text, html=html, lines=lines)
        )

    def sentences(self, text: str) -> list[Sentence]:
        """The sentences of a plain text. What lies between them is layout."""
        return list(text_sentences(text, self.source_language, whole=self._is_stored))

    def blocks(self, text: str, *, html: bool = False, lines: bool = False) -> Iterator[Block]:
        if html:
            from twintree.text.markup import html_blocks

            return html_blocks(text, *self.overlay.languages, lines=lines, whole=self._is_stored)
        return text_blocks(text, *self.overlay.languages, lines=lines, whole=self._is_stored)

    def translate_sentence(
        self,
        sentence: str,
        k: int = 1,
        *,
        derivations: bool = False,
        cancelled: Callable[[], bool] | None = None,
        ceiling: Level = "full",
    ) -> Result:
        """The `k` best different translations. A lower `ceiling` gives a rough answer sooner."""
        k = max(k, 1)
        parse = partial(self.parsed, sentence, k, derivations, cancelled, ceiling)
        if self.overlay.recall is None or not sentence.strip():
            return parse().result
        from twintree.front.remembering import with_memory

        return with_memory(self.overlay, sentence, k, derivations, parse)

    def count(self, sentence: str, *, split: bool = False) -> int | float:
        """The exact number of derivations, or infinity. `split`: tokens are split at spaces."""
        return self._exact(sentence, split).forest.count()

    def parse(self, sentence: str, k: int = 1, *, split: bool = False) -> list[Derivation]:
        """The `k` best derivations. With no full one, they are of the sentence's fragments."""
        parse = self.parse_tokens(split_tokens(sentence) if split else self.tokenize(sentence))
        try:
            return [parse.derivation(choice) for choice in islice(best_first(parse.forest), k)]
        except RecursionError as error:
            raise OversizedError(TOO_DEEP) from error

    def tokenize(self, sentence: str) -> list[Token]:
        return self.grammar.split_further(tokenize(sentence, self.source_language))

    def parse_tokens(self, tokens: Sequence[Token], *, exact: bool = False) -> Parse:
        options = replace(self.options, exact=exact, weights=self.overlay.costs_for(tokens))
        return self.grammar.parse(tokens, self._budget(), options)

    def spell(self, words: Sequence[Word], tokens: Sequence[Token]) -> Spelled:
        return spell(words, tokens, self.target_language, self.source_language)

    @property
    def _is_stored(self) -> Callable[[str], bool] | None:
        return self.overlay.recall.knows if self.overlay.recall else None

    def _budget(self, cancelled: Callable[[], bool] | None = None) -> Budget:
        # More time allows more work. Less time leaves the repeatable bound as it is.
        items = DEFAULT_ITEMS * max(1.0, self._seconds / DEFAULT_SECONDS)
        return Budget(items, self._seconds, cancelled)

    def _exact(self, sentence: str, split: bool) -> Parse:
        tokens = split_tokens(sentence) if split else self.tokenize(sentence)
        budget = Budget(float("inf"), self._seconds * _COUNTING_PATIENCE)
        parse = self.grammar.parse(tokens, budget, replace(self.options, exact=True))
        if budget.stopped:
            raise TwintreeError("The budget ran out before all derivations were found.")
        return parse

    def parsed(
        self,
        sentence: str,
        k: int = 1,
        derivations: bool = False,
        cancelled: Callable[[], bool] | None = None,
        ceiling: Level = "full",
    ) -> Parsed:
        """What the grammar makes of a sentence, without the memory."""
        try:
            return self._parsed(sentence, k, derivations, cancelled, ceiling)
        except (OversizedError, RecursionError) as error:
            note = error.message if isinstance(error, OversizedError) else TOO_DEEP
            if ceiling == "words":
                raise OversizedError(note) from error
        rough = self.parsed(sentence, k, derivations, cancelled, "words")
        return replace(rough, result=replace(rough.result, notes=(note,)))

    def _parsed(
        self,
        sentence: str,
        k: int,
        derivations: bool,
        cancelled: Callable[[], bool] | None,
        ceiling: Level,
    ) -> Parsed:
        tokens = tuple(self.tokenize(sentence))
        if not tokens:
            return Parsed(Result(sentence, "words", (Translation(sentence, 0.0),)))
        budget = self._budget(cancelled)
        options = replace(self.options, ceiling=ceiling, weights=self.overlay.costs_for(tokens))
        parse = self.grammar.parse(tokens, budget, options)
        written: dict[str, tuple[Sequence[Word], Spelled]] = {}

        def read(choice: Choice) -> str:
            words = parse.words(choice)
            spelled = self.spell(words, tokens)
            written.setdefault(spelled.text, (words, spelled))
            return spelled.text

        best = list(islice(distinct(parse.forest, read), k))
        translations = tuple(
            Translation(
                text,
                choice.cost,
                written[text][1].words,
                parse.derivation(choice) if derivations else None,
            )
            for text, choice in best
        )
        result = Result(
            sentence, parse.level, translations, tokens, budget.interrupted, parse.notes
        )
        if best:
            return Parsed(result, written[best[0][0]][0], best[0][1])
        copied = [Word(t.text, (n,), frozenset({"verbatim"})) for n, t in enumerate(tokens)]
        text, words = self.spell(copied, tokens)
        copy = Translation(text, 0.0, words)
        return Parsed(replace(result, level="words", translations=(copy,)), copied)


def check_settings(settings: Mapping[str, str], manifest: Manifest) -> None:
    for name, value in settings.items():
        if name not in manifest.settings:
            known = ", ".join(manifest.settings) or "none"
            hint = did_you_mean(name, manifest.settings) or f" It has: {known}."
            raise TwintreeError(f"The grammar {manifest.name} has no setting '{name}'.{hint}")
        if value not in manifest.settings[name]:
            values = " or ".join(manifest.settings[name])
            raise TwintreeError(f"The setting '{name}' is {values}, not '{value}'.")
