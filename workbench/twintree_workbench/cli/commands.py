"""The list of commands. Each names a module here with `add_arguments(parser)` and `run`."""

import os
import re
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from twintree.core.decoding import decode
from twintree.core.diagnostics import TwintreeError, did_you_mean

COMMANDS = {
    "translate": "translate text and keep its layout",
    "count": "print each line's exact number of derivations",
    "parse": "print each line's trees",
    "explain": "say why a sentence got its translation, and why not another",
    "draw": "draw a sentence's derivation as SVG, PDF, PNG, LaTeX or brackets",
    "pattern": "add, list or remove personal patterns",
    "pairs": "print or convert the sentence pairs of a file",
    "learn": "import sentence pairs and learn from them",
    "tune": "fit a grammar's weights to a file of pairs",
    "lexicon": "import or export glossaries and dictionaries",
    "check": "report a grammar's faults",
    "test": "run a grammar's suite of cases",
    "score": "measure translations against a file of pairs",
}
_NAMES_OF_FILES = ("file", "grammar", "against")


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise TwintreeError(f"{message[0].upper()}{message[1:]}. See '{self.prog} --help'.")


def dispatch(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        return _open_window(argv)
    name = argv[0]
    command = import_module(f"twintree_workbench.cli.{name}")
    summary = COMMANDS[name]
    parser = _Parser(f"twintree {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    command.add_arguments(parser)
    has_subcommands = any(action.nargs == "A..." for action in parser._actions)
    arguments = (parser.parse_args if has_subcommands else parser.parse_intermixed_args)(argv[1:])
    for key, value in vars(arguments).items():
        if key not in _NAMES_OF_FILES:
            setattr(arguments, key, _repaired(value))
    status: int = command.run(arguments)
    return status


def _repaired(value: object) -> object:
    """Under a C locale, text arrives with its bytes escaped. A file's name has to stay so."""
    if isinstance(value, list | tuple):
        return type(value)(map(_repaired, value))
    if isinstance(value, str) and re.search("[\udc80-\udcff]", value):
        return decode(os.fsencode(value))
    return value


def _open_window(argv: list[str]) -> int:
    listing = "\n".join(f"  {name:<11}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        "twintree",
        usage="twintree [-g GRAMMAR] [FILE]\n       twintree COMMAND [--help] ...",
        description="Translate with grammars. Without a command, opens the window.",
        epilog=f"commands:\n{listing}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a text or HTML file")
    parser.add_argument("-g", "--grammar", help="a shipped grammar, a folder or a .cfg file")
    parser.add_argument("--version", action="store_true", help="print the version")
    arguments, others = parser.parse_known_args(argv)
    if arguments.version:
        from importlib.metadata import version

        print(f"twintree {version('twintree')}")
        return 0
    if arguments.file and not os.path.lexists(arguments.file):
        name = str(arguments.file)
        hint = " The command comes first." if name in COMMANDS else did_you_mean(name, COMMANDS)
        raise TwintreeError(f"There is no command or file '{name}'.{hint}")
    if others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    from twintree_workbench.app import run

    return run(arguments.grammar, arguments.file)
