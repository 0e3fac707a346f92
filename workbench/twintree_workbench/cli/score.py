"""`twintree score`"""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from twintree.exchange.pairs import read_pairs
from twintree.front.scoring import score
from twintree_workbench.cli import arguments as shared
from twintree_workbench.cli import pair_files


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    pair_files.add_pair_file(parser)
    shared.add_jobs(parser)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    languages = translator.source_language, translator.target_language
    reading = pair_files.reading_of(arguments, *languages)
    scores = score(translator, list(read_pairs(reading)), arguments.jobs)
    pair_files.report(reading)
    if arguments.json:
        print(json.dumps(asdict(scores)))
        return 0
    print(f"{'pairs':<10}{scores.pairs:7}\n{'chrF2':<10}{scores.chrf:7.2f}")
    print(f"{'BLEU':<10}{scores.bleu:7.2f}")
    for name, share in (*scores.levels.items(), ("cut short", scores.cut_short)):
        print(f"{name:<10}{share:7.1%}")
    return 0
