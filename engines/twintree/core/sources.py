"""A grammar folder: its manifest and the text of its files. Engines never open files themselves."""

import os
import re
import tomllib
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from twintree.core.decoding import decode
from twintree.core.diagnostics import Place, TwintreeError, did_you_mean
from twintree.core.folders import shipped
from twintree.core.rules import Origin

MANIFEST = "grammar.toml"
_SHIPPED_PREFIX = "shipped:"
_MOST_BYTES = 100 * 1024 * 1024
_TEXT_KEYS = ("engine", "title", "source", "target", "reverse", "pair")
_LIST_KEYS = ("files", "examples")
_TABLE_KEYS = ("settings", "options")


@dataclass(frozen=True)
class SourceFile:
    """A grammar file's text, composed, with `\\n` line ends.

    A file that is `deferred` has only a checksum for its text, until `whole` is asked for.
    """

    path: str
    text: str
    origin: Origin = "shipped"
    deferred: "Callable[[], SourceFile] | None" = field(default=None, compare=False)

    def whole(self) -> "SourceFile":
        return self.deferred() if self.deferred else self

    @property
    def suffix(self) -> str:
        return Path(self.path).suffix.lower()


@dataclass(frozen=True)
class Manifest:
    """What `grammar.toml` says.

    `source` and `target` are language codes. `reverse` names the grammar for the other direction,
    and `pair` the name under which both keep the user's additions. `files` are globs within the
    folder, or within the shipped grammars after `shipped:`. Each setting lists its values, the
    default first. `options` are the engine's own.
    """

    name: str
    engine: str
    folder: Path = Path()
    title: str = ""
    source: str = ""
    target: str = ""
    reverse: str = ""
    pair: str = ""
    files: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()
    settings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class GrammarSource:
    """All that an engine loads. `reversed` asks it to swap the sides of these very files."""

    manifest: Manifest
    files: tuple[SourceFile, ...]
    reversed: bool = False

    def with_text(self, path: str, text: str) -> "GrammarSource":
        """The same grammar with one file as an editor now has it."""
        edited = (replace(file, text=text) if file.path == path else file for file in self.files)
        return replace(self, files=tuple(edited))


def read_file(path: Path, origin: Origin = "shipped") -> SourceFile:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise TwintreeError("A grammar file may have at most 100 MB.", Place(str(path)))
        if not path.is_file():
            raise TwintreeError("This is not an ordinary file.", Place(str(path)))
        text = decode(path.read_bytes())
    except OSError as error:
        raise TwintreeError(f"Cannot read it: {error.strerror}.", Place(str(path))) from error
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return SourceFile(str(path), unicodedata.normalize("NFC", text), origin)


def within_folder(path: Path) -> Path:
    """A grammar's own file, unless it is a link to one elsewhere."""
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(path.parent)):
        raise TwintreeError("This link leaves the grammar's folder.", Place(str(path)))
    return path


def read_manifest(folder: Path) -> Manifest:
    file = read_file(within_folder(folder / MANIFEST))
    try:
        table = tomllib.loads(file.text)
    except tomllib.TOMLDecodeError as error:
        at = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        place = Place(file.path, int(at[1]), int(at[2])) if at else Place(file.path)
        raise TwintreeError(str(error).partition(" (at ")[0] + ".", place) from error
    except ValueError as error:
        raise TwintreeError("A number in the manifest is too long.", Place(file.path)) from error
    except RecursionError as error:
        raise TwintreeError("The manifest is nested too deeply.", Place(file.path)) from error
    for key, value in table.items():
        if fault := _fault(key, value):
            raise TwintreeError(fault, _place_of(key, file))
    if "engine" not in table:
        raise TwintreeError("The manifest names no 'engine'.", Place(file.path, 1, 1))
    name = folder.resolve().name
    return Manifest(
        name=name,
        folder=folder,
        **{"title": name, "pair": name} | {key: table[key] for key in _TEXT_KEYS if key in table},
        files=tuple(table.get("files", ())),
        examples=tuple(table.get("examples", ())),
        settings={key: tuple(values) for key, values in table.get("settings", {}).items()},
        options=table.get("options", {}),
    )


def read_grammar(folder: Path) -> GrammarSource:
    manifest = read_manifest(folder)
    paths = dict.fromkeys(path for glob in manifest.files for path in _matching(glob, folder))
    return GrammarSource(manifest, tuple(map(read_file, paths)))


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _fault(key: str, value: object) -> str:
    if key in _TEXT_KEYS:
        if key in ("source", "target", "pair") and not re.fullmatch(r"[\w][\w .-]*|", str(value)):
            return f"'{key}' must be a plain name."
        return "" if isinstance(value, str) else f"'{key}' must be text in quotes."
    if key in _LIST_KEYS:
        return "" if _is_texts(value) else f"'{key}' must be a list of texts in quotes."
    if key not in _TABLE_KEYS:
        return f"Unknown key '{key}'." + did_you_mean(key, _TEXT_KEYS + _LIST_KEYS + _TABLE_KEYS)
    if not isinstance(value, dict):
        return f"'{key}' must be a table."
    if key == "settings" and not all(values and _is_texts(values) for values in value.values()):
        return "Each setting must list its values, the default first."
    return ""


def _place_of(word: str, file: SourceFile) -> Place:
    for number, line in enumerate(file.text.split("\n"), 1):
        if word in line.partition("#")[0]:
            return Place(file.path, number, line.index(word) + 1)
    return Place(file.path)


def _files(root: Path, glob: Path) -> list[Path]:
    """The same files in the same order on every system, without the hidden ones of editors."""
    suffix = glob.suffix if glob.suffix[1:].isalpha() else ""
    any_case = "".join(f"[{letter.lower()}{letter.upper()}]" for letter in suffix)
    found = root.glob(str(glob).removesuffix(suffix) + any_case)
    shown = (path for path in found if path.name[0] != "." or glob.name[0] == ".")
    return sorted(filter(Path.is_file, shown), key=lambda path: path.parts)


def _matching(glob: str, folder: Path) -> list[Path]:
    root = (shipped("grammars") if glob.startswith(_SHIPPED_PREFIX) else folder).resolve()
    relative = Path(glob.removeprefix(_SHIPPED_PREFIX))
    fault = f"'{glob}' leaves the grammar's folder."
    if not relative.anchor and ".." not in relative.parts:
        try:
            paths = _files(root, relative)
        except (ValueError, IndexError, OSError, RecursionError):
            paths = []
        if not paths:
            fault = f"No file matches '{glob}'."
        elif all(path.resolve().is_relative_to(root) for path in paths):
            return paths
    raise TwintreeError(fault, _place_of(glob, read_file(folder / MANIFEST)))
