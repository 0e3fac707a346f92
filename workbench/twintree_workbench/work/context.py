"""What a job is given: a translator that is in step with the window."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from twintree.core.diagnostics import Diagnostic, GrammarError, TwintreeError
from twintree.core.sources import GrammarSource
from twintree.front.catalogue import find_source
from twintree.front.translator import Translator
from twintree_workbench.work.messages import Setup

_GRAMMARS_KEPT = 2


@dataclass
class Loaded:
    """`source` is the latest text, with `errors` if it is broken; `translator`, the last good."""

    revision: int = -1
    source: GrammarSource | None = None
    translator: Translator | None = None
    errors: tuple[Diagnostic, ...] = ()

    def update(self, setup: Setup) -> None:
        if setup.revision <= self.revision:
            return
        self.revision = setup.revision
        try:
            saved = find_source(setup.grammar, setup.reverse)
        except TwintreeError as error:
            self.source, self.errors = None, (error.diagnostic,)
            return
        source = _with_drafts(saved, setup)
        if source == self.source:
            return
        self.source, self.errors = source, ()
        try:
            self._load(source)
        except TwintreeError as error:
            self.errors = _faults_of(error)
            if self.translator is None and source != saved:
                with suppress(TwintreeError):
                    self._load(saved)

    def _load(self, source: GrammarSource) -> None:
        if self.translator is None:
            self.translator = Translator(source)
        elif self.translator.source != source:
            self.translator.load(source)


def _faults_of(error: TwintreeError) -> tuple[Diagnostic, ...]:
    return error.diagnostics if isinstance(error, GrammarError) else (error.diagnostic,)


def _with_drafts(source: GrammarSource, setup: Setup) -> GrammarSource:
    for file in source.files if setup.drafts else ():
        if (draft := setup.drafts.get(str(Path(file.path).resolve()))) is not None:
            source = source.with_text(file.path, normalize("NFC", draft))
    return source


class Grammars:
    """The grammars used last, so that swapping directions is instant."""

    def __init__(self) -> None:
        self._loaded: dict[tuple[str, bool], Loaded] = {}

    def get(self, setup: Setup) -> Loaded:
        key = (setup.grammar, setup.reverse)
        loaded = self._loaded[key] = self._loaded.pop(key, Loaded())
        for old in list(self._loaded)[:-_GRAMMARS_KEPT]:
            del self._loaded[old]
        loaded.update(setup)
        return loaded


@dataclass(frozen=True)
class Context:
    """A job's first argument. Long work asks `cancelled`, and calls `core.progress.report`."""

    setup: Setup
    grammars: Grammars
    cancelled: Callable[[], bool]

    @property
    def loaded(self) -> Loaded:
        return self.grammars.get(self.setup)

    @property
    def translator(self) -> Translator:
        """The last good grammar, with the window's settings and the user's files as they are."""
        loaded = self.loaded
        if loaded.translator is None:
            raise GrammarError(loaded.errors)
        known = loaded.translator.manifest.settings
        settings = {n: v for n, v in self.setup.settings.items() if v in known.get(n, ())}
        sections = self.setup.sections & set(loaded.translator.grammar.sections)
        loaded.translator.configure(settings=settings, sections=sections)
        loaded.translator.refresh()
        return loaded.translator
