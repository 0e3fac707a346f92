"""A one-line pattern in one direction: a head, the frame that it asks for, and its translation."""

from dataclasses import dataclass
from typing import NamedTuple

from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.declarations import Declarations
from twintree.patterns.notation.formal import Formal, Symbol
from twintree.patterns.notation.short import Short, Wildcard
from twintree.patterns.notation.sides import CLAUSE_TAG, Complement, Side
from twintree.patterns.parsing.rules import FIXED, SUBJECT, Slot
from twintree.patterns.target.phrases import (
    AFTER,
    FIXED_FIELD,
    FROZEN,
    MARKER_FIELD,
    PREFIX,
    SUFFIX,
    UNFILLED,
    WORD,
)

PLURAL = "pl"
INVARIABLE = "invariable"
UNDERSTOOD = "understood"
"""The feature of the place where a clause pattern puts the source's subject."""


class Template(NamedTuple):
    """A target phrase to be made. `slot` numbers the frame's slot whose placeholder it is."""

    category: str
    lemma: str
    mask: int
    field: str = ""
    children: tuple["Template", ...] = ()
    slot: int | None = None


class Source(NamedTuple):
    """`words` stand together, with the head at `head_at`; `runs` may stand further off."""

    words: tuple[str, ...]
    head_at: int
    written_head: str
    runs: tuple[tuple[str, ...], ...]
    heads: tuple[str, ...]

    @property
    def fixed_words(self) -> int:
        return len(self.words) - 1 + sum(map(len, self.runs))


@dataclass(frozen=True)
class Entry:
    category: str
    source: Source
    mask: int
    frame: tuple[Slot, ...]
    target: Template


