"""Turns the first edit of a shipped file into an edit of the user's own copy."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from twintree.core.diagnostics import TwintreeError
from twintree_workbench.open_files import OpenFile, is_shipped
from twintree_workbench.pages.grammar import folders
from twintree_workbench.session import Session
from twintree_workbench.widgets.file_editor import FileEditor


class CopyOnEdit(QObject):
    """Typing goes on while the copy is made; the text and the cursor then move over to it."""

    def __init__(self, session: Session, editor: FileEditor) -> None:
        super().__init__(editor)
        self.session = session
        self.editor = editor
        self._copying: set[OpenFile] = set()
        session.files.state_changed.connect(self._check)

    def _check(self) -> None:
        file = self.editor.file
        if file and file.unsaved and is_shipped(file.path) and file not in self._copying:
            self._copying.add(file)
            done, failed = partial(self._move, file), partial(self._fail, file)
            self.session.run(folders.make_editable, file.path, done=done, failed=failed)

    def _move(self, original: OpenFile, paths: tuple[Path, Path]) -> None:
        folder, path = paths
        copy = self.session.files.open(path)
        copy.set_text(original.text)
        if self.editor.file is original:
            self.editor.show_file(copy, same_place=True)
        original.revert()
        original.document.clearUndoRedoStacks()
        self._copying.discard(original)
        info = self.session.grammar
        self.session.open(str(folder), reverse=bool(info and info.reversed))
        self.session.announce(f"Shipped grammars are read-only, so you are now editing {folder}")

    def _fail(self, original: OpenFile, error: TwintreeError) -> None:
        original.revert()
        self._copying.discard(original)
        self.session.complain(error)
