"""The user's folder: its format version, its lock, and writes that are whole or not at all."""

import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from twintree.core.decoding import decode
from twintree.core.diagnostics import Place, TwintreeError

if TYPE_CHECKING:
    from filelock import BaseFileLock

FORMAT = 1
BACKUPS_KEPT = 10
_FORMAT_FILE = "format"
_LOCK_SECONDS = 60
_REPLACE_TRIES = 20
_CHUNK = 1 << 20


class UserFolder:
    """Files are named relative to the folder, with `/`. Reading never creates anything."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _default_path()
        self._lock: BaseFileLock | None = None
        self._check_format()

    def read(self, name: str) -> str:
        """A file's text with `\\n` line ends, or nothing if it is absent."""
        try:
            text = decode((self.path / name).read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return ""
        except OSError as error:
            place = Place(str(self.path / name))
            raise TwintreeError(f"Cannot read it: {error.strerror}.", place) from error
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def write(self, name: str, text: str, *, backup: bool = True) -> None:
        with self.locked():
            path = self.path / name
            if backup and path.is_file():
                self.back_up(name)
            write_atomically(path, text.encode("utf-8", "replace"))

    def update(self, name: str, change: Callable[[str], str]) -> None:
        """Change a file as it now is, so that no other writer's change is lost."""
        with self.locked():
            old = self.read(name)
            if (new := change(old)) != old:
                self.write(name, new)

    def delete(self, name: str, *, backup: bool = True) -> None:
        if (self.path / name).is_file():
            with self.locked():
                if backup:
                    self.back_up(name)
                (self.path / name).unlink(missing_ok=True)

    def backups(self, name: str) -> list[Path]:
        """Earlier versions of a file, oldest first."""
        folder = self.path / "backups" / name
        found = folder.iterdir() if folder.is_dir() else ()
        return sorted(path for path in found if path.stem.isdigit())

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other writers out, and turns the system's refusals into plain errors."""
        from filelock import FileLock, Timeout

        try:
            self._check_format()
            self.path.mkdir(parents=True, exist_ok=True)
            if self._lock is None:
                self._lock = FileLock(self.path / "lock", timeout=_LOCK_SECONDS)
            with self._lock:
                if not (self.path / _FORMAT_FILE).exists():
                    write_atomically(self.path / _FORMAT_FILE, f"{FORMAT}\n".encode())
                yield
        except Timeout as error:
            message = "Another Twintree is still writing here. Nothing was changed."
            raise TwintreeError(message, Place(str(self.path))) from error
        except OSError as error:
            message = f"Cannot save: {error.strerror or error}. Nothing was changed."
            raise TwintreeError(message, Place(str(self.path))) from error

    def _check_format(self) -> None:
        stated = self.read(_FORMAT_FILE).strip() or str(FORMAT)
        place = Place(str(self.path / _FORMAT_FILE))
        if not re.fullmatch(r"[0-9]{1,9}", stated):
            raise TwintreeError("This should hold the folder's format version, a number.", place)
        if int(stated) > FORMAT:
            raise TwintreeError(
                f"A newer Twintree wrote this folder (format {stated}; this one reads {FORMAT}). "
                "It was left untouched. Upgrade, or set TWINTREE_HOME to another folder.",
                place,
            )

    def back_up(self, name: str) -> None:
        """Keeps a copy of a file as it now is. The folder must be locked."""
        earlier = self.backups(name)
        number = int(earlier[-1].stem) + 1 if earlier else 1
        copy = self.path / "backups" / name / f"{number:08}{Path(name).suffix}"
        with (self.path / name).open("rb") as file:
            write_atomically(copy, iter(lambda: file.read(_CHUNK), b""))
        for old in earlier[: 1 - BACKUPS_KEPT]:
            old.unlink()


def write_atomically(path: Path, data: bytes | Iterable[bytes]) -> None:
    """After a crash the file is the old one or the new one. A symbolic link stays a link."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)
            file.flush()
            os.fsync(file.fileno())
        _replace(partial, path)
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)
    with suppress(OSError):  # Windows cannot open a folder, and needs no such flush.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _replace(partial: Path, path: Path) -> None:
    # Windows refuses while another process is reading the old file.
    for _ in range(_REPLACE_TRIES):
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(0.02)
    partial.replace(path)


def _default_path() -> Path:
    if chosen := os.environ.get("TWINTREE_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("twintree", appauthor=False)
