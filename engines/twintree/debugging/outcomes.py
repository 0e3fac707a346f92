"""Runs one case of a suite."""

from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import TwintreeError
from twintree.core.probing import Trial
from twintree.debugging.subject import Subject, plain
from twintree.debugging.suite import Case, escaped


@dataclass(frozen=True)
class Outcome:
    """`found` is the best translation or the count. `fault` says why the case could not run.

    `rules` are the keys of the rules that the answer rests on.
    """

    case: Case
    passed: bool
    found: str = ""
    level: str = ""
    fault: str = ""
    rules: frozenset[str] = frozenset()

    @property
    def wanted(self) -> str:
        """Of the wordings that the case allows, the nearest to what was found."""
        return max(
            self.case.wordings[:50], key=lambda one: SequenceMatcher(None, one, self.found).ratio()
        )

    def accepted(self) -> Case | None:
        """The case that today's answer would pass, if it makes sense to have one."""
        if self.fault or self.case.sign == "!=":
            return None
        return replace(self.case, expected=escaped(self.found))


def run_case(
    subject: Subject,
    case: Case,
    all_rules: bool = False,
    trial: tuple[Trial | None, Budget] | None = None,
) -> Outcome:
    """`all_rules` also finds those that only shape the target. A `trial` parses in its stead."""
    exact = case.sign == "##"
    parser, budget = trial or (None, subject.budget(exact))
    tokens = subject.tokenize(case.source)
    if not tokens:
        return Outcome(case, False, fault="The sentence has no words.")
    options = replace(subject.options, exact=True) if exact else subject.options
    try:
        parse = (parser or subject.grammar.parse)(tokens, budget, options)
    except TwintreeError as fault:
        return Outcome(case, False, fault=fault.message)
    if budget.interrupted or (exact and budget.stopped):
        return Outcome(case, False, fault="The budget ran out before the sentence was done.")
    if exact:
        count = parse.forest.count()
        used = {use.rule.key for node in parse.forest.nodes for use, _ in node.edges if use}
        return Outcome(case, count == case.count, str(count), rules=frozenset(used))
    text, used = case.source, set()
    if choice := next(best_first(parse.forest), None):
        used = {use.rule.key for _, use in choice.uses()}
        if all_rules:
            used.update(step.rule.key for step in parse.derivation(choice).steps)
        text = subject.spell(parse.words(choice), tokens).text
    matches = plain(text) in map(plain, case.wordings)
    return Outcome(case, matches == (case.sign == "=>"), text, parse.level, rules=frozenset(used))
