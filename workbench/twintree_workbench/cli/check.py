"""`twintree check`"""

from argparse import ArgumentParser, Namespace
from itertools import islice

from twintree.core.diagnostics import GrammarError
from twintree.front.translator import open_grammar
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    views = parser.add_mutually_exclusive_group().add_argument
    views("--graph", action="store_true", help="print the graph of its categories, for Graphviz")
    views("--sample", type=shared.positive, metavar="N", help="print N random sentence pairs")
    parser.add_argument("--seed", type=int, default=0, help="another number gives other pairs")


def run(arguments: Namespace) -> int:
    if arguments.graph or arguments.sample:
        return _show_overview(arguments)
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


def _show_overview(arguments: Namespace) -> int:
    from twintree.debugging.overview import graph
    from twintree.front.explaining import sample
    from twintree.front.testing import examined

    translator = shared.open_translator(arguments)
    if arguments.graph:
        print(graph(translator.grammar.probe().outline()).dot())
        return 0
    found = 0
    pairs = filter(None, sample(examined(translator), arguments.seed))
    for source, target in islice(pairs, arguments.sample):
        found += 1
        print(f"{source}\t{target}")
    if found < arguments.sample:
        shared.say(f"found only {found} different sentences")
    return 0
