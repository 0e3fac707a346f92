"""Files that are open for editing: their unsaved text, its recovery, and changes from outside."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtGui import QTextCursor, QTextDocument
from PySide6.QtWidgets import QPlainTextDocumentLayout

from twintree.core.diagnostics import TwintreeError
from twintree.core.folders import shipped
from twintree.core.sources import read_file
from twintree_workbench.drafts import Draft, Drafts, fingerprint, write_atomically

_TYPING_PAUSE = 250
_WRITING_PAUSE = 120


def is_shipped(path: Path) -> bool:
    roots = (shipped("grammars"), shipped("resources"))
    return any(path.resolve().is_relative_to(root.resolve()) for root in roots)


def exact_text(document: QTextDocument) -> str:
    """`toPlainText` would turn no-break spaces into plain ones."""
    return document.toRawText().replace("\u2029", "\n").replace("\u2028", "\n")


class OpenFile(QObject):
    """`settled` comes at a pause in typing. In `conflict`, the disk changed under unsaved edits."""

    settled = Signal()
    state_changed = Signal()

    def __init__(self, path: Path, drafts: Drafts, parent: QObject) -> None:
        on_disk = read_file(path).text
        super().__init__(parent)
        self.path = path
        self.conflict = False
        self.recovered = False
        self._drafts = drafts
        self._on_disk = on_disk
        self.document = QTextDocument(self)
        self.document.setDocumentLayout(QPlainTextDocumentLayout(self.document))
        self.document.setPlainText(on_disk)
        self.document.setModified(False)
        draft = drafts.find(str(path))
        if draft and draft.text != on_disk:
            self.set_text(draft.text)
            self.recovered, self.conflict = True, draft.base != fingerprint(on_disk)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self.settle)
        self.document.contentsChanged.connect(self._pause.start)
        self.document.modificationChanged.connect(self.state_changed)

    @property
    def text(self) -> str:
        return exact_text(self.document)

    @property
    def unsaved(self) -> bool:
        return self.document.isModified()

    def set_text(self, text: str) -> None:
        """One undoable edit. It spans only what differs, so that cursors keep their places."""
        old, new = self.text.split("\n"), text.split("\n")
        most = min(len(old), len(new)) - 1
        head = next((n for n in range(most) if old[n] != new[n]), most)
        tail = next((n for n in range(most - head) if old[-1 - n] != new[-1 - n]), most - head)
        cursor = QTextCursor(self.document.findBlockByNumber(head))
        last = self.document.findBlockByNumber(len(old) - tail - 1)
        cursor.setPosition(last.position() + last.length() - 1, QTextCursor.MoveMode.KeepAnchor)
        cursor.insertText("\n".join(new[head : len(new) - tail]))

    def settle(self) -> None:
        self._pause.stop()
        if self.unsaved:
            self._drafts.keep(Draft(str(self.path), self.text, fingerprint(self._on_disk)))
        else:
            self._drafts.drop(str(self.path))
        self.settled.emit()

    def save(self) -> None:
        self.notice_disk()
        if self.conflict:
            raise TwintreeError(f"{self.path.name} was changed from outside. Choose a version.")
        if is_shipped(self.path):
            raise TwintreeError("Shipped grammars are read-only.")
        with suppress(OSError):  # The folder may have been deleted; writing reports any fault.
            self.path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self.path, self.text.encode("utf-8", "replace"))
        self._on_disk = read_file(self.path).text
        self._mark_clean()

    def revert(self) -> None:
        """Take the disk's text. Undo brings the edits back."""
        self.set_text(self._on_disk)
        self._mark_clean()

    def keep_mine(self) -> None:
        self.conflict = self.recovered = False
        self.settle()
        self.state_changed.emit()

    def notice_disk(self) -> None:
        try:
            on_disk = read_file(self.path).text
        except TwintreeError:
            self.document.setModified(True)  # The editor now has the only copy.
            return
        if on_disk != self._on_disk:
            self._on_disk = on_disk
            if self.unsaved and on_disk != self.text:
                self.conflict = True
                self.state_changed.emit()
            else:
                self.revert()

    def _mark_clean(self) -> None:
        self.conflict = self.recovered = False
        self.document.setModified(False)
        self.settle()
        self.state_changed.emit()


class OpenFiles(QObject):
    """One `OpenFile` a path, whichever pages show it. `disk_changed` is for watched paths."""

    settled = Signal()
    state_changed = Signal()
    disk_changed = Signal()

    def __init__(self, drafts: Drafts, parent: QObject) -> None:
        super().__init__(parent)
        self.drafts = drafts
        self.files: dict[Path, OpenFile] = {}
        self._watched: set[Path] = set()
        self._watcher = QFileSystemWatcher(self)
        self._pause = QTimer(self, singleShot=True, interval=_WRITING_PAUSE)
        self._pause.timeout.connect(self._notice_disk)
        self._watcher.fileChanged.connect(lambda: self._pause.start())
        self._watcher.directoryChanged.connect(lambda: self._pause.start())

    def open(self, path: Path) -> OpenFile:
        path = path.resolve()
        if path not in self.files:
            file = self.files[path] = OpenFile(path, self.drafts, self)
            file.settled.connect(self.settled)
            file.state_changed.connect(self.state_changed)
            self._rewatch()
            if file.unsaved:
                self.settled.emit()
                self.state_changed.emit()
        return self.files[path]

    def recover(self, paths: Iterable[Path]) -> None:
        """Open those of these files that a crash left with unsaved edits."""
        for path in paths:
            if not is_shipped(path) and self.drafts.find(str(path)):
                with suppress(TwintreeError):
                    self.open(path)

    def close(self) -> None:
        self.blockSignals(True)
        self._watcher.blockSignals(True)
        self._pause.stop()
        for file in self.files.values():
            file.settle()

    def unsaved(self) -> list[OpenFile]:
        return [file for file in self.files.values() if file.unsaved]

    def watch(self, paths: set[Path]) -> None:
        self._watched = paths
        self._rewatch()

    def _rewatch(self) -> None:
        """Most editors save by replacing the file, which ends the watch on it."""
        paths = {path for path in self._watched | set(self.files) if not is_shipped(path)}
        wanted = {str(path) for path in paths | {path.parent for path in paths} if path.exists()}
        watched = {*self._watcher.files(), *self._watcher.directories()}
        if watched - wanted:
            self._watcher.removePaths(list(watched - wanted))
        if wanted - watched:
            self._watcher.addPaths(list(wanted - watched))

    def _notice_disk(self) -> None:
        for file in list(self.files.values()):
            if not is_shipped(file.path):
                file.notice_disk()
        self._rewatch()
        self.disk_changed.emit()
