"""`twintree count`"""

import math
import sys
from argparse import ArgumentParser, Namespace

from twintree.core.diagnostics import Place, TwintreeError
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    shared.add_input(parser)
    shared.add_split(parser)


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    sys.set_int_max_str_digits(0)
    for number, line in enumerate(shared.read_lines(arguments, translator.source_language), 1):
        try:
            count = translator.count(line, split=arguments.tokens)
        except TwintreeError as error:
            if error.place.file:
                raise
            raise TwintreeError(error.message, Place(arguments.file or "", number)) from error
        if count == math.inf:
            shared.say(f"line {number}: a cycle of rules allows endless derivations.")
        print(count)
    return 0
