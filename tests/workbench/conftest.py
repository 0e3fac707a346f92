"""A real window with a real worker, under a temporary home."""

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from twintree_workbench.shell.main_window import MainWindow

PATIENCE = 120_000
SMALL_MANIFEST = """engine = "tree_pairs"
source = "en"
target = "fr"
files = ["*.trees"]
examples = ["Anna misses the cat.", "Anna sees the cat."]
"""
SMALL_RULES = """ignore .
pair misses
    (S NP!1 (VP misses NP!2) .)
  = (S NP!2 (VP manque à NP!1) .)
template verb open
    (S NP!1 (VP <> NP!2) .)
  = (S NP!1 (VP <> NP!2) .)
words verb
    sees = voit
template name (NP <>) = (NP <>)
words name
    {name} = {name}
template noun open (NP the <>) = (NP le <>)
words noun
    cat = chat
    cat = matou [cost=1]
    dog = chien
"""


@pytest.fixture
def settle(qtbot):
    """Waits until a window's worker and timers have nothing left to do."""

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


@pytest.fixture
def small_grammar(tmp_path):
    """A folder of the user's own, with a grammar that loads at once."""
    folder = tmp_path / "petite grammaire é"
    folder.mkdir()
    (folder / "grammar.toml").write_text(SMALL_MANIFEST, "utf-8")
    (folder / "rules.trees").write_text(SMALL_RULES, "utf-8")
    return folder.resolve()
