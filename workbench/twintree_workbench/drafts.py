"""Unsaved text, kept on disk so that it comes back after a crash."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from PySide6.QtCore import QSaveFile

from twintree.core.diagnostics import Place, TwintreeError


def write_atomically(path: Path, content: bytes) -> None:
    file = QSaveFile(str(path))
    opened = file.open(QSaveFile.OpenModeFlag.WriteOnly)
    if not (opened and file.write(content) == len(content) and file.commit()):
        raise TwintreeError(f"Cannot write it: {file.errorString()}.", Place(str(path)))


def fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:24]


@dataclass(frozen=True)
class Draft:
    """`name` is usually a file's path; `base` is the fingerprint of the text that was edited."""

    name: str
    text: str
    base: str = ""


class Drafts:
    """A folder that cannot be written costs only the recovery."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def keep(self, draft: Draft) -> None:
        with suppress(OSError, TwintreeError):
            self._folder.mkdir(parents=True, exist_ok=True)
            write_atomically(self._path(draft.name), json.dumps(asdict(draft)).encode())

    def find(self, name: str) -> Draft | None:
        try:
            stored = json.loads(self._path(name).read_bytes())
            return Draft(name, str(stored["text"]), str(stored["base"]))
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def drop(self, name: str) -> None:
        with suppress(OSError):
            self._path(name).unlink()

    def _path(self, name: str) -> Path:
        return self._folder / f"{fingerprint(name)}.json"
