"""Analysis and inflection for one language, driven by `resources/<language>/morphology.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from twintree.core import progress
from twintree.core.folders import shipped
from twintree.core.tables import cached_table, digest
from twintree.morphology.paradigms import (
    Features,
    Lexeme,
    Paradigm,
    library_file,
    library_lexemes,
    library_paradigms,
)

_REMEMBERED_WORDS = 50_000
_LONGEST_SUFFIX = 14
_BY_LEMMA, _BY_STEM, _BY_BARE_LETTERS = "l", "s", "u"


class Analysis(NamedTuple):
    lemma: str
    category: str
    features: Features


def without_accents(word: str) -> str:
    if word.isascii():
        return word
    letters = unicodedata.normalize("NFD", word.replace("œ", "oe"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Morphology:
    """A language with no table leaves every word as it is."""

    def __init__(self, language: str, table: str) -> None:
        self._language = language
        self._settings = tomllib.loads(table)
        self.key = digest([table, str(self._library_size())])
        """Changes whenever the forms may."""
        self._defaults: list[list[str]] = self._settings.get("groups", [])
        self._guesses = [
            (category, re.compile(shape), model)
            for category, shape, model in self._settings.get("guesses", [])
        ]
        self.lists_words = "pyrealb" in self._settings
        self._shapes = [
            (category, re.compile(shape), frozenset(features.split()))
            for category, shape, features in self._settings.get("shapes", [])
        ]
        self._spellings = [
            (re.compile(shape), usual) for shape, usual in self._settings.get("spellings", [])
        ]
        self._suffixes: dict[str, dict[str, list[Features]]] = {}
        self._listed: dict[tuple[str, str], list[tuple[str, Features]]] = {}
        self._listed_forms: dict[str, list[Analysis]] = {}
        self._read_listed_words()
        self._table = cached_table(f"forms-{language}", self.key, self._rows)
        self.analyse = lru_cache(_REMEMBERED_WORDS)(self._analyse)
        self.lexeme = lru_cache(_REMEMBERED_WORDS)(self._lexeme)

    def knows(self, lemma: str, category: str) -> bool:
        return (lemma, category) in self._listed or self.lexeme(lemma, category) is not None

    def properties(self, lemma: str, category: str) -> Features:
        """What holds of the lemma in every form: gender, auxiliary and the like."""
        lexeme = self.lexeme(lemma, category)
        if lexeme:
            return lexeme.properties
        shapes = (row for row in self._shapes if row[0] == category and row[1].search(lemma))
        return next((features for _, _, features in shapes), frozenset())

    def spelt_like(self, word: str, category: str) -> str | None:
        """A known lemma that differs from `word` in accents at most."""
        if self.knows(word, category):
            return word
        bare = without_accents(word)
        similar = [bare, *self._table[_BY_BARE_LETTERS + bare]]
        return next((lemma for lemma in similar if self.knows(lemma, category)), None)

    def paradigm(
        self, lemma: str, category: str, hints: Iterable[str] = ()
    ) -> list[tuple[str, Features]]:
        """Every form with its features, guessed for an unknown lemma. A hint may name a table."""
        if listed := self._listed.get((lemma, category)):
            return listed
        paradigm = self._paradigm_of(lemma, category, hints)
        if paradigm is None:
            return [(lemma, frozenset())]
        stem = lemma[: len(lemma) - len(paradigm.ending)]
        return [(stem + suffix, features) for suffix, features in paradigm.cells]

    def inflect(self, lemma: str, category: str, features: Iterable[str]) -> str:
        """The form whose cell says most about `features` and contradicts none of them."""
        wanted = set(features)
        cells = self.paradigm(lemma, category, sorted(wanted))
        wanted.update([group[0] for group in self._defaults if wanted.isdisjoint(group)])
        fitting = [(form, cell) for form, cell in cells if cell <= wanted]
        if fitting:
            return max(fitting, key=lambda found: len(found[1]))[0]
        # A defective paradigm gives its nearest form; later groups matter more.
        groups = self._defaults[::-1]
        return max(cells, key=lambda cell: [bool(cell[1] & wanted & set(g)) for g in groups])[0]

    def suppose(self, form: str, category: str, features: Iterable[str] = ()) -> list[str]:
        """The lemmas, listed or not, that would have this form with these features."""
        wanted = frozenset(features)
        lemmas = dict.fromkeys(
            form[: len(form) - len(suffix)] + paradigm.ending
            for guessed, _, model in self._guesses
            if guessed == category and (paradigm := self._paradigm_of(model, category, ()))
            for suffix, cell in paradigm.cells
            if wanted <= cell and form.endswith(suffix)
        )
        return [
            lemma
            for lemma in lemmas
            if any(one == form and wanted <= cell for one, cell in self.paradigm(lemma, category))
        ] or [form] * (not wanted)

    def feature_names(self) -> set[str]:
        cells = (cell for paradigm in self._paradigms.values() for _, cell in paradigm.cells)
        properties = self._settings.get("pyrealb", {}).get("properties", {}).values()
        groups = (*self._defaults, *cells, *(features for _, _, features in self._shapes))
        return {*properties, *(name for group in groups for name in group)}

    def _library_size(self) -> int:
        if "pyrealb" not in self._settings:
            return 0
        return library_file("lexicon", self._language).stat().st_size

    @cached_property
    def _paradigms(self) -> dict[str, Paradigm]:
        names = self._settings.get("pyrealb")
        paradigms = library_paradigms(self._language, names) if names else {}
        for name, table in self._settings.get("tables", {}).items():
            paradigms[name] = Paradigm(table["ending"], tuple(_cells(table["cells"])))
        return paradigms

    def _read_listed_words(self) -> None:
        """`words` replace the library's paradigm; `variants` are only recognised."""
        for section in ("words", "variants"):
            for entry, cells in self._settings.get(section, {}).items():
                lemma, category = entry.rsplit(" ", 1)
                forms = list(_cells(cells))
                if section == "words":
                    self._listed[lemma, category] = forms
                for form, features in forms:
                    analysis = Analysis(lemma, category, features)
                    self._listed_forms.setdefault(form, []).append(analysis)

    def _rows(self) -> Iterator[tuple[str, str]]:
        if "pyrealb" not in self._settings:
            return
        task = f"Compiling word forms ({self._language})"
        progress.report(task, 0, 1)
        lexemes = list(library_lexemes(self._language, self._settings["pyrealb"]))
        for number, (lemma, category, name, properties) in enumerate(lexemes):
            if number % 5000 == 0:
                progress.report(task, number, len(lexemes))
            paradigm = self._paradigms.get(name)
            if paradigm is None or not paradigm.cells or not lemma.endswith(paradigm.ending):
                continue
            yield _BY_LEMMA + lemma, "\t".join([category, name, *sorted(properties)])
            stem = lemma[: len(lemma) - len(paradigm.ending)]
            yield _BY_STEM + stem.lower(), f"{lemma}\t{category}\t{name}"
            if not lemma.isascii():
                yield _BY_BARE_LETTERS + without_accents(lemma), lemma
        progress.report(task, len(lexemes), len(lexemes))

    def _lexeme(self, lemma: str, category: str) -> Lexeme | None:
        for row in self._table[_BY_LEMMA + lemma]:
            found, name, *properties = row.split("\t")
            if found == category:
                return Lexeme(lemma, category, name, frozenset(properties))
        return None

    def _paradigm_of(self, lemma: str, category: str, hints: Iterable[str]) -> Paradigm | None:
        own_tables = self._settings.get("tables", {})
        names = [hint for hint in hints if hint in own_tables]
        if lexeme := self.lexeme(lemma, category):
            names.append(lexeme.paradigm)
        else:
            for guessed, shape, model in self._guesses:
                if guessed == category and shape.search(lemma):
                    like = self.lexeme(model, category)
                    names.append(like.paradigm if like else model)
        paradigms = (self._paradigms.get(name) for name in names)
        return next((found for found in paradigms if found and lemma.endswith(found.ending)), None)

    def _analyse(self, form: str) -> tuple[Analysis, ...]:
        """The readings of a lower-case form, among the lemmas that the tables list."""
        spellings = [form, *(shape.sub(usual, form) for shape, usual in self._spellings)]
        return tuple(found for one in dict.fromkeys(spellings) for found in self._readings(one))

    def _readings(self, form: str) -> list[Analysis]:
        found = list(self._listed_forms.get(form, ()))
        for cut in range(len(form), max(len(form) - _LONGEST_SUFFIX, 0) - 1, -1):
            if form[cut:] not in self._all_suffixes:
                continue
            for row in self._table[_BY_STEM + form[:cut]]:
                lemma, category, name = row.split("\t")
                if (lemma, category) not in self._listed:
                    cells = self._cells_by_suffix(name).get(form[cut:], ())
                    found.extend(Analysis(lemma, category, cell) for cell in cells)
        return found

    @cached_property
    def _all_suffixes(self) -> frozenset[str]:
        return frozenset(cell[0] for table in self._paradigms.values() for cell in table.cells)

    def _cells_by_suffix(self, name: str) -> dict[str, list[Features]]:
        if name not in self._suffixes:
            by_suffix = self._suffixes[name] = {}
            for suffix, features in self._paradigms[name].cells:
                by_suffix.setdefault(suffix, []).append(features)
        return self._suffixes[name]


def _cells(written: str) -> Iterator[tuple[str, Features]]:
    """Reads `form feature feature, form feature`. A lone `-` is the empty suffix."""
    for cell in written.split(","):
        form, *features = cell.split()
        yield "" if form == "-" else form, frozenset(features)


@cache
def load(language: str) -> Morphology:
    path = shipped("resources") / language / "morphology.toml"
    return Morphology(language, path.read_text("utf-8") if language and path.is_file() else "")
