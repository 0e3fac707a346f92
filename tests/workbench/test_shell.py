import sys

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
)

from twintree_workbench.pages import PAGES
from twintree_workbench.shell import desktop_entry

WRAPPERS = (QLineEdit, QAbstractSpinBox, QComboBox)


def test_every_page_fits_a_small_screen_and_names_its_controls(open_window, small_grammar, settle):
    window = open_window(small_grammar)
    for entry in PAGES:
        window.menus.actions[entry.title].trigger()
        settle(window)
        assert window.pages.entry is entry
        assert (window.width(), window.height()) == (1280, 720)
        for kind in (QLineEdit, QComboBox, QAbstractItemView, QAbstractButton):
            for control in window.findChildren(kind):
                inner = isinstance(control, QHeaderView) or isinstance(control.parent(), WRAPPERS)
                if control.isVisible() and not inner:
                    name = control.text() if kind is QAbstractButton else ""
                    assert name or control.accessibleName(), (entry.title, control)
    window.menus.actions["Using the window"].trigger()
    assert window.guide.windowTitle() == "The window"


def test_swapping_takes_the_translation_as_the_text(open_window, small_grammar, settle):
    window = open_window(small_grammar)
    page = window.pages.current
    page.source.replace_text("Bob misses the dog.")
    settle(window)
    window.menus.actions["Swap languages"].trigger()
    settle(window)
    assert page.source.toPlainText() == "Le chien manque à Bob."
    assert page.target.toPlainText() == "Bob misses the dog."
    assert page.languages[0].text() == "French"


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_entry_starts_this_python(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    entry = desktop_entry.install().read_text("utf-8")
    assert f'Exec="{sys.executable}" -m twintree_workbench.cli %f' in entry
    assert list(tmp_path.rglob("twintree.svg"))
