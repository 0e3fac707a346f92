"""Propagates links from a source derivation to the target side, bottom up (Takeda, section 2)."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from twintree.core.best_first import Choice
from twintree.core.words import Token
from twintree.patterns.lexicon.entries import EntryMaker, Template
from twintree.patterns.lexicon.senses import KEPT, Lexical
from twintree.patterns.notation.compiling import MERGED
from twintree.patterns.notation.formal import Symbol
from twintree.patterns.parsing.combining import renamed
from twintree.patterns.parsing.rules import Applied, Filling, Pattern, Slot, State
from twintree.patterns.target.phrases import (
    AFTER,
    BEFORE,
    CAPITAL,
    FIXED_FIELD,
    FROZEN,
    MARKER_FIELD,
    PREFIX,
    SUFFIX,
    UNFILLED,
    WORD,
    Phrase,
)

PLACEHOLDER = "_"
PIECES = "PIECES"
_Hole = tuple[Slot, Phrase | None]
"""A slot that is still open, and where its filler goes. With no place, the filler is dropped."""


class Built(NamedTuple):
    """One step of a derivation, or a bare token. `step` numbers steps bottom up, -1 for none."""

    choice: Choice
    step: int
    phrase: Phrase
    holes: list[_Hole]
    daughters: Sequence["Built"] = ()


class Builder:
    """Builds the target of one derivation."""

    def __init__(
        self, tokens: Sequence[Token], maker: EntryMaker, capitals: Collection[int] = ()
    ) -> None:
        self._capitals = capitals
        self._tokens = tokens
        self._maker = maker
        self._features = maker.declarations.features
        self.steps: list[Choice] = []

    def build(self, choice: Choice) -> Built:
        if choice.use is None and choice.parts:
            return self._phrase(choice.parts[0])
        pieces = []
        while choice.parts:
            earlier, piece = choice.parts
            pieces.append((choice, piece))
            choice = earlier
        whole = Phrase(PIECES)
        built = []
        for joining, piece in reversed(pieces):
            built.append(self._phrase(piece))
            self.steps.append(joining._replace(node=piece.node))
            assert joining.use is not None
            whole.add(built[-1].phrase, AFTER).mask |= joining.use.detail
        return Built(choice, -1, whole, [], built)

    def _phrase(self, choice: Choice) -> Built:
        node = choice.node
        sources = tuple(range(node.start, node.end)) if not choice.parts else ()
        if choice.use is None:
            return Built(choice, -1, self._copy(WORD, 0, sources), [])
        detail = choice.use.detail
        daughters = []
        if isinstance(detail, Applied):
            for part in _daughters(choice, detail):
                daughters.append(self._phrase(part))
        step = len(self.steps)
        self.steps.append(choice)
        holes: list[_Hole] = []
        if isinstance(detail, Applied):
            phrase = self._apply(detail, daughters, holes)
            category = detail.pattern.target_category
        else:
            phrase = self._word(detail, sources, holes)
            target = detail.target
            category = target.target_category if isinstance(target, Pattern) else detail.category
        phrase.steps.append((step, category))
        return Built(choice, step, phrase, holes, daughters)

    def _copy(self, category: str, mask: int, sources: tuple[int, ...]) -> Phrase:
        text = " ".join(self._tokens[position].text for position in sources)
        if len(sources) == 1 and self._tokens[sources[0]].kind == "punctuation":
            return Phrase(category, self._tokens[sources[0]].norm, mask, sources)
        is_number = len(sources) == 1 and self._tokens[sources[0]].kind == "number"
        mask |= self._features.mask([FROZEN] if is_number else [FROZEN, "verbatim"])
        return Phrase(category, text, mask, sources)

    def _word(self, detail: Lexical, sources: tuple[int, ...], holes: list[_Hole]) -> Phrase:
        target = detail.target
        if isinstance(target, Template):
            places: dict[int, Phrase] = {}
            phrase = self._make(target, sources, places)
            phrase.mask = self._features.overlay(phrase.mask, detail.mask)
            if sources and sources[-1] in self._capitals:
                phrase.mask |= self._features.bit(CAPITAL)
            holes += [(slot, places.get(number)) for number, slot in enumerate(detail.frame)]
            return phrase
        if target is None or target.target is None:
            unknown = self._features.bit("unknown") * (detail.tag == "unknown")
            phrase = self._copy(detail.category, detail.mask | unknown, sources)
            if detail.kept and (found := detail.kept.fullmatch(phrase.lemma)):
                phrase.lemma = found[KEPT] or ""
            return phrase
        phrase = self._arrange(target, [], sources, set())
        # What the pattern says of its own word outweighs what the source word brings.
        phrase.mask = self._features.overlay(detail.mask, phrase.mask)
        return phrase

    def _make(
        self, template: Template, sources: tuple[int, ...], places: dict[int, Phrase]
    ) -> Phrase:
        phrase = Phrase(template.category, template.lemma, template.mask, sources)
        if template.slot is not None:
            places[template.slot] = phrase
        for child in template.children:
            phrase.add(self._make(child, sources, places), child.field, len(self.steps) - 1)
        return phrase

    def _apply(self, applied: Applied, daughters: list[Built], holes: list[_Hole]) -> Phrase:
        pattern = applied.pattern
        for index, (test, daughter) in enumerate(zip(pattern.tests, daughters, strict=True)):
            if index == pattern.head:
                holes[:0] = daughter.holes
            elif test.open_kinds:
                holes += [hole for hole in daughter.holes if hole[0].kind in test.open_kinds]
        placed: set[int] = set()
        for filling, slot in zip(pattern.fillings, applied.taken, strict=True):
            self._fill(pattern, filling, slot, daughters, holes, placed)
        if pattern.target is None:
            phrase = Phrase(pattern.category)
            for daughter in daughters:
                phrase.add(daughter.phrase, AFTER, len(self.steps) - 1)
            return phrase
        linked = {pattern.links.get(symbol.link) for symbol in pattern.target}
        loose = tuple(
            position
            for index, daughter in enumerate(daughters)
            if index not in linked and index not in placed and not daughter.daughters
            for position in daughter.phrase.sources
        )
        phrase = self._arrange(pattern, daughters, loose, placed)
        for filling in pattern.fillings:
            if not filling.kind:
                gaps = (one for one in (phrase, *phrase.children) if one.mask & self._unfilled)
                holes.append((Slot(filling.renamed), next(gaps, None)))
        return phrase

    @property
    def _unfilled(self) -> int:
        return self._features.bit(UNFILLED)

    def _fill(
        self,
        pattern: Pattern,
        filling: Filling,
        slot: Slot | None,
        daughters: list[Built],
        holes: list[_Hole],
        placed: set[int],
    ) -> None:
        wanted = slot or Slot(filling.kind)
        index = next((n for n, hole in enumerate(holes) if hole[0] == wanted), None)
        if index is None:
            return
        _, placeholder = holes.pop(index)
        if isinstance(filling.marker, int) and pattern.head is not None:
            owner = daughters[pattern.head].phrase
            _credit(daughters[filling.marker].phrase.sources, placeholder, owner)
            placed.add(filling.marker)
        filler = filling.filler
        if placeholder is not None and (filler is None or filler == pattern.head):
            placeholder.mask = self._features.overlay(
                placeholder.mask, pattern.placeholder_features
            )
        if filling.renamed:
            holes.append((renamed(wanted, filling), placeholder))
        elif filler is not None and not _heads_target(pattern, filler):
            placed.add(filler)
            if placeholder is not None:
                phrase = daughters[filler].phrase
                phrase.level = len(self.steps) - 1
                phrase.fill(placeholder, self._features)
                self._impose(phrase, placeholder.lemma)
        elif filler is not None and placeholder is not None:
            self._impose(daughters[filler].phrase, placeholder.lemma)

    def _impose(self, phrase: Phrase, lemma: str) -> None:
        """A one-line pattern's `an:*` chooses the translation of the slot's head."""
        if lemma and lemma != phrase.lemma:
            features = self._features
            phrase.lemma = lemma
            stale = features.mask((FROZEN, "verbatim", "unknown", "guess", "aspirated"))
            own = self._maker.word_features(self._maker.target, phrase.category, lemma)
            phrase.mask = features.overlay(phrase.mask & ~stale, own)
            phrase.children = [one for one in phrase.children if one.field not in (PREFIX, SUFFIX)]

    def _arrange(
        self, pattern: Pattern, daughters: list[Built], loose: tuple[int, ...], placed: set[int]
    ) -> Phrase:
        """Put the target symbols around their head. New words translate the `loose` tokens."""
        symbols = pattern.target or ()
        step = len(self.steps) - 1
        phrases = [self._symbol(symbol, pattern, daughters, loose) for symbol in symbols]
        at = pattern.target_head
        head = Phrase(pattern.target_category, sources=loose) if at is None else phrases[at]
        if all(symbol.link for symbol in symbols):
            head.sources += loose
        order = [*reversed(range(at or 0)), *range(at or 0, len(symbols))]
        for index in order:
            symbol, phrase = symbols[index], phrases[index]
            if index == at or pattern.links.get(symbol.link) in placed:
                continue
            owner = daughters[pattern.links[symbol.under]].phrase if symbol.under else head
            if symbol.field == MERGED:
                owner.mask = self._features.overlay(owner.mask, phrase.mask)
                owner.sources += phrase.sources
            else:
                leads = at is not None and index < at
                field = symbol.field or (BEFORE if leads else AFTER)
                owner.add(phrase, field, step, first=leads)
        return head

    def _symbol(
        self, symbol: Symbol, pattern: Pattern, daughters: list[Built], loose: tuple[int, ...]
    ) -> Phrase:
        features = self._features
        if symbol.category and symbol.link and daughters:
            phrase = daughters[pattern.links[symbol.link]].phrase
        elif symbol.words[0] == PLACEHOLDER:
            phrase = Phrase(symbol.category, "", self._unfilled)
        else:
            category, lemma = symbol.category or WORD, symbol.words[0]
            mask = self._maker.word_features(self._maker.target, category, lemma)
            linked = (
                daughters[pattern.links[symbol.link]].phrase if symbol.link and daughters else None
            )
            phrase = Phrase(category, lemma, mask, linked.sources if linked else loose)
        if symbol.plus or symbol.minus:
            cleared = phrase.mask & ~features.mask(symbol.minus)
            phrase.mask = features.overlay(cleared, features.mask(symbol.plus))
        return phrase


def _heads_target(pattern: Pattern, daughter: int) -> bool:
    if pattern.target is None or pattern.target_head is None:
        return False
    return pattern.links.get(pattern.target[pattern.target_head].link) == daughter


def _credit(sources: tuple[int, ...], placeholder: Phrase | None, owner: Phrase) -> None:
    """Align a frame's source words with its target marker, or its fixed words, or its head."""
    if placeholder is not None:
        words = [child for child in placeholder.children if child.field == MARKER_FIELD]
    else:
        words = [child for child in owner.children if child.field == FIXED_FIELD]
    for word in words:
        word.sources = sources
    if not words:
        owner.sources += sources


def _daughters(choice: Choice, applied: Applied) -> list[Choice]:
    """In the pattern's order: prefixes are undone, and empty daughters go back to their places."""
    parts = list(choice.parts)
    empty = [parts.pop() for _ in applied.empty][::-1]
    while parts and not isinstance(parts[0].node.item, State):
        parts[:1] = parts[0].parts
    for index, part in zip(applied.empty, empty, strict=True):
        parts.insert(index, part)
    return parts
