"""Phrase pairs from outside the engine, parsed together with a grammar's own patterns.

A guest with a verb or of a word's category becomes a one-line pattern, and so holds in every form
and construction. Any other becomes a formal pattern that matches its words as they stand.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.patterns.engine import PatternGrammar
from twintree.patterns.lexicon.index import Lexicon
from twintree.patterns.lexicon.reading import LineReader
from twintree.patterns.lexicon.vocabulary import personal_cost
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.formal import Formal, Symbol
from twintree.patterns.notation.lines import Line, Tags
from twintree.patterns.parser import Parser
from twintree.patterns.parsing.rules import Pattern
from twintree.patterns.target.phrases import AFTER, BEFORE

_FOOT = "0"
_LARGEST_COST = 1000.0
_PHRASE_SLOT, _CLAUSE_SLOT, _ADVERB_SLOT = "VP", "S", "ADV"
"""Names of slots in the one-line notation. The grammar says which categories they stand for."""


class Part(NamedTuple):
    """A word under the category `above`, or a slot: `link` pairs it, and 0 makes it the head."""

    label: str
    above: str
    link: int | None = None
    features: tuple[str, ...] = ()
    field: str = ""


class Guest(NamedTuple):
    rule: Rule
    category: str
    source: tuple[Part, ...]
    target: tuple[Part, ...]
    cost: float


class _GuestLexicon(Lexicon):
    def __init__(self, lines: Sequence[tuple[str, Rule]], reader: LineReader) -> None:
        self._rules = [rule for _, rule in lines]
        text = "\n".join(line for line, _ in lines)
        super().__init__([SourceFile("guests.patterns", text, "personal")], reader)

    def rule(self, line: Line) -> Rule:
        return self._rules[line.place.line - 1]


class Host:
    """Keeps a parser of its own, so that sentences without guests lose no time."""

    def __init__(self, grammar: PatternGrammar) -> None:
        self._grammar = grammar
        self._reader = grammar.reader
        self._roles = grammar.loaded.declarations.roles
        self._verb = self._roles.get("verb", "")
        self._word_categories = {name for role, name in self._roles.items() if role != "slot"}
        self._parser: Parser | None = None
        self._formal: list[Guest] = []
        self._lines: list[tuple[str, Rule]] = []
        self.categories = {*self._roles.values(), *(one.category for one in grammar.patterns)}

    def forms(self, word: str) -> set[str]:
        """The tokens that may stand in a sentence for a guest's word."""
        source = self._reader.source
        morphology = source.morphology
        analyses = {(one.lemma, one.category) for one in morphology.analyse(word)}
        lemmas = analyses | {(word, category) for category in self._word_categories}
        forms = {form.lower() for lemma in lemmas for form, _ in morphology.paradigm(*lemma)}
        meant = {word, source.cited.get(word)}
        return forms | {form for form, alike in source.alike.items() if meant.intersection(alike)}

    def norms(self, word: str) -> tuple[str, ...]:
        """A word's tokens as patterns read it: `one's` is one."""
        return self._reader.source.norms(word)

    def parser(self, guests: Sequence[Guest]) -> Parser:
        grammar = self._grammar
        written = [(self._one_line(guest), guest) for guest in guests]
        formal = [guest for line, guest in written if not line]
        lines = [(line, guest.rule) for line, guest in written if line]
        if self._parser is None or formal != self._formal:
            compiled = list(self._patterns(formal))
            patterns = [*grammar.patterns, *compiled]
            self._parser = Parser(grammar.loaded, self._reader, patterns, grammar.parser.weights)
            # A guest that ends early looks so cheap that the rest of its last slot would be pruned.
            lead = max([0.0, *(-sum(cost for _, cost in one.costs) for one in compiled)])
            self._parser.beams = replace(self._parser.beams, cover=self._parser.beams.cover + lead)
        elif lines == self._lines:
            return self._parser
        self._formal, self._lines = formal, lines
        self._parser.set_lexicons([_GuestLexicon(lines, self._reader), *grammar.lexicons])
        return self._parser

    def _slot_category(self, slot: str) -> str:
        return next((symbol.category for symbol in self._reader.source.slots.get(slot, ())), "")

    def _one_line(self, guest: Guest) -> str:
        """The guest in the short notation, or nothing if that would mean something else."""
        reader, parts = self._reader, guest.source + guest.target
        is_clause = guest.category == self._slot_category(_CLAUSE_SLOT)
        verbal = is_clause or guest.category == self._slot_category(_PHRASE_SLOT)
        category = self._verb if verbal else guest.category
        plain = all(part.link != 0 and not {*part.label} & {*"=*{}#%"} for part in parts)
        if not plain or category not in self._word_categories:
            return ""
        source = self._side(guest.source, reader.source, category, is_clause)
        target = self._side(guest.target, reader.target, category, is_clause)
        line = f"{target} <= {source}" if reader.backward else f"{source} => {target}"
        line += f" {{{category} cost {_bounded(guest.cost)}}}"
        try:
            reading = reader.read(Line(line, guest.rule.place))
        except TwintreeError:
            return ""
        fits = reading.category == category and bool(reading.source.subject) == is_clause
        return line if fits else ""

    def _side(self, parts: Sequence[Part], citation: Citation, category: str, clause: bool) -> str:
        kinds = {slot[0].category: name for name, slot in reversed(citation.slots.items())}
        words = [at for at, part in enumerate(parts) if part.link is None]
        verb = next((at for at in words if parts[at].above == self._verb), None)
        written = []
        for at, (label, _, link, features, _) in enumerate(parts):
            if link is not None:
                written.append(f"{'+'.join([kinds.get(label, label), *features])}:*{link}")
            elif at == verb and category == self._verb:
                written.append(self._cited(label, citation, clause))
            else:
                written.append(label)
        return " ".join(written)

    def _cited(self, verb: str, citation: Citation, clause: bool) -> str:
        """A clause cites its verb in a finite form, and a verb phrase in the dictionary's."""
        morphology = citation.morphology
        if morphology.knows(verb, self._verb):
            finite = frozenset(citation.listed("finite"))
            return morphology.inflect(verb, self._verb, finite) if clause else verb
        lemmas = (one.lemma for one in morphology.analyse(verb) if one.category == self._verb)
        return verb if clause else next(lemmas, verb)

    def _patterns(self, guests: Sequence[Guest]) -> Iterator[Pattern]:
        loaded = self._grammar.loaded
        for guest in guests:
            has_foot = any(part.link == 0 for part in guest.source)
            source = tuple(map(_symbol, guest.source))
            mother = Symbol(guest.category, link=_FOOT * has_foot)
            line, tags = Line(guest.rule.text, guest.rule.place), Tags((), _bounded(guest.cost))
            formal = Formal(line, "", source, mother, self._target(guest), tags=tags)
            pattern = loaded.compiler.compile(formal, guest.rule, loaded.worth)
            if not pattern.is_lexical:
                pattern.costs += personal_cost(guest.rule)
            yield pattern

    def _target(self, guest: Guest) -> tuple[Symbol, ...]:
        """The foot is the head, or else a noun, which lends the phrase its gender and number."""
        parts = guest.target
        nouns = {at: noun for at, part in enumerate(parts) if (noun := self._noun(part))}
        feet = [at for at, part in enumerate(parts) if part.link == 0]
        is_nominal = guest.category == self._roles.get("slot")
        head = next(iter(feet or (nouns if is_nominal else ())), -1)
        following = AFTER
        if guest.category in (self._verb, self._slot_category(_PHRASE_SLOT)):
            adverbs = self._reader.target.slots.get(_ADVERB_SLOT, ())
            following = next((symbol.field for symbol in adverbs), AFTER)
        symbols = []
        for at, part in enumerate(parts):
            field = part.field or (BEFORE if at < head else following)
            symbol = nouns[at] if at == head and not feet else _symbol(part)
            symbols.append(symbol if at == head else replace(symbol, field=field))
        return tuple(symbols)

    def _noun(self, part: Part) -> Symbol | None:
        noun = self._roles.get("noun")
        if part.link is None and part.above == noun:
            for lemma, category, features in self._reader.target.morphology.analyse(part.label):
                if category == noun:
                    return Symbol(noun, (lemma,), plus=(*sorted(features), *part.features))
        return None


def _symbol(part: Part) -> Symbol:
    if part.link is None:
        return Symbol(words=(part.label,))
    return Symbol(part.label, link=str(part.link), plus=part.features)


def _bounded(cost: float) -> float:
    return round(max(-_LARGEST_COST, min(cost, _LARGEST_COST)), 4)
