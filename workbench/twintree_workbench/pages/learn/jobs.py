"""Learning, as it runs in the worker."""

import os
from collections.abc import Generator, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.pairs import read_pairs
from twintree.exchange.reading import Pair, Reading
from twintree.front import corrections, teaching
from twintree.front.studying import Study, studying
from twintree.learning.proposals import Proposal
from twintree.store import pattern_lines
from twintree.store.memory import Lesson
from twintree.store.weights import read_weights, with_weights
from twintree_workbench.work.context import Context
from twintree_workbench.work.rows import Row, batches

_PAIRS_PREVIEWED = 200
_MOST_PAIRS_LISTED = 100_000


class Preview(NamedTuple):
    """The first pairs of a file. With a `refusal`, the reading still says what was found."""

    reading: Reading
    pairs: list[Pair]
    refusal: str = ""


class Learned(NamedTuple):
    """A lesson's pattern, or with a `weight` the key of a rule."""

    lesson: Lesson
    text: str
    weight: float = 0.0


def preview(context: Context, reading: Reading) -> Preview:
    try:
        return Preview(reading, list(islice(read_pairs(reading), _PAIRS_PREVIEWED)))
    except TwintreeError as error:
        return Preview(reading, [], str(error))


def study(context: Context, reading: Reading) -> Generator[None, None, Study]:
    return studying(context.translator, reading, min(2, os.cpu_count() or 1))


def accept(context: Context, studied: Study, proposals: Sequence[Proposal]) -> Lesson | None:
    return teaching.accept(context.translator, studied, proposals)


def lessons(context: Context) -> list[Lesson]:
    return teaching.lessons(context.translator)[::-1]


def undo(context: Context, lesson: Lesson) -> None:
    teaching.undo(context.translator, lesson.number)


def contents(context: Context, lesson: Lesson) -> Iterator[list[Row]]:
    overlay = context.translator.overlay
    lines = pattern_lines.read_lines(overlay.additions.read(lesson.file(".patterns")))
    rows = [Row((one.enabled, one.text, "pattern"), Learned(lesson, one.text)) for one in lines]
    for key, weight in read_weights(overlay.additions.read(lesson.file(".tsv"))).items():
        rows.append(Row((True, key, f"weight {weight:g}"), Learned(lesson, key, weight)))
    # Read to the end at once: an open cursor would keep writers out between yields.
    pairs = list(islice(overlay.memory.pairs(lesson.number), _MOST_PAIRS_LISTED))[::-1]
    rows += [Row((True, f"{one.source} => {one.target}", "pair"), locked=(0,)) for one in pairs]
    return batches(rows)


def switch(context: Context, learned: Learned, on: bool) -> None:
    additions = context.translator.overlay.additions

    def change(text: str) -> str:
        if learned.weight:
            return with_weights(text, {learned.text: learned.weight if on else 1})
        line = pattern_lines.written(learned.text, on)
        return pattern_lines.with_changed(text, learned.text, lambda _: line)

    suffix = ".tsv" if learned.weight else ".patterns"
    additions.folder.update(additions.name(learned.lesson.file(suffix)), change)


def export(context: Context, path: Path) -> None:
    teaching.export(context.translator, path)


def suggest(context: Context, sentence: str, edited: str) -> list[corrections.Suggestion]:
    return corrections.suggest(context.translator, sentence, edited)


def add_patterns(context: Context, lines: Sequence[str]) -> None:
    for line in lines:
        context.translator.patterns.add(line)


def remember(context: Context, sentence: str, edited: str) -> None:
    corrections.remember(context.translator, sentence, edited)


def forget(context: Context, sentence: str) -> None:
    for lesson in lessons(context):
        if lesson.kind == "correction" and lesson.title == " ".join(sentence.split()):
            undo(context, lesson)
            return
