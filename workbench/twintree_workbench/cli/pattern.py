"""`twintree pattern`"""

from argparse import ArgumentParser, Namespace

from twintree.core.diagnostics import TwintreeError
from twintree.store.pattern_lines import written
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("action", choices=("add", "list", "remove"))
    parser.add_argument("line", nargs="?", metavar="LINE", help="such as 'a laptop = une ardoise'")
    shared.add_grammar(parser)


def run(arguments: Namespace) -> int:
    if arguments.action != "list" and arguments.line is None:
        raise TwintreeError(f"Give the pattern to {arguments.action}, in quotes.")
    translator = shared.open_translator(arguments)
    patterns = translator.patterns
    if arguments.action == "list":
        for line in patterns.lines():
            if (arguments.line or "").casefold() in line.text.casefold():
                print(written(line.text, line.enabled))
    elif arguments.action == "remove":
        patterns.remove(arguments.line)
    else:
        try:
            understood = patterns.add(arguments.line)
        except TwintreeError as error:
            if error.place.file or not error.place.column:
                raise
            pointed = f"\n  {arguments.line}\n  {'^':>{error.place.column}}"
            raise TwintreeError(error.message + pointed, error.place) from error
        shared.say(f"added {understood.line}  ({understood.summary})")
        for note in understood.notes:
            shared.say(note)
    return 0
