"""The pattern engine's answers to the debugger."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, ClassVar

from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Options
from twintree.core.outline import Outline, Production
from twintree.core.probing import Inquiry, Meaning, Probe, Suspect
from twintree.core.sources import SourceFile
from twintree.core.words import Token
from twintree.patterns.notation.formal import read_formal
from twintree.patterns.notation.lines import lines_of
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN
from twintree.patterns.probing.near_misses import NearMisses
from twintree.patterns.probing.sampling import Sampler
from twintree.patterns.probing.target_slips import TargetSlips
from twintree.patterns.probing.unused_lines import UnusedLines, words_of

if TYPE_CHECKING:
    from twintree.patterns.engine import PatternGrammar


class PatternProbe(Probe):
    costs: ClassVar[Mapping[str, Meaning]] = {
        "heads": Meaning("preference", "meets more head constraints"),
        "words": Meaning("preference", "matches more fixed words"),
        "steps": Meaning("preference", "takes fewer steps"),
        "sense": Meaning("preference", "uses a sense that is listed as commoner"),
        "context": Meaning("weight", "reads the word as is likelier in this context"),
        "company": Meaning("weight", "has target words that go together better"),
        "topic": Meaning("preference", "uses a sense that suits the other words of the sentence"),
        "violation": Meaning("constraint", "keeps a target head constraint that the other breaks"),
    }
    effort = 40_000

    def __init__(self, grammar: "PatternGrammar") -> None:
        self._grammar = grammar

    def known(self, tokens: Sequence[Token], options: Options) -> set[int]:
        """A word with only longer entries counts as known if the sentence has one of them."""
        parse = self._grammar.parse(tokens, Budget(), replace(options, ceiling="fragments"))
        known: set[int] = set()
        for node in parse.chart():
            for use, tails in node.edges:
                guessed = use and (use.rule.origin == "guess" or "guess" in dict(use.costs))
                if not tails and not guessed:
                    known.update(range(node.start, node.end))
        return known

    def suspects(self, inquiry: Inquiry) -> Iterator[Suspect]:
        grammar = self._grammar
        parser, rule = grammar.parser, inquiry.rule
        misses = NearMisses(parser, grammar.loaded, inquiry)
        lines = UnusedLines(grammar.reader, parser.vocabulary, inquiry)
        found = misses.suspects()
        yield from found
        if rule is None:
            if not inquiry.options.exact:
                yield from lines.suspects(grammar.lexicons) if inquiry.missing else ()
                yield from TargetSlips(parser, grammar.loaded, inquiry).suspects()
        elif rule.shaping:
            slips = TargetSlips(parser, grammar.loaded, inquiry).suspects()
            yield from (suspect for suspect in slips if suspect.rule == rule)
            yield Suspect("feature", "No phrase of the target meets all its conditions.", rule)
        elif own := [suspect for suspect in found if suspect.rule == rule]:
            yield replace(min(own, key=lambda suspect: suspect.doubt), trial=None)
        elif pattern := next((one for one in grammar.patterns if one.rule == rule), None):
            if not any(
                use and use.rule == rule for n in inquiry.parse.chart() for use, _ in n.edges
            ):
                present = {token.norm for token in inquiry.tokens}
                absent = [
                    t.symbols[0][1:] for t in pattern.tests if t.symbols[0][1:] not in present
                ]
                lexical = (
                    pattern.is_lexical and absent and f"The sentence lacks its word “{absent[0]}”."
                )
                yield Suspect("head", lexical or misses.lacking(pattern), rule)
        else:
            yield from lines.about(rule)

    def outline(self) -> Outline:
        declarations = self._grammar.loaded.declarations
        productions = tuple(
            Production(
                pattern.rule,
                pattern.category,
                tuple(test.symbols for test in pattern.tests if test.symbols[0][0] != WORD_SIGN),
            )
            for pattern in self._grammar.patterns
        )
        given = {
            MARKER,
            *declarations.roles.values(),
            *(shape.category for shape in declarations.shapes),
        }
        given.update(name for name in declarations.tags.values() if name.isupper())
        return Outline((declarations.start,), productions, frozenset(given))

    def sentences(
        self, random: Random, options: Options, usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        grammar = self._grammar
        sampler = Sampler(grammar.parser, grammar.patterns, self.outline().heights(), random, usage)
        sampler.draw_words(grammar.lexicons, grammar.reader)
        return sampler.sentences(grammar.loaded.declarations.start)

    def concerns(self, file: str, line: str) -> Callable[[Sequence[Token]], bool] | None:
        reader, form = self._grammar.reader, self._grammar.parser.vocabulary.form
        written = next(lines_of(SourceFile(file, line)), None)
        if written is None:
            return lambda _: False
        if not file.endswith(".patterns") or written.is_declaration or line[0].isspace():
            return None
        try:
            if written.is_formal:
                formal = read_formal(written)
                fixed = [
                    s.words
                    for s in formal.source
                    if not s.category and not self._grammar.loaded.backward
                ]
            else:
                fixed = [(word,) for word in words_of(reader.read(written).source)[:1]]
        except TwintreeError:
            return None
        if not fixed:
            return None
        needed = tuple(norm for word in fixed[0] for norm in (word, *reader.source.norms(word)))
        # An ending is enough, since a word with a prefix may be guessed from its base.
        return lambda tokens: any(key.endswith(needed) for t in tokens for key in form(t.norm).keys)