@dataclass(frozen=True)
class EntryMaker:
    declarations: Declarations
    source: Citation
    target: Citation

    def entry(self, category: str, source: Side, target: Side) -> Entry:
        slots = [self._slot(part, target) for part in source.complements]
        parts = list(source.complements)
        if source.subject:
            wanted = source.subject.slot
            head = " ".join(source.subject.words)
            slots.append(
                self._open_slot(SUBJECT, "", wanted) if wanted else Slot(SUBJECT, "", head)
            )
            parts.append(source.subject)
        numbers = {part.slot.number: index for index, part in enumerate(parts) if part.slot}
        names = source.features + (CLAUSE_TAG,) * bool(source.subject)
        template = self._template(category, target, numbers)
        if source.subject:
            understood = self.declarations.features.bit(UNDERSTOOD)
            children = (
                child._replace(mask=child.mask | understood * (child.slot == len(slots) - 1))
                for child in template.children
            )
            template = template._replace(children=tuple(children))
        return Entry(
            category,
            self.source_of(source),
            self.word_features(self.source, category, self._lemma(category, source).lower(), names),
            tuple(slots),
            template,
        )

    def _lemma(self, category: str, side: Side) -> str:
        """Only a noun or an adjective has a head among its words; `as a result` is not `as`."""
        roles = self.declarations.roles
        headed = category in (roles.get("noun"), roles.get("adjective"))
        return side.head if headed else " ".join((*side.before, side.head, *side.after))

    def source_of(self, side: Side) -> Source:
        norms = self.source.norms
        leading = [norm for word in (*side.before, side.head) for norm in norms(word)]
        words = (*leading, *(norm for word in side.after for norm in norms(word)))
        runs = tuple(filter(None, map(self._run, side.complements)))
        parts = (*side.complements, side.subject) if side.subject else side.complements
        heads = [part.slot.head.lower() for part in parts if part.slot and part.slot.head]
        heads += side.subject.words if side.subject else ()
        return Source(words, len(leading) - 1, side.head, runs, tuple(heads))

    def word_features(
        self, citation: Citation, category: str, lemma: str, names: tuple[str, ...] = ()
    ) -> int:
        """What the tables know of a lemma, overruled by what its line says."""
        features = self.declarations.features
        mask = features.mask(citation.morphology.properties(lemma, category))
        mask = features.overlay(
            mask, self.declarations.words.get((citation.language, category, lemma), 0)
        )
        return features.overlay(mask, features.mask(names))

    def as_formal(self, short: Short, category: str, source: Side, target: Side) -> Formal:
        """A line with no head, such as `See you later, *`, is an ordinary pattern."""
        wanted = [part.slot for part in source.complements if part.slot]
        links = {slot.number: str(number) for number, slot in enumerate(wanted, 1)}
        left = []
        for part in source.complements:
            if part.slot is None:
                left.append(Symbol(words=part.words))
            else:
                kind = self._kind(part.slot, target)
                phrase = self.source.slots.get(kind, (Symbol(kind),))[0].category
                heads = (part.slot.head,) * bool(part.slot.head)
                left.append(Symbol(phrase, heads, links[part.slot.number], part.slot.need))
        right = []
        for part in target.complements:
            if part.slot is None:
                right.append(Symbol(words=part.words, field=AFTER))
            else:
                kind = self._kind(part.slot, source)
                plus = self.target.slots.get(kind, (Symbol(kind),))[0].plus
                right.append(Symbol(kind, (), links[part.slot.number], plus, field=AFTER))
        mother = Symbol(category, plus=source.features)
        tags = short.tags._replace(names=())
        return Formal(short.line, "", tuple(left), mother, tuple(right), tags=tags)

    def _run(self, part: Complement) -> tuple[str, ...]:
        if part.slot:
            return part.words
        return tuple(norm for word in part.words for norm in self.source.norms(word))

    def _kind(self, slot: Wildcard, other: Side | None = None) -> str:
        """A slot that names no category has its partner's."""
        partners = [part.slot for part in other.complements if part.slot] if other else []
        kinds = [slot.kind, *(one.kind for one in partners if one.number == slot.number)]
        kind = next(filter(None, kinds), self.declarations.roles.get("slot", "NP"))
        return self.declarations.tags.get(kind, kind)

    def _slot(self, part: Complement, target: Side) -> Slot:
        marker = " ".join(self._run(part))
        if part.slot is None:
            return Slot(FIXED, marker)
        return self._open_slot(self._kind(part.slot, target), marker, part.slot)

    def _open_slot(self, kind: str, marker: str, slot: Wildcard) -> Slot:
        return Slot(kind, marker, slot.head.lower(), self.declarations.features.mask(slot.need))

    def _template(self, category: str, side: Side, numbers: dict[str, int]) -> Template:
        roles, features = self.declarations.roles, self.declarations.features
        mask = self.word_features(self.target, category, side.head, side.features)
        if PLURAL in side.features or INVARIABLE in side.features:
            mask |= features.bit(FROZEN)
        lemma = side.head
        children: list[Template] = []
        if category in (roles.get("noun"), roles.get("adjective")):
            children += self._neighbours(side, category, frozen=bool(mask & features.bit(FROZEN)))
        elif side.before or side.after:
            lemma = self._lemma(category, side)
            mask = self.word_features(self.target, category, lemma, side.features)
        for number, part in enumerate(side.complements):
            if part.slot:
                kind = self._kind(part.slot) if part.slot.kind else ""
                children.append(self._placeholder(part, kind, numbers[part.slot.number]))
            else:
                predicate = number == 0 and side.head in self.target.listed("copulas")
                children += self._fixed_words(part.words, predicate)
        if side.subject and side.subject.slot:
            number = numbers[side.subject.slot.number]
            children.append(self._placeholder(side.subject, SUBJECT, number))
        elif side.subject:
            [symbol, *_] = self.target.slots.get(SUBJECT, (Symbol(field=PREFIX),))
            [word] = self._fixed_words(side.subject.words, predicate=False)
            children.append(word._replace(field=symbol.field))
        return Template(category, lemma, mask, "", tuple(children))

    def _neighbours(self, side: Side, category: str, frozen: bool) -> list[Template]:
        """The other words of a compound. Adjectives next to the head are left able to agree."""
        adjective = self.declarations.roles.get("adjective", "")
        agrees = not frozen and category not in self.target.head_last and category != adjective
        found = []
        for field, words in ((PREFIX, side.before), (SUFFIX, side.after)):
            for word in words:
                agrees = agrees and self.target.norms(word)[0] not in self.target.listed("markers")
                lemma = self._adjective(word) if agrees else None
                found.append(Template(adjective if lemma else WORD, lemma or word, 0, field))
        return found

    def _adjective(self, word: str) -> str | None:
        adjective = self.declarations.roles.get("adjective")
        analyses = self.target.morphology.analyse(word)
        return next((one.lemma for one in analyses if one.category == adjective), None)

    def _can_agree(self, word: str) -> bool:
        """An adjective, or a verb's participle, in the form that a dictionary would give."""
        verb = self.declarations.roles.get("verb")
        analyses = self.target.morphology.analyse(word)
        only_verbal = bool(analyses) and all(
            a.category == verb and a.lemma != word for a in analyses
        )
        is_marker = word in self.target.listed("markers")
        return not is_marker and (only_verbal or self._adjective(word) == word)

    def _placeholder(self, part: Complement, kind: str, number: int) -> Template:
        assert part.slot is not None
        features = self.declarations.features
        kind = kind or self.declarations.roles.get("slot", "NP")
        symbols = self.target.slots.get(kind, (Symbol(kind, field=AFTER),))
        symbol = symbols[-1] if part.words else symbols[0]
        mask = features.mask((*symbol.plus, UNFILLED))
        marker = Template(WORD, " ".join(part.words), 0, MARKER_FIELD)
        children = (marker,) if part.words else ()
        return Template(symbol.category, part.slot.head, mask, symbol.field, children, number)

    def _fixed_words(self, words: tuple[str, ...], predicate: bool) -> list[Template]:
        features, roles = self.declarations.features, self.declarations.roles
        found = []
        for number, word in enumerate(words):
            first = features.mask(["first"] * (number == 0) + ["alone"] * (len(words) == 1))
            if symbol := self.target.fixed.get(word):
                lemma = symbol.words[0] if symbol.words else word
                mask = features.mask(symbol.plus) | first
                found.append(
                    Template(symbol.category or WORD, lemma, mask, symbol.field or FIXED_FIELD)
                )
            elif predicate and not number and self._can_agree(word):
                found.append(Template(roles["adjective"], word, first, FIXED_FIELD))
            else:
                found.append(Template(WORD, word, first, FIXED_FIELD))
        return found
