"""The worker's side: runs jobs in turn, and lets others in whenever a job yields."""

import gc
import os
import pickle
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from twintree.core import progress
from twintree.core.diagnostics import TwintreeError
from twintree.front.jobs import RARE_COLLECTIONS
from twintree_workbench.work.context import Context, Grammars
from twintree_workbench.work.messages import Cancel, Reply, Request

_SECONDS_BETWEEN_REPORTS = 0.05
_SECONDS_TO_FINISH = 2.0
Steps = Generator[Any, None, Any]


def serve(requests: Connection, replies: Connection) -> None:
    # Ctrl-C in a terminal reaches the whole process group; the window decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(RARE_COLLECTIONS)
    with suppress(BrokenPipeError):
        _Server(requests, replies).run()


class _Server:
    def __init__(self, requests: Connection, replies: Connection) -> None:
        self.requests = requests
        self.replies = replies
        self.inbox: SimpleQueue[Request | None] = SimpleQueue()
        self.cancelled: set[int] = set()
        self.grammars = Grammars()
        self.running = 0
        self.last_report = 0.0

    def run(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        progress.listen(self._report)
        paused: deque[tuple[int, Steps]] = deque()
        while True:
            if paused and self.inbox.empty():
                number, steps = paused.popleft()
            elif request := self.inbox.get():
                number, steps = request.number, self._steps(request)
            else:
                return
            self.running = number
            reply = self._advance(number, steps)
            if self._send(reply) and reply.kind == "partial":
                paused.append((number, steps))
            else:
                self.cancelled.discard(number)

    def _listen(self) -> None:
        """A thread of its own hears of cancelling, and of the window's death, in mid-job."""
        with suppress(EOFError, OSError):
            while True:
                message = self.requests.recv()
                if isinstance(message, Cancel):
                    self.cancelled.add(message.number)
                else:
                    self.inbox.put(message)
        self.inbox.put(None)
        time.sleep(_SECONDS_TO_FINISH)
        os._exit(0)

    def _steps(self, request: Request) -> Steps:
        self._send(Reply(request.number, "started"))
        context = Context(request.setup, self.grammars, lambda: request.number in self.cancelled)
        result = request.function(context, *request.arguments)
        return (yield from result) if isinstance(result, Generator) else result

    def _advance(self, number: int, steps: Steps) -> Reply:
        try:
            if number in self.cancelled:
                steps.close()
                return Reply(number, "cancelled")
            return Reply(number, "partial", next(steps))
        except StopIteration as end:
            return Reply(number, "done", end.value)
        except TwintreeError as error:
            return Reply(number, "failed", error)
        except Exception as error:  # One job's bug must not cost the others their worker.
            return Reply(number, "failed", _unexpected(error))

    def _send(self, reply: Reply) -> bool:
        try:
            data = pickle.dumps(reply, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, RecursionError, TypeError, AttributeError) as error:
            self.replies.send(Reply(reply.number, "failed", _unexpected(error)))
            return False
        self.replies.send_bytes(data)
        return True

    def _report(self, task: str, done: int, total: int) -> None:
        if done >= total or time.monotonic() - self.last_report > _SECONDS_BETWEEN_REPORTS:
            self.last_report = time.monotonic()
            self._send(Reply(self.running, "progress", (task, done, total)))


def _unexpected(error: Exception) -> TwintreeError:
    traceback.print_exception(error)
    return TwintreeError(f"Twintree met a fault of its own: {type(error).__name__}: {error}")
