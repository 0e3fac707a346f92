"""A real window with a real worker, under a temporary home."""

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from twintree_workbench.shell.main_window import MainWindow

PATIENCE = 120_000


@pytest.fixture
def settle(qtbot):
    """Waits until a window's worker and timers have nothing left to do."""
    from PySide6.QtCore import QTimer

    def wait(window):
        def idle():
            timers = (t for t in window.findChildren(QTimer) if t.isSingleShot() and t.isActive())
            return not window.session.worker.jobs and not any(t.interval() < 500 for t in timers)

        qtbot.wait(1)
        qtbot.waitUntil(idle, timeout=PATIENCE)

    return wait


@pytest.fixture
def open_window(qtbot, settle, monkeypatch):
    """`open_window(grammar, file=None, page=None)` gives a settled `MainWindow`."""
    windows = []

    def start(grammar, file=None, page=None):
        window = MainWindow(str(grammar), file)
        windows.append(window)
        window.resize(1280, 720)
        window.show()
        window.activateWindow()
        settle(window)
        if page:
            window.show_page(page)
            settle(window)
        return window

    yield start
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Discard)
    for window in windows:
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
