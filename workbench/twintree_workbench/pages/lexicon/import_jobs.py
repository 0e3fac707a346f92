"""What the Lexicon page's import and export controls ask of the worker."""

from pathlib import Path

from twintree.exchange.terms.files import Kind
from twintree.front import lexicons
from twintree.store.dictionaries import Import
from twintree_workbench.work.context import Context


def listed(context: Context) -> list[Import]:
    return lexicons.imports(context.translator)


def take(context: Context, path: Path, kind: Kind | None) -> lexicons.Imported:
    return lexicons.import_file(context.translator, path, kind)


def remove(context: Context, made: Import) -> None:
    if made in listed(context):
        lexicons.undo(context.translator, str(made.number) if made.number else made.title)


def restore(context: Context, made: Import) -> None:
    lexicons.redo(context.translator, made)


def export(context: Context, path: Path, own: bool) -> int:
    return lexicons.export(context.translator, path, own)
