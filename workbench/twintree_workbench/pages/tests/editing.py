"""Undoable changes to the open grammar's suite."""

from collections.abc import Callable
from typing import Any

from twintree.debugging.suite import Sign
from twintree.front.suites import Edit
from twintree_workbench.pages.tests import jobs
from twintree_workbench.session import Session


def add_case(session: Session, sentence: str, sign: Sign, expected: str) -> None:
    said = ("The suite has that case already.", f"Added to the tests: {sentence} {sign} {expected}")
    change(session, "adding a test", jobs.add, sentence, sign, expected, said=said)


def change(
    session: Session,
    title: str,
    job: Callable[..., list[Edit]],
    *arguments: Any,
    said: tuple[str, str] | None = None,
) -> None:
    """`said` is announced: the first where nothing changed, or else the second."""

    def finish(edits: list[Edit]) -> None:
        if edits:
            inverses = [Edit(path, after, before) for path, before, after in edits]
            session.push(title, undo=(jobs.replay, inverses), redo=(jobs.replay, edits))
        else:
            session.refresh()
        if said:
            session.announce(said[bool(edits)])

    session.run(job, *arguments, done=finish)
