"""`twintree test`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from twintree.core.diagnostics import GrammarError, TwintreeError
from twintree.core.sources import read_file
from twintree.debugging.suite import read_suite
from twintree.front.testing import Bench, suite_files, suite_paths
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="default: its suite")


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    suite = read_suite(*([read_file(path) for path in arguments.files] or suite_files(translator)))
    if suite.faults:
        raise GrammarError(suite.faults)
    if not suite.cases:
        raise TwintreeError(f"There are no cases. Write them in {suite_paths(translator)[-1]}.")
    failed = 0
    for outcome in Bench(translator).run(suite.cases):
        if not outcome.passed:
            failed += 1
            case = outcome.case
            print(f"{case.place.file}:{case.place.line}: {case}")
            print(f"    {outcome.fault or 'gave: ' + outcome.found}")
    shared.say(f"{len(suite.cases) - failed} of {len(suite.cases)} cases pass")
    return int(failed > 0)
