"""Sentence pairs in SQLite, and the lessons that brought them.

A lesson is one import or one correction. Its patterns and weights are text files named after its
number, which count only while its row exists. Committing that row is therefore the one step that
makes a lesson, and deleting it the one step that undoes it.
"""

import hashlib
import sqlite3
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple

from twintree.core.diagnostics import Place, TwintreeError
from twintree.store.additions import MEMORY, Additions

LESSON_SUFFIXES = (".patterns", ".tsv")
FEW_PAIRS = 300
"""Up to this many pairs say little about a subject, or about what is usual in it."""
_WAIT_SECONDS = 60
_SCHEMA = (
    """CREATE TABLE IF NOT EXISTS lessons (
        number INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, title TEXT NOT NULL,
        made TEXT NOT NULL, backward INTEGER NOT NULL, pairs INTEGER NOT NULL, digest TEXT NOT NULL
    )""",
    """CREATE TABLE IF NOT EXISTS pairs (
        id INTEGER PRIMARY KEY, backward INTEGER NOT NULL, source TEXT NOT NULL,
        target TEXT NOT NULL, links TEXT NOT NULL, source_key INTEGER NOT NULL,
        target_key INTEGER NOT NULL
    )""",
    """CREATE TABLE IF NOT EXISTS taught (
        pair INTEGER NOT NULL, lesson INTEGER NOT NULL, PRIMARY KEY (pair, lesson)
    ) WITHOUT ROWID""",
    "CREATE INDEX IF NOT EXISTS by_source ON pairs (source_key, target_key)",
    "CREATE INDEX IF NOT EXISTS by_target ON pairs (target_key)",
)
_PLAIN = str.maketrans(
    dict.fromkeys("’‘ʼ", "'") | dict.fromkeys("“”„", '"') | dict.fromkeys("\u00ad\u200b\ufeff", "")
)

Kind = Literal["import", "correction"]


@dataclass(frozen=True)
class Lesson:
    """`backward` lessons were taught in the second direction of their language pair."""

    number: int
    kind: Kind
    title: str
    made: str
    backward: bool
    pairs: int
    digest: str

    @property
    def is_large(self) -> bool:
        return self.pairs > FEW_PAIRS

    def file(self, suffix: str) -> str:
        return f"learned/{self.number}{suffix}"


class StoredPair(NamedTuple):
    source: str
    target: str
    links: str = ""


class Recalled(NamedTuple):
    """A pair as it was taught. If `turned`, it is its target that was asked for."""

    pair: StoredPair
    turned: bool
    lesson: str


