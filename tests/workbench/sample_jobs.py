"""Jobs for the worker's tests. A spawned process can import them from here."""

import os
import time

from twintree.core import progress
from twintree.core.diagnostics import Place, TwintreeError


def process_id(_):
    return os.getpid()


def count_for_ever(_):
    for number in range(100_000):
        progress.report("Counting", number, 100_000)
        time.sleep(0.005)
        yield number


def ignore_cancelling(_):
    time.sleep(60)


def refuse(_):
    raise TwintreeError("Not like that.", Place("rules", 3))


def die(_):
    os._exit(1)
