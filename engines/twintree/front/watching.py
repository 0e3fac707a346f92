"""Keeps a suite's results in step with a grammar that is being edited."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from twintree.core.engine import Grammar
from twintree.core.sources import GrammarSource
from twintree.debugging.outcomes import Outcome
from twintree.debugging.suite import Case
from twintree.debugging.verdict import Verdict, affected, verdict
from twintree.front.testing import Bench
from twintree.front.translator import Translator


class _State(NamedTuple):
    """What results were found with. `additions` changes whenever the user's files do."""

    source: GrammarSource
    grammar: Grammar
    additions: object


@dataclass(frozen=True)
class Report:
    """Unless it is `final`, cases that the edit should not touch have yet to be run again."""

    outcomes: tuple[Outcome, ...]
    verdict: Verdict
    final: bool


class Watcher:
    """The verdict compares with the first results of each case, or with those last accepted."""

    def __init__(self) -> None:
        self._accepted: dict[Case, Outcome] = {}
        self._latest: dict[Case, Outcome] = {}
        self._state: _State | None = None
        self._unconfirmed: set[Case] = set()
        self._suspected: set[Case] = set()

    @property
    def has_run(self) -> bool:
        return self._state is not None

    def accept(self) -> None:
        self._accepted = dict(self._latest)

    def run(
        self,
        translator: Translator,
        cases: Sequence[Case],
        cancelled: Callable[[], bool] = lambda: False,
    ) -> Iterator[Report | None]:
        """A report once the affected cases have run, and a final one. None comes after each case.

        It may be abandoned at any point; the next run takes up what was left.
        """
        bench = Bench(translator, cancelled)
        state = self._notice(translator, bench)
        urgent = [case for case in cases if case in self._suspected or case not in self._latest]
        rest = [case for case in cases if case in self._unconfirmed and case not in self._suspected]
        for batch, final in ((urgent, not rest), (rest, True))[: 1 + bool(rest)]:
            # The other direction has to be loaded first, so it goes last.
            for outcome in bench.run(sorted(batch, key=lambda c: not bench.is_opened(c.setup))):
                if cancelled() or self._state is not state or translator.source is not state.source:
                    return
                self._latest[outcome.case] = outcome
                self._accepted.setdefault(outcome.case, outcome)
                self._suspected.discard(outcome.case)
                self._unconfirmed.discard(outcome.case)
                yield None
            outcomes = tuple(replace(self._latest[case], case=case) for case in cases)
            yield Report(outcomes, verdict(self._accepted, outcomes), final)

    def _notice(self, translator: Translator, bench: Bench) -> _State:
        overlay = translator.overlay
        new = _State(translator.source, translator.grammar, (overlay.files, overlay.costs))
        old = self._state
        if old is not None and old.source is new.source and old.additions == new.additions:
            return old
        self._state = new
        if old is not None:
            touches = affected(old[:2], new[:2]) if old.additions == new.additions else None
            self._unconfirmed = set(self._latest)
            self._suspected.update(
                case
                for case in self._latest
                if touches is None
                or case.setup.split
                or not bench.is_opened(case.setup)
                or touches(translator.tokenize(case.source))
            )
        return new
