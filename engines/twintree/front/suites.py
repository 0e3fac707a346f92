"""Where a grammar's cases are kept, and how they are changed."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from twintree.core.diagnostics import Diagnostic, Place, TwintreeError
from twintree.core.folders import shipped
from twintree.core.sources import MANIFEST, SourceFile, read_file, within_folder
from twintree.debugging.suite import SUITE, Case, Suite, read_suite, with_case, with_replaced
from twintree.front.translator import Translator
from twintree.store.folder import UserFolder, write_atomically


class Edit(NamedTuple):
    path: Path
    before: str
    after: str


def suite_paths(translator: Translator) -> list[Path]:
    """The suite's files, which need not exist. New cases go in the last.

    A shipped grammar is read-only, so the user's cases for it lie with their other additions. They
    hold for their copy of it too.
    """
    manifest = translator.manifest
    if not (manifest.folder / MANIFEST).is_file() or not manifest.files:
        return [manifest.folder / f"{manifest.name}.tests"]
    own = translator.overlay.additions.path(f"{manifest.name}.tests")
    paths = [within_folder(manifest.folder / SUITE), own]
    return paths if _is_shipped(paths[0]) else paths[::-1]


def suite_of(translator: Translator, drafts: Mapping[str, str] | None = None) -> Suite:
    """`drafts` are unsaved texts by path. The user's case overrides a shipped one that is alike."""
    cases: list[Case] = []
    faults: list[Diagnostic] = []
    for path in filter(Path.is_file, suite_paths(translator)):
        draft = (drafts or {}).get(str(path.resolve()))
        suite = read_suite(read_file(path) if draft is None else SourceFile(str(path), draft))
        asked = {(case.source, case.sign, case.setup) for case in suite.cases if case.sign != "!="}
        cases = [c for c in cases if (c.source, c.sign, c.setup) not in asked] + list(suite.cases)
        faults += suite.faults
    return Suite(tuple(cases), tuple(faults))


def add_case(translator: Translator, case: Case) -> list[Edit]:
    path = suite_paths(translator)[-1]
    before = _text(path)
    return _written([Edit(path, before, with_case(before, case))])


def change_cases(translator: Translator, changes: Iterable[tuple[Case, Case | None]]) -> list[Edit]:
    """Rewrites each case where it stands, or with None removes it."""
    own = suite_paths(translator)[-1]
    texts: dict[Path, tuple[str, str]] = {}
    for old, new in changes:
        path = Path(old.place.file)
        if is_shipped := _is_shipped(path):
            path = own
        if is_shipped and new is None:
            raise TwintreeError("A shipped case cannot be removed.", old.place)
        before, text = texts.get(path) or (_text(path),) * 2
        texts[path] = (
            before,
            with_case(text, new) if is_shipped and new else with_replaced(text, old, new),
        )
    return _written([Edit(path, *both) for path, both in texts.items()])


def write_suite(path: Path, text: str) -> None:
    folder = UserFolder()
    if path.is_relative_to(folder.path):
        folder.write(path.relative_to(folder.path).as_posix(), text)
    else:
        write_atomically(path, text.encode("utf-8", "replace"))


def _written(edits: list[Edit]) -> list[Edit]:
    edits = [edit for edit in edits if edit.before != edit.after]
    for edit in edits:
        if _is_shipped(edit.path):
            raise TwintreeError("Shipped grammars are read-only.", Place(str(edit.path)))
        write_suite(edit.path, edit.after)
    return edits


def _text(path: Path) -> str:
    return read_file(path).text if path.is_file() else ""


def _is_shipped(path: Path) -> bool:
    return any(
        path.resolve().is_relative_to(shipped(name).resolve()) for name in ("grammars", "resources")
    )
