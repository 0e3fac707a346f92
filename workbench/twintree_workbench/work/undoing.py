"""Makes any job undoable, by noting what it did to the user's text files for the open pair."""

from collections.abc import Callable
from difflib import SequenceMatcher
from functools import partial
from typing import Any, NamedTuple

from twintree.store.folder import UserFolder
from twintree_workbench.work.context import Context

_TEXT_SUFFIXES = (".patterns", ".trees", ".tsv", ".txt", ".signs", ".lexicon")


class Change(NamedTuple):
    """`name` is relative to the user's folder."""

    name: str
    before: str
    after: str

    def inverse(self) -> "Change":
        return Change(self.name, self.after, self.before)


def recorded(
    context: Context, function: Callable[..., Any], *arguments: Any
) -> tuple[Any, list[Change]]:
    additions = context.translator.overlay.additions

    def texts() -> dict[str, str]:
        paths = (p for p in additions.path().glob("[!.]*") if p.suffix in _TEXT_SUFFIXES)
        return {additions.name(path.name): additions.read(path.name) for path in paths}

    before = texts()
    result = function(context, *arguments)
    after = texts()
    changes = (Change(n, before.get(n, ""), after.get(n, "")) for n in sorted({*before, *after}))
    return result, [change for change in changes if change.before != change.after]


def replay(_: Context, changes: list[Change]) -> None:
    for change in changes:
        UserFolder().update(change.name, partial(merged, change))


def merged(change: Change, now: str) -> str:
    """The change, made to a text that others may have edited since. Their lines stay."""
    if now == change.before:
        return change.after
    before, after, lines = change.before.splitlines(), change.after.splitlines(), now.splitlines()
    for kind, start, end, new_start, new_end in SequenceMatcher(None, before, after).get_opcodes():
        if kind != "equal":
            at = lines.index(before[start - 1]) + 1 if start and before[start - 1] in lines else 0
            for line in before[start:end]:
                if line in lines:
                    del lines[at := lines.index(line)]
            lines[at:at] = after[new_start:new_end]
    return "".join(line + "\n" for line in lines)
