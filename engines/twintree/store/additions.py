"""Where the user's additions to one language pair lie in their folder."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path

from twintree.core.rules import Origin
from twintree.core.sources import SourceFile
from twintree.store.folder import UserFolder

MEMORY = "memory.sqlite"
Stamp = tuple[tuple[str, int, int, int], ...]


@dataclass(frozen=True)
class Additions:
    folder: UserFolder
    pair: str

    def name(self, file: str) -> str:
        return f"pairs/{self.pair}/{file}"

    def path(self, file: str = "") -> Path:
        return self.folder.path / self.name(file)

    def read(self, file: str) -> str:
        return self.folder.read(self.name(file))

    def source_file(self, file: str, origin: Origin) -> SourceFile:
        text = unicodedata.normalize("NFC", self.read(file))
        return SourceFile(str(self.path(file)), text, origin)

    def files_in(self, subfolder: str) -> list[str]:
        paths = sorted(self.path(subfolder).glob("[!.]*"))
        return [f"{subfolder}/{path.name}".lstrip("/") for path in paths if path.is_file()]

    def stamp(self) -> Stamp:
        """Changes whenever one of the files does."""
        stamps = []
        for path in sorted(self.path().rglob("[!.]*")):
            try:
                status = path.stat()
            except OSError:
                continue
            stamps.append((str(path), status.st_mtime_ns, status.st_size, status.st_ino))
        return tuple(stamps)
