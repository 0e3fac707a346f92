"""The debugger's questions, put to a translator; and its mends, tried and kept."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from twintree.core.diagnostics import TwintreeError, did_you_mean
from twintree.core.engine import Grammar
from twintree.core.rules import Rule
from twintree.core.words import Word
from twintree.debugging.findings import Account, Diagnosis, Mend
from twintree.debugging.outcomes import run_case
from twintree.debugging.overview import random_pairs
from twintree.debugging.suite import Case, escaped
from twintree.debugging.why import why
from twintree.debugging.why_not import Question
from twintree.front.suites import suite_of
from twintree.front.testing import Bench, Examined
from twintree.front.translator import Translator
from twintree.text.spelling import spell

_RULES_NAMED = 5
_CASES_COUNTED = 100


def account(subject: Examined, sentence: str) -> Account:
    found = why(subject, sentence)
    translator = subject.translator
    if translator.overlay.recall and not subject.split:
        shown = translator.translate_sentence(sentence).text
        if shown != found.text:
            note = f"Your stored sentences make this “{shown}”. What follows is the grammar's own."
            return replace(found, notes=(note, *found.notes))
    return found


def question(subject: Examined, sentence: str, cases: Sequence[Case] | None = None) -> Question:
    """With the cases of the same direction as witnesses: by default, those of the suite."""
    translator = subject.translator
    bench = Bench(translator, subject.cancelled)
    witnesses = []
    subjects = {}
    for case in suite_of(translator).cases if cases is None else cases:
        if bench.is_opened(case.setup):
            try:
                if case.setup not in subjects:
                    subjects[case.setup] = bench.subject(case.setup)
            except TwintreeError:
                continue
            witnesses.append((subjects[case.setup], case))
    return Question(subject, sentence, witnesses)


def diagnose(subject: Examined, case: Case, cases: Sequence[Case] | None = None) -> Diagnosis:
    """Why a case fails. Weights are offered as a mend only if they were seen to work."""
    diagnosis = question(subject, case.source, cases).about(case)
    causes = list(diagnosis.causes)
    for number, cause in enumerate(causes):
        mend = cause.mend
        if mend and mend.costs:
            mend = _weights_that_work(subject, case, mend)
        elif not _takes_lines(subject.translator):
            mend = None
        causes[number] = replace(cause, mend=mend)
    return replace(diagnosis, causes=tuple(causes))


def with_pattern(subject: Examined, case: Case, diagnosis: Diagnosis) -> Diagnosis:
    """Completes a draft mend, if a pattern is found that passes the case. That takes a while."""
    from twintree.front.corrections import suggest

    mend = diagnosis.causes[0].mend if diagnosis.causes else None
    same_options = subject.options == subject.translator.options
    if mend and mend.draft and case.sign == "=>" and same_options:
        for suggestion in suggest(subject.translator, case.source, case.wordings[0]):
            if suggestion.exact:
                mend = Mend("Add " + " and ".join(suggestion.lines), suggestion.lines)
                first = replace(diagnosis.causes[0], mend=mend)
                return replace(diagnosis, causes=(first, *diagnosis.causes[1:]))
    return diagnosis


def expecting(sentence: str, expected: str) -> Case:
    if not expected.strip():
        raise TwintreeError("The expected translation is empty.")
    return Case(sentence, "=>", escaped(expected))


def why_in_pieces(subject: Examined, sentence: str) -> Diagnosis:
    diagnosis = question(subject, sentence).whole()
    if _takes_lines(subject.translator):
        return diagnosis
    return replace(diagnosis, causes=tuple(replace(one, mend=None) for one in diagnosis.causes))


def find_rule(translator: Translator, name: str) -> Rule:
    """By `FILE:LINE`, by its name, or by a part of its text that no other rule has."""
    wanted = " ".join(name.split())
    file, _, line = wanted.rpartition(":")
    rules = list(dict.fromkeys(translator.grammar.rules()))
    if file and line.isdecimal():
        ending = Path(file).parts
        inside = [r for r in rules if Path(r.place.file).parts[-len(ending) :] == ending]
        if found := [rule for rule in inside if rule.place.line == int(line)]:
            return found[0]
        if inside:
            raise TwintreeError(f"No rule begins on line {line} of {file}.")
    texts = {
        rule: " ".join(rule.text.split())
        for rule in rules
        if wanted in f"{rule.key} {' '.join(rule.text.split())}"
    }
    named = [
        rule
        for rule, text in texts.items()
        if wanted in (text, rule.key, rule.key.partition(" ")[2], text.partition(":")[0])
    ]
    found = named or list(texts)
    if len(found) == 1 and wanted:
        return found[0]
    if not found:
        near = (rule.key for rule in rules if rule.key[:3] == wanted[:3])
        raise TwintreeError(
            f"No rule has '{wanted}' in it." + did_you_mean(wanted, islice(near, 2000))
        )
    listed = "".join(
        f"\n  {Path(r.place.file).name}:{r.place.line}: {texts[r]}" for r in found[:_RULES_NAMED]
    )
    raise TwintreeError(
        f"{len(found):,} rules have '{wanted}' in them. Name one as FILE:LINE:{listed}"
    )


def apply(translator: Translator, mend: Mend) -> None:
    """Keep a mend among the user's additions."""
    if mend.draft:
        raise TwintreeError("The pattern has to be completed first.")
    for line in mend.lines:
        translator.patterns.add(line)
    costs = dict(translator.options.weights)
    for key, cost in mend.costs:
        translator.patterns.set_rule_weight(key, math.exp(-max(costs.get(key, 0.0) + cost, -700)))


def sample(subject: Examined, seed: int) -> Iterator[tuple[str, str] | None]:
    """Random pairs, and None now and then. Rules that the suite uses are drawn more often."""
    language = subject.translator.source_language

    def write(words: Sequence[str]) -> str:
        return spell([Word(word) for word in words], (), language).text

    bench = Bench(subject.translator, subject.cancelled)
    cases = [
        c for c in suite_of(subject.translator).cases if c.sign == "=>" and bench.is_opened(c.setup)
    ]
    usage: Counter[str] = Counter()
    for outcome in bench.run(cases[:: 1 + len(cases) // _CASES_COUNTED]):
        usage.update(outcome.rules)
        yield None
    yield from random_pairs(subject, write, seed, usage)


def _takes_lines(translator: Translator) -> bool:
    return type(translator.grammar).understand is not Grammar.understand


def _weights_that_work(subject: Examined, case: Case, mend: Mend) -> Mend | None:
    """Passing the winner may leave another rival ahead, so greater weights are tried too."""
    usual = subject.options.weights
    for scale in (1, 2, 4):
        costs = tuple((key, cost * scale) for key, cost in mend.costs)
        weights = {**usual, **{key: usual.get(key, 0.0) + cost for key, cost in costs}}
        trial = replace(subject, options=replace(subject.options, weights=weights))
        if run_case(trial, case).passed:
            return mend._replace(costs=costs)
    return None
