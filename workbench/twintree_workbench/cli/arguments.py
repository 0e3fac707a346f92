"""Arguments that several commands share, and what they open."""

import gc
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from twintree.core.budget import DEFAULT_SECONDS
from twintree.front.jobs import RARE_COLLECTIONS, keep_until_exit
from twintree.front.translator import Translator, open_grammar
from twintree.text.files import read_stream, read_text

_MOST_WARNINGS = 5


def add_grammar(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-g", "--grammar", required=True, help="a shipped grammar, a folder or a .cfg file")
    add("--reverse", action="store_true", help="translate the other way")
    add("--section", action="append", default=[], metavar="NAME", help="use only this section")
    add(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="one of the grammar's own settings, such as you=tu",
    )
    add(
        "--budget",
        type=float,
        default=DEFAULT_SECONDS,
        metavar="SECONDS",
        help="the most time for one sentence (default: %(default)g)",
    )


def add_input(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="default: standard input")


def add_jobs(parser: ArgumentParser, default: int = 1) -> None:
    parser.add_argument(
        "--jobs", type=positive, default=default, metavar="N", help="use this many processes"
    )


def add_split(parser: ArgumentParser) -> None:
    parser.add_argument("--tokens", action="store_true", help="lines are already split at spaces")


def positive(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) < 1:
        raise ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def open_translator(arguments: Namespace) -> Translator:
    gc.set_threshold(RARE_COLLECTIONS)
    translator = open_grammar(
        arguments.grammar,
        reverse=arguments.reverse,
        settings=dict(arguments.set),
        sections=arguments.section,
        seconds=arguments.budget,
    )
    keep_until_exit(translator)
    skipped = [fault for fault in translator.overlay.diagnostics if fault.severity == "error"]
    for fault in skipped[:_MOST_WARNINGS]:
        say(f"skipped {fault}")
    return translator


def read_input(arguments: Namespace, language: str) -> str:
    if arguments.file in (None, "-"):
        return read_stream(sys.stdin.buffer, "standard input", language) if sys.stdin else ""
    return read_text(Path(arguments.file), language)


def read_lines(arguments: Namespace, language: str) -> list[str]:
    lines = re.split(r"\r\n?|\n", read_input(arguments, language))
    return lines if lines[-1] else lines[:-1]


def say(message: str) -> None:
    print(f"twintree: {message}", file=sys.stderr)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name.strip(), value.strip()
