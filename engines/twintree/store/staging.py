"""The pairs of an import under study, in a temporary file outside the user's folder."""

import os
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.store.memory import StoredPair, key_of


@dataclass(frozen=True)
class Staged:
    """Pairs are numbered from 1, in their file's order, and none is there twice."""

    path: Path

    @classmethod
    def create(cls) -> "Staged":
        handle, name = tempfile.mkstemp(prefix="twintree-import-", suffix=".sqlite")
        os.close(handle)
        staged = cls(Path(name))
        with staged._open() as database:
            database.execute("CREATE TABLE pairs (source, target, links, key INTEGER UNIQUE)")
        return staged

    def add(self, pairs: Iterable[tuple[str, str]]) -> None:
        rows = ((source, target, key_of(f"{source}\0{target}")) for source, target in pairs)
        with self._open() as database:
            database.executemany("INSERT OR IGNORE INTO pairs VALUES (?, ?, '', ?)", rows)

    def __len__(self) -> int:
        with self._open() as database:
            return int(database.execute("SELECT COUNT(*) FROM pairs").fetchone()[0])

    def pairs(self, first: int = 1, count: int = -1) -> Iterator[StoredPair]:
        with self._open() as database:
            query = (
                "SELECT source, target, links FROM pairs WHERE rowid >= ? ORDER BY rowid LIMIT ?"
            )
            yield from map(StoredPair._make, database.execute(query, (first, count)))

    def set_links(self, first: int, links: Iterable[str]) -> None:
        with self._open() as database:
            rows = ((text, number) for number, text in enumerate(links, first))
            database.executemany("UPDATE pairs SET links = ? WHERE rowid = ?", rows)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        if not self.path.exists():
            raise TwintreeError("This import is no longer waiting. Read the file again.")
        try:
            with closing(sqlite3.connect(self.path)) as database, database:
                database.execute("PRAGMA synchronous = OFF")
                database.execute("PRAGMA journal_mode = OFF")
                yield database
        except sqlite3.Error as error:
            message = f"Cannot hold the import: {error}. Nothing was changed."
            raise TwintreeError(message, Place(str(self.path))) from error
