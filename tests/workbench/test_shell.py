import sys

import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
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


def test_a_one_way_grammar_says_so_and_goes_on_translating(open_window, small_grammar, settle):
    manifest = small_grammar / "grammar.toml"
    text = manifest.read_text().replace("tree_pairs", "patterns")
    manifest.write_text(text.replace("*.trees", "*.patterns"))
    (small_grammar / "rules.patterns").write_text("%start S\nhi: hello -> S\nhi <- bonjour\n")
    window = open_window(small_grammar)
    window.menus.actions["Swap languages"].trigger()
    settle(window)
    assert "cannot be swapped" in window.notice.message.text()
    window.pages.current.source.replace_text("hello")
    settle(window)
    assert window.pages.current.target.toPlainText() == "bonjour"


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_entry_starts_this_python(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    entry = desktop_entry.install().read_text("utf-8")
    assert f'Exec="{sys.executable}" -m twintree_workbench.cli %f' in entry
    assert list(tmp_path.rglob("twintree.svg"))


def test_a_file_of_pairs_goes_to_the_learn_page_wherever_it_is_dropped(
    open_window, small_grammar, settle, tmp_path
):
    path = tmp_path / "pairs.PO"
    path.write_text('msgid "Yes"\nmsgstr "Oui"\n', "utf-8")
    window = open_window(small_grammar, path)
    assert window.pages.current.preview.table.model.rows[0].cells == ("Yes", "Oui")
    window.show_page("Translate")
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path))])
    window.pages.current.source.insertFromMimeData(dropped)
    settle(window)
    assert window.pages.entry.title == "Learn"


@pytest.mark.parametrize("title", ["Grammar", "Tree pairs"])
def test_export_saves_the_drawing_of_the_page_on_show(
    open_window, small_grammar, settle, tmp_path, monkeypatch, title
):
    window = open_window(small_grammar, page=title)
    page = window.pages.current
    trial = page.tabs.tab("Results") if title == "Grammar" else page.trial
    trial.sentence.setText("Bob sees the dog.")
    settle(window)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "a.txt"), ""))
    window.menus.actions["Export drawing…"].trigger()
    assert "chien" in (tmp_path / "a.txt").read_text("utf-8")
    assert window.pages.current is page


def test_help_has_the_notation_of_the_open_grammar_and_a_way_back(open_window, small_grammar):
    window = open_window(small_grammar)
    window.menus.actions["Notation of this grammar"].trigger()
    guide = window.guide
    notation = guide.windowTitle()
    assert "tree pairs" in notation.lower()
    guide.browser.anchorClicked.emit(QUrl("workbench.md#keys"))
    assert guide.browser.verticalScrollBar().value() > 0
    guide.back_button.click()
    assert guide.windowTitle() == notation
