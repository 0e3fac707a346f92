"""Import sentence pairs: choose a file, preview it, wait for its study, review the proposals."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QProgressBar, QStackedWidget

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.pairs import READABLE
from twintree.exchange.reading import Reading
from twintree.front.studying import Study
from twintree.store.memory import Lesson
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.learn import jobs
from twintree_workbench.pages.learn.history import History
from twintree_workbench.pages.learn.preview import FilePreview
from twintree_workbench.pages.learn.review import Review
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import Notice, button, column, counted, framed, label, row
from twintree_workbench.work.worker import Job

_INVITATION = (
    "Drop a file of sentences with their translations here: TMX, XLIFF, PO, CSV, TSV or xlsx, "
    "or choose two parallel text files. Nothing is saved until you have seen what was learned. "
    "A glossary of words goes to the Lexicon page."
)


class LearnPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.notice = Notice()
        self.history = History(session, self.notice)
        self.preview = FilePreview(session, start=self._study, leave=self._leave)
        self.review = Review(accept=self._accept, leave=self._leave)
        self.choose_button = button("Choose a file…", self._choose, "primary", "open")
        self.cancel_button = button("Cancel", self._leave)
        self.task = label(role="muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        words = column(
            label("Teach it your wording", "heading"),
            label(_INVITATION, "muted", wrap=True),
            spacing=3,
        )
        invitation = row(words, self.choose_button, margin=14, spacing=24)
        invitation.setStretch(0, 1)
        self.start = framed(column(framed(invitation, "card"), self.history, spacing=12))
        self._title = label(role="heading")
        waiting = column(self._title, self.bar, row(self.task, None, self.cancel_button), margin=18)
        self.working = framed(column(framed(waiting, "card"), None))
        self.stages = QStackedWidget()
        for stage in (self.start, self.preview, self.working, self.review):
            self.stages.addWidget(stage)
        self.setLayout(column(self.notice, self.stages, spacing=10))
        self.setFocusProxy(self.choose_button)
        self._job: Job | None = None
        session.worker.activity.connect(self._show_progress)
        session.opened.connect(self._leave)

    def refresh(self) -> None:
        self.history.reload()

    def start_search(self) -> None:
        reviewing = self.stages.currentWidget() is self.review
        (self.review.table if reviewing else self.history.contents).start_search()

    def take_file(self, path: Path) -> bool:
        if not path.is_file() or not self.is_ready():
            return False
        self._open([path])
        return True

    def closing(self) -> None:
        self.review.discard()

    def _choose(self) -> None:
        kinds = f"Sentence pairs ({' '.join('*' + suffix for suffix in READABLE)});;All files (*)"
        names, _ = QFileDialog.getOpenFileNames(
            self, "One file of pairs, or two parallel files", "", kinds
        )
        if len(names) > 2:
            self.notice.say("Choose one file of pairs, or two parallel text files.")
        elif names:
            self._open([Path(name) for name in names])

    def _open(self, paths: Sequence[Path]) -> None:
        self._leave()
        self.preview.show_files(paths)
        self.stages.setCurrentWidget(self.preview)

    def _study(self, reading: Reading) -> None:
        self._wait(f"Learning from {reading.path.name}", cancellable=True)
        self._job = self.session.run(
            jobs.study, reading, done=self._review, failed=self._fail, key="learn", title="Learning"
        )

    def _review(self, study: Study) -> None:
        if study.new:
            self.review.show_study(study)
            self.stages.setCurrentWidget(self.review)
            if self.isVisible():  # Else Discard has the focus, and one key loses the study.
                self.review.table.view.setFocus()
        else:
            study.staged.discard()
            self._leave()
            self.notice.say(f"All pairs of {study.title} are already stored, so nothing was added.")

    def _accept(self) -> None:
        def failed(error: TwintreeError) -> None:
            self.stages.setCurrentWidget(self.review)
            self.notice.say(str(error))

        self._wait("Saving", cancellable=False)
        chosen = self.review.chosen()
        self._job = self.session.run(
            jobs.accept, self.review.study, chosen, done=self._saved, failed=failed
        )

    def _saved(self, lesson: Lesson | None) -> None:
        self._leave()
        self.session.refresh()
        if lesson is not None:
            self.session.push_final(f"importing {lesson.title}", lambda: self._take_back(lesson))
            self.session.announce(f"Stored {counted(lesson.pairs, 'pair')} from {lesson.title}")

    def _take_back(self, lesson: Lesson) -> None:
        """It asks first, since an import cannot be redone."""
        self.session.show_page("Learn")
        self.session.announce("")
        self.history.ask_to_undo(lesson)

    def _fail(self, error: TwintreeError) -> None:
        self._leave()
        self.notice.say(str(error))

    def _wait(self, title: str, cancellable: bool) -> None:
        self.notice.hide()
        self._title.setText(title)
        self.task.setText("Starting")
        self.bar.setRange(0, 0)
        self.cancel_button.setVisible(cancellable)
        self.stages.setCurrentWidget(self.working)

    def _show_progress(self) -> None:
        if self._job is not None and self._job.progress is not None:
            task, done, total = self._job.progress
            self.task.setText(task)
            self.bar.setRange(0, 1000)
            self.bar.setValue(1000 * done // total)

    def _leave(self) -> None:
        self.session.worker.cancel_key("learn")
        self._job = None
        self.review.discard()
        self.notice.hide()
        self.stages.setCurrentWidget(self.start)
