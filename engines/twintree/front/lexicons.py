"""Importing glossaries and dictionaries, undoing that, and exporting the lexicon."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from twintree.core import progress
from twintree.core.diagnostics import TwintreeError
from twintree.core.rules import Rule
from twintree.exchange.reading import Reading
from twintree.exchange.terms.files import Kind, read_terms, write_terms
from twintree.exchange.terms.inference import Language, classified, in_lower_case
from twintree.exchange.terms.lines import lines_of, reserved_sign, term_of
from twintree.exchange.terms.model import Term
from twintree.front.translator import Translator
from twintree.patterns.lexicon.gaps import GUESSED
from twintree.store import dictionaries
from twintree.store.dictionaries import Import

_SENSES_KEPT = 3
_RANKS_KEPT = 3.5
_MOST_BYTES = 100 * 1024 * 1024
_FEWEST_FOR_A_HABIT = 4
_TERMS_BETWEEN_REPORTS = 2000
_PLAIN = re.compile(r"\w[\w'’ ・-]*")
_TAGS = re.compile(r" \{[^{}]*\}$")


@dataclass(frozen=True)
class Imported:
    """`made` is None if the same file had been imported before. `reading` has notes and faults."""

    made: Import | None
    kind: Kind
    entries: int
    reading: Reading


def import_file(
    translator: Translator,
    path: Path,
    kind: Kind | None = None,
    columns: tuple[int, int] | None = None,
) -> Imported:
    """A glossary outranks the grammar's lexicon, and a dictionary fills its gaps."""
    reading = Reading(path, *translator.overlay.languages, columns=columns)
    usual, terms = read_terms(reading)
    kind = kind or usual
    lines = list(dict.fromkeys(_Importer(translator, reading, kind).lines(terms)))
    if not lines:
        raise TwintreeError(_why_empty(reading), reading.place())
    text = "\n".join([f"# A {kind}, imported from {' '.join(path.name.split())}", *lines, ""])
    if len(text.encode("utf-8", "replace")) > _MOST_BYTES:
        raise TwintreeError("Its entries take more than 100 MB. Split the file.", reading.place())
    additions = translator.overlay.additions
    made = dictionaries.add(additions, path.name, kind, text)
    try:
        translator.overlay.refresh(force=True)  # Compiles now, so that no translation waits.
    except BaseException:
        if made:
            dictionaries.remove(additions, made)
        raise
    return Imported(made, kind, len(lines), reading)


def imports(translator: Translator) -> list[Import]:
    """Those of both directions of the language pair, oldest first."""
    return dictionaries.imports(translator.overlay.additions)


def undo(translator: Translator, which: str = "") -> Import:
    """Remove the import with this number or file name; by default, the latest."""
    made = imports(translator)
    found = [one for one in made if which in ("", str(one.number), one.title)]
    if not found:
        known = ", ".join(f"{one.number} ({one.title})" for one in made)
        message = f"There is no import '{which}'. There are: {known}."
        raise TwintreeError(message if made else "Nothing has been imported.")
    dictionaries.remove(translator.overlay.additions, found[-1])
    translator.overlay.refresh(force=True)
    return found[-1]


def redo(translator: Translator, removed: Import) -> None:
    dictionaries.restore(translator.overlay.additions, removed)
    translator.overlay.refresh(force=True)


def origin_of(rule: Rule) -> str:
    """Where an entry comes from, in a word or as the name of its file."""
    if rule.origin in ("glossary", "imported"):
        return dictionaries.import_at(rule.place.file).title
    return {"shipped": "grammar", "personal": "yours"}.get(rule.origin, rule.origin)


def export(translator: Translator, path: Path, own: bool = False) -> int:
    """Save the entries as CSV, TSV or TBX. With `own`, only what the user typed or taught."""
    source, target = map(Language, translator.overlay.languages)
    terms = [
        term_of(entry, (source, target), origin_of(entry.rule))
        for entry in translator.grammar.entries()
        if not own or entry.rule.origin not in ("shipped", "imported")
    ]
    write_terms(path, terms, source.code, target.code)
    return len(terms)


