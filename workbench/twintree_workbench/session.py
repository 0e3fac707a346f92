"""What all pages share: the open grammar, the worker, the undo stack and the current sentence."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.rules import Rule
from twintree.front.results import Result, Translation
from twintree.store.folder import UserFolder
from twintree_workbench.drafts import Drafts
from twintree_workbench.open_files import OpenFiles
from twintree_workbench.pages import PAGES
from twintree_workbench.work import undoing
from twintree_workbench.work.describing import GrammarInfo, describe
from twintree_workbench.work.messages import Setup
from twintree_workbench.work.worker import Callback, Job, Worker

Failed = Callable[[TwintreeError], object]
_RECENT_KEPT = 8


@dataclass(frozen=True)
class Selection:
    """The current sentence: its best translations with their derivations, and the one on show."""

    result: Result
    choice: int = 0

    @property
    def translation(self) -> Translation:
        return self.result.translations[self.choice]


class _Edit(QUndoCommand):
    """Pushed once its job has succeeded, so the first `redo` has nothing to do."""

    def __init__(
        self, title: str, undo: Callable[[], object], redo: Callable[[], object] | None
    ) -> None:
        super().__init__(title)
        self._undo, self._redo = undo, redo
        self._undone = False

    def undo(self) -> None:
        self._undone = True
        self._undo()
        self.setObsolete(self._redo is None)

    def redo(self) -> None:
        if self._undone and self._redo:
            self._redo()


class Session(QObject):
    """`opened`: another grammar is open. `changed`: translations may differ, after `opened` too.

    `described` follows every look at the grammar, even one that found only errors.
    """

    opened = Signal()
    changed = Signal()
    described = Signal()
    selected = Signal()
    page_requested = Signal(str, object)
    path_requested = Signal(object)
    announced = Signal(str)
    complained = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        self.folder = UserFolder()
        super().__init__(parent)
        with suppress(TwintreeError), self.folder.locked():
            pass  # This states the folder's format before the window's own files go in.
        self.settings = QSettings(str(self.folder.path / "window.ini"), QSettings.Format.IniFormat)
        self.drafts = Drafts(self.folder.path / "drafts")
        self.files = OpenFiles(self.drafts, self)
        self.undo_stack = QUndoStack(self)
        self.worker = Worker(self)
        self.setup = Setup()
        self.grammar: GrammarInfo | None = None
        self.selection: Selection | None = None
        self._described = Setup()
        self.worker.failed.connect(self.complain)
        self.worker.recovered.connect(self._recover)
        self.files.settled.connect(self.reload)
        self.files.disk_changed.connect(self.reload)

    def run(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        done: Callback | None = None,
        partial: Callback | None = None,
        failed: Failed | None = None,
        key: str = "",
        title: str = "",
    ) -> Job:
        """Call `function(context, *arguments)` in the worker. Its module must not import Qt.

        What a generator yields goes to `partial`, and other jobs get their turn between yields.
        A new job cancels any with the same `key`. One with a `title` shows in the status bar, with
        a Stop button. Errors that `failed` does not take are shown above the page.
        """
        job = Job(function, arguments, self.setup, done, partial, failed, key, title)
        return self.worker.submit(job)

    def edit(
        self,
        title: str,
        function: Callable[..., Any],
        *arguments: Any,
        done: Callback | None = None,
        failed: Failed | None = None,
    ) -> None:
        """Run a job that changes the text files at the top of the pair's folder, undoably."""

        def finish(outcome: tuple[Any, list[undoing.Change]]) -> None:
            result, changes = outcome
            if changes:
                inverses = [change.inverse() for change in changes]
                self.push(title, undo=(undoing.replay, inverses), redo=(undoing.replay, changes))
            if done:
                done(result)

        self.run(undoing.recorded, function, *arguments, done=finish, failed=failed)

    def push(self, title: str, *, undo: tuple[Any, ...], redo: tuple[Any, ...]) -> None:
        """Note a change that has been made. `undo` and `redo` are each a job and its arguments."""
        setup = self.setup

        def start(call: tuple[Any, ...]) -> None:
            self.worker.submit(Job(call[0], call[1:], setup, lambda _: self.refresh()))

        self.undo_stack.push(_Edit(title, lambda: start(undo), lambda: start(redo)))
        self.refresh()

    def push_final(self, title: str, undo: Callable[[], object]) -> None:
        """Note a change that cannot be redone, so that Undo does not skip to an earlier one."""
        self.undo_stack.push(_Edit(title, undo, None))

    def open(self, grammar: str, *, reverse: bool = False) -> None:
        stored = self.remembered("settings/" + Path(grammar).name)
        settings = dict(setting.partition("=")[::2] for setting in stored)
        self.setup = Setup(grammar, reverse, settings, revision=self.setup.revision)
        self.reload(title="Opening the grammar")

    def configure(self, settings: dict[str, str], sections: frozenset[str]) -> None:
        self.setup = replace(self.setup, settings=settings, sections=sections)
        stored = [f"{name}={value}" for name, value in settings.items()]
        self.settings.setValue("settings/" + Path(self.setup.grammar).name, stored)
        self.changed.emit()

    def reload(self, *, title: str = "Reading the grammar") -> None:
        """Take up the grammar's files as the disk and the editors now have them."""
        drafts = {str(file.path): file.text for file in self.files.unsaved()}
        self.setup = replace(self.setup, drafts=drafts, revision=self.setup.revision + 1)
        done, failed = self._take_description, self._stay
        self.run(describe, done=done, failed=failed, key="describe", title=title)

    def refresh(self) -> None:
        """Call after a job has changed the user's files."""
        self.run(describe, done=self._take_description, key="describe")

    def select(self, selection: Selection | None) -> None:
        self.selection = selection
        self.selected.emit()

    def show_page(self, title: str, what: object = None) -> None:
        """`what` goes to the page's `reveal`. Translate takes a sentence; Grammar, a `Place`."""
        self.page_requested.emit(title, what)

    def open_rule(self, rule: Rule) -> None:
        if rule.origin == "personal" and rule.place.file.endswith(".patterns"):
            self.show_page("Patterns", rule.place)
        else:
            self.open_place(rule.place)

    def open_place(self, place: Place) -> None:
        if place.file:
            own = (page for page in PAGES if place.file.endswith(page.suffixes))
            self.show_page(next((page.title for page in own), "Grammar"), place)

    def announce(self, message: str) -> None:
        """A passing word in the status bar."""
        self.announced.emit(message)

    def complain(self, error: TwintreeError) -> None:
        self.complained.emit("\n".join(str(error).splitlines()[:3]))

    def remembered(self, name: str) -> list[str]:
        stored = self.settings.value(name)
        items = stored if isinstance(stored, list) else [stored]
        return [item for item in items if isinstance(item, str) and item]

    def remember(self, name: str, item: str) -> None:
        """Put an item first in a list of recent ones."""
        items = dict.fromkeys([item, *self.remembered(name)])
        self.settings.setValue(name, list(items)[:_RECENT_KEPT])

    def close(self) -> None:
        self.undo_stack.blockSignals(True)  # It announces its own deletion as a change.
        self.files.close()
        self.worker.close()
        self.settings.sync()

    def _take_description(self, info: GrammarInfo) -> None:
        old, was = self.grammar, (self._described.grammar, self._described.reverse)
        if (
            not info.usable
            and info.errors
            and self.setup.reverse
            and was == (self.setup.grammar, False)
        ):
            self._refuse_reversal(info)
            return
        self.grammar, self._described = info, self.setup
        own = {info.additions, *info.additions.glob("[!.]*.*")}
        self.files.watch({*info.files, *(path for path in own if "sqlite" not in path.name)})
        another = was != (self.setup.grammar, self.setup.reverse)
        if another:
            if info.files:
                self.remember("grammars", self.setup.grammar)
            self.files.recover(info.files)
            self.select(None)
            self.opened.emit()
        self.described.emit()
        if another or old is None or old.version != info.version:
            self.changed.emit()

    def _refuse_reversal(self, info: GrammarInfo) -> None:
        """A grammar that cannot be read backwards stays as it was, unless it names its reverse."""
        if info.manifest.reverse:
            self.open(info.manifest.reverse)
        else:
            self.setup = replace(self.setup, reverse=False)
            self.complained.emit(f"The languages cannot be swapped. {info.errors[0].message}")

    def _stay(self, error: TwintreeError) -> None:
        """Opening was stopped, or ended the worker: the grammar on show stays open."""
        if self.grammar and self._described.grammar != self.setup.grammar:
            self.setup = replace(self._described, revision=self.setup.revision)
            self.opened.emit()
            self.changed.emit()
        self.complain(error)

    def _recover(self) -> None:
        self.announce("The background process ended, and a new one took over.")
