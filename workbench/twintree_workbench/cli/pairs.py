"""`twintree pairs`"""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from twintree.exchange.pairs import read_pairs, write_pairs
from twintree_workbench.cli import pair_files

_LINE_BREAK = re.compile(r"[\t\r\n\x85\u2028\u2029]")


def add_arguments(parser: ArgumentParser) -> None:
    pair_files.add_pair_file(parser)
    add = parser.add_argument
    add("--from", dest="source", required=True, metavar="LANGUAGE", help="such as en or en-GB")
    add("--to", dest="target", required=True, metavar="LANGUAGE")
    add("-o", dest="output", type=Path, metavar="FILE", help="save as .tmx, .tsv or .csv")


def run(arguments: Namespace) -> int:
    reading = pair_files.reading_of(arguments, arguments.source, arguments.target)
    if arguments.output:
        write_pairs(arguments.output, read_pairs(reading), reading.source, reading.target)
    else:
        for pair in read_pairs(reading):
            print(*(_LINE_BREAK.sub(" ", side) for side in pair), sep="\t")
    pair_files.report(reading)
    return 0
