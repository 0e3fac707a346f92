"""Finding a grammar by name or path, and the engine that reads it."""

import os
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError, did_you_mean
from twintree.core.engine import Grammar
from twintree.core.folders import shipped
from twintree.core.sources import (
    MANIFEST,
    GrammarSource,
    Manifest,
    read_file,
    read_grammar,
    read_manifest,
)


def find_source(name: str | os.PathLike[str], reverse: bool = False) -> GrammarSource:
    """The files of a shipped grammar, a grammar folder or an NLTK `.cfg` file."""
    path = _locate(name)
    if path.is_file():
        manifest = Manifest(path.stem, "patterns", path.parent, title=path.stem, pair=path.name)
        return GrammarSource(manifest, (read_file(path),), reverse)
    if not reverse:
        return read_grammar(path)
    other = read_manifest(path).reverse
    if not other:
        return replace(read_grammar(path), reversed=True)
    if other not in _shipped_names():
        fault = f"The reverse grammar '{other}' is not a shipped one."
        raise TwintreeError(
            fault + did_you_mean(other, _shipped_names()), Place(str(path / MANIFEST))
        )
    return read_grammar(shipped("grammars") / other)


def load_grammar(source: GrammarSource) -> Grammar:
    name = source.manifest.engine
    if name not in _engine_names():
        known = _engine_names()
        hint = did_you_mean(name, known) or f" The engines are {', '.join(known)}."
        place = Place(str(source.manifest.folder / MANIFEST))
        raise TwintreeError(f"There is no engine '{name}'.{hint}", place)
    module = "front.joined" if name == "patterns" else f"{name}.engine"
    grammar: Grammar = import_module(f"twintree.{module}").load(source)
    return grammar


def _engine_names() -> list[str]:
    packages = Path(__file__).parents[1].glob("*/engine.py")
    return sorted(path.parent.name for path in packages if path.parent.name != "core")


def _shipped_names() -> list[str]:
    return sorted(path.parent.name for path in shipped("grammars").glob(f"*/{MANIFEST}"))


def _locate(name: str | os.PathLike[str]) -> Path:
    if isinstance(name, str) and name in _shipped_names():
        return shipped("grammars") / name
    path = Path(name)
    try:
        if path.name == MANIFEST and path.is_file():
            return path.parent
        if (path / MANIFEST).is_file() or (path.suffix.lower() == ".cfg" and path.is_file()):
            return path
        exists = path.exists()
    except (OSError, ValueError):
        exists = False
    if exists:
        fault = f"A grammar is a folder with a {MANIFEST}, or a .cfg file."
        raise TwintreeError(fault, Place(str(path)))
    known = _shipped_names()
    hint = did_you_mean(str(name), known) or f" The shipped ones are {', '.join(known)}."
    raise TwintreeError(f"There is no grammar '{name}'.{hint}")
