"""Imported glossaries and dictionaries. Each is one file of patterns, so it is undone at once."""

import re
import zlib
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.sources import SourceFile, read_file
from twintree.store.additions import Additions

FOLDER = "dictionaries"
_NAME = re.compile(r"(\d+)-(.*)\.(glossary|dictionary)\.patterns")
_LONGEST_TITLE = 50


@dataclass(frozen=True)
class Import:
    """A file that the user put there by hand counts as a dictionary, with the number 0."""

    number: int
    title: str
    kind: str
    file: str


@lru_cache(100)
def import_at(path: str) -> Import:
    name = Path(path).name
    found = _NAME.fullmatch(name)
    number, title, kind = found.groups() if found else ("0", name, "dictionary")
    return Import(int(number), title, kind, f"{FOLDER}/{name}")


def imports(additions: Additions) -> list[Import]:
    """Oldest first."""
    return sorted(map(import_at, additions.files_in(FOLDER)), key=lambda one: one.number)


def add(additions: Additions, title: str, kind: str, text: str) -> Import | None:
    """None if the very same is there already."""
    title = re.sub(r"[^\w.-]+", "_", title)[:_LONGEST_TITLE]
    with additions.folder.locked():
        earlier = imports(additions)
        if any(
            (o.title, o.kind) == (title, kind) and additions.read(o.file) == text for o in earlier
        ):
            return None
        number = earlier[-1].number + 1 if earlier else 1
        added = import_at(f"{number}-{title}.{kind}.patterns")
        additions.folder.write(additions.name(added.file), text)
    return added


def remove(additions: Additions, removed: Import) -> None:
    additions.folder.delete(additions.name(removed.file))


def restore(additions: Additions, removed: Import) -> None:
    folder, name = additions.folder, additions.name(removed.file)
    with folder.locked():
        copies = folder.backups(name)
        if not copies:
            raise TwintreeError(f"No copy of {removed.title} is left. Import it again.")
        folder.write(name, read_file(copies[-1]).text, backup=False)


def source_files(additions: Additions, deferred: bool) -> list[SourceFile]:
    """Newest first. Where `deferred`, a dictionary is only read if it has to be compiled."""
    files = []
    for one in reversed(imports(additions)):
        if one.kind == "glossary":
            files.append(additions.source_file(one.file, "glossary"))
        elif deferred:
            files.append(_deferred(additions.path(one.file)))
        else:
            files.append(additions.source_file(one.file, "imported"))
    return files


def _deferred(path: Path) -> SourceFile:
    try:
        data = path.read_bytes()
    except FileNotFoundError:  # Another process has just undone it.
        return SourceFile(str(path), "", "imported")
    except OSError as error:
        raise TwintreeError(f"Cannot read it: {error.strerror}.", Place(str(path))) from error
    checksum = f"# {len(data)} {zlib.crc32(data)}"
    return SourceFile(str(path), checksum, "imported", partial(read_file, path, "imported"))
