"""The arguments that name a file of sentence pairs, and the report on reading it."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from twintree.exchange.reading import Reading
from twintree_workbench.cli.arguments import say

_FAULTS_SHOWN = 20


def add_pair_file(parser: ArgumentParser, optional: bool = False) -> None:
    add = parser.add_argument
    formats = "TMX, XLIFF, PO, CSV, TSV or xlsx"
    add("file", type=Path, nargs="?" if optional else None, metavar="FILE", help=formats)
    add("second", type=Path, nargs="?", metavar="TRANSLATIONS", help="if FILE has only sources")
    add_columns(parser)


def add_columns(parser: ArgumentParser) -> None:
    summary = "the source's and target's, such as 2,3"
    parser.add_argument("--columns", type=_columns, metavar="S,T", help=summary)


def reading_of(arguments: Namespace, source: str, target: str) -> Reading:
    return Reading(arguments.file, source, target, arguments.second, arguments.columns)


def report(reading: Reading) -> None:
    for note in reading.notes:
        say(note)
    for fault in reading.faults[:_FAULTS_SHOWN]:
        say(f"skipped {fault}")
    if reading.fault_count > _FAULTS_SHOWN:
        say(f"skipped {reading.fault_count - _FAULTS_SHOWN} more.")


def _columns(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9][0-9]{0,3}), ?([1-9][0-9]{0,3})", text)
    if match is None or match[1] == match[2]:
        raise ArgumentTypeError(f"'{text}' is not two column numbers, such as 2,3")
    return int(match[1]) - 1, int(match[2]) - 1
