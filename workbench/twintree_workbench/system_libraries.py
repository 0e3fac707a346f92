"""Says which packages to install when Qt cannot start. Qt would abort, and blame the wrong one."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from twintree.core.diagnostics import TwintreeError

_IRREGULAR_PACKAGES = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0"}
_PLUGINS = {"xcb": "libqxcb.so", "wayland": "libqwayland*.so", "offscreen": "libqoffscreen.so"}


def require_qt() -> None:
    """Raises `TwintreeError` unless Qt can start on the platform that it is going to choose."""
    spec = find_spec("PySide6")
    if spec is None or spec.origin is None:
        raise TwintreeError("The window needs Qt: pip install PySide6-Essentials")
    if not sys.platform.startswith("linux"):
        return
    qt = Path(spec.origin).parent / "Qt"
    missing: list[str] = []
    for platform in _platforms():
        plugins = (qt / "plugins" / "platforms").glob(_PLUGINS.get(platform, f"libq{platform}.so"))
        missing = _missing([*(qt / "lib").glob("libQt6Widgets.so.6"), *sorted(plugins)[:1]])
        if not missing:
            return
    packages = " ".join(dict.fromkeys(map(debian_package, missing)))
    raise TwintreeError(
        f"Qt needs system libraries that are not installed: {', '.join(missing)}.\n"
        f"On Debian or Ubuntu: sudo apt install {packages}"
    )


@contextmanager
def refusing_plainly() -> Iterator[None]:
    """Around Qt's start. It cannot be made to raise, so the best left is a message and exit 2."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    warnings: list[str] = []

    def handle(kind: QtMsgType, _: object, message: str) -> None:
        warnings.append(message)
        if kind == QtMsgType.QtFatalMsg:
            print(f"twintree: Qt cannot open a window: {warnings[0]}", file=sys.stderr, flush=True)
            os._exit(2)

    qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(None)


def debian_package(library: str) -> str:
    """Debian names a library's package after the file: `libxcb-cursor.so.0`, `libxcb-cursor0`."""
    name, _, version = library.lower().partition(".so.")
    regular = f"{name}-{version}" if name[-1].isdigit() else name + version
    return _IRREGULAR_PACKAGES.get(library, regular)


def _platforms() -> list[str]:
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return [name.partition(":")[0] for name in chosen.split(";")]
    displays = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}
    if platforms := [name for name, variable in displays.items() if os.environ.get(variable)]:
        return platforms
    raise TwintreeError(
        "There is no display to open a window on. 'twintree --help' lists what works without one."
    )


def _missing(files: list[Path]) -> list[str]:
    try:
        command = ["ldd", *map(str, files)]
        listing = subprocess.run(command, capture_output=True, check=False, timeout=20).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    return sorted(set(re.findall(r"(\S+) => not found", listing.decode(errors="replace"))))
