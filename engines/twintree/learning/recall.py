"""Translations from the memory: a stored sentence, or one put together from stored wording."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from twintree.core.derivation import Derivation
from twintree.core.rules import Rule
from twintree.core.tables import Table, cached_table, digest
from twintree.core.words import Token, Word
from twintree.learning import usage
from twintree.learning.derivations import Part, flat_derivation
from twintree.learning.examples import COPIED, TAG_MARK, decode_links, examples_of, source_units
from twintree.learning.phrasebook import KEY_PREFIX, TRUST_KEY, Phrasebook
from twintree.learning.pieces import Piece, fitted_weights
from twintree.learning.subject import evidence_for_subject
from twintree.learning.wording import Search, Wording
from twintree.store.memory import FEW_PAIRS, Lesson, Memory, StoredPair
from twintree.text.spelling import AlignedWord, Spelled, spell
from twintree.text.tokens import tokenize

_LEAST_FAMILIARITY = 0.3
_FOREIGN = -0.7
_AT_HOME = 0.7
_MATCH_ON_ANY_SUBJECT = 0.8
_SELF_SUFFICIENT = 0.7
_TRUST = -0.5
_DISTRUST = -2.5
_CLOSE_MATCH = 0.6
_SURE_MATCH = 0.85
_MOST_PAIRS_COMPILED = 50_000
_MOST_CHARACTERS_COMPILED = 6_000_000


class Recollection(NamedTuple):
    """`gain` is by how much it beats the grammar's own translation."""

    spelled: Spelled
    words: Sequence[Word]
    parts: Sequence[Part]
    note: str
    gain: float = 0.0

    @property
    def is_match(self) -> bool:
        """Whether one stored sentence frames all of it."""
        return any(part.span is None for part in self.parts)

    def derivation(self, tokens: Sequence[Token], cost: float) -> Derivation:
        return flat_derivation(tokens, self.words, self.parts, cost)


