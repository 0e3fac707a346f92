"""Bytes to text, for every file that users bring.

The order is: byte-order mark, the file's own declaration, UTF-8, then the legacy code page that
makes the most plausible words. General detectors misread short files too often.
"""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress

WESTERN = ("cp1252", "mac_roman", "cp850")
STRAY_BYTES = "twintree-stray-bytes"
"""An error handler that reads a stray byte as Windows does, so that mixed files lose nothing."""

_ANY_LANGUAGE = (*WESTERN, "cp932", "euc_jp")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(
    rb"(?:<\?xml[^>]{0,80}encoding|<meta[^>]{0,200}charset|\"Content-Type:[^\n]{0,60}charset)"
    rb"\s*=\s*[\"']?([\w.:-]+)",
    re.IGNORECASE,
)
# As on the web, these labels mean the Windows code pages that extend them.
_EXTENDED = {"iso8859-1": "cp1252", "ascii": "cp1252", "shift_jis": "cp932", "gb2312": "gbk"}
_PLAUSIBLE = re.compile(
    r"[àâäçéèêëîïôöùûüœßáíóúñ]|(?<![a-z])[ÀÂÄÇÉÈÊÎÔÖÜŒÁ]|[«»“”€¿¡°\xa0]|’(?![A-Z])"
    r"|[…–—](?![a-z])|[、。ぁ-んァ-ヶ]"
)
_GARBLED = re.compile("\ufffd|[\x80-\u25ff]{4}")
_SAMPLE_BYTES = 1 << 18


def decode(data: bytes, legacy: Sequence[str] = _ANY_LANGUAGE) -> str:
    return data.decode(detect(data, legacy), STRAY_BYTES)


def detect(data: bytes, legacy: Sequence[str] = WESTERN) -> str:
    """The encoding of a file, from all of it or its beginning."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if b"\0" in head:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 16 and min(even, odd) * 8 < max(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
    declared = _declared(data)
    if data.isascii():
        return "iso2022_jp" if b"\x1b$B" in data else declared or "utf-8"
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 1) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    bad = as_utf8.count("\ufffd") - sample.count("\ufffd".encode())
    good = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - bad
    # Editors convert a file and leave its declaration, and legacy text is never UTF-8 by chance.
    if good > 0 and (not bad or good >= 4 * bad or (good >= bad and legacy[0] in WESTERN)):
        return "utf-8"
    if declared and declared != "utf-8":
        return declared
    return max(legacy, key=lambda encoding: _plausibility(sample, encoding))


def _declared(data: bytes) -> str:
    if match := _DECLARATION.search(data[:4096]):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(match[1].decode()).name
            # The declaration was just read as ASCII, so any other kind of encoding is mistaken.
            if b"<a\\n+>".decode(name) == "<a\\n+>" and name not in ("idna", "raw-unicode-escape"):
                return _EXTENDED.get(name, name)
    return ""


def _plausibility(sample: bytes, encoding: str) -> int:
    text = sample.decode(encoding, "replace")
    plausible = sum(1 + (found > "\u3000") for found in _PLAUSIBLE.findall(text))
    # The language's usual code page comes first, and needs more than one odd letter against it.
    return plausible - 2 * len(_GARBLED.findall(text)) + (encoding == WESTERN[0])


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    if error.encoding != "utf-8":
        return "\ufffd", error.end
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _read_stray_bytes)
