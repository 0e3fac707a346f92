"""The user's additions, laid over a grammar and kept in step with their files."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from twintree.core.diagnostics import Diagnostic, TwintreeError
from twintree.core.engine import Grammar
from twintree.core.sources import GrammarSource, SourceFile
from twintree.core.words import Token
from twintree.store import dictionaries
from twintree.store.additions import MEMORY, Additions, Stamp
from twintree.store.pattern_lines import read_lines, without_tags
from twintree.store.weights import cost_of, read_weights

if TYPE_CHECKING:
    from twintree.learning.recall import Recall
    from twintree.store.memory import Lesson, Memory

PERSONAL = "personal.patterns"
WEIGHTS = "weights.tsv"
_OUTSIDE_COST = 2.0


class Overlay:
    """`costs` adjust rules by key. The `preferred` ones were raised by the user."""

    def __init__(self, grammar: Grammar, source: GrammarSource, additions: Additions) -> None:
        manifest = source.manifest
        self.grammar = grammar
        self.additions = additions
        self.backward = source.reversed != (manifest.reverse == manifest.pair)
        self.languages = (
            (manifest.target, manifest.source)
            if source.reversed
            else (manifest.source, manifest.target)
        )
        self.diagnostics: tuple[Diagnostic, ...] = ()
        self.costs: dict[str, float] = {}
        self.preferred: frozenset[str] = frozenset()
        self.recall: Recall | None = None
        self.files: list[SourceFile] = []
        self._suffixes = {file.suffix for file in source.files}
        if manifest.engine == "patterns":
            self._suffixes |= {".weights", ".trees"}
        self._has_own_weights = False
        self._foreign_costs: dict[str, float] | None = None
        self._memory: Memory | None = None
        self._lessons: list[Lesson] = []
        self._line_faults: tuple[Diagnostic, ...] = ()
        self._stamp: Stamp = ()
        self.refresh()

    @property
    def memory(self) -> "Memory":
        from twintree.store.memory import Memory

        self._memory = self._memory or Memory(self.additions, self.backward)
        return self._memory

    def new_recall(self) -> "Recall":
        from twintree.learning.recall import Recall

        return Recall(self.memory, self._lessons, self.languages, self.costs)

    def refresh(self, force: bool = False) -> bool:
        """Reads the files again if they have changed, and says whether they had."""
        stamp = self.additions.stamp()
        if stamp == self._stamp and not force:
            return False
        self._stamp = stamp
        before = self._lessons, self.costs
        faults = self._read_lessons()
        own = [lesson for lesson in self._lessons if lesson.backward == self.backward]
        weights = read_weights(self.additions.read(WEIGHTS))
        self.preferred = frozenset(key for key, weight in weights.items() if weight > 1)
        chosen = {key: cost_of(weight) for key, weight in weights.items()}
        self._has_own_weights = bool(chosen)
        self.costs = self._learned_costs(own) | chosen
        self._foreign_costs = self._costs_outside(own) | chosen if own else None
        self._lay(self._read_files(own))
        self.diagnostics = (*faults, *self._line_faults)
        if before != (self._lessons, self.costs):
            self.recall = self.new_recall() if self._lessons else None
        return True

    @property
    def has_own_rules(self) -> bool:
        """Whether anything here outranks what was learned."""
        own = (file for file in self.files if file.origin in ("personal", "glossary"))
        return self._has_own_weights or any(file.suffix != ".weights" for file in own)

    def costs_for(self, tokens: Sequence[Token]) -> Mapping[str, float]:
        if self._foreign_costs is not None and self.recall and self.recall.is_foreign(tokens):
            return self._foreign_costs
        return self.costs

    @contextmanager
    def trying(self, personal: str) -> Iterator[None]:
        """For a while, the user's patterns are these."""
        saved = self.files
        file = replace(self.additions.source_file(PERSONAL, "personal"), text=personal)
        self._lay([file, *(other for other in saved if other.path != file.path)])
        try:
            yield
        finally:
            self._lay(saved)

    def suppose(self, files: Sequence[SourceFile], costs: Mapping[str, float]) -> None:
        """Use these files and costs until the next change on disk, without saving them."""
        self._lay(list(files))
        self.costs, self._foreign_costs = dict(costs), None

    def _learned_costs(self, lessons: "Sequence[Lesson]") -> dict[str, float]:
        costs: dict[str, float] = {}
        for lesson in lessons:
            for key, weight in read_weights(self.additions.read(lesson.file(".tsv"))).items():
                costs[key] = costs.get(key, 0.0) + cost_of(weight)
        return costs

    def _costs_outside(self, lessons: "Sequence[Lesson]") -> dict[str, float]:
        """Outside a large import's subject, its weights rest and its patterns lose their lead."""
        costs = self._learned_costs([lesson for lesson in lessons if not lesson.is_large])
        for lesson in (lesson for lesson in lessons if lesson.is_large):
            lines = read_lines(self.additions.read(lesson.file(".patterns")))
            costs |= dict.fromkeys((without_tags(line.text) for line in lines), _OUTSIDE_COST)
        return costs

    def _read_lessons(self) -> list[Diagnostic]:
        self._lessons = []
        if self.additions.path(MEMORY).is_file():
            self.memory.close()  # The file may have been replaced by a backup.
            try:
                self._lessons = self.memory.lessons()
            except TwintreeError as error:
                return [error.diagnostic]
        return []

    def _read_files(self, lessons: "list[Lesson]") -> list[SourceFile]:
        read = self.additions.source_file
        files = [read(PERSONAL, "personal")]
        for name in self.additions.files_in(""):
            # Files in the grammar's own notation, such as tree pairs.
            if Path(name).suffix in self._suffixes and name not in (PERSONAL, WEIGHTS):
                files.append(read(name, "personal"))
        files += [read(lesson.file(".patterns"), "learned") for lesson in reversed(lessons)]
        files += dictionaries.source_files(self.additions, self.grammar.defers_dictionaries)
        return files

    def _lay(self, files: list[SourceFile]) -> None:
        files = [file for file in files if file.text]
        if files != self.files:
            self._line_faults = tuple(self.grammar.set_personal(files))
            self.files = files
