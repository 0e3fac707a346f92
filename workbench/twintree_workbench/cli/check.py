"""`twintree check`"""

from argparse import ArgumentParser, Namespace

from twintree.core.diagnostics import GrammarError
from twintree.front.translator import open_grammar
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)


def run(arguments: Namespace) -> int:
    try:
        translator = open_grammar(arguments.grammar, reverse=arguments.reverse)
        faults = [*translator.grammar.check(), *translator.overlay.diagnostics]
    except GrammarError as error:
        faults = list(error.diagnostics)
    faults = list(dict.fromkeys(faults))
    for fault in faults:
        print(fault)
    errors = sum(fault.severity == "error" for fault in faults)
    shared.say(f"errors: {errors}, warnings: {len(faults) - errors}" if faults else "no faults")
    return int(errors > 0)
