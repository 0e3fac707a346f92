"""Runs one case of a suite."""

from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from twintree.core.best_first import best_first
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Parse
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


def run_case(subject: Subject, case: Case, all_rules: bool = False) -> Outcome:
    """`all_rules` also finds the rules that only shape the target, which takes longer."""
    try:
        return _count(subject, case) if case.sign == "##" else _translate(subject, case, all_rules)
    except TwintreeError as fault:
        return Outcome(case, False, fault=fault.message)


def _count(subject: Subject, case: Case) -> Outcome:
    parse = _parse(subject, case, exact=True)
    count = parse.forest.count()
    used = frozenset(use.rule.key for node in parse.forest.nodes for use, _ in node.edges if use)
    return Outcome(case, count == case.count, str(count), rules=used)


def _translate(subject: Subject, case: Case, all_rules: bool) -> Outcome:
    tokens = subject.tokenize(case.source)
    parse = _parse(subject, case, exact=False)
    choice = next(best_first(parse.forest), None)
    text, used = case.source, set()
    if choice is not None:
        used = {use.rule.key for _, use in choice.uses()}
        if all_rules:
            used.update(step.rule.key for step in parse.derivation(choice).steps)
        text = subject.spell(parse.words(choice), tokens)
    matches = plain(text) in map(plain, case.wordings)
    return Outcome(case, matches == (case.sign == "=>"), text, parse.level, rules=frozenset(used))


def _parse(subject: Subject, case: Case, exact: bool) -> Parse:
    budget = subject.budget(exact)
    tokens = subject.tokenize(case.source)
    if not tokens:
        raise TwintreeError("The sentence has no words.")
    parse = subject.grammar.parse(tokens, budget, replace(subject.options, exact=exact))
    if budget.interrupted or (exact and budget.stopped):
        raise TwintreeError("The budget ran out before the sentence was done.")
    return parse
