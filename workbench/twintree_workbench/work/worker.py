"""The window's side of the worker: sends jobs, hands out replies, and replaces a dead process."""

import multiprocessing
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from twintree.core.diagnostics import TwintreeError
from twintree_workbench.work.messages import Cancel, Reply, Request, Setup
from twintree_workbench.work.process import serve

_MILLISECONDS_TO_OBEY = 3000
Callback = Callable[[Any], object]
_Deliver = Callable[["_Process", bytes | None], None]


@dataclass(eq=False)
class Job:
    """A job on its way. After it is cancelled, none of its callbacks is called."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    setup: Setup
    done: Callback | None = None
    partial: Callback | None = None
    failed: Callable[[TwintreeError], object] | None = None
    key: str = ""
    title: str = ""
    number: int = 0
    started: bool = False
    cancelled: bool = False
    progress: tuple[str, int, int] | None = None


class _Process:
    """Both pipes have threads, so that the window never waits for a busy or starting worker."""

    def __init__(self, deliver: _Deliver) -> None:
        spawn = multiprocessing.get_context("spawn")
        their_requests, requests = spawn.Pipe(duplex=False)
        replies, their_replies = spawn.Pipe(duplex=False)
        self.process = spawn.Process(target=serve, args=(their_requests, their_replies))
        self.process.start()
        their_requests.close()
        their_replies.close()
        self.outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._threads = [
            threading.Thread(target=self._write, args=(requests,), daemon=True),
            threading.Thread(target=self._read, args=(replies, deliver), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def stop(self, patience: float = 0.0) -> None:
        self.outbox.put(None)
        self.process.join(patience)
        self.process.kill()
        self.process.join()
        for thread in self._threads:
            thread.join(1)

    def _write(self, requests: Connection) -> None:
        with requests, suppress(OSError):
            while data := self.outbox.get():
                requests.send_bytes(data)

    def _read(self, replies: Connection, deliver: _Deliver) -> None:
        try:
            with replies, suppress(EOFError, OSError):
                while True:
                    deliver(self, replies.recv_bytes())
        finally:
            deliver(self, None)


class Worker(QObject):
    """`activity` says that the jobs or their progress changed; `recovered`, that it had died."""

    activity = Signal()
    failed = Signal(object)
    recovered = Signal()
    _replied = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs: dict[int, Job] = {}
        self._process: _Process | None = None
        self._numbers = 0
        self._closed = False
        self._replied.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def pid(self) -> int | None:
        return self._process.process.pid if self._process else None

    def submit(self, job: Job) -> Job:
        if self._closed:
            return job
        if job.key:
            self.cancel_key(job.key)
        self._numbers += 1
        job.number = self._numbers
        self._send(Request(job.number, job.setup, job.function, job.arguments))
        self.jobs[job.number] = job
        self.activity.emit()
        return job

    def cancel(self, job: Job) -> None:
        if job.number in self.jobs and not job.cancelled:
            job.cancelled = True
            self._send(Cancel(job.number))
            self.activity.emit()

    def cancel_key(self, key: str) -> None:
        for job in [job for job in self.jobs.values() if job.key == key]:
            self.cancel(job)

    def interrupt(self) -> None:
        """The user's Stop, for the jobs that show progress. One that does not listen is killed."""
        stopped = [job for job in self.jobs.values() if job.title or job.progress]
        for job in stopped:
            if not job.cancelled:
                self.cancel(job)
                if job.failed:
                    job.failed(TwintreeError("Stopped."))
        QTimer.singleShot(_MILLISECONDS_TO_OBEY, self, lambda: self._enforce(stopped))

    def close(self) -> None:
        self._closed = True
        if self._process:
            process, self._process = self._process, None
            process.stop(patience=1.0 if self.jobs else 0.0)
        self.jobs.clear()

    def _enforce(self, stopped: list[Job]) -> None:
        if self._process and any(job.number in self.jobs for job in stopped):
            self._process.process.kill()

    def _send(self, message: Request | Cancel) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._process = self._process or _Process(self._replied.emit)
        self._process.outbox.put(data)

    def _receive(self, process: _Process, data: bytes | None) -> None:
        """Unpickles here: in the reading thread, that could set the collector on Qt's objects."""
        if process is not self._process:
            return
        if data is None:
            self._recover(process)
            return
        reply: Reply = pickle.loads(data)
        if job := self.jobs.get(reply.number):
            job.started = True
            if reply.kind == "progress":
                job.progress = reply.value if reply.value[1] < reply.value[2] else None
            elif reply.kind not in ("started", "partial"):
                del self.jobs[job.number]
            if not job.cancelled:
                self._call_back(job, reply)
            self.activity.emit()

    def _call_back(self, job: Job, reply: Reply) -> None:
        if reply.kind == "failed":
            (job.failed or self.failed.emit)(reply.value)
        elif callback := {"done": job.done, "partial": job.partial}.get(reply.kind):
            callback(reply.value)

    def _recover(self, dead: _Process) -> None:
        """A job that had begun may have written something, or been the cause: it is not rerun."""
        self._process = None
        dead.stop()
        jobs, self.jobs = [job for job in self.jobs.values() if not job.cancelled], {}
        lost = TwintreeError("The background process ended before it had finished.")
        for job in jobs:
            if job.started:
                self._call_back(job, Reply(job.number, "failed", lost))
            else:
                job.started = True  # So that a worker that cannot start is not started for ever.
                self.submit(job)
        self.activity.emit()
        self.recovered.emit()
