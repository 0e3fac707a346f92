"""Running and changing a grammar's suite, as it happens in the worker."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from time import monotonic

from twintree.core import progress
from twintree.core.diagnostics import Diagnostic, TwintreeError
from twintree.core.sources import read_file
from twintree.debugging.findings import Diagnosis
from twintree.debugging.outcomes import Outcome
from twintree.debugging.suite import Case, Sign, escaped
from twintree.debugging.verdict import unused
from twintree.front import explaining, suites
from twintree.front.catalogue import find_source
from twintree.front.suites import Edit
from twintree.front.testing import Bench, setup_of
from twintree.front.watching import Report, Watcher
from twintree_workbench.work.context import Context
from twintree_workbench.work.rows import Row, batches
from twintree_workbench.work.undoing import Change, merged

Progress = tuple[Report, tuple[Diagnostic, ...]] | None
_SECONDS_BETWEEN_TURNS = 0.05
_GRAMMARS_WATCHED = 3
_watchers: dict[tuple[str, bool], Watcher] = {}


def run(context: Context) -> Iterator[Progress]:
    translator = context.translator
    suite = suites.suite_of(translator, context.setup.drafts)
    watcher = _watcher(context)
    if not watcher.has_run and context.setup.drafts:
        # The verdict is on unsaved edits too, even those made before anything was run.
        with suppress(TwintreeError):
            saved = find_source(context.setup.grammar, context.setup.reverse)
            if saved != translator.source:
                earlier = replace(translator.recipe(), source=saved).translator()
                yield from (
                    None for _ in _paced(watcher.run(earlier, suite.cases, context.cancelled))
                )
    for report in _paced(watcher.run(translator, suite.cases, context.cancelled)):
        yield (report, suite.faults) if report else None


def accept(context: Context, outcomes: list[Outcome], as_a_whole: bool) -> list[Edit]:
    """Makes these cases ask for what they got. `as_a_whole` also closes the verdict."""
    changes = [(one.case, new) for one in outcomes if not one.passed and (new := one.accepted())]
    edits = suites.change_cases(context.translator, changes)
    if as_a_whole:
        _watcher(context).accept()
    return edits


def add(context: Context, sentence: str, sign: Sign, expected: str) -> list[Edit]:
    case = Case(" ".join(sentence.split()), sign, escaped(expected), setup_of(context.translator))
    return suites.add_case(context.translator, case)


def remove(context: Context, cases: list[Case]) -> list[Edit]:
    return suites.change_cases(context.translator, [(case, None) for case in cases])


def replay(_: Context, edits: list[Edit]) -> None:
    for path, before, after in edits:
        now = read_file(path).text if path.is_file() else ""
        suites.write_suite(path, merged(Change("", before, after), now))


def explain(context: Context, case: Case) -> Diagnosis:
    subject = Bench(context.translator, context.cancelled).subject(case.setup)
    return explaining.with_pattern(subject, case, explaining.diagnose(subject, case))


def unused_rules(context: Context) -> Iterator[list[Row]]:
    translator = context.translator
    cases = suites.suite_of(translator, context.setup.drafts).cases
    outcomes = []
    for outcome in Bench(translator, context.cancelled).run(cases, all_rules=True):
        outcomes.append(outcome)
        if len(outcomes) % 20 == 0:
            progress.report("Finding unused rules", len(outcomes), len(cases) + 1)
            yield []
    progress.report("Finding unused rules", 1, 1)
    yield from batches(
        Row(
            (
                " ".join(rule.text.split()),
                "word" if rule.lexical else "rule",
                f"{Path(rule.place.file).name}:{rule.place.line}",
            ),
            rule,
        )
        for rule in unused(translator.grammar.rules(), outcomes)
    )


def _watcher(context: Context) -> Watcher:
    key = (context.setup.grammar, context.setup.reverse)
    watcher = _watchers[key] = _watchers.pop(key, Watcher())
    for old in list(_watchers)[:-_GRAMMARS_WATCHED]:
        del _watchers[old]
    return watcher


def _paced(reports: Iterator[Report | None]) -> Iterator[Report | None]:
    """Gives other jobs their turn now and then, rather than after every case."""
    last = monotonic()
    for report in reports:
        if report or monotonic() > last + _SECONDS_BETWEEN_TURNS:
            yield report
            last = monotonic()
