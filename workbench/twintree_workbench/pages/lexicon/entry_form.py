"""Two words and a class, with how the grammar would read them."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QSizePolicy, QWidget

from twintree.core.engine import Understanding
from twintree_workbench.pages.lexicon import jobs
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import ElidedLabel, button, column, label, row, set_role

_PAUSE_MILLISECONDS = 200
_HINT = "A word and its translation. An article gives a noun its gender."


class EntryForm(QWidget):
    added = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.source, self.target = QLineEdit(), QLineEdit()
        self.word_class = QComboBox()
        self.word_class.addItems(list(jobs.CLASSES))
        self.word_class.setAccessibleName("Class of the new entry")
        self.add_button = button("Add", self._add, role="primary")
        self.reading = ElidedLabel(_HINT, "muted")
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._read)
        for line, name in ((self.source, "Word"), (self.target, "Translation")):
            line.setPlaceholderText(name)
            line.setAccessibleName(name)
            line.textChanged.connect(lambda _: self._pause.start())
            line.returnPressed.connect(self._add)
        self.word_class.currentIndexChanged.connect(lambda _: self._pause.start())
        fields = (self.source, label("="), self.target, self.word_class, self.add_button)
        self.setLayout(column(row(label("New entry", "heading"), *fields), self.reading, spacing=4))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.source)

    def set_languages(self, source: str, target: str) -> None:
        self.source.setPlaceholderText(f"{source} word")
        self.target.setPlaceholderText(f"{target} translation")

    def _draft(self) -> jobs.Draft:
        return jobs.Draft(self.source.text(), self.target.text(), self.word_class.currentText())

    def _say(self, text: str, role: str = "muted") -> None:
        self.reading.setText(text)
        set_role(self.reading, role)

    def _refuse(self, error: Exception) -> None:
        self._say(str(error), "error")

    def _read(self) -> None:
        draft = self._draft()
        if draft.source.strip() and draft.target.strip():
            self._session.run(
                jobs.understand, draft, done=self._show, failed=self._refuse, key="new entry"
            )
        else:
            self._say(_HINT)

    def _show(self, understood: Understanding) -> None:
        self._say(" · ".join((understood.summary, *understood.notes)))

    def _add(self) -> None:
        draft = self._draft()
        self._pause.stop()
        title = f"adding “{draft.source}”"
        self._session.edit(title, jobs.add, draft, done=self._finish, failed=self._refuse)

    def _finish(self, line: str) -> None:
        self.source.clear()
        self.target.clear()
        self.source.setFocus()
        self.added.emit(line)
