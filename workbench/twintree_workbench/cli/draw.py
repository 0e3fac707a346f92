"""`twintree draw`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from twintree.core.diagnostics import TwintreeError
from twintree.drawing.geometry import Look
from twintree_workbench import export
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    shared.add_split(parser)
    add = parser.add_argument
    add("sentence", metavar="SENTENCE")
    add("-o", "--output", required=True, type=Path, metavar="FILE", help=", ".join(export.FORMATS))
    add(
        "--rank", type=shared.positive, default=1, metavar="K", help="draw the K-th best derivation"
    )
    add(
        "--arrange",
        choices=("automatic", "beside", "facing"),
        default="automatic",
        help="two trees side by side, or word against word (default: by their width)",
    )
    add("--technical", action="store_true", help="show technical nodes too")
    add("--features", action="store_true", help="show each node's features")


def run(arguments: Namespace) -> int:
    export.format_of(arguments.output)
    if not arguments.sentence.strip():
        raise TwintreeError("The sentence is empty.")
    translator = shared.open_translator(arguments)
    derivations = translator.parse(arguments.sentence, arguments.rank, split=arguments.tokens)
    if len(derivations) < arguments.rank:
        raise TwintreeError(f"The number of derivations is only {len(derivations)}.")
    look = Look(arguments.arrange, arguments.technical, arguments.features)
    export.export(derivations[-1], arguments.output, look)
    return 0
