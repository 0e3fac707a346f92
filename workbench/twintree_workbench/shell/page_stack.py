"""The pages, built when first shown, and what stands in for one that does not serve a grammar."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from twintree_workbench.pages import PAGES, PageEntry
from twintree_workbench.pages.base import Page, build
from twintree_workbench.session import Session
from twintree_workbench.shell.catalogue import shipped_offers
from twintree_workbench.widgets.parts import button, column, framed, label, menu_text, row


class PageStack(QStackedWidget):
    status_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.built: dict[str, Page] = {}
        self.entry = PAGES[0]
        self._stand_ins: dict[str, QWidget] = {}
        session.opened.connect(lambda: self.show_entry(self.entry))

    @property
    def current(self) -> Page | None:
        widget = self.currentWidget()
        return widget if isinstance(widget, Page) else None

    def page(self, title: str) -> Page:
        if title not in self.built:
            page = build(next(e.builder for e in PAGES if e.title == title), self.session)
            assert isinstance(page, Page)
            self.built[title] = page
            self.addWidget(page)
            page.status_changed.connect(self.status_changed)
            for splitter in page.findChildren(QSplitter):
                if sizes := self.session.remembered(f"layout/{splitter.objectName()}"):
                    splitter.setSizes([int(size) for size in sizes if size.isdecimal()])
                splitter.splitterMoved.connect(partial(self._remember_sizes, splitter))
        return self.built[title]

    def show_entry(self, entry: PageEntry) -> None:
        self.entry, info = entry, self.session.grammar
        if not entry.engines or (info and info.manifest.engine in entry.engines):
            self.setCurrentWidget(self.page(entry.title))
        else:
            if entry.title not in self._stand_ins:
                self._stand_ins[entry.title] = self._stand_in(entry)
                self.addWidget(self._stand_ins[entry.title])
            self.setCurrentWidget(self._stand_ins[entry.title])
        self.status_changed.emit()

    def _remember_sizes(self, splitter: QSplitter, *_: int) -> None:
        if name := splitter.objectName():
            self.session.settings.setValue(f"layout/{name}", list(map(str, splitter.sizes())))

    def _stand_in(self, entry: PageEntry) -> QWidget:
        served = [offer for offer in shipped_offers() if offer.engine in entry.engines]
        buttons = [button(menu_text(o.title), partial(self.session.open, o.name)) for o in served]
        title = label(entry.title, "title")
        reason = label("This page does not apply to the open grammar. It serves these:", "muted")
        for line in (title, reason):
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        choices = row(None, column(*buttons), None)
        return framed(column(None, title, reason, choices, None, spacing=14), "card")
