"""Parsing with one statement of a topological grammar changed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from graphlib import CycleError
from typing import Any

from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Grammar, Options, Parse
from twintree.core.probing import Trial, lazy_trial
from twintree.core.words import Token
from twintree.topological.model import TopologicalGrammar

_WORK_OF_LOADING = 400


class Trials:
    """`build` makes a grammar of changed statements."""

    def __init__(
        self, grammar: TopologicalGrammar, build: Callable[[TopologicalGrammar], Grammar]
    ) -> None:
        self._grammar, self._build = grammar, build

    def upon(self, grammar: TopologicalGrammar) -> "Trials":
        return Trials(grammar, self._build)

    def replacing(self, name: str, old: object, new: object) -> Trial:
        changed: dict[str, Any] = {
            name: [new if one is old else one for one in getattr(self._grammar, name)]
        }
        return self.of(replace(self._grammar, **changed))

    def of(self, grammar: TopologicalGrammar) -> Trial:
        changed = lazy_trial(lambda: self._build(grammar), _WORK_OF_LOADING)

        def trial(tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
            try:
                return changed(tokens, budget, options)
            except CycleError as error:
                raise TwintreeError("The change would let a region hold itself.") from error

        return trial
