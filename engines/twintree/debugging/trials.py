"""Puts an engine's suspects on trial: a cause is believed once changing it gives what was wanted.

Often several changes would do, such as either side of a clash. The grammar's own suite then bears
witness: the change under which most of its cases pass is the likeliest to be right.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from twintree.core.budget import Budget
from twintree.core.derivation import Step
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Parse
from twintree.core.probing import Inquiry, Suspect
from twintree.core.rules import Rule
from twintree.debugging.findings import Cause
from twintree.debugging.goals import Goal, Reached
from twintree.debugging.outcomes import run_case
from twintree.debugging.subject import Subject
from twintree.debugging.suite import Case

Witness = tuple[Subject, Case]
_MOST_HEARD = 6
_FAR_FETCHED = 1.5
_MOST_WITNESSES = 100
_DOUBT_PER_COST = 0.1
_ITEMS_TO_READ_THE_CLOCK = 256


class Conviction(NamedTuple):
    suspect: Suspect
    reached: Reached
    parse: Parse


@dataclass
class Court:
    """`effort` is the chart items that are left to spend."""

    subject: Subject
    inquiry: Inquiry
    goal: Goal
    effort: float
    wary: bool = False
    """A cost explains it already, so a new derivation must also mend some other case."""
    exhausted: bool = False

    def convict(self, suspects: Iterable[Suspect], distance: float) -> list[Conviction]:
        """Those whose trial comes closer than `distance`, the closest and least doubtful first."""
        found: list[Conviction] = []
        left = self.effort
        limit = self.subject.budget(exact=True)
        for suspect in suspects:
            if left <= 0 or not limit.spend(_ITEMS_TO_READ_THE_CLOCK):
                self.exhausted = not found
                break
            assert suspect.trial is not None
            budget = self._budget()
            try:
                parse = suspect.trial(self.inquiry.tokens, budget, self.inquiry.options)
            except TwintreeError:
                continue
            left -= budget.spent + _work_of_comparing(len(self.inquiry.tokens))
            reached = self.goal.measure(parse)
            if reached.distance <= distance * self.goal.progress and not budget.stopped:
                found.append(Conviction(suspect, reached, parse))
                if not reached.distance:
                    left = min(left, self.effort / 2)
        return sorted(found, key=_rank)

    def hear(self, found: list[Conviction], witnesses: Sequence[Witness]) -> list[Conviction]:
        """Reorders those that came equally close, by how many cases pass under each.

        A far-fetched change is dismissed if it does more harm than good.
        """
        tied = [one for one in found if one.reached.distance == found[0].reached.distance]
        tied = [one for one in tied if one.suspect.doubt <= tied[0].suspect.doubt + 1][:_MOST_HEARD]
        doubtful = any(self._gain_needed(one) > -math.inf for one in tied)
        if len({(one.suspect.rule, one.suspect.word) for one in tied}) < 2 and not doubtful:
            return found
        trials = [one.suspect.trial for one in tied] + [None] * doubtful
        failures = [0] * len(trials)
        left = self.effort / 2
        limit = self.subject.budget(exact=True)
        for subject, case in witnesses[:_MOST_WITNESSES]:
            # One that has fallen behind need not be heard further.
            heard = [n for n, count in enumerate(failures) if count == min(failures)]
            if left <= 0 or len(heard) < 2 or not limit.spend(_ITEMS_TO_READ_THE_CLOCK):
                break
            for number, trial in enumerate(trials):
                passed = False
                if number in heard:
                    budget = self._budget()
                    passed = run_case(subject, case, trial=(trial, budget)).passed
                    left -= budget.spent + _work_of_comparing(len(case.source.split()))
                failures[number] += not passed
        kept = [
            n for n, one in enumerate(tied) if failures[-1] - failures[n] >= self._gain_needed(one)
        ]
        rest = [one for one in found if self._gain_needed(one) == -math.inf and one not in tied]
        return [tied[number] for number in sorted(kept, key=failures.__getitem__)] + rest

    def _gain_needed(self, conviction: Conviction) -> float:
        """How many more cases must pass under the change than do now."""
        if self.wary:
            return conviction.parse.forest is not self.inquiry.parse.forest
        return 0 if conviction.suspect.doubt >= _FAR_FETCHED else -math.inf

    def _budget(self) -> Budget:
        budget = self.subject.budget()
        budget.items = min(budget.items, self.effort / 8)
        return budget


def cause_of(conviction: Conviction, all_found: Sequence[Conviction]) -> Cause:
    suspect, reached, parse = conviction
    evidence: tuple[tuple[str, Rule], ...] = ()
    if suspect.origins:
        steps = parse.derivation(reached.choice).steps if reached.choice else ()
        guilty = {one.suspect.rule for one in all_found}
        if origin := _origin(suspect, steps, guilty):
            evidence = ((f"{suspect.needed} comes from", origin),)
    cause = Cause(suspect.kind, suspect.message, suspect.rule, suspect.word, evidence)
    if reached.distance:
        return replace(cause, message=cause.message + " That is only part of the difference.")
    return cause


def untried_cause(suspect: Suspect) -> Cause:
    evidence = tuple((f"{suspect.needed} comes from", rule) for rule in suspect.origins[:1])
    return Cause(suspect.kind, suspect.message, suspect.rule, suspect.word, evidence)


def _work_of_comparing(words: int) -> int:
    """What making a translation and measuring its distance is worth in chart items."""
    return words * max(words, 10)


def _rank(conviction: Conviction) -> tuple[float, float]:
    suspect, (distance, choice), _ = conviction
    return distance, suspect.doubt + _DOUBT_PER_COST * (choice.cost if choice else 0.0)


def _origin(suspect: Suspect, steps: Sequence[Step], guilty: set[Rule | None]) -> Rule | None:
    """Of the rules with the needed value, one that could have given way itself, or the nearest."""
    own = next((s for s in steps if suspect.rule and s.rule.place == suspect.rule.place), None)

    def remoteness(step: Step) -> tuple[bool, int]:
        apart = abs(step.start - own.start) + abs(step.end - own.end) if own else 0
        return step.rule not in guilty, apart

    holders = [step for step in steps if step.rule in suspect.origins and step is not own]
    if holders:
        return min(holders, key=remoteness).rule
    return suspect.origins[0] if len(suspect.origins) == 1 else None
