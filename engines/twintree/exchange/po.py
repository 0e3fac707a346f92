"""gettext PO files, read an entry at a time so that a bad one costs only itself."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from twintree.core.decoding import STRAY_BYTES
from twintree.exchange.reading import Pair, Reading

_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"')
_LINE = re.compile(
    r"(msgctxt|msgid_plural|msgid|msgstr(?:\s*\[\s*\d+\s*\])?|domain)?"
    rf"(?P<strings>(?:\s*{_STRING.pattern})*+)\s*(?:#.*)?"
)
_ESCAPE = re.compile(r"(?:\\[0-3]?[0-7]{1,2}|\\x[0-9a-fA-F]{2})+|\\(.)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "a": "", "b": "", "f": " ", "v": " "}


@dataclass
class _Entry:
    line: int
    fields: dict[str, list[str]] = field(default_factory=dict)
    fuzzy: bool = False
    broken: bool = False

    def text(self, keyword: str) -> str:
        return _ESCAPE.sub(_unescaped, "".join(self.fields.get(keyword, ())))


def read(reading: Reading) -> Iterator[Pair]:
    backward = False
    fuzzy = 0
    for entry in _entries(reading):
        if entry.broken or not entry.fields:
            continue
        forms = [entry.text(keyword) for keyword in entry.fields if keyword.startswith("msgstr")]
        if "msgid" not in entry.fields or not forms:
            reading.fault("An entry needs both msgid and msgstr.", entry.line)
        elif not entry.text("msgid"):
            header = dict(re.findall(r"(?m)^([\w-]+): *([\w-]*)", forms[0]))
            stated = header.get("X-Source-Language", ""), header.get("Language", "")
            backward = reading.is_backward(*stated)
        elif entry.fuzzy:
            fuzzy += 1
        else:
            sides = [(entry.text("msgid"), forms[0])]
            if "msgid_plural" in entry.fields:
                sides.append((entry.text("msgid_plural"), forms[min(1, len(forms) - 1)]))
            for both in sides:
                if both[1]:
                    yield from reading.pair(both[backward], both[not backward], entry.line)
    if fuzzy:
        reading.note(f"Fuzzy entries were skipped: {fuzzy}.")


def _entries(reading: Reading) -> Iterator[_Entry]:
    entry = _Entry(1)
    keyword = ""
    for number, written in reading.lines():
        line = written.strip()
        starts = line.startswith(("#", "msgctxt", "msgid")) and not line.startswith("msgid_")
        repeats = line.startswith("msgid ") and "msgid" in entry.fields
        if repeats or (starts and keyword.startswith("msgstr")) or (not line and entry.broken):
            yield entry
            entry, keyword = _Entry(number), ""
        if line.startswith("#~"):
            entry.fuzzy = False  # The flag belonged to this obsolete entry.
        elif line.startswith("#"):
            entry.fuzzy |= line.startswith("#,") and "fuzzy" in re.split(r"[,\s]+", line)
        elif line and (match := _LINE.fullmatch(line)) and (match[1] or keyword):
            if match[1] == "domain":
                continue
            keyword = match[1] or keyword
            entry.line = entry.line if entry.fields else number
            entry.fields.setdefault(keyword, []).extend(_STRING.findall(match["strings"]))
        elif line:
            if not entry.broken:
                reading.fault("Expected a keyword and a text in double quotes.", number)
            entry.broken = True
            keyword = line.split()[0]
    yield entry


def _unescaped(match: re.Match[str]) -> str:
    if match[1] is not None:
        return _ESCAPES.get(match[1], match[1])
    codes = match[0].split("\\")[1:]
    data = bytes(int(code[1:], 16) if code[0] == "x" else int(code, 8) for code in codes)
    return data.decode("utf-8", STRAY_BYTES)
