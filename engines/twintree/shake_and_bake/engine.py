"""Loads two grammars and their bilingual lexicon, in either direction."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from twintree.core.budget import Budget
from twintree.core.diagnostics import Diagnostic, GrammarError, Place, TwintreeError, did_you_mean
from twintree.core.engine import Entry, Grammar, Options, Parse, Understanding
from twintree.core.probing import Probe
from twintree.core.rules import Rule
from twintree.core.sources import MANIFEST, GrammarSource, SourceFile
from twintree.core.tables import digest
from twintree.core.teaching import Cited, Term
from twintree.core.words import Token
from twintree.morphology import forms
from twintree.shake_and_bake.analysis import Parser
from twintree.shake_and_bake.bilingual import (
    ANY,
    Correspondence,
    Pointer,
    faults_of,
    read_entries,
)
from twintree.shake_and_bake.inflection import load_tables
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.lookup import Dictionary
from twintree.shake_and_bake.sign_reader import read_languages
from twintree.shake_and_bake.signs import GOVERNED, Language
from twintree.shake_and_bake.translation import Direction, Translation
from twintree.shake_and_bake.word_pairs import Addition, WordPairs

SIGNS, BILINGUAL = ".signs", ".bilingual"
_TABLE_FORMAT = "2"
_SMALLEST_CACHED = 300


class ShakeAndBake(Grammar):
    """Entries are kept with the source on their left. `turned` says that files have it right."""

    def __init__(
        self, source: Lexicon, target: Lexicon, entries: list[Correspondence], turned: bool
    ) -> None:
        self.source, self.target, self.turned = source, target, turned
        self._shipped = self.correspondences = entries
        first, second = (source.language, target.language)[:: -1 if turned else 1]
        written = (entry.turned() if turned else entry for entry in entries)
        self.word_pairs = WordPairs(first, second, written)
        self._additions = lru_cache(8)(self._read_additions)
        self.dangling: list[Correspondence] = []
        """The grammar's own entries that point at a missing sign, which the user may supply."""
        self._by_key: dict[str, Correspondence] = {}
        self.direction = self._direction()

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
        return Translation(self.direction, tokens, budget, options)

    def rules(self) -> Iterable[Rule]:
        for lexicon in (self.source, self.target):
            templates = dict.fromkeys(lexicon.language.templates.values())
            for lexeme in lexicon.lexemes.values():
                templates[lexeme.template] = None
                yield lexeme.rule
            yield from (variant.rule for template in templates for variant in template.variants)
            yield from (guess.model.rule for guess in lexicon.language.guesses)
        yield from (entry.rule for entry in self.correspondences)

    def check(self) -> list[Diagnostic]:
        from twintree.shake_and_bake.probing.outline import warnings

        unused = warnings((self.source.language, self.target.language), self._shipped)
        return [*self.diagnostics, *self._repeated_entries(), *self._unusable_words(), *unused]

    def probe(self) -> Probe:
        from twintree.shake_and_bake.probing.probe import SignProbe

        return SignProbe(self)

    def set_personal(self, files: Sequence[SourceFile]) -> list[Diagnostic]:
        read = [self._additions(file) for file in files]
        additions = [addition for found, _ in read for addition in found]
        faults = [fault for _, found in read for fault in found]
        self.source, self.target = self.lexicons_with(additions, base=True)
        entries = []
        for addition in additions:
            if addition.entry:
                entry = self.oriented(addition.entry)
                found = list(faults_of(entry, self.source, self.target))
                faults += found
                if all(fault.severity == "warning" for fault in found):
                    entries.append(entry)
        self.correspondences = entries + self._shipped
        self.diagnostics = tuple(
            fault for entry in self.dangling for fault in faults_of(entry, self.source, self.target)
        )
        self._by_key = {}
        self.direction = self._direction()
        return faults

    def understand(self, line: str) -> Understanding:
        addition = self.word_pairs.read(line, Place(), "personal", self.turned)
        notes = [
            f"New in '{language.code}': {lexeme.rule.text}" for language, lexeme in addition.words
        ]
        if addition.entry is None:
            names = ", ".join(lexeme.name for _, lexeme in addition.words)
            return Understanding(addition.line, f"the sign {names}")
        entry = self.oriented(addition.entry)
        source, target = self.lexicons_with([addition])
        for fault in faults_of(entry, source, target):
            if fault.severity == "error":
                raise TwintreeError(fault.message, fault.place)
            notes.append(fault.message)
        words = [source.lexemes.get(pointer.name) for pointer in entry.left if not pointer.role]
        examples = source.forms(words[0])[:2] if len(words) == 1 and words[0] else []
        summary = f"{_class_of(entry, source)}: {addition.entry}"
        return Understanding(addition.line, summary, tuple(examples), tuple(notes))

    def cite(self, term: Term) -> Cited | None:
        sides = []
        for side, lexicon in ((term.source, self.source), (term.target, self.target)):
            if ":" in side.frame:
                return None
            cued = any(cue.frame == f"{side.before} _" for cue in lexicon.language.cues)
            article = side.before if cued and term.word_class == "noun" else ""
            sides.append(f"{article} {side.words} {side.frame}".strip())
        return Cited(sides[0], sides[1], (term.word_class,))

    def entries(self) -> Iterable[Entry]:
        for entry in self.correspondences:
            source, target = _words(entry.left, self.source), _words(entry.right, self.target)
            yield Entry(entry.rule, source, target, _class_of(entry, self.source))

    def forms(self, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        found = self.correspondence(entry.rule.key)
        if found is None:
            return super().forms(entry)
        return _forms(found.left, self.source), _forms(found.right, self.target)

    def correspondence(self, key: str) -> Correspondence | None:
        self._by_key = self._by_key or {entry.rule.key: entry for entry in self.correspondences}
        return self._by_key.get(key)

    def oriented(self, entry: Correspondence) -> Correspondence:
        """From the order of the files to that of this direction, or back."""
        return entry.turned() if self.turned else entry

    def lexicons_with(self, additions: Sequence[Addition], base: bool = False) -> list[Lexicon]:
        """Source and target with further words: beside the user's, or with `base` instead."""
        lexicons = []
        for lexicon in (self.source, self.target):
            words = [] if base else list(lexicon.personal.values())
            # A word that the user defined outranks one that a word pair only implies.
            for addition in sorted(additions, key=lambda addition: addition.entry is None):
                words += [word for language, word in addition.words if language is lexicon.language]
            unchanged = not words and not lexicon.personal
            lexicons.append(lexicon if unchanged else Lexicon(lexicon.language, lexicon.key, words))
        return lexicons

    def _direction(self) -> Direction:
        self.source.prepare()
        dictionary = Dictionary(self.correspondences, self.target)
        return Direction(Parser(self.source, dictionary.covers), dictionary, self.target)

    def _read_additions(self, file: SourceFile) -> tuple[list[Addition], list[Diagnostic]]:
        additions, faults = [], []
        for number, text in enumerate(file.text.split("\n"), 1):
            if text.strip() and not text.lstrip().startswith("#"):
                try:
                    place = Place(file.path, number)
                    additions.append(self.word_pairs.read(text, place, file.origin))
                except TwintreeError as error:
                    faults.append(error.diagnostic)
        return additions, faults

    def _repeated_entries(self) -> Iterator[Diagnostic]:
        seen: dict[str, Place] = {}
        for rule in (entry.rule for entry in self._shipped):
            if seen.setdefault(rule.key, rule.place) != rule.place:
                yield Diagnostic(
                    f"This repeats the entry at {seen[rule.key]}.", rule.place, "warning"
                )

    def _unusable_words(self) -> Iterator[Diagnostic]:
        for lexicon in (self.source, self.target):
            for lexeme in lexicon.language.lexemes.values():
                if not lexicon.signs(lexeme):
                    governs = " or governed word" if GOVERNED in lexeme.values else ""
                    message = f"'{lexeme.name}' has no category that fits its forms{governs}."
                    yield Diagnostic(message, lexeme.rule.place, "warning")


def _words(side: Sequence[Pointer], lexicon: Lexicon) -> str:
    words = []
    for pointer in side:
        if not pointer.role:
            lexeme = lexicon.lexemes.get(pointer.name)
            word = pointer.name.rpartition(".")[0] or pointer.name
            morpheme = lexeme is None and pointer.name in lexicon.language.morphemes
            words.append(f"-{word}" if morpheme else word.replace("_", " ").replace("+", " "))
    return " ".join(words) or "∅"


def _class_of(entry: Correspondence, lexicon: Lexicon) -> str:
    names = [pointer.name for pointer in entry.left if not pointer.role]
    if len(names) != 1:
        return "idiom" if names else "insertion"
    template = lexicon.language.templates.get(names[0].rpartition(".")[2])
    if template is None:
        return "morpheme" if names[0] in lexicon.language.morphemes else "function word"
    return "unknown word" if names[0].startswith(ANY) else template.title or template.name


def _forms(side: Sequence[Pointer], lexicon: Lexicon) -> list[str]:
    lexemes = (lexicon.lexemes.get(pointer.name) for pointer in side if not pointer.role)
    return [form for lexeme in lexemes if lexeme for form in lexicon.forms(lexeme)]


def _lexicon(language: Language, files: Sequence[SourceFile]) -> Lexicon:
    load_tables(language)
    if len(language.lexemes) < _SMALLEST_CACHED:
        return Lexicon(language, "")
    texts = [file.text for file in files if file.path in language.files]
    recipes = (cell.recipe for table in language.paradigms.values() for cell in table.cells)
    if any(recipe.table[:1] == ("forms",) for recipe in recipes):
        texts.append(forms.load(language.code).key)
    return Lexicon(language, digest([_TABLE_FORMAT, *texts]))


def load(source: GrammarSource) -> ShakeAndBake:
    manifest = source.manifest
    codes = (manifest.source, manifest.target)[:: -1 if source.reversed else 1]
    faults: list[Diagnostic] = []
    languages = read_languages((file for file in source.files if file.suffix == SIGNS), faults)
    for file in source.files:
        if file.suffix not in (SIGNS, BILINGUAL):
            message = f"This engine reads files that end in {SIGNS} or {BILINGUAL}."
            faults.append(Diagnostic(message, Place(file.path, 1, 1)))
    for code in dict.fromkeys(codes):
        if code not in languages:
            message = f"No file begins with 'language {code}'." + did_you_mean(code, languages)
            faults.append(Diagnostic(message, Place(str(manifest.folder / MANIFEST), 1, 1)))
        elif not languages[code].starts and not faults:
            faults.append(Diagnostic("This language has no 'start' line.", languages[code].place))
    if not languages.keys() >= set(codes):
        raise GrammarError(faults)
    first, second = (_lexicon(languages[code], source.files) for code in codes)
    grammars_are_sound = not faults
    read = [
        found
        for file in source.files
        if file.suffix == BILINGUAL
        for found in read_entries(file, codes[0], codes[1], faults)
    ]
    entries = [entry for entry, _ in read]
    dangling = []
    # A fault in a grammar would make many signs seem to be missing.
    for entry in entries if grammars_are_sound else ():
        if found := list(faults_of(entry, first, second)):
            faults += found
            dangling.append(entry)
    if errors := [fault for fault in faults if fault.severity == "error"]:
        raise GrammarError(errors)
    grammar = ShakeAndBake(first, second, entries, turned=bool(read) and read[0][1])
    grammar.diagnostics, grammar.dangling = tuple(faults), dangling
    return grammar
