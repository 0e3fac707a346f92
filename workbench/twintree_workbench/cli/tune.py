"""`twintree tune`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.exchange.pairs import read_pairs
from twintree.front.tuning import own_weights, tune
from twintree.store.folder import write_atomically
from twintree_workbench.cli import arguments as shared
from twintree_workbench.cli import pair_files


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    pair_files.add_pair_file(parser)
    shared.add_jobs(parser)
    parser.add_argument(
        "--rounds", type=shared.positive, default=2, metavar="N", help="passes over the pairs"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="a .weights file (default: your folder)"
    )


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    reading = pair_files.reading_of(
        arguments, translator.source_language, translator.target_language
    )
    pairs = [(pair.source, pair.target) for pair in read_pairs(reading)]
    pair_files.report(reading)
    if not pairs:
        raise TwintreeError("The file has no sentence pairs to tune on.")
    additions = translator.overlay.additions
    path = arguments.output or additions.path(own_weights(translator))
    if arguments.output and not path.resolve().parent.is_dir():
        raise TwintreeError("Its folder does not exist.", Place(str(path)))
    text = tune(translator, pairs, path, arguments.rounds, arguments.jobs)
    if arguments.output:
        write_atomically(path, text.encode())
    else:
        additions.folder.write(additions.name(path.name), text)
    shared.say(f"fitted to {len(pairs)} pairs; the weights are in {path}")
    return 0
