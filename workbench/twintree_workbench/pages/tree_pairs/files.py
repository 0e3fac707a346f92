"""The files that hold pairs, and undoable changes to one pair in them.

The text is the only store: the canvas shows what it says, and an edit there rewrites the pair's
lines. The user's own pairs for a grammar are saved at every pause; a grammar's files, on Save.
"""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand

from twintree.core.diagnostics import Place, TwintreeError
from twintree.tree_pairs import statements
from twintree.tree_pairs.editing import Spot
from twintree.tree_pairs.model import PERSONAL_FILE, SUFFIX
from twintree_workbench.open_files import OpenFile, is_shipped
from twintree_workbench.pages.tree_pairs.jobs import Address
from twintree_workbench.session import Session


@dataclass(frozen=True)
class Version:
    """A pair before or after a change. With no `text`, the file does not have it."""

    name: str
    text: str
    spot: Spot | None = None


class PairFiles(QObject):
    """`changed` carries the address of the pair to show, and the node to select or None."""

    changed = Signal(object, object)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._saved_at_pauses: set[Path] = set()

    @property
    def personal(self) -> Path:
        assert self._session.grammar is not None
        return (self._session.grammar.additions / PERSONAL_FILE).resolve()

    def home_for_new(self, beside: Path | None) -> Path:
        """A file of the user's own grammar, or else their pairs for a shipped one."""
        assert self._session.grammar is not None
        own = [p for p in self._session.grammar.files if p.suffix == SUFFIX and not is_shipped(p)]
        return beside if beside in own and beside else next(iter(own), self.personal)

    def open(self, path: Path) -> OpenFile:
        folder = self._session.folder
        if path.name != PERSONAL_FILE or not path.is_relative_to(folder.path.resolve() / "pairs"):
            return self._session.files.open(path)
        if path not in self._saved_at_pauses or not path.exists():
            # One backup before the first edit; one at every pause would soon push out the rest.
            name = path.relative_to(folder.path.resolve()).as_posix()
            with folder.locked():
                folder.write(name, folder.read(name))
        file = self._session.files.open(path)
        if path not in self._saved_at_pauses:
            self._saved_at_pauses.add(path)
            file.settled.connect(lambda: self._save(file))
        return file

    def change(self, title: str, address: Address, new: Version, spot: Spot | None = None) -> None:
        """Put `new` in a pair's place. A shipped pair gets a copy of the user's instead."""
        path = self.personal if is_shipped(address.path) else address.path
        try:
            old = statements.named(self.open(path).text, address.name)
        except TwintreeError as error:
            self._session.complain(error)
            return
        before = Version(address.name, old.text if old else "", spot)
        place = Place(str(path), old.line if old else 0)
        self._session.undo_stack.push(_Change(title, self, place, address, before, new))

    def swap(self, path: Path, old: Version, new: Version, line: int) -> None:
        file = self.open(path)
        file.set_text(statements.replaced(file.text, old.name, new.text, line))
        file.settle()

    def _save(self, file: OpenFile) -> None:
        if file.unsaved and not file.conflict:
            try:
                with self._session.folder.locked():
                    file.save()
            except TwintreeError as error:
                self._session.complain(error)


class _Change(QUndoCommand):
    """Swaps one pair's text by name, so that typing elsewhere in the file is not undone with it."""

    def __init__(
        self, title: str, files: PairFiles, at: Place, shown: Address, old: Version, new: Version
    ) -> None:
        super().__init__(title)
        self._files, self._path, self._line, self._shown = files, Path(at.file), at.line, shown
        self._old, self._new = old, new

    def redo(self) -> None:
        self._files.swap(self._path, self._old, self._new, self._line)
        self._files.changed.emit(Address(self._path, self._new.name), self._new.spot)

    def undo(self) -> None:
        self._files.swap(self._path, self._new, self._old, self._line)
        self._files.changed.emit(self._shown, self._old.spot)
