"""The user's additions, laid over a grammar and kept in step with their files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from twintree.core.diagnostics import Diagnostic
from twintree.core.engine import Grammar
from twintree.core.sources import GrammarSource, SourceFile
from twintree.store.additions import Additions, Stamp
from twintree.store.weights import cost_of, read_weights

PERSONAL = "personal.patterns"
WEIGHTS = "weights.tsv"
DICTIONARIES = "dictionaries"


class Overlay:
    def __init__(self, grammar: Grammar, source: GrammarSource, additions: Additions) -> None:
        self._suffixes = {file.suffix for file in source.files}
        self.grammar = grammar
        self.additions = additions
        self.diagnostics: tuple[Diagnostic, ...] = ()
        self.costs: dict[str, float] = {}
        self._files: list[SourceFile] = []
        self._stamp: Stamp = ()
        self.refresh()

    def refresh(self, force: bool = False) -> bool:
        """Reads the files again if they have changed, and says whether they had."""
        stamp = self.additions.stamp()
        if stamp == self._stamp and not force:
            return False
        self._stamp = stamp
        weights = read_weights(self.additions.read(WEIGHTS))
        self.costs = {key: cost_of(weight) for key, weight in weights.items()}
        files = [self.additions.source_file(PERSONAL, "personal")]
        for name in self.additions.files_in(""):
            # Files in the grammar's own notation, such as tree pairs.
            if Path(name).suffix in self._suffixes and name not in (PERSONAL, WEIGHTS):
                files.append(self.additions.source_file(name, "personal"))
        for name in self.additions.files_in(DICTIONARIES):
            files.append(self.additions.source_file(name, "imported"))
        self._lay(files)
        return True

    @contextmanager
    def trying(self, personal: str) -> Iterator[None]:
        saved = self._files
        others = [file for file in saved if file.path != str(self.additions.path(PERSONAL))]
        self._lay(
            [replace(self.additions.source_file(PERSONAL, "personal"), text=personal), *others]
        )
        try:
            yield
        finally:
            self._lay(saved)

    def _lay(self, files: list[SourceFile]) -> None:
        files = [file for file in files if file.text]
        if files != self._files:
            self.diagnostics = tuple(self.grammar.set_personal(files))
            self._files = files
