"""`twintree test`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from twintree.core.diagnostics import GrammarError, TwintreeError
from twintree.core.sources import read_file
from twintree.debugging.outcomes import Outcome
from twintree.debugging.suite import Case, escaped, read_suite
from twintree.debugging.verdict import unused, verdict
from twintree.debugging.wording import marked
from twintree.front import suites
from twintree.front.testing import Bench, examined, setup_of
from twintree.front.translator import Translator, open_grammar
from twintree_workbench.cli import arguments as shared
from twintree_workbench.cli import reports


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="default: the grammar's own suite")
    add("--add", metavar="SENTENCE", help="add a case with today's translation, and run nothing")
    add("--expect", metavar="TEXT", help="with --add: the translation that the case asks for")
    add("--why", action="store_true", help="explain each failure")
    add("--against", metavar="GRAMMAR", help="say what was mended and broken since this version")
    add("--accept", action="store_true", help="make failing cases ask for what they got")
    add("--unused", action="store_true", help="list the rules that no case uses")


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    if arguments.add is not None:
        return _add(translator, arguments.add, arguments.expect)
    if arguments.expect is not None:
        raise TwintreeError("--expect goes with --add.")
    files = [read_file(path) for path in arguments.files]
    suite = read_suite(*files) if files else suites.suite_of(translator)
    if suite.faults:
        raise GrammarError(suite.faults)
    if not suite.cases:
        where = arguments.files or suites.suite_paths(translator)
        raise TwintreeError(f"There are no cases. Write them in {where[-1]}, or use --add.")
    bench = Bench(translator)
    outcomes = list(bench.run(suite.cases, all_rules=arguments.unused))
    failures = [outcome for outcome in outcomes if not outcome.passed]
    if arguments.against:
        earlier = Bench(open_grammar(arguments.against, reverse=arguments.reverse))
        return _compare(list(earlier.run(suite.cases)), outcomes)
    for outcome in failures:
        print(f"{reports.where(outcome.case.place)}: {outcome.case}\n{_result(outcome)}")
        if arguments.why and not outcome.fault:
            from twintree.front.explaining import diagnose

            found = diagnose(bench.subject(outcome.case.setup), outcome.case, suite.cases)
            print(reports.indented(reports.diagnosis(found, detail=False), 4))
    for rule in unused(translator.grammar.rules(), outcomes) if arguments.unused else ():
        print(f"unused: {reports.rule(rule)}")
    shared.say(f"{len(outcomes) - len(failures)} of {len(outcomes)} cases pass")
    if arguments.accept:
        changes = [(one.case, new) for one in failures if (new := one.accepted())]
        suites.change_cases(translator, changes)
        shared.say(f"accepted {len(changes)}")
        return int(len(changes) < len(failures))
    return int(bool(failures))


def _result(outcome: Outcome) -> str:
    if outcome.fault:
        return f"    {outcome.fault}"
    changes = f"\n    diff: {marked(outcome.wanted, outcome.found)}" * (outcome.case.sign == "=>")
    return f"    gave: {outcome.found}{changes}"


def _add(translator: Translator, sentence: str, expected: str | None) -> int:
    from twintree.debugging.why import why

    if not sentence.strip() or (expected is not None and not expected.strip()):
        raise TwintreeError("A case needs a sentence and a translation.")
    text = expected or why(examined(translator), sentence).text
    case = Case(" ".join(sentence.split()), "=>", escaped(text), setup_of(translator))
    edits = suites.add_case(translator, case)
    print(case)
    shared.say(f"added to {edits[0].path}" if edits else "the suite has this case already")
    return 0


def _compare(before: list[Outcome], after: list[Outcome]) -> int:
    found = verdict({outcome.case: outcome for outcome in before}, after)
    for name, changes in (
        ("mended", found.mended),
        ("broken", found.broken),
        ("altered", found.altered),
    ):
        for old, new in changes:
            print(f"{name}: {new.case.source}\n    {new.fault or marked(old.found, new.found)}")
    print(found)
    return int(bool(found.broken))
