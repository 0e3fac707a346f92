"""The pattern engine, as the rest of Twintree sees it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.diagnostics import Diagnostic, GrammarError, Place, TwintreeError, did_you_mean
from twintree.core.engine import Entry, Grammar, Options, Understanding
from twintree.core.rules import Rule
from twintree.core.sources import GrammarSource, SourceFile
from twintree.core.teaching import Cited, Paired, Term
from twintree.core.words import Token, TokenKind, Word
from twintree.patterns import checking, understanding
from twintree.patterns.lexicon import weights
from twintree.patterns.lexicon.gaps import Dictionary
from twintree.patterns.lexicon.index import Lexicon
from twintree.patterns.lexicon.reading import LineReader
from twintree.patterns.lexicon.vocabulary import PERSONAL, personal_cost
from twintree.patterns.loading import load_files, may_hold_formal_lines
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.compiling import rule_of
from twintree.patterns.notation.formal import read_formal
from twintree.patterns.notation.lines import Line, lines_of, split_tags, with_tag
from twintree.patterns.parser import Parser
from twintree.patterns.parsing.rules import DISPLACED, MARKER, OPEN, WORD_SIGN, Pattern
from twintree.patterns.sentences import PatternParse

if TYPE_CHECKING:
    from twintree.core.probing import Probe
    from twintree.patterns.biparsing import Biparser

_REVERSE_TAG = "reverse"
"""Marks a user's formal pattern as written for the second direction of a pair."""
_HYPHEN = re.compile(r"(?<=\w)(-)(?=\w)")


def load(source: GrammarSource) -> "PatternGrammar":
    return PatternGrammar(source)


