"""What the window expects of a page, and the Translate page of a tab."""

from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from twintree_workbench.export import Drawn
from twintree_workbench.session import Selection, Session
from twintree_workbench.widgets.parts import column


def build(builder: str, session: Session) -> QWidget:
    """Make the `module:class` of this package that a list of pages or tabs names."""
    module, _, name = builder.partition(":")
    widget: QWidget = getattr(import_module(f"{__package__}.{module}"), name)(session)
    return widget


class LazyTabs(QTabWidget):
    """Tabs that are built when first shown, from their titles and builders."""

    def __init__(self, session: Session, tabs: Sequence[tuple[str, str]], name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._session = session
        self._builders = dict(tabs)
        self._holders = {title: QWidget() for title in self._builders}
        self._built: dict[str, QWidget] = {}
        self.currentChanged.connect(lambda number: self.tab(tabs[number][0]))
        for title, holder in self._holders.items():
            self.addTab(holder, title)

    def tab(self, title: str) -> QWidget:
        if title not in self._built:
            self._built[title] = build(self._builders[title], self._session)
            self._holders[title].setLayout(column(self._built[title]))
            self._built[title].show()
        return self._built[title]

    def show_tab(self, title: str) -> QWidget:
        self.setCurrentWidget(self._holders[title])
        return self.tab(title)

    def set_title(self, title: str, shown: str) -> None:
        self.setTabText(self.indexOf(self._holders[title]), shown)


class Panel(QWidget):
    """Calls `refresh` when it is out of date and on show, so that hidden pages cost nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._stale = True

    def refresh(self) -> None:
        """Start the jobs that fill it."""

    def invalidate(self) -> None:
        self._stale = True
        if self.isVisible() and self.is_ready():
            self._stale = False
            self.refresh()

    def is_ready(self) -> bool:
        return self.session.grammar is not None and self.session.grammar.usable

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.invalidate()


class Page(Panel):
    """Out of date whenever `session.changed`. The menus call its other methods."""

    status_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.status = ""
        self.commands: dict[str, Callable[[], object]] = {}
        """What menu items may ask of this page, by name."""
        session.changed.connect(self.invalidate)

    def set_status(self, status: str) -> None:
        """The page's line in the status bar."""
        self.status = status
        self.status_changed.emit()

    def start_search(self) -> None:
        """Edit > Find."""

    def save(self) -> None:
        """File > Save, when no `OpenFile` has edits for the window to save."""

    def reveal(self, what: object) -> None:
        """Show what was passed to `session.show_page`."""

    def take_file(self, path: Path) -> bool:
        """A file was dropped on it. False leaves it to be opened as a text or a grammar."""
        return False

    def drawing(self) -> Drawn | None:
        """What File > Export drawing saves."""
        return None

    def closing(self) -> None:
        """The window is about to close."""


class SentenceTab(Panel):
    """A tab about the current sentence, under the texts of the Translate page."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.selected.connect(self.invalidate)

    def show_sentence(self, selection: Selection | None) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self.show_sentence(self.session.selection)

    def is_ready(self) -> bool:
        return True