def plain(text: str) -> str:
    """A sentence without the differences that do not make it another sentence."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAIN)
        text = " ".join(text.split()).replace("« ", '"').replace(" »", '"')
        text = text.replace("«", '"').replace("»", '"')
    return " ".join(text.split())


def key_of(text: str) -> int:
    digest = hashlib.blake2b(plain(text).encode("utf-8", "replace"), digest_size=8).digest()
    return int.from_bytes(digest, "big", signed=True)


class Memory:
    """One direction's view of a language pair's memory. Reading never creates the file."""

    def __init__(self, additions: Additions, backward: bool) -> None:
        self.backward = backward
        self._additions = additions
        self._path = additions.path(MEMORY)
        self._reader: sqlite3.Connection | None = None

    def lessons(self) -> list[Lesson]:
        """Those of both directions, oldest first."""
        if not self._path.is_file() or not list(self._rows("SELECT 1 FROM sqlite_master LIMIT 1")):
            return []
        rows = self._rows("SELECT * FROM lessons ORDER BY number")
        return [Lesson(row[0], row[1], row[2], row[3], bool(row[4]), *row[5:]) for row in rows]

    def recall(self, sentence: str) -> list[Recalled]:
        """The pairs that hold a sentence: this direction's first, and the latest lesson's first."""
        rows = self._rows(
            """SELECT source, target, links, pairs.backward != ?2 AS turned,
                CASE kind WHEN 'import' THEN title ELSE 'a correction' END, MAX(lesson) AS n
            FROM pairs JOIN taught ON pair = id JOIN lessons ON number = lesson
            WHERE (source_key = ?1 AND pairs.backward = ?2)
                OR (target_key = ?1 AND pairs.backward != ?2)
            GROUP BY id ORDER BY turned, n DESC, id LIMIT 50""",
            (key_of(sentence), self.backward),
        )
        found = [Recalled(StoredPair(*row[:3]), bool(row[3]), row[4]) for row in rows]
        return [one for one in found if plain(one.pair[one.turned]) == plain(sentence)]

    def holds(self, source: str, target: str) -> bool:
        wanted = (key_of(source), key_of(target), self.backward)
        query = "SELECT 1 FROM pairs WHERE source_key = ? AND target_key = ? AND backward = ?"
        return bool(list(self._rows(query, wanted)))

    def pairs(self, lesson: int | None = None) -> Iterator[StoredPair]:
        """This direction's pairs, or one lesson's, the latest first."""
        if lesson is None:
            query = "SELECT source, target, links FROM pairs WHERE backward = ? ORDER BY id DESC"
        else:
            query = """SELECT source, target, links FROM pairs JOIN taught ON pair = id
                WHERE lesson = ? ORDER BY id DESC"""
        wanted = self.backward if lesson is None else lesson
        return map(StoredPair._make, self._rows(query, (wanted,)))

    def add(
        self, kind: Kind, title: str, pairs: Iterable[StoredPair], files: Mapping[str, str]
    ) -> Lesson | None:
        """`files` are the lesson's texts by suffix. An import with no new pair is not kept."""
        folder = self._additions.folder
        with self._writing(back_up=kind == "import") as database:
            made = datetime.now().astimezone().isoformat(timespec="seconds")
            title = title.encode("utf-8", "replace").decode()
            values = (kind, title, made, self.backward)
            cursor = database.execute(
                "INSERT INTO lessons VALUES (NULL, ?, ?, ?, ?, 0, '')", values
            )
            number = cursor.lastrowid or 0
            digest = hashlib.blake2b(digest_size=12)
            count = new = 0
            for pair in pairs:
                digest.update("\0".join(pair).encode())
                new += self._insert(database, pair, number)
                count += 1
            if not new and kind == "import":
                database.rollback()
                return None
            lesson = Lesson(number, kind, title, made, self.backward, count, digest.hexdigest())
            update = "UPDATE lessons SET pairs = ?, digest = ? WHERE number = ?"
            database.execute(update, (count, lesson.digest, number))
            # An interrupted lesson may have left files under this number.
            for suffix in LESSON_SUFFIXES:
                name = self._additions.name(lesson.file(suffix))
                if files.get(suffix):
                    folder.write(name, files[suffix], backup=False)
                else:
                    folder.delete(name, backup=False)
            return lesson

    def remove(self, lesson: Lesson) -> None:
        """Pairs that another lesson also taught stay. The backups keep what is removed."""
        folder = self._additions.folder
        with folder.locked():
            with self._writing(back_up=lesson.kind == "import") as database:
                database.execute("DELETE FROM lessons WHERE number = ?", (lesson.number,))
                database.execute("DELETE FROM taught WHERE lesson = ?", (lesson.number,))
                database.execute("DELETE FROM pairs WHERE id NOT IN (SELECT pair FROM taught)")
            for suffix in LESSON_SUFFIXES:
                folder.delete(self._additions.name(lesson.file(suffix)))

    def close(self) -> None:
        if self._reader is not None:
            self._reader.close()
            self._reader = None

    def _insert(self, database: sqlite3.Connection, pair: StoredPair, lesson: int) -> bool:
        keys = (key_of(pair.source), key_of(pair.target), self.backward)
        query = "SELECT id FROM pairs WHERE source_key = ? AND target_key = ? AND backward = ?"
        known = database.execute(query, keys).fetchone()
        insert = "INSERT INTO pairs VALUES (NULL, ?6, ?1, ?2, ?3, ?4, ?5)"
        number = known[0] if known else database.execute(insert, (*pair, *keys)).lastrowid
        database.execute("INSERT OR IGNORE INTO taught VALUES (?, ?)", (number, lesson))
        return known is None

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(
            self._path, _WAIT_SECONDS, isolation_level=None, check_same_thread=False
        )

    def _rows(self, query: str, values: tuple[object, ...] = ()) -> Iterator[tuple[Any, ...]]:
        try:
            self._reader = self._reader or self._connect()
            yield from self._reader.execute(query, values)
        except sqlite3.Error as error:
            message = f"The memory cannot be read: {error}. Earlier copies are under 'backups'."
            raise TwintreeError(message, Place(str(self._path))) from error

    @contextmanager
    def _writing(self, back_up: bool) -> Iterator[sqlite3.Connection]:
        folder = self._additions.folder
        with folder.locked():
            self._path.parent.mkdir(parents=True, exist_ok=True)
            # Reading first also rolls back what a killed writer left, so the copy is whole.
            if self.lessons() and back_up:
                folder.back_up(self._additions.name(MEMORY))
            try:
                with closing(self._connect()) as database:
                    database.execute("BEGIN IMMEDIATE")
                    for statement in _SCHEMA:
                        database.execute(statement)
                    yield database
                    database.commit()
            except sqlite3.Error as error:
                message = f"Cannot save: {error}. Nothing was changed."
                raise TwintreeError(message, Place(str(self._path))) from error
