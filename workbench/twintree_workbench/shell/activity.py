"""The status bar's report of long work, with a way to stop it."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from twintree_workbench.widgets.parts import label, row, tool
from twintree_workbench.work.worker import Job, Worker

_MILLISECONDS_UNSEEN = 300


class Activity(QWidget):
    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker = worker
        self.task = label()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedWidth(140)
        self.stop = tool("close", "Stop", worker.interrupt)
        self.stop.setFixedHeight(20)
        self.setLayout(row(self.task, self.bar, self.stop, spacing=4))
        self._patience = QTimer(self, singleShot=True, interval=_MILLISECONDS_UNSEEN)
        self._patience.timeout.connect(self.show)
        worker.activity.connect(self._update)
        self.hide()

    def _job(self) -> Job | None:
        jobs = [job for job in self._worker.jobs.values() if not job.cancelled]
        return next((j for j in jobs if j.progress), None) or next(
            (j for j in jobs if j.title), None
        )

    def _update(self) -> None:
        job = self._job()
        if job is None:
            self._patience.stop()
            self.hide()
            return
        task, done, total = job.progress or (job.title, 0, 0)
        self.task.setText(f"{task}…")
        self.bar.setRange(0, 1000 if total else 0)
        self.bar.setValue(1000 * done // total if total else 0)
        if self.isHidden() and not self._patience.isActive():
            self._patience.start()
