"""Compiled look-up tables, cached under a digest of their content and rebuilt when damaged."""

import hashlib
import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import marisa_trie

from twintree.core.folders import cache_folder

_SEPARATOR = "\x1f"
_CHECKSUM_BYTES = 4
_VERSIONS_KEPT = 4


class Table:
    """A compact, read-only map from a string to its sorted list of strings."""

    def __init__(self, trie: marisa_trie.Trie) -> None:
        self._trie = trie

    @classmethod
    def of(cls, rows: Iterable[tuple[str, str]]) -> "Table":
        return cls(marisa_trie.Trie(key + _SEPARATOR + value for key, value in rows))

    def __getitem__(self, key: str) -> list[str]:
        try:
            found = self._trie.keys(key + _SEPARATOR)
        except UnicodeEncodeError:  # A lone surrogate is in no table.
            return []
        return sorted([row[len(key) + 1 :] for row in found])

    def rows(self, prefix: str = "") -> Iterator[tuple[str, str]]:
        for row in self._trie.iterkeys(prefix):
            key, _, value = row.partition(_SEPARATOR)
            yield key, value


def digest(parts: Iterable[str | bytes]) -> str:
    hashed = hashlib.blake2b(digest_size=12)
    for part in parts:
        data = part if isinstance(part, bytes) else part.encode("utf-8", "surrogatepass")
        hashed.update(len(data).to_bytes(8, "big") + data)
    return hashed.hexdigest()


def cached_table(name: str, key: str, build: Callable[[], Iterable[tuple[str, str]]]) -> Table:
    """The table `name` for content `key`. A cache that cannot be written only costs time."""
    path = cache_folder() / f"{name}.{key}.table"
    with suppress(OSError, RuntimeError):
        stored = path.read_bytes()
        body = stored[_CHECKSUM_BYTES:]
        # The trie trusts its bytes, so damage must be caught before it reads them.
        if body and stored[:_CHECKSUM_BYTES] == _checksum(body):
            return Table(marisa_trie.Trie().frombytes(body))
    table = Table.of(build())
    with suppress(OSError):
        _save(path, table._trie.tobytes())
        versions = sorted(path.parent.glob(f"{name}.*.table"), key=lambda old: old.stat().st_mtime)
        for old in versions[:-_VERSIONS_KEPT]:
            old.unlink()
    return table


def _checksum(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(_CHECKSUM_BYTES, "big")


def _save(path: Path, body: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}.partial")
    try:
        partial.write_bytes(_checksum(body) + body)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
