"""Reading a text or HTML file in whatever encoding it was saved."""

from pathlib import Path
from typing import BinaryIO

from twintree.core.decoding import decode
from twintree.core.diagnostics import Place, TwintreeError
from twintree.text.blocks import MOST_TEXT_BYTES, TOO_MUCH_TEXT
from twintree.text.language import table

HTML_SUFFIXES = (".html", ".htm", ".xhtml")
_DOCUMENT_MARKS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")


def legacy_encodings(*languages: str) -> list[str]:
    names = [name for language in languages for name in table(language, "files")["encodings"]]
    return list(dict.fromkeys(names))


def read_text(path: Path, language: str = "") -> str:
    try:
        with path.open("rb") as file:
            return read_stream(file, str(path), language)
    except OSError as error:
        raise TwintreeError(f"Cannot read it: {error.strerror}.", Place(str(path))) from error


def read_stream(file: BinaryIO, name: str, language: str = "") -> str:
    data = file.read(MOST_TEXT_BYTES + 1)
    if len(data) > MOST_TEXT_BYTES:
        raise TwintreeError(TOO_MUCH_TEXT, Place(name))
    text = decode(data, legacy_encodings(language))
    if data.startswith(_DOCUMENT_MARKS) or text.count("\0", 0, 4096) > 2:
        raise TwintreeError("This is not a text file. Save it as text or HTML first.", Place(name))
    return text
