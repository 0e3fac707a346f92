"""Starts the window."""

import gc
import signal
import sys
from pathlib import Path

from twintree.front.catalogue import find_source
from twintree.front.jobs import RARE_COLLECTIONS
from twintree_workbench.system_libraries import refusing_plainly, require_qt

_SIGNAL_CHECK_MILLISECONDS = 300


def calm_collector() -> None:
    """A full collection walks all of Qt's wrappers, and would be the window's longest stall."""
    gc.freeze()
    gc.set_threshold(RARE_COLLECTIONS)


def run(grammar: str | None = None, file: Path | None = None) -> int:
    """Raises `TwintreeError` if the window cannot open. A faulty grammar opens, for mending."""
    if grammar and not Path(grammar).exists():
        find_source(grammar)
    require_qt()
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from twintree_workbench.shell.main_window import MainWindow

    with refusing_plainly():
        application = QApplication.instance() or QApplication(sys.argv[:1])
    application.setApplicationName("Twintree")
    QApplication.setDesktopFileName("twintree")
    window = MainWindow(grammar, file)
    window.show()
    calm_collector()
    # Ctrl-C leaves without asking; unsaved edits are kept as drafts. Python hears a signal only
    # while it is running, hence the timer.
    signal.signal(signal.SIGINT, lambda *_: application.exit(130))
    pulse = QTimer(window)
    pulse.timeout.connect(lambda: None)
    pulse.start(_SIGNAL_CHECK_MILLISECONDS)
    try:
        return application.exec()
    finally:
        window.session.close()
