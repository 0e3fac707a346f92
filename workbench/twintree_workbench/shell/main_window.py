"""The main window. It only puts the pages together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QMessageBox,
    QWidget,
)

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.sources import MANIFEST
from twintree_workbench import theme
from twintree_workbench.open_files import OpenFile
from twintree_workbench.pages import PAGES
from twintree_workbench.session import Session
from twintree_workbench.shell.activity import Activity
from twintree_workbench.shell.catalogue import DEFAULT_GRAMMAR, canonical
from twintree_workbench.shell.grammar_bar import GrammarBar
from twintree_workbench.shell.guide import Guide
from twintree_workbench.shell.menus import Menus
from twintree_workbench.shell.page_stack import PageStack
from twintree_workbench.widgets.derivation_view import ask_to_export
from twintree_workbench.widgets.parts import ElidedLabel, Notice, column, framed, label, row

_MESSAGE_MILLISECONDS = 6000


class MainWindow(QMainWindow):
    def __init__(self, grammar: str | None = None, file: Path | None = None) -> None:
        session = Session()
        super().__init__()
        self.session = session
        session.setParent(self)
        recent = [
            n for n in session.remembered("grammars") if Path(n).exists() or Path(n).name == n
        ]
        session.open(canonical(grammar or next(iter(recent), DEFAULT_GRAMMAR)))
        self.theme_choice = next(iter(session.remembered("theme")), "system")
        theme.apply(self.theme_choice)
        self.pages = PageStack(session)
        self.page_list = QListWidget()
        self.grammar_bar = GrammarBar(session)
        self.notice = Notice()
        self.status = ElidedLabel()
        self.activity = Activity(session.worker)
        self.guide: Guide | None = None
        self._waiting_import: Path | None = None
        self.menus = Menus(self)
        self._lay_out()
        self._connect()
        self.grammar_bar.list_grammars()
        self.page_list.setCurrentRow(0)
        self.pages.page("Translate").setFocus()
        if file:
            self.open_path(file)

    def show_page(self, title: str, what: object = None) -> None:
        self.page_list.setCurrentRow([entry.title for entry in PAGES].index(title))
        if page := self.pages.current:
            page.setFocus()
            if what is not None:
                page.reveal(what)

    def command(self, title: str, name: str) -> None:
        if self.pages.entry.title != title:
            self.show_page(title)
        self.pages.page(title).commands[name]()

    def open_path(self, path: Path) -> None:
        """A grammar, a file to import or a text, whichever it is."""
        importer = next((entry for entry in PAGES if path.suffix.lower() in entry.imports), None)
        if path.is_dir() or path.name == MANIFEST or path.suffix.lower() == ".cfg":
            self.session.open(canonical(str(path.absolute())))
        elif importer is None:
            self.show_page("Translate", path.absolute())
        elif self.session.grammar is None:
            self._waiting_import = path
        else:
            self.show_page(importer.title)
            if not (self.pages.current and self.pages.current.take_file(path.absolute())):
                self.notice.say(f"{path} cannot be imported into this grammar.")

    def export_drawing(self) -> None:
        drawn = self.pages.current.drawing() if self.pages.current else None
        if drawn is None:
            self.session.announce("This page shows no drawing.")
            return
        try:
            if path := ask_to_export(self, drawn):
                self.session.announce(f"Saved {path}")
        except TwintreeError as error:
            self.session.complain(error)

    def save(self) -> None:
        if unsaved := self.session.files.unsaved():
            if self._save_files():
                self.notice.hide()
                self.session.announce(f"Saved {_names(unsaved)}")
        elif page := self.pages.current:
            page.save()

    def set_theme(self, choice: str) -> None:
        self.theme_choice = choice
        self.session.settings.setValue("theme", choice)
        theme.apply(choice)

    def show_guide(self, name: str) -> None:
        self.guide = self.guide or Guide(self)
        self.guide.show_page(name)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close():
            event.ignore()
            return
        for page in self.pages.built.values():
            page.closing()
        if focused := self.focusWidget():
            focused.clearFocus()  # An editor that lost it later would touch a deleted document.
        self.session.settings.setValue("layout/window", self.saveGeometry())
        self.session.close()
        # Children die in order, and the session's documents must outlive their editors.
        self.session.setParent(None)
        self.session.setParent(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in [url for url in event.mimeData().urls() if url.isLocalFile()][:1]:
            path, page = Path(url.toLocalFile()), self.pages.current
            if page is None or not page.take_file(path):
                self.open_path(path)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A line with no typing to undo leaves Undo to the menu, as after adding a pattern."""
        if not (isinstance(event, QKeyEvent) and isinstance(watched, QLineEdit)):
            return False
        key = QKeySequence.StandardKey
        idle = (event.matches(key.Undo) and not watched.isUndoAvailable()) or (
            event.matches(key.Redo) and not watched.isRedoAvailable()
        )
        return idle and event.type() == QEvent.Type.ShortcutOverride

    def _lay_out(self) -> None:
        self.page_list.setObjectName("pages")
        self.page_list.setAccessibleName("Pages")
        self.page_list.setIconSize(QSize(20, 20))
        self.page_list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for entry in PAGES:
            item = QListWidgetItem(theme.icon(entry.icon), " " + entry.title, self.page_list)
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 22))
        mark = label()
        mark.setPixmap(theme.icon("twintree").pixmap(QSize(26, 26), self.devicePixelRatio()))
        brand = row(mark, label("Twintree", "title"), None, margin=6)
        sidebar = framed(column(brand, self.page_list, margin=8))
        sidebar.setObjectName("sidebar")
        sidebar.setFixedWidth(max(150, 9 * self.fontMetrics().height()))
        body = column(self.grammar_bar, self.notice, self.pages, margin=12, spacing=10)
        body.setStretchFactor(self.pages, 1)
        self.setCentralWidget(framed(row(sidebar, body, spacing=0)))
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().addPermanentWidget(self.activity)
        self.statusBar().setSizeGripEnabled(False)
        self.setWindowTitle("Twintree[*]")
        self.setWindowIcon(theme.icon("twintree"))
        self.setAcceptDrops(True)
        geometry = self.session.settings.value("layout/window")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(QSize(1280, 820).boundedTo(self.screen().availableSize()))

    def _connect(self) -> None:
        session = self.session
        self.page_list.currentRowChanged.connect(lambda at: self.pages.show_entry(PAGES[at]))
        self.page_list.currentRowChanged.connect(self.statusBar().clearMessage)
        self.pages.status_changed.connect(self._show_status)
        session.page_requested.connect(self.show_page)
        session.path_requested.connect(self.open_path)
        session.announced.connect(lambda m: self.statusBar().showMessage(m, _MESSAGE_MILLISECONDS))
        session.complained.connect(self.notice.say)
        session.opened.connect(self._greet_grammar)
        session.files.state_changed.connect(self._show_title)
        session.described.connect(self._show_title)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch_line)

    def _greet_grammar(self) -> None:
        self.notice.hide()
        info = self.session.grammar
        assert info is not None
        recovered = [
            f for f in self.session.files.unsaved() if f.recovered and f.path in info.files
        ]
        if recovered and self.pages.entry.title != "Grammar":
            show = partial(self.show_page, "Grammar", Place(str(recovered[0].path)))
            self.notice.say(f"Unsaved edits to {_names(recovered)} were recovered.", ("Show", show))
        if path := self._waiting_import:
            self._waiting_import = None
            self.open_path(path)

    def _watch_line(self, _: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit):
            focused.installEventFilter(self)

    def _follow_system(self) -> None:
        theme.apply(self.theme_choice)

    def _show_status(self) -> None:
        self.status.setText(self.pages.current.status if self.pages.current else "")

    def _show_title(self) -> None:
        if info := self.session.grammar:
            self.setWindowTitle(f"{info.manifest.title}[*] – Twintree")
        self.setWindowModified(bool(self.session.files.unsaved()))

    def _save_files(self) -> bool:
        try:
            for file in self.session.files.unsaved():
                file.save()
        except TwintreeError as error:
            self.notice.say(
                f"{error}\nYour edits are still here.",
                ("Save the grammar elsewhere…", partial(self.command, "Grammar", "save as")),
            )
            return False
        return True

    def _may_close(self) -> bool:
        unsaved = self.session.files.unsaved()
        if not unsaved:
            return True
        choices = QMessageBox.StandardButton
        question = f"Save your changes to {_names(unsaved)}?"
        answer = QMessageBox.question(
            self, "Unsaved changes", question, choices.Save | choices.Discard | choices.Cancel
        )
        if answer == choices.Discard:
            for file in unsaved:
                file.revert()
        return answer == choices.Discard or (answer == choices.Save and self._save_files())


def _names(files: list[OpenFile]) -> str:
    """With their folders, since many grammars have files of the same name."""
    return ", ".join(f"{file.path.parent.name}/{file.path.name}" for file in files)
