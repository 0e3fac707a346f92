"""Earlier imports and corrections: what each holds, and a way to undo it."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from twintree.exchange.pairs import WRITABLE
from twintree.store.memory import Lesson
from twintree_workbench.pages.learn import jobs
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import Notice, button, column, counted, splitter
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_LESSON_COLUMNS = (Column("Import or correction"), Column("Date", 104), Column("Pairs", 70))
_CONTENT_COLUMNS = (Column("On", 46, editable=True), Column("Learned"), Column("Kind", 110))


class History(QWidget):
    def __init__(self, session: Session, notice: Notice) -> None:
        super().__init__()
        self.session = session
        self.notice = notice
        self.lessons = SearchTable("Imports", _LESSON_COLUMNS, "Nothing has been imported yet.")
        self.contents = SearchTable(
            "What was learned", _CONTENT_COLUMNS, "An import’s patterns and pairs show here."
        )
        self.undo_button = button("Undo", lambda: self.ask_to_undo(self._shown), icon="delete")
        self.export_button = button("Export…", self._export, icon="save")
        self.export_button.setToolTip("Save all stored pairs as TMX, TSV or CSV")
        self.lessons.tools.addWidget(self.undo_button)
        self.lessons.tools.addWidget(self.export_button)
        self.setLayout(column(splitter("learn-history", (self.lessons, 2), (self.contents, 3))))
        self._shown: Lesson | None = None
        self.lessons.current_changed.connect(self._show_contents)
        self.contents.edited.connect(self._switch)
        self._show_lessons([])

    def reload(self) -> None:
        self.session.run(jobs.lessons, done=self._show_lessons, key="lessons")

    def _show_lessons(self, lessons: list[Lesson]) -> None:
        self.lessons.set_rows(Row((one.title, one.made[:10], one.pairs), one) for one in lessons)
        self.export_button.setEnabled(bool(lessons))
        if lessons and self.lessons.current() is None:
            self.lessons.select(self.lessons.model.rows[0])

    def _show_contents(self, current: Row | None) -> None:
        self.undo_button.setEnabled(current is not None)
        lesson = current.payload if current else None
        if lesson != self._shown:
            self._shown = lesson
            self.session.worker.cancel_key("lesson")
            self.contents.set_rows([])
            if lesson is not None:
                self.session.run(
                    jobs.contents, lesson, partial=self.contents.add_rows, key="lesson"
                )

    def _switch(self, edited: Row, _: int, on: bool) -> None:
        def finish(_: object) -> None:
            changed = edited._replace(cells=(on, *edited.cells[1:]))
            self.contents.set_rows(
                [changed if r is edited else r for r in self.contents.model.rows]
            )
            self.session.refresh()

        self.session.run(jobs.switch, edited.payload, on, done=finish)

    def ask_to_undo(self, lesson: Lesson | None) -> None:
        if lesson is not None and any(row.payload == lesson for row in self.lessons.model.rows):

            def undo() -> None:
                self.session.run(jobs.undo, lesson, done=lambda _: self.session.refresh())

            what = f"{counted(lesson.pairs, 'pair')} and all that was learned from them"
            self.notice.say(f"Undoing “{lesson.title}” removes {what}.", ("Undo it", undo))

    def _export(self) -> None:
        kinds = ";;".join(f"{suffix[1:].upper()} (*{suffix})" for suffix in WRITABLE)
        name, kind = QFileDialog.getSaveFileName(self, "Export the stored pairs", "", kinds)
        if name:
            path = Path(name if Path(name).suffix else f"{name}.{kind[:3].lower()}")
            self.session.run(
                jobs.export, path, done=lambda _: self.session.announce(f"Saved {path}")
            )
