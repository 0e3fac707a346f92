"""Saving what was studied or corrected as a lesson, listing lessons, and undoing them."""

from collections.abc import Sequence
from pathlib import Path

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.pairs import write_pairs
from twintree.exchange.reading import Pair
from twintree.front.studying import Study
from twintree.front.translator import Translator
from twintree.learning.phrasebook import TRUST_KEY
from twintree.learning.proposals import Proposal
from twintree.store.memory import Lesson
from twintree.store.weights import with_weights


def accept(
    translator: Translator, study: Study, proposals: Sequence[Proposal] | None = None
) -> Lesson | None:
    """Store the pairs with these proposals, by default all. None if no pair was new."""
    chosen = study.proposals if proposals is None else proposals
    heading = f"# Learned from {' '.join(study.title.split())}\n"
    patterns = "".join(proposal.text + "\n" for proposal in chosen if not proposal.key)
    adjusted = {one.key: one.weight for one in chosen if one.key}
    weights = with_weights("", {TRUST_KEY: study.trust} | adjusted)
    files = {".patterns": patterns and heading + patterns, ".tsv": weights and heading + weights}
    memory = translator.overlay.memory
    lesson = memory.add("import", study.title, study.staged.pairs(), files) if study.new else None
    study.staged.discard()
    _take_up(translator)
    return lesson


def lessons(translator: Translator) -> list[Lesson]:
    """The imports and corrections of both directions of the language pair, oldest first."""
    return translator.overlay.memory.lessons()


def undo(translator: Translator, number: int) -> Lesson:
    lesson = next((lesson for lesson in lessons(translator) if lesson.number == number), None)
    if lesson is None:
        raise TwintreeError(f"There is no import or correction number {number}.")
    translator.overlay.memory.remove(lesson)
    _take_up(translator)
    return lesson


def export(translator: Translator, path: Path) -> None:
    """Save the pairs of every lesson, in this translator's direction, as TMX, TSV or CSV."""
    memory = translator.overlay.memory
    pairs = (
        Pair(*pair[:2][:: 1 if lesson.backward == memory.backward else -1])
        for lesson in memory.lessons()
        for pair in memory.pairs(lesson.number)
    )
    write_pairs(path, pairs, *translator.overlay.languages)


def _take_up(translator: Translator) -> None:
    """Compiles now, so that the next translation does not wait for it."""
    translator.overlay.refresh(force=True)
    if translator.overlay.recall is not None:
        translator.overlay.recall.prepare()
