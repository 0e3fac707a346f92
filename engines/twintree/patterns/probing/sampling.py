"""Random source sentences: top down, with features and slots checked on the way up."""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.patterns.lexicon.index import Lexicon
from twintree.patterns.lexicon.reading import LineReader
from twintree.patterns.parser import Parser
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN, Pattern, State, Test

_LINES_DRAWN = 400
_DEPTH = 9
_TRIES = 4
_WORK_FOR_A_SENTENCE = 600
_MOST_WORDS = 14
_REMEMBERED = 300
_SMOOTHING = 0.05
_MOST_COPIES = 12


class _Phrase(NamedTuple):
    state: State
    words: tuple[str, ...]


class Sampler:
    def __init__(
        self,
        parser: Parser,
        patterns: Sequence[Pattern],
        heights: dict[str, int],
        random: Random,
        usage: Mapping[str, int],
    ) -> None:
        self._parser = parser
        self._combiner = parser.automaton.combiner
        self._random = random
        self._heights = heights
        self._usage = usage
        self._as_words: dict[str, float] = {}
        self._work = 0
        self._drawn: set[str] = set()
        self._words: dict[str, list[_Phrase]] = {}
        self._built: dict[str, list[_Phrase]] = {}
        self._patterns: dict[str, list[tuple[Pattern, float, int]]] = {}
        for pattern in patterns:
            if pattern.is_lexical:
                self._learn(pattern.tests[0].symbols[0][1:], pattern)
                continue
            below = [
                heights.get(t.symbols[0], 999)
                for t in pattern.tests
                if t.symbols[0][0] != WORD_SIGN
            ]
            cost = max(sum(cost for _, cost in pattern.costs), 0.0)
            recursive = sum(test.symbols[0] == pattern.category for test in pattern.tests)
            chance = usage.get(pattern.rule.key, 0) + _SMOOTHING * math.exp(-2 * min(cost, 20))
            chance *= 0.4**recursive
            self._patterns.setdefault(pattern.category, []).append(
                (pattern, chance, max(below, default=0))
            )

    def draw_words(self, lexicons: Sequence[Lexicon], reader: LineReader) -> None:
        lines = [line for lexicon in lexicons for line in lexicon.lines()]
        for line in self._random.sample(lines, min(len(lines), _LINES_DRAWN)):
            try:
                reading = reader.read(line)
            except TwintreeError:
                continue
            head = reading.source.head
            forms = (
                [form for form, _ in reader.source.morphology.paradigm(head, reading.category)]
                if head.islower()
                else []
            )
            for form in dict.fromkeys(forms or [head]):
                self._drawn.add(form)
                self._learn(form)

    def sentences(self, start: str) -> Iterator[Sequence[str]]:
        while True:
            self._work = 0
            phrase = self._make(start, max(_DEPTH, self._heights.get(start, 0) + 2))
            words = phrase.words if phrase and not phrase.state.pending else ()
            # Short, closed phrases fail least, and would be nearly all that comes out.
            drawn = sum(word in self._drawn for word in words) if self._drawn else 3
            yield words if self._random.random() < (0.002, 0.03, 0.4, 1)[min(drawn, 3)] else ()

    def _learn(self, norm: str, pattern: Pattern | None = None) -> None:
        form = self._parser.vocabulary.form(norm.lower())
        senses = [sense for sense in form.senses if sense.use.rule.origin != "guess"]
        words: tuple[str, ...] = (norm,)
        if pattern:
            words = tuple(test.symbols[0][1:] for test in pattern.tests)
            senses += [sense for _, sense in form.phrases]
            senses = [sense for sense in senses if sense.use.rule.key == pattern.rule.key]
        for sense in senses:
            state = self._combiner.state(sense.category, sense.mask, sense.frame, sense.head)
            uses = self._usage.get(sense.use.rule.key, 0) if pattern else 1
            copies = 1 + min(3 * uses, _MOST_COPIES) if pattern else 1
            self._words.setdefault(sense.category, []).extend([_Phrase(state, words)] * copies)
            self._as_words[sense.category] = self._as_words.get(sense.category, _SMOOTHING) + uses

    def _make(self, category: str, depth: int) -> _Phrase | None:
        self._work += 1
        options = [one for one in self._patterns.get(category, ()) if one[2] < depth]
        words = self._words.get(category)
        share = self._as_words.get(category, 0.0)
        if words and self._random.uniform(0, share + sum(one[1] for one in options)) <= share:
            return self._random.choice(words)
        if not options or self._work > _WORK_FOR_A_SENTENCE:
            return None
        pattern = self._random.choices(options, [chance for _, chance, _ in options])[0][0]
        # Another pattern after each failure would favour those that ask for nothing.
        tries = (
            self._apply(pattern, depth) for _ in range(_TRIES) if self._work <= _WORK_FOR_A_SENTENCE
        )
        return next(filter(None, tries), None)

    def _apply(self, pattern: Pattern, depth: int) -> _Phrase | None:
        category = pattern.category
        daughters: dict[int, _Phrase] = {}
        for index in sorted(range(len(pattern.tests)), key=lambda index: index != pattern.head):
            head = daughters.get(pattern.head) if pattern.head is not None else None
            daughter = self._passing(pattern.tests[index], depth - 1, head)
            if daughter is None:
                return None
            daughters[index] = daughter
        parts = [daughters[index] for index in sorted(daughters)]
        said = tuple(word for part in parts for word in part.words)
        results = list(self._combiner.combine(pattern, [part.state for part in parts]))
        if not results or len(said) > _MOST_WORDS:
            return None
        phrase = _Phrase(self._random.choice(results)[0], said)
        built = self._built.setdefault(category, [])
        built[:] = [*built[-_REMEMBERED:], phrase]
        return phrase

    def _passing(self, test: Test, depth: int, head: _Phrase | None) -> _Phrase | None:
        symbol = self._random.choice(test.symbols[: 1 if self._random.random() < 0.8 else None])
        if symbol[0] == WORD_SIGN:
            return _Phrase(self._combiner.state(symbol), (symbol[1:],))
        if symbol == MARKER:
            marker = (
                next((slot.marker for slot in head.state.pending if slot.marker), "")
                if head
                else ""
            )
            return (
                _Phrase(self._combiner.state(MARKER, head=marker), tuple(marker.split()))
                if marker
                else None
            )
        for _ in range(_TRIES):
            phrase = self._make(symbol, depth)
            if phrase and test.passes(phrase.state):
                return phrase
        known = (*self._words.get(symbol, ()), *self._built.get(symbol, ()))
        fitting = [phrase for phrase in known if test.passes(phrase.state)]
        return (
            min(self._random.choices(fitting, k=2), key=lambda p: len(p.words)) if fitting else None
        )
