"""The menu bar and its shortcuts."""

import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QTextEdit,
)

from twintree.core.diagnostics import TwintreeError
from twintree_workbench import theme
from twintree_workbench.pages import PAGES
from twintree_workbench.shell import desktop_entry
from twintree_workbench.widgets.parts import menu_text

if TYPE_CHECKING:
    from twintree_workbench.shell.main_window import MainWindow

Key = QKeySequence.StandardKey
_TEXT_FILES = "Text and web pages (*.txt *.html *.htm *.xhtml *.md);;All files (*)"


class Menus:
    """`actions` are by their text, without the `&`."""

    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self.session = window.session
        self.actions: dict[str, QAction] = {}
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self._grammar(bar.addMenu("&Grammar"))
        self._help(bar.addMenu("&Help"))

    def _add(self, menu: QMenu, text: str, run: Callable[[], object], *keys: Key | str) -> QAction:
        action = self.actions[text.replace("&", "")] = QAction(text, self.window)
        sequences = [
            sequence
            for key in keys
            for sequence in (
                [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            )
        ]
        action.setShortcuts(list({each.toString(): each for each in sequences}.values()))
        action.triggered.connect(lambda: run())
        menu.addAction(action)
        return action

    def _file(self, menu: QMenu) -> None:
        self._add(menu, "&Open text…", self._open_text, Key.Open)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        menu.addSeparator()
        self._add(menu, "&Save", self.window.save, Key.Save)
        self._add(menu, "Save &translation as…", self._ask("Translate", "save"), "Ctrl+Shift+S")
        self._add(menu, "&Export drawing…", self.window.export_drawing, "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "&Quit", self.window.close, Key.Quit, "Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        self._add(menu, "&Undo", partial(self._step, back=True), Key.Undo)
        self._add(menu, "&Redo", partial(self._step, back=False), Key.Redo)
        menu.aboutToShow.connect(self._name_steps)
        menu.addSeparator()
        self._add(menu, "Cu&t", partial(_on_focus, "cut"), Key.Cut)
        self._add(menu, "&Copy", partial(_on_focus, "copy"), Key.Copy)
        self._add(menu, "&Paste", partial(_on_focus, "paste"), Key.Paste)
        self._add(menu, "Select &all", partial(_on_focus, "selectAll"), Key.SelectAll)
        self._add(menu, "Copy translatio&n", self._ask("Translate", "copy"), "Ctrl+Shift+C")
        menu.addSeparator()
        self._add(menu, "&Find…", self._find, Key.Find)
        self._add(menu, "A&dd a pattern", self._ask("Translate", "pattern"), "Ctrl+L")

    def _view(self, menu: QMenu) -> None:
        for number, entry in enumerate(PAGES, 1):
            self._add(
                menu, entry.title, partial(self.window.show_page, entry.title), f"Ctrl+{number}"
            )
        menu.addSeparator()
        group = QActionGroup(menu)
        names = ("Follow the &system", "&Light", "&Dark")
        for choice, name in zip(theme.CHOICES, names, strict=True):
            action = group.addAction(self._add(menu, name, partial(self.window.set_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == self.window.theme_choice)

    def _grammar(self, menu: QMenu) -> None:
        self._add(menu, "&New grammar…", self._ask("Grammar", "new"), Key.New)
        self._add(menu, "&Open grammar…", self._open_grammar, "Ctrl+Shift+O")
        self._add(menu, "Save as a &folder…", self._ask("Grammar", "save as"))
        menu.addSeparator()
        self._add(menu, "&Swap languages", self.window.grammar_bar.swap, "Ctrl+R")
        self._add(menu, "S&top working", self.session.worker.interrupt, "Ctrl+.")

    def _help(self, menu: QMenu) -> None:
        show = self.window.show_guide
        self._add(menu, "&Pattern guide", partial(show, "patterns.md"), Key.HelpContents)
        self._add(menu, "Using the &window", partial(show, "workbench.md"))
        self._add(menu, "&Notation of this grammar", self._show_notation, "Shift+F1")
        self._add(menu, "&Tutorial: mending a grammar", partial(show, "tutorial.md"))
        menu.addSeparator()
        if sys.platform not in ("win32", "darwin"):
            self._add(menu, "Add to the applications &menu", self._install)
        self._add(menu, "&About Twintree", self._about)

    def _show_notation(self) -> None:
        engine = self.session.grammar.manifest.engine if self.session.grammar else "patterns"
        name = "pattern-grammars" if engine == "patterns" else engine.replace("_", "-")
        self.window.show_guide(f"{name}.md")

    def _ask(self, page: str, command: str) -> Callable[[], None]:
        return partial(self.window.command, page, command)

    def _open_text(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self.window, "Open a text", "", _TEXT_FILES)
        if name:
            self.window.open_path(Path(name))

    def _open_grammar(self) -> None:
        kinds = "Grammars (grammar.toml *.cfg)"
        name, _ = QFileDialog.getOpenFileName(self.window, "Open a grammar", "", kinds)
        if name:
            self.window.open_path(Path(name))

    def _list_recent(self) -> None:
        self.recent.clear()
        names = self.session.remembered("files") + self.session.remembered("grammars")
        for path in map(Path, names):
            if path.is_absolute() and path.exists():
                self.recent.addAction(menu_text(str(path)), partial(self.window.open_path, path))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _find(self) -> None:
        if page := self.window.pages.current:
            page.start_search()

    def _step(self, *, back: bool) -> None:
        if editor := _editor_with_history(back):
            (editor.undo if back else editor.redo)()
            return
        stack = self.session.undo_stack
        if title := stack.undoText() if back else stack.redoText():
            self.session.announce(f"{'Undone' if back else 'Redone'}: {title}")
            (stack.undo if back else stack.redo)()

    def _name_steps(self) -> None:
        stack = self.session.undo_stack
        for name, title in (("Undo", stack.undoText()), ("Redo", stack.redoText())):
            title = "typing" if _editor_with_history(name == "Undo") else title
            self.actions[name].setText(f"&{name} {menu_text(title)}".strip())

    def _install(self) -> None:
        try:
            self.session.announce(f"Wrote {desktop_entry.install()}")
        except TwintreeError as error:
            self.session.complain(error)

    def _about(self) -> None:
        QMessageBox.about(
            self.window,
            "About Twintree",
            f"Twintree {version('twintree')}\n\nAn offline workbench for translating with "
            "grammars, and for writing them.\n\n"
            f"Your patterns and grammars are in {self.session.folder.path}",
        )


def _editor_with_history(back: bool) -> QLineEdit | QTextEdit | QPlainTextEdit | None:
    """Typing is undone in the box that has the focus; all else, on the session's stack."""
    widget = QApplication.focusWidget()
    if isinstance(widget, QLineEdit | QTextEdit | QPlainTextEdit):
        history = widget if isinstance(widget, QLineEdit) else widget.document()
        if history.isUndoAvailable() if back else history.isRedoAvailable():
            return widget
    return None


def _on_focus(method: str) -> None:
    if run := getattr(QApplication.focusWidget(), method, None):
        run()
