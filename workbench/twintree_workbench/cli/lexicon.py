"""`twintree lexicon`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from twintree.core.diagnostics import TwintreeError
from twintree.front import lexicons
from twintree_workbench.cli import pair_files
from twintree_workbench.cli.arguments import add_grammar, open_translator, say


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("action", nargs="?", choices=("import", "export", "list"), help="list shows the imports")
    formats = "CSV, TSV, xlsx, TBX, dictd or EDICT to import; .csv, .tsv or .tbx to export"
    add("file", type=Path, nargs="?", metavar="FILE", help=formats)
    add_grammar(parser)
    add(
        "--as",
        dest="kind",
        choices=("glossary", "dictionary"),
        help="a glossary outranks the lexicon, a dictionary fills its gaps (default: by format)",
    )
    pair_files.add_columns(parser)
    add("--undo", action="store_true", help="remove the latest import, or the one that FILE names")
    add("--own", action="store_true", help="export only your patterns and glossaries")


def run(arguments: Namespace) -> int:
    action, path = arguments.action, arguments.file
    if arguments.undo and action not in (None, "import"):
        raise TwintreeError("--undo goes with 'twintree lexicon import'.")
    if not arguments.undo and action != "list" and not (action and path):
        raise TwintreeError("Say 'import FILE', 'export FILE', 'list' or 'import --undo'.")
    translator = open_translator(arguments)
    if arguments.undo:
        removed = lexicons.undo(translator, path.name if path else "")
        print(f"Removed the {removed.kind} {removed.title}.")
    elif action == "list":
        for made in lexicons.imports(translator):
            print(made.number, made.kind, made.title, sep="\t")
    elif action == "export":
        print(f"Exported {_entries(lexicons.export(translator, path, arguments.own))}.")
    else:
        imported = lexicons.import_file(translator, path, arguments.kind, arguments.columns)
        pair_files.report(imported.reading)
        if imported.made is None:
            say("This file has been imported already. Nothing was changed.")
        else:
            print(f"Imported {_entries(imported.entries)} as a {imported.kind}.")
    return 0


def _entries(number: int) -> str:
    return f"{number:,} {'entry' if number == 1 else 'entries'}"
