"""Jobs that make grammar folders: a new one, the user's copy of a shipped one, one to hand on."""

import json
import re
import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.folders import shipped
from twintree.core.sources import MANIFEST, GrammarSource, read_file
from twintree.store.folder import UserFolder, write_atomically
from twintree_workbench.work.context import Context


def create(_: Context, engine: str, name: str) -> Path:
    if not re.fullmatch(r"\w(?:[\w .-]{0,60}\w)?", name):
        raise TwintreeError("A grammar's name may have letters, digits, spaces, hyphens and dots.")
    folder = UserFolder().path / "grammars" / name
    if folder.exists() or (shipped("grammars") / name).exists():
        raise TwintreeError(f"There is already a grammar called '{name}'.")
    files = _files_in(shipped("resources") / "starters" / engine)
    files[MANIFEST] = _with_key(files[MANIFEST], "title", name)
    _write_folder(folder, files)
    return folder.resolve()


def make_editable(context: Context, path: Path) -> tuple[Path, Path]:
    """The user's own grammar with its own copy of a shipped file: its folder, and that copy."""
    source = _source(context)
    root, folder = shipped("grammars").resolve(), source.manifest.folder.resolve()
    if not path.is_relative_to(root):
        raise TwintreeError("This file is part of Twintree and cannot be edited.", Place(str(path)))
    copy = folder
    if folder.is_relative_to(root):
        own = UserFolder().path.resolve() / "grammars"
        names = (folder.name if number == 1 else f"{folder.name}-{number}" for number in count(1))
        copy = next(own / name for name in names if not (own / name).exists())
        _write_folder(copy, _portable(source, {}))
    if path.is_relative_to(folder):
        return copy, copy / path.relative_to(folder)
    return copy, _adopt(path.relative_to(root), copy)


def save_as(context: Context, folder: Path) -> Path:
    """The grammar as its editors have it, suite and all."""
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise TwintreeError("Choose a name that is not taken yet.", Place(str(folder)))
    _write_folder(folder, _portable(_source(context), context.setup.drafts))
    return folder.resolve()


def add_file(context: Context, name: str) -> Path:
    """An empty file in a grammar of the user's, listed in its manifest if no glob takes it in."""
    manifest = _source(context).manifest
    path = manifest.folder.resolve() / name
    if not re.fullmatch(r"\w[\w .-]*\.\w+", name) or path.exists():
        raise TwintreeError("A new file needs a name of its own, with a suffix like the others'.")
    _write(path, "")
    if not any(path in manifest.folder.resolve().glob(glob) for glob in manifest.files):
        text = read_file(manifest.folder / MANIFEST).text
        listed = re.sub(r"(?m)^files\s*=\s*\[", lambda m: f"{m[0]}{json.dumps(name)}, ", text)
        _write(manifest.folder / MANIFEST, listed)
    return path


def _source(context: Context) -> GrammarSource:
    return context.loaded.source or context.translator.source


def _adopt(relative: Path, copy: Path) -> Path:
    """Brings in a shipped folder that the manifest only pointed to, such as a language's rules."""
    top = relative.parts[0]
    manifest = read_file(copy / MANIFEST).text
    home = Path("copied") / top
    for glob in re.findall(rf"""["']shipped:{re.escape(top)}/([^"']+)["']""", manifest):
        for path in (shipped("grammars") / top).glob(glob):
            target = copy / home / path.relative_to(shipped("grammars") / top)
            if path.is_file() and not target.exists():
                _write(target, read_file(path).text)
    _write(copy / MANIFEST, manifest.replace(f"shipped:{top}/", f"{home.as_posix()}/"))
    return copy / "copied" / relative


def _portable(source: GrammarSource, drafts: Mapping[str, str]) -> dict[str, str]:
    """It names its pair, so that the user's patterns stay with it under any folder name."""
    manifest, folder = source.manifest, source.manifest.folder.resolve()
    if not manifest.files:  # An NLTK file, which has no folder of its own.
        name = Path(source.files[0].path).name
        head = f'engine = "patterns"\nfiles = [{json.dumps(name, ensure_ascii=False)}]\n'
        return {MANIFEST: head, name: source.files[0].text}
    names = [MANIFEST, *(path.name for path in folder.glob("*.tests"))]
    paths = [folder / name for name in names] + [Path(f.path).resolve() for f in source.files]
    files = {
        path.relative_to(folder).as_posix(): drafts.get(str(path), read_file(path).text)
        for path in paths
        if path.is_relative_to(folder)
    }
    files[MANIFEST] = _with_key(files[MANIFEST], "pair", manifest.pair)
    return files


def _files_in(folder: Path) -> dict[str, str]:
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): read_file(path).text for path in paths}


def _with_key(manifest: str, key: str, value: str) -> str:
    line = f"{key} = {json.dumps(value, ensure_ascii=False)}"
    changed, found = re.subn(rf"(?m)^{key}\s*=.*$", lambda _: line, manifest, count=1)
    return changed if found else f"{line}\n{manifest}"


def _write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """All or nothing."""
    partial = folder.with_name(f".{folder.name}.partial")
    try:
        shutil.rmtree(partial, ignore_errors=True)
        for name, text in files.items():
            _write(partial / name, text)
        if folder.is_dir():
            folder.rmdir()
        partial.rename(folder)
    except OSError as error:
        raise TwintreeError(f"Cannot write it: {error.strerror}.", Place(str(folder))) from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _write(path: Path, text: str) -> None:
    try:
        write_atomically(path, text.encode("utf-8", "replace"))
    except OSError as error:
        raise TwintreeError(f"Cannot write it: {error.strerror}.", Place(str(path))) from error
