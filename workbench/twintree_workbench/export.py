"""A derivation as a file. Qt is loaded only for the formats that need it."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

from twintree.core.derivation import Derivation
from twintree.core.diagnostics import Place, TwintreeError
from twintree.drawing import brackets, latex, svg
from twintree.drawing.geometry import Look, draw
from twintree_workbench.system_libraries import require_qt

FORMATS = {
    ".svg": "SVG picture",
    ".pdf": "PDF document",
    ".png": "PNG picture",
    ".tex": "LaTeX with TikZ",
    ".txt": "Bracketed text",
}


class Drawn(NamedTuple):
    derivation: Derivation
    look: Look


def format_of(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix not in FORMATS:
        message = f"A drawing's name must end in one of {', '.join(FORMATS)}."
        raise TwintreeError(message, Place(str(path)))
    return suffix


def render(derivation: Derivation, suffix: str, look: Look) -> bytes:
    if suffix == ".txt":
        return brackets.dumps(derivation, technical=look.technical).encode("utf-8", "replace")
    if suffix in (".svg", ".tex"):
        drawing = draw(derivation, look)
        return (svg.dumps(drawing) if suffix == ".svg" else latex.dumps(drawing)).encode()
    _start_qt()
    from twintree_workbench import painting

    drawing = draw(derivation, look, painting.measure)
    return painting.png(drawing) if suffix == ".png" else painting.pdf(drawing)


def export(derivation: Derivation, path: Path, look: Look) -> None:
    content = render(derivation, format_of(path), look)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise TwintreeError(f"Cannot write it: {error.strerror}.", Place(str(path))) from error


def _start_qt() -> None:
    if "PySide6.QtGui" not in sys.modules:
        # Elsewhere the native platform needs no display, and only it knows the system's fonts.
        if sys.platform not in ("win32", "darwin"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        require_qt()
    from PySide6.QtGui import QGuiApplication

    if QGuiApplication.instance() is None:
        QGuiApplication([])