class PatternGrammar(Grammar):
    defers_dictionaries = True

    def __init__(self, source: GrammarSource) -> None:
        self.loaded = loaded = load_files(source)
        if loaded.faults:
            raise GrammarError(sorted(set(loaded.faults), key=lambda fault: fault.place))
        declarations = loaded.declarations
        self._word_categories = {
            *declarations.roles.values(),
            *(name for name in declarations.tags.values() if name.isupper()),
            *(shape.category for shape in declarations.shapes),
            *(silent.names[0] for silent in declarations.silent),
        }
        self._categories = self._word_categories | {one.category for one in loaded.patterns}
        self._closed_classes = {
            pattern.own_head: pattern.category
            for pattern in reversed(loaded.patterns)
            if pattern.is_lexical
        }
        self.reader = LineReader(
            declarations, loaded.languages, loaded.backward, self._categories, self._closed_class
        )
        self._shipped = [Lexicon(loaded.lexicon_files, self.reader)] if loaded.lexicon_files else []
        if faults := [fault for lexicon in self._shipped for fault in lexicon.faults()]:
            raise GrammarError(faults)
        self._personal: dict[SourceFile, Lexicon] = {}
        self._personal_patterns: list[Pattern] = []
        self._personal_weights: list[SourceFile] = []
        self.parser = self.new_parser()

    @property
    def patterns(self) -> list[Pattern]:
        return [*self.loaded.patterns, *self._personal_patterns]

    @property
    def lexicons(self) -> list[Lexicon]:
        lexicons = [*self._personal.values(), *self._shipped]
        return sorted(lexicons, key=lambda lexicon: lexicon.origin == "imported")

    def new_parser(self, fitted: "weights.Weights | None" = None) -> Parser:
        fitted = self.read_weights() if fitted is None else fitted
        parser = Parser(self.loaded, self.reader, self.patterns, fitted)
        parser.set_lexicons(self.lexicons)
        return parser

    def read_weights(self, without: Path | None = None) -> "weights.Weights":
        """The grammar's `%context` lines, with the fitted weights added to them."""
        found = weights.Weights()
        for (group, tag), cost in self.loaded.declarations.context.items():
            found.add(group, tag, cost)
        for file in (*self.loaded.weight_files, *self._personal_weights):
            if without is None or Path(file.path).resolve() != without.resolve():
                found.read(file)
        return found

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> PatternParse:
        return self.parser.parse(tokens, budget, options)

    def split_further(self, tokens: list[Token]) -> list[Token]:
        if not self._shipped or not any("-" in token.text for token in tokens):
            return tokens
        return [part for token in tokens for part in self._parts(token)]

    def rules(self) -> Iterable[Rule]:
        stages = self.loaded.realisation.stages
        return chain(
            (pattern.rule for pattern in self.patterns),
            (lexicon.rule(line) for lexicon in self.lexicons for line in lexicon.lines()),
            (rewrite.rule for stage in stages for rewrite in stage.rewrites),
        )

    def probe(self) -> "Probe":
        from twintree.patterns.probing.probe import PatternProbe

        return PatternProbe(self)

    def check(self) -> list[Diagnostic]:
        from twintree.patterns.probing.shadows import shadows

        declarations, patterns = self.loaded.declarations, self.patterns
        lines = [line for lexicon in self._shipped for line in lexicon.lines()]
        tags = {name.rpartition(":")[2] for line in lines for name in split_tags(line)[1].names}
        given = self._word_categories | {name for name in tags if name.isupper()}
        goals = {declarations.start, *(test.category for test, _ in declarations.fragments)}
        found = [
            *checking.unknown_categories(patterns, self._categories | given),
            *checking.unreachable(patterns, goals),
            *checking.unproductive(patterns, given),
            *checking.duplicates(patterns),
            *shadows(patterns, self._shipped),
            *checking.cycles(patterns),
            *checking.unset_features(patterns, self._settable(tags), declarations.features.bits),
            *(fault for file in self.loaded.weight_files for fault in weights.faults(file)),
        ]
        if declarations.start not in self._categories | given:
            message = f"Nothing is of the start category '{declarations.start}'."
            hint = did_you_mean(declarations.start, self._categories)
            found.append(Diagnostic(message + hint, declarations.start_place))
        return sorted(found, key=lambda fault: fault.place)

    def set_personal(self, files: Sequence[SourceFile]) -> list[Diagnostic]:
        own_name = weights.own_name(*self.loaded.languages)
        fitted = [file for file in files if Path(file.path).name == own_name]
        written = [file for file in files if file.suffix == ".patterns"]
        self._personal = {
            file: self._personal.get(file)
            or (Dictionary if file.origin == "imported" else Lexicon)([file], self.reader)
            for file in written
        }
        faults = [fault for lexicon in self._personal.values() for fault in lexicon.faults()]
        patterns: list[Pattern] = []
        for file in filter(may_hold_formal_lines, written):
            for line in (line for line in lines_of(file) if line.is_formal):
                try:
                    patterns += self._personal_pattern(line, file)
                except TwintreeError as fault:
                    faults.append(fault.diagnostic)
        before = [pattern.rule for pattern in self._personal_patterns], self._personal_weights
        self._personal_patterns, self._personal_weights = patterns, fitted
        if before == ([pattern.rule for pattern in patterns], fitted):
            self.parser.set_lexicons(self.lexicons)
        else:
            self.parser = self.new_parser()
        return faults

    def understand(self, line: str) -> Understanding:
        if not line.strip():
            raise TwintreeError("The line is empty.", Place(column=1))
        written = Line(line.rstrip(), Place())
        if written.is_declaration:
            raise written.fault("A line that starts with % is a declaration, not a pattern.")
        if not written.is_formal:
            return understanding.understand(written, self.reader, self.parser.vocabulary)
        if self.loaded.backward and _REVERSE_TAG not in split_tags(written)[1].names:
            written = with_tag(written, _REVERSE_TAG)
        patterns = self._personal_pattern(written, SourceFile("", "", "personal"))
        summary = f"formal pattern for {patterns[0].category}" if patterns else "other direction"
        return Understanding(written.text.strip(), summary)

    def cite(self, term: Term) -> Cited | None:
        from twintree.patterns.specialising import cite

        return cite(term, self.reader)

    def biparse(
        self,
        sentences: tuple[Sequence[Token], Sequence[Token]],
        accepts: Callable[[Sequence[Word]], bool],
        best: Choice,
        budget: Budget,
        options: Options,
    ) -> Paired | None:
        from twintree.patterns.specialising import head_constrained

        found = self._biparser.paired(self.parser, sentences, accepts, budget, options)
        if found is None:
            return None
        tags = (_REVERSE_TAG,) * self.loaded.backward
        return Paired(found[1], head_constrained(*found, best, self.reader.source, tags))

    @cached_property
    def _biparser(self) -> "Biparser":
        from twintree.patterns.biparsing import Biparser

        return Biparser(self.loaded.patterns, self.loaded.realisation, self.reader.target)

    def entries(self) -> Iterator[Entry]:
        for lexicon in self.lexicons:
            for rule, category in lexicon.applying():
                sides = [side.strip() for side in re.split(r"<=>|=>|<=|[=⇒⇐]", rule.key)]
                source, target = sides[:: -1 if self.loaded.backward else 1]
                roles = self.loaded.declarations.roles
                word_class = next((role for role in roles if roles[role] == category), category)
                yield Entry(rule, source, target, word_class)

    def forms(self, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        reading = self.reader.read(Line(entry.rule.text, entry.rule.place))
        found = []
        for citation, side in (
            (self.reader.source, reading.source),
            (self.reader.target, reading.target),
        ):
            heads = citation.morphology.paradigm(side.head, reading.category, side.features)
            if citation.listed("postpositions"):
                side = replace(side, complements=())  # They stand before the head, unchanged.
            forms = (understanding.written(side, head, set(), None) for head, _ in heads)
            found.append(list(dict.fromkeys(forms)))
        return found[0], found[1]

    def _closed_class(self, citation: Citation, words: tuple[str, ...]) -> str | None:
        norms = " ".join(norm for word in words for norm in citation.norms(word))
        return self._closed_classes.get(norms) if citation is self.reader.source else None

    def _personal_pattern(self, line: Line, file: SourceFile) -> list[Pattern]:
        """Nothing, where a pattern for the other direction has no mirror image in this one."""
        formal = read_formal(line)
        if formal.mother is None or formal.target is None:
            raise line.fault("A pattern of your own needs both '->' and '<-'.", len(line.text))
        mirrored = (_REVERSE_TAG in formal.tags.names) != self.loaded.backward
        if mirrored and file.origin == "learned":
            return []
        formal = formal.swapped() if mirrored else formal
        for symbol in (*formal.source, formal.mother):
            if symbol and symbol.category and symbol.category not in {*self._categories, MARKER}:
                if mirrored:
                    return []
                hint = did_you_mean(symbol.category, self._categories)
                raise line.fault(f"There is no category '{symbol.category}'.{hint}", symbol.offset)
        rule = replace(rule_of(formal, file.origin), text=line.text.strip())
        pattern = self.loaded.compiler.compile(formal, rule, self.loaded.worth)
        if not pattern.is_lexical:
            pattern.costs += personal_cost(rule)
        return [pattern]

    def _parts(self, token: Token) -> list[Token]:
        """`low-income` as three tokens, unless it is listed whole or is a name."""
        texts = _HYPHEN.split(token.text)
        whole = token.kind != "word" or len(texts) == 1 or not texts[-1].islower()
        if whole or WORD_SIGN + "-" not in self.parser.terminals or self.parser.lists(token.norm):
            return [token]
        parts = []
        start = token.start
        for text in texts:
            end = min(start + len(text), token.end)
            kind: TokenKind = (
                "punctuation" if text == "-" else "number" if text.isdigit() else "word"
            )
            parts.append(Token(text, text.lower(), kind, start, end))
            start = end
        return parts

    def _settable(self, tags: set[str]) -> int:
        """The features that something other than a pattern can give a source phrase."""
        declarations = self.loaded.declarations
        names = {OPEN, DISPLACED, PERSONAL, *tags, *self.reader.source.morphology.feature_names()}
        for keyword in ("features", "classes", "travelling", "optional"):
            names.update(declarations.listed(keyword))
        names.update(name for silent in declarations.silent for name in silent.features())
        mask = declarations.features.mask(names)
        for more in chain(
            declarations.words.values(),
            (implied for _, implied in declarations.implied),
            (shape.features for shape in declarations.shapes),
            (value for value, _ in declarations.agreement),
        ):
            mask |= more
        return mask
