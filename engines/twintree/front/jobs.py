"""Sharing work between this process and spawned ones, with results in order."""

import atexit
import gc
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from threading import Thread
from typing import TYPE_CHECKING, Self, TypeVar

from twintree.core.diagnostics import TwintreeError
from twintree.front.results import Result
from twintree.front.translator import Recipe, Translator
from twintree.text.blocks import Block

if TYPE_CHECKING:
    from concurrent.futures import Executor

RARE_COLLECTIONS = 700_000
"""A collector threshold for our own processes: a chart is many small objects that die at once."""

_BATCH = 8
_FEWEST_BLOCKS_TO_SHARE = 48
_TASKS_AHEAD = 4
_MOST_TASKS_WAITING = 64
_MOST_JOBS = 61  # Windows can wait for no more processes.

_Label = TypeVar("_Label")
_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")

_worker: Translator | None = None
_kept: list[object] = []


class Workers:
    """`jobs` translators that are alike. One of them is in this process."""

    def __init__(self, translator: Translator, jobs: int) -> None:
        self.translator = translator
        self._others = min(jobs, 4 * (os.cpu_count() or 1), _MOST_JOBS) - 1
        self._pool: Executor | None = None
        if self._others:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            self._pool = ProcessPoolExecutor(
                self._others, get_context("spawn"), _start_worker, (translator.recipe(),)
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def map(
        self, work: Callable[[Translator, _Task], _Answer], tasks: Iterable[tuple[_Label, _Task]]
    ) -> Iterator[tuple[_Label, _Answer]]:
        """`work` and the tasks must be picklable. The labels stay here."""
        if self._pool is None:
            yield from ((label, work(self.translator, task)) for label, task in tasks)
            return
        from concurrent.futures import BrokenExecutor, Future

        waiting: deque[tuple[_Label, Future[_Answer]]] = deque()
        try:
            for label, task in tasks:
                if sum(not future.done() for _, future in waiting) < _TASKS_AHEAD * self._others:
                    with _holding_interrupts():
                        future = self._pool.submit(_work, work, task)
                else:
                    future = Future()
                    future.set_result(work(self.translator, task))
                waiting.append((label, future))
                while waiting and (waiting[0][1].done() or len(waiting) > _MOST_TASKS_WAITING):
                    label, future = waiting.popleft()
                    yield label, future.result()
            yield from ((label, future.result()) for label, future in waiting)
        except BrokenExecutor as error:
            raise TwintreeError("A worker process ended, perhaps for lack of memory.") from error


def keep_until_exit(translator: Translator) -> None:
    """Freeing its tables object by object would take a third as long as translating did.

    The list holds itself, so after `gc.freeze` nothing ever frees it.
    """
    _kept[:] = [_kept, translator]


def translate_blocks(
    translator: Translator, blocks: Iterable[Block], k: int = 1, jobs: int = 1
) -> Iterator[tuple[Block, list[Result]]]:
    """Each block with its sentences' results."""
    remaining = iter(blocks)
    first = list(islice(remaining, _FEWEST_BLOCKS_TO_SHARE)) if jobs > 1 else []
    is_shared = len(first) == _FEWEST_BLOCKS_TO_SHARE
    if is_shared and translator.overlay.recall is not None:
        translator.overlay.recall.prepare()  # Or every worker would compile it.
    remaining = chain(first, remaining)
    batches = iter(lambda: list(islice(remaining, _BATCH if is_shared else 1)), [])
    tasks = ((batch, [s.text for block in batch for s in block.sentences]) for batch in batches)
    with Workers(translator, jobs if is_shared else 1) as workers:
        for batch, found in workers.map(partial(_translate, k), tasks):
            results = iter(found)
            for block in batch:
                yield block, list(islice(results, len(block.sentences)))


def _translate(k: int, translator: Translator, texts: list[str]) -> list[Result]:
    return [translator.translate_sentence(text, k) for text in texts]


@contextmanager
def _holding_interrupts() -> Iterator[None]:
    """A process started meanwhile inherits the hold, so Ctrl-C cannot break into its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(recipe: Recipe) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(RARE_COLLECTIONS)
    _worker = recipe.translator()
    keep_until_exit(_worker)
    atexit.register(gc.freeze)


def _end_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _work(work: Callable[[Translator, _Task], _Answer], task: _Task) -> _Answer:
    assert _worker is not None
    return work(_worker, task)
