"""The code editor on an open file, with its find bar and what there is to say about the file."""

from PySide6.QtWidgets import QWidget

from twintree_workbench.open_files import OpenFile
from twintree_workbench.widgets.code_editor import CodeEditor
from twintree_workbench.widgets.find_bar import FindBar
from twintree_workbench.widgets.highlighting import lexer_for
from twintree_workbench.widgets.parts import Notice, column


class FileEditor(QWidget):
    def __init__(self, name: str = "File") -> None:
        super().__init__()
        self.file: OpenFile | None = None
        self.code = CodeEditor(name)
        self.notice = Notice()
        self.find_bar = FindBar(self.code)
        self._places: dict[OpenFile, tuple[int, int]] = {}
        self.setLayout(column(self.notice, self.code, self.find_bar, spacing=6))
        self.setFocusProxy(self.code)

    def show_file(self, file: OpenFile, *, same_place: bool = False) -> None:
        if file is self.file:
            return
        scroll = self.code.verticalScrollBar()
        if self.file:
            self.file.state_changed.disconnect(self._report)
            self._places[self.file] = (self.code.textCursor().position(), scroll.value())
            if same_place:
                self._places[file] = self._places[self.file]
        self.file = file
        self.code.show_document(file.document, lexer_for(file.path))
        position, scrolled = self._places.get(file, (0, 0))
        cursor = self.code.textCursor()
        cursor.setPosition(min(position, file.document.characterCount() - 1))
        self.code.setTextCursor(cursor)
        scroll.setValue(scrolled)
        file.state_changed.connect(self._report)
        self._report()

    def _report(self) -> None:
        file = self.file
        if file and file.conflict:
            self.notice.say(
                f"{file.path.name} was changed from outside while you had unsaved edits.",
                ("Keep mine", file.keep_mine),
                ("Load theirs", file.revert),
            )
        elif file and file.recovered:
            self.notice.say(
                "These unsaved edits were recovered.",
                ("Keep", file.keep_mine),
                ("Discard", file.revert),
            )
        else:
            self.notice.say("")