class Recall:
    """`costs` are the user's adjustments by rule key."""

    def __init__(
        self,
        memory: Memory,
        lessons: Sequence[Lesson],
        languages: tuple[str, str],
        costs: Mapping[str, float],
    ) -> None:
        self._memory = memory
        self._lessons = lessons
        self._languages = languages
        self._costs = costs

    def knows(self, text: str) -> bool:
        return bool(self._lessons) and bool(self._memory.recall(text))

    def stored(self, sentence: str, tokens: Sequence[Token]) -> Iterator[Recollection]:
        for pair, turned, lesson in self._memory.recall(sentence) if self._lessons else ():
            text = " ".join(pair[not turned].replace("\t", " ").splitlines())
            theirs = tokenize(text, self._languages[1])
            lengths = (len(tokens), len(theirs))[:: -1 if turned else 1]
            links = [link[:: -1 if turned else 1] for link in decode_links(pair.links, *lengths)]
            sources: list[tuple[int, ...]] = [()] * len(theirs)
            for source, target in links:
                sources[target] += (source,)
            both = list(zip(theirs, sources, strict=True))
            aligned = tuple(AlignedWord(text[t.start : t.end], t.start, t.end, s) for t, s in both)
            words = [Word(token.text, origins) for token, origins in both]
            line = f"{' '.join(sentence.split())} => {text}"
            part = Part("stored", Rule(f"memory:{line}", line, origin="learned"), len(words))
            note = f"You stored this sentence ({lesson})."
            yield Recollection(Spelled(text, aligned), words, [part], note)

    @cached_property
    def book(self) -> Phrasebook | None:
        own = [lesson for lesson in self._lessons if lesson.backward == self._memory.backward]
        imports = [lesson.digest for lesson in own if lesson.kind == "import"]
        if not own:
            return None
        # Compiling a large memory takes a while, so corrections wait for the next import.
        is_small = sum(lesson.pairs for lesson in own) <= FEW_PAIRS
        counted = [lesson for lesson in own if is_small or lesson.kind == "import"] or own
        key = digest([usage.VERSION, *self._languages, *imports, *(one.digest for one in counted)])
        pairs = (pair for lesson in counted[::-1] for pair in self._memory.pairs(lesson.number))
        table = cached_table("wording-" + "-".join(self._languages), key, lambda: self._rows(pairs))
        return Phrasebook(usage.Usage(table), fitted_weights(), self._costs)

    def prepare(self) -> bool:
        """Compiles the stored wording now, and says whether there is any."""
        return self.book is not None

    def including(self, pairs: Sequence[StoredPair]) -> Table:
        """The table that there would be after an import of these pairs."""
        earlier = islice(self._memory.pairs(), len(pairs) + 10_000) if self._lessons else ()
        return Table.of(self._rows([*reversed(pairs), *earlier]))

    def use(self, table: Table) -> None:
        """Take wording from this table rather than from the memory, for a trial."""
        self.book = Phrasebook(usage.Usage(table), fitted_weights(), self._costs)

    def is_foreign(self, tokens: Sequence[Token]) -> bool:
        """Whether a sentence is outside the memory's subject. A small memory has none."""
        return self._evidence(tokens) < _FOREIGN

    def _evidence(self, tokens: Sequence[Token]) -> float:
        if self.book is None or self.book.usage.size <= FEW_PAIRS:
            return math.inf
        known = self.book.usage
        units = source_units(tokens, known.translated)
        return evidence_for_subject(
            units, known.frequency, known.size, known.coverage, self._languages[0]
        )

    def search(self, tokens: Sequence[Token]) -> Search | None:
        """None where the sentence is too unlike the memory for it to be of use."""
        if self.book is None or not tokens:
            return None
        search = Search(self.book, source_units(tokens, self.book.usage.translated))
        if self._evidence(tokens) < _AT_HOME:
            return search if search.similarity >= _MATCH_ON_ANY_SUBJECT else None
        is_trusted = self.book.usage.size > FEW_PAIRS and self.book.grammar_cost > _DISTRUST
        is_familiar = is_trusted and search.familiarity >= _LEAST_FAMILIARITY
        return search if is_familiar or search.similarity >= _CLOSE_MATCH else None

    def suffices(self, search: Search) -> bool:
        """Whether stored wording covers a sentence so well that the grammar would add nothing."""
        assert self.book is not None
        is_trusted = self.book.usage.size > FEW_PAIRS and self.book.grammar_cost > _TRUST
        return is_trusted and search.familiarity >= _SELF_SUFFICIENT and all(search.frequencies)

    def reworded(
        self, search: Search, tokens: Sequence[Token], words: Sequence[Word], fixed: Sequence[range]
    ) -> Recollection | None:
        """`words` are the grammar's translation. Without them, only stored wording is used."""
        assert self.book is not None
        found = search.best(words, fixed)
        # A small memory has no statistics to speak of, and a close match is all that it knows.
        is_small = self.book.usage.size <= FEW_PAIRS
        if search.similarity >= (_CLOSE_MATCH if is_small else _SURE_MATCH):
            found = [one for one in found if any(p.kind == "match" for p in one.pieces)] or found
        if not found or all(piece.kind == "grammar" for piece in found[0].pieces):
            return None
        return self.recollection(search, found[0], tokens)

    def recollection(
        self, search: Search, wording: Wording, tokens: Sequence[Token]
    ) -> Recollection:
        words = [word for piece in wording.pieces for word in self._words(piece, search, tokens)]
        parts = [_part(piece) for piece in wording.pieces]
        match = next((piece.text for piece in wording.pieces if piece.kind == "match"), "")
        note = f"Adapted from your sentence: {match}" if match else "Worded as in your sentences."
        spelled = spell(words, tokens, self._languages[1], self._languages[0])
        gain = max(search.unchanged.cost - wording.cost, 0.0) if search.unchanged else 0.0
        return Recollection(spelled, words, parts, note, gain)

    def _words(self, piece: Piece, search: Search, tokens: Sequence[Token]) -> list[Word]:
        if piece.kind == "grammar":
            return [search.words[number] for number in piece.origins]
        assert self.book is not None
        at, inner = piece.inner or (0, None)
        target = piece.target
        if inner:
            target = (*target[: at + 1], *target[at + len(inner.target) :])
        words = []
        for unit, origin in zip(target, piece.origins, strict=True):
            if inner and origin > piece.origins[at]:
                origin += inner.end - inner.start - 1
            sources = (piece.start + origin,) if origin >= 0 else ()
            text, _, tag = unit.partition(TAG_MARK)
            tags = {tag} if tag else set()
            if unit in COPIED and sources:
                text, tags = tokens[sources[0]].text, set() if unit == COPIED[1] else {"verbatim"}
            elif text in self.book.usage.unelided:
                tags.add("aspirated")
            words.append(Word(text, sources, frozenset(tags)))
        if inner:
            words[at : at + 1] = self._words(inner, search, tokens)
        return words

    def _rows(self, latest_first: Iterable[StoredPair]) -> Iterator[tuple[str, str]]:
        pairs: dict[StoredPair, None] = {}
        characters = 0
        for pair in islice(latest_first, _MOST_PAIRS_COMPILED):
            characters += len(pair.source) + len(pair.target)
            if characters > _MOST_CHARACTERS_COMPILED:
                break
            pairs[pair] = None
        examples, translated = examples_of(list(pairs)[::-1], self._languages)
        del pairs
        return usage.usage_rows(examples, translated, self._languages)


def _part(piece: Piece) -> Part:
    if piece.kind == "grammar":
        rule = Rule(TRUST_KEY, "The grammar's own translation of these words")
    else:
        rule = Rule(KEY_PREFIX + piece.text, piece.text, origin="learned")
    label = {"grammar": "grammar", "phrase": "phrase", "match": "near match"}[piece.kind]
    span = None if piece.kind == "match" else range(piece.start, piece.end)
    return Part(label, rule, len(piece.target), span, piece.cost)