class _Importer:
    def __init__(self, translator: Translator, reading: Reading, kind: Kind) -> None:
        self._grammar = translator.grammar
        self._backward = translator.overlay.backward
        self._reading = reading
        self._is_glossary = kind == "glossary"
        self._is_bulk = self._grammar.defers_dictionaries and not self._is_glossary
        self._source, self._target = map(Language, translator.overlay.languages)

    def lines(self, terms: Iterable[Term]) -> Iterator[str]:
        source, target = self._source, self._target
        chosen = self._all(terms) if self._is_glossary else self._commonest(terms)
        # A dictionary ranks the senses of one language's words, so it serves one direction.
        sign = "=" if self._is_glossary else "<=" if self._backward else "=>"
        languages = (target, source) if self._backward else (source, target)
        for done, written in enumerate(chosen):
            if done % _TERMS_BETWEEN_REPORTS == 0:
                progress.report("Classing words", done, len(chosen))
            is_labelled = written.source.labels.word_class or written.target.labels.word_class
            tags = (GUESSED,) if self._is_bulk and not is_labelled else ()
            for term in classified(written, source, target, sure=self._is_glossary):
                in_order = term.turned() if self._backward else term
                for line in lines_of(in_order, languages, sign, tags):
                    yield from self._checked(line, term)
        progress.report("Classing words", len(chosen), len(chosen))

    def _all(self, terms: Iterable[Term]) -> list[Term]:
        kept = []
        for term in terms:
            if sign := reserved_sign(term):
                self._reading.fault(f"A term cannot hold the sign '{sign}'.", term.line)
            else:
                kept.append(term)
        capitals = sum(term.source.text[0].isupper() for term in kept)
        habit = len(kept) >= _FEWEST_FOR_A_HABIT and capitals > 0.8 * len(kept)
        return [in_lower_case(term, self._source, self._target, habit) for term in kept]

    def _commonest(self, terms: Iterable[Term]) -> list[Term]:
        """A few senses of each word, and one of each compound. Explanations are left out."""
        senses: dict[tuple[str, str], list[Term]] = {}
        for term in terms:
            word_class = term.source.labels.word_class or term.target.labels.word_class
            is_plain = _PLAIN.fullmatch(term.source.text) and _PLAIN.fullmatch(term.target.text)
            if is_plain and word_class != "other":
                senses.setdefault((term.source.text, word_class), []).append(term)
        kept: list[Term] = []
        for (word, word_class), found in sorted(senses.items()):
            found.sort(key=lambda term: term.rank)
            first = {term.target.text: term for term in reversed(found)}
            ranked = [term for term in found if first[term.target.text] is term]
            ranked = [term for term in ranked if term.rank < ranked[0].rank + _RANKS_KEPT]
            most = 1 if " " in word else _SENSES_KEPT
            # Unlabelled senses may be of several classes.
            kept += ranked[: most if word_class else 2 * most]
        return kept

    def _checked(self, line: str, term: Term) -> Iterator[str]:
        grammar = self._grammar
        if self._is_bulk:
            yield line  # Plain words always make a pattern.
            return
        try:
            grammar.understand(line)
        except TwintreeError as fault:
            try:  # Not every engine knows every tag.
                grammar.understand(line := _TAGS.sub("", line))
            except TwintreeError:
                self._reading.fault(fault.message, term.line)
                return
        yield line


def _why_empty(reading: Reading) -> str:
    parts = [f"There are no {reading.source}–{reading.target} entries in it."]
    if reading.found:
        parts.append(f"It has: {', '.join(reading.found)}.")
    if reading.faults:
        parts.append(f"Line {reading.faults[0].place.line}: {reading.faults[0].message}")
    return " ".join([*parts, *(note for note in reading.notes if "skipped" in note)])
