"""A grammar's patterns, lexicons and weights, made ready to parse."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Level, Options
from twintree.core.forest import Forest, Node
from twintree.core.words import Token
from twintree.patterns.lexicon.index import Lexicon
from twintree.patterns.lexicon.reading import LineReader
from twintree.patterns.lexicon.scanning import Scanner
from twintree.patterns.lexicon.senses import SenseMaker
from twintree.patterns.lexicon.vocabulary import Vocabulary
from twintree.patterns.lexicon.weights import Weights
from twintree.patterns.loading import Loaded, with_costs
from twintree.patterns.parsing.automaton import Automaton
from twintree.patterns.parsing.chart import Beams, Chart, Scan
from twintree.patterns.parsing.fragments import PIECE, Pieces
from twintree.patterns.parsing.rules import WORD_SIGN, Applied, Pattern
from twintree.patterns.sentences import Generator, PatternParse
from twintree.patterns.target.ordering import Orderer
from twintree.patterns.target.realising import Realiser

_BEAMS = Beams(rivals=3.0, cover=7.5, edges=3.0, items=12, piece=1.2)
_READING_BEAM = 6.0
_LONG_BEAMS = Beams(rivals=2.2, cover=6.0, edges=2.5, items=8, piece=1.2)
_LONG_READING_BEAM = 4.5
_LONG_FROM_TOKENS = 22
"""Long sentences take most of the time, and narrower beams cost them nothing in score."""
_PRUNED_FROM_PATTERNS = 150
"""A smaller grammar is quick without pruning, and its k best are then exact."""
_MOST_MOVES_KEPT = 400_000
_MOST_FORMS_KEPT = 15_000


class Parser:
    def __init__(
        self, loaded: Loaded, reader: LineReader, patterns: Sequence[Pattern], weights: Weights
    ) -> None:
        self._loaded = loaded
        self.weights = weights
        self.beams = _BEAMS
        self._senses = SenseMaker(reader, weights, loaded.worth)
        patterns = with_costs(patterns, weights.rules)
        self._lexical = [pattern for pattern in patterns if pattern.is_lexical]
        self._phrasal = [pattern for pattern in patterns if not pattern.is_lexical]
        tests = [test for pattern in self._phrasal for test in pattern.tests]
        self._heads = {head for test in tests for head in test.heads}
        self._target_heads = {head for test in tests for head in test.target_heads}
        for pattern in self._phrasal if self._target_heads else ():
            words = {word for symbol in pattern.target or () for word in symbol.words}
            pattern.target_head_asked = not words.isdisjoint(self._target_heads)
        self._spellings: set[str] = set()
        if loaded.keeps_case:
            symbols = {test.symbols[0] for pattern in patterns for test in pattern.tests}
            self._spellings = {symbol[1:] for symbol in symbols if symbol[0] == WORD_SIGN}
        self._prunes = len(patterns) >= _PRUNED_FROM_PATTERNS and not loaded.keeps_case
        maker, realisation = reader.maker, loaded.realisation
        self.generator = Generator(maker, Realiser(realisation, maker), Orderer(realisation, maker))
        self._lexicons: Sequence[Lexicon] = ()
        self._amend: Callable[[Scan, Automaton], None] | None = None
        self._start_afresh()

    def set_lexicons(self, lexicons: Sequence[Lexicon]) -> None:
        self._lexicons = lexicons
        self.vocabulary = Vocabulary(self._senses, lexicons, self._lexical, self.terminals)

    @property
    def terminals(self) -> set[str]:
        return self._automaton.words

    @property
    def automaton(self) -> Automaton:
        return self._automaton

    @property
    def phrasal(self) -> Sequence[Pattern]:
        return self._phrasal

    def amended(self, amend: Callable[[Scan, Automaton], None]) -> "Parser":
        """A twin that alters each scan, so that the debugger can try a change at no cost."""
        twin = copy(self)
        twin._amend = amend
        return twin

    def lists(self, norm: str) -> bool:
        """Whether some entry has this word."""
        form = self.vocabulary.form(norm)
        return bool(form.senses or form.cased or form.rows or form.phrases)

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> PatternParse:
        if self._automaton.moves_made > _MOST_MOVES_KEPT or len(self.vocabulary) > _MOST_FORMS_KEPT:
            self._start_afresh()
        if self._spellings:
            tokens = [t._replace(norm=t.text) if t.text in self._spellings else t for t in tokens]
        declarations = self._loaded.declarations
        prunes = self._prunes and not options.exact
        beams, reading_beam = self.beams, _READING_BEAM
        if beams is _BEAMS and len(tokens) >= _LONG_FROM_TOKENS:
            beams, reading_beam = _LONG_BEAMS, _LONG_READING_BEAM
        heads = (self._heads, self._target_heads)
        scanner = Scanner(tokens, self.vocabulary, self._automaton, self.weights, heads)
        scan = scanner.scan(reading_beam if prunes else math.inf, options.weights)
        if self._amend:
            self._amend(scan, self._automaton)
        pieces = [condition.category for condition, _ in declarations.fragments] or None
        goals = (declarations.start, () if options.exact else pieces)
        if lead := scanner.lead:
            # A favoured line may fit nowhere, and must not prune the readings that do.
            wider = beams.rivals + lead, beams.cover + lead
            beams = replace(beams, rivals=wider[0], cover=wider[1], items=2 * beams.items)
        beams = beams if prunes else Beams()
        chart = Chart(self._automaton, scan, goals, beams, options.weights)
        if options.ceiling != "words":
            chart.fill(budget)
        level: Level = "full"
        forest = Forest(None)
        if options.ceiling not in ("words", "fragments"):
            forest = Forest(self._whole(chart, len(tokens), options.exact), options.weights)
        if not forest and not options.exact:
            forest = Forest(self._pieces.cover(chart, scanner.copies()), options.weights)
            spans = (
                node.end - node.start
                for node, use in next(best_first(forest)).uses()
                if use.rule is not PIECE
            )
            level = "fragments" if any(span > 1 for span in spans) else "words"
        settings = declarations.features.mask(f"{n}_{v}" for n, v in options.settings.items())
        notes = (_cycle_note(forest),) if forest.cycle else ()
        context = scanner.context
        return PatternParse(tokens, forest, level, chart, context, self.generator, settings, notes)

    def _start_afresh(self) -> None:
        """What was worked out for earlier sentences only saves time, and must not fill memory."""
        self._automaton = Automaton(self._phrasal, self._loaded.declarations)
        self._pieces = Pieces(self._loaded.declarations.fragments)
        self.set_lexicons(self._lexicons)

    def _whole(self, chart: Chart, length: int, exact: bool) -> Node | None:
        start = self._loaded.declarations.start
        cell = chart.cells[length][0] if length else self._automaton.empties
        root = Node(start, 0, length)
        for state, node in cell.items():
            if state.category == start and not state.pending:
                root.add(None, node)
        if exact and self._target_heads:
            for node in (n for column in chart.cells for one in column for n in one.values()):
                node.edges = [(use, tails) for use, tails in node.edges if not _violates(use)]
        return root if root.edges else None


def _violates(use: object) -> bool:
    detail = getattr(use, "detail", None)
    return isinstance(detail, Applied) and detail.violated


def _cycle_note(forest: Forest) -> str:
    names = [str(node.item) for node in (*forest.cycle, forest.cycle[0])]
    return f"The grammar allows endless derivations: {' is built from '.join(names)}."
