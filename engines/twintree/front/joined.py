"""A pattern grammar that also holds the user's tree pairs. Neither engine knows of the other."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.diagnostics import Diagnostic
from twintree.core.engine import Options
from twintree.core.rules import Rule
from twintree.core.sources import GrammarSource, SourceFile
from twintree.core.words import Token
from twintree.patterns.engine import PatternGrammar
from twintree.patterns.guests import Guest, Host, Part
from twintree.patterns.sentences import PatternParse
from twintree.tree_pairs.model import SUFFIX

if TYPE_CHECKING:
    from twintree.tree_pairs.phrases import Leaf, Phrase, Phrasebook
    from twintree.tree_pairs.stages import Stage

_FIELD = "field"
_SENTENCE_ENDS = frozenset(".?!")


def load(source: GrammarSource) -> "JoinedGrammar":
    return JoinedGrammar(source)


class JoinedGrammar(PatternGrammar):
    _joined: "tuple[Phrasebook, Host] | None" = None

    def set_personal(self, files: Sequence[SourceFile]) -> list[Diagnostic]:
        faults = super().set_personal([file for file in files if file.suffix != SUFFIX])
        trees = [file for file in files if file.suffix == SUFFIX]
        self._joined = None
        if not trees:
            return faults
        from twintree.tree_pairs.phrases import Phrasebook  # Most users have none to wait for.

        host = Host(self)
        book = Phrasebook(trees, host, self.loaded.backward)
        self._joined = book, host
        return faults + book.faults

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> PatternParse:
        phrases = self._phrases(tokens, options)
        if self._joined is None or not phrases:
            return super().parse(tokens, budget, options)
        return self._joined[1].parser(list(map(_guest, phrases))).parse(tokens, budget, options)

    def rules(self) -> Iterable[Rule]:
        return chain(super().rules(), self._joined[0].rules if self._joined else ())

    def stages(self, derivation: Derivation) -> "list[Stage]":
        """How the first tree pair that a derivation uses was put together, and then the whole."""
        from twintree.tree_pairs.stages import Stage

        used = {step.rule for step in derivation.steps}
        phrases = [one for one in self._phrases(derivation.tokens, Options()) if one.rule in used]
        if self._joined is None or not phrases:
            return [Stage("No tree pair is used.", derivation)]
        stages = self._joined[0].stages(phrases[0])
        caption = "The patterns fill the open nodes and do the rest."
        return [*stages, Stage(caption, derivation, stages[-1].derivation)]

    def _phrases(self, tokens: Sequence[Token], options: Options) -> "list[Phrase]":
        if self._joined is None:
            return []
        phrases = self._joined[0].phrases(tokens, options.weights)
        return [phrase for phrase in phrases if phrase.cost < math.inf]


def _guest(phrase: "Phrase") -> Guest:
    source, target = map(_parts, (phrase.source, phrase.target))
    return Guest(phrase.rule, phrase.category, source, target, phrase.cost)


def _parts(leaves: "Sequence[Leaf]") -> tuple[Part, ...]:
    """`[human=yes number=pl]` is `+human+pl` to the patterns, which also end the sentence."""
    parts = []
    for label, above, link, features in leaves:
        fixed = {name: values[0] for name, values, _, _ in features if len(values) == 1}
        field = fixed.pop(_FIELD, "")
        names = [
            name if value == "yes" else value for name, value in fixed.items() if value != "no"
        ]
        parts.append(Part(label, above, link, tuple(names), field))
    return tuple(parts[:-1] if parts[1:] and parts[-1].label in _SENTENCE_ENDS else parts)
