"""Translating a document's blocks in order, in one process or several."""

import gc
import os
import signal
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from threading import Thread
from typing import TYPE_CHECKING

from twintree.core.diagnostics import TwintreeError
from twintree.front.results import Result
from twintree.front.translator import Recipe, Translator
from twintree.text.blocks import Block

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

RARE_COLLECTIONS = 100_000
"""A collector threshold for our own processes: a chart is many small objects that die at once."""

_BATCH = 8
_FEWEST_BLOCKS_TO_SHARE = 48
_MOST_BATCHES_WAITING = 64

_worker: Translator | None = None


def translate_blocks(
    translator: Translator, blocks: Iterable[Block], k: int = 1, jobs: int = 1
) -> Iterator[tuple[Block, list[Result]]]:
    """Each block with its sentences' results. This process is one of the `jobs`."""
    remaining = iter(blocks)
    first = list(islice(remaining, _FEWEST_BLOCKS_TO_SHARE)) if jobs > 1 else []
    remaining = chain(first, remaining)
    if len(first) < _FEWEST_BLOCKS_TO_SHARE:
        for block in remaining:
            yield block, [translator.translate_sentence(s.text, k) for s in block.sentences]
        return
    from concurrent.futures import BrokenExecutor

    pool = worker_pool(translator, jobs - 1)
    try:
        yield from _shared(translator, pool, jobs - 1, remaining, k)
    except BrokenExecutor as error:
        raise TwintreeError("A worker process was stopped, perhaps for lack of memory.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def worker_pool(translator: Translator, workers: int) -> "Executor":
    """Spawned processes, each with a translator like this one."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    return ProcessPoolExecutor(workers, get_context("spawn"), _start_worker, (translator.recipe(),))


def worker_translator() -> Translator:
    assert _worker is not None
    return _worker


def _shared(
    translator: Translator, pool: "Executor", workers: int, blocks: Iterator[Block], k: int
) -> Iterator[tuple[Block, list[Result]]]:
    from concurrent.futures import Future

    waiting: deque[tuple[list[Block], Future[list[Result]]]] = deque()
    while batch := list(islice(blocks, _BATCH)):
        texts = [sentence.text for block in batch for sentence in block.sentences]
        if sum(not future.done() for _, future in waiting) < 3 * workers:
            future = pool.submit(_translate, texts, k)
        else:
            future = Future()
            future.set_result([translator.translate_sentence(text, k) for text in texts])
        waiting.append((batch, future))
        while waiting and (waiting[0][1].done() or len(waiting) > _MOST_BATCHES_WAITING * workers):
            yield from _paired(*waiting.popleft())
    while waiting:
        yield from _paired(*waiting.popleft())


def _paired(
    batch: list[Block], future: "Future[list[Result]]"
) -> Iterator[tuple[Block, list[Result]]]:
    results = iter(future.result())
    for block in batch:
        yield block, list(islice(results, len(block.sentences)))


def _start_worker(recipe: Recipe) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()
    _worker = recipe.translator()
    gc.freeze()
    gc.set_threshold(RARE_COLLECTIONS)


def _end_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _translate(texts: list[str], k: int) -> list[Result]:
    return [worker_translator().translate_sentence(text, k) for text in texts]
