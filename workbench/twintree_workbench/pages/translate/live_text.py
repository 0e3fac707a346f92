"""Keeps the translation in step with the source. Only sentences that changed are redone."""

from collections import Counter
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Level
from twintree.front.results import Result, Translation
from twintree_workbench.pages.translate import jobs
from twintree_workbench.pages.translate.mirror import Mirror, Placed
from twintree_workbench.pages.translate.panes import SourcePane, TargetPane
from twintree_workbench.pages.translate.spans import Span
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import counted

_TYPING_PAUSE = 110
_KEYSTROKE = 40
_SHORT_TEXT = 2000
_SPARE_RESULTS = 500
_LEVELS: dict[Level, str] = {
    "memory": "remembered",
    "full": "whole",
    "fragments": "in pieces",
    "words": "word by word",
}


class LiveText(QObject):
    """While `aligned`, the mirror's positions hold for the source as it now is.

    `results` keeps outdated and rough ones too, to show until those in `fresh` replace them.
    """

    updated = Signal()
    failed = Signal(object)

    def __init__(self, session: Session, source: SourcePane, target: TargetPane) -> None:
        super().__init__(source)
        self.session = session
        self.source = source
        self.results: dict[str, Result] = {}
        self.fresh: set[str] = set()
        self.chosen: dict[str, Result] = {}
        self.aligned = False
        self.working = False
        self.mirror = Mirror(source, target, self.result_of)
        self._edited_blocks: set[int] | None = None
        self._block_count = 0
        self._retried = False
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self.translate)
        self._filling = QTimer(self, singleShot=True, interval=5)
        self._filling.timeout.connect(self._fill)
        source.document().contentsChange.connect(self._note_edit)
        session.worker.recovered.connect(self._retry)

    @property
    def finished(self) -> bool:
        return self.aligned and not self.working and not self._filling.isActive()

    def result_of(self, sentence: str) -> Result | None:
        return self.chosen.get(sentence) or self.results.get(sentence)

    def is_settled(self, placed: Placed) -> bool:
        return placed.span.text in self.fresh and placed.result is self.result_of(placed.span.text)

    def forget(self) -> None:
        self.results, self.fresh, self.chosen = {}, set(), {}
        self._edited_blocks = None

    def blank(self) -> None:
        """There is no grammar to translate with."""
        self.forget()
        self.aligned, self.mirror.sentences = False, []
        self.mirror.target.clear()
        self.updated.emit()

    def outdate(self) -> None:
        """The grammar changed. Choices go too, since they would hide what it does now."""
        self.fresh, self.chosen, self._retried = set(), {}, False
        self.translate()

    def choose(self, sentence: str, translation: Translation) -> None:
        if result := self.results.get(sentence):
            self.chosen[sentence] = replace(result, translations=(translation,))
            self._fill()

    def translate(self) -> None:
        self._pause.stop()
        if self.session.grammar and self.session.grammar.usable:
            self.working = True
            first, last = self.source.visible_range()
            caret = self.source.textCursor().position()
            self.session.run(
                jobs.translate_text,
                self.source.snapshot(),
                frozenset(self.fresh),
                caret if self.fresh and first <= caret <= last else first,
                partial=self._take,
                done=self._finish,
                failed=self._fail,
                key="translate",
                title="Translating",
            )

    def summary(self) -> str:
        sentences = [placed.span.text for placed in self.mirror.sentences]
        levels = Counter(self.results[text].level for text in sentences if text in self.fresh)
        parts = [f"{levels[level]:,} {name}" for level, name in _LEVELS.items() if level in levels]
        if waiting := len(sentences) - levels.total():
            parts.append(f"{waiting:,} {'to go' if self.working else 'not done'}")
        return f"{counted(len(sentences), 'sentence')}: {', '.join(parts)}" if sentences else ""

    def _note_edit(self, position: int, removed: int, added: int) -> None:
        document = self.source.document()
        self.aligned = self._retried = False
        self.session.worker.cancel_key("translate")
        small = max(removed, added) < _KEYSTROKE
        blocks = {document.findBlock(at).blockNumber() for at in (position, position + added)}
        if small and document.blockCount() == self._block_count and self._edited_blocks is not None:
            self._edited_blocks |= blocks
        else:
            self._edited_blocks = None
        self._pause.start(_TYPING_PAUSE if small else 10)

    def _take(self, batch: jobs.Batch) -> None:
        for result in batch.results:
            self.results[result.source] = result
            if not batch.rough:
                self.fresh.add(result.source)
        if batch.spans is not None and (self._edited_blocks != set() or not self.aligned):
            self._align(batch.spans)
        if not self._filling.isActive():
            self._filling.start()

    def _align(self, spans: list[Span]) -> None:
        document, edited = self.source.document(), self._edited_blocks
        patched = False
        if edited and len(edited) == 1 and document.characterCount() > _SHORT_TEXT:
            patched = self.mirror.patch(spans, document.findBlockByNumber(min(edited)).position())
        if not patched:
            self.mirror.rebuild(spans)
        self.aligned, self._edited_blocks, self._block_count = True, set(), document.blockCount()
        if len(self.results) > len(spans) + _SPARE_RESULTS:
            present = {span.text for span in spans}
            self.results = {text: r for text, r in self.results.items() if text in present}
            self.fresh &= present

    def _fill(self) -> None:
        if self.aligned:
            if not self.mirror.fill():
                self._filling.start()
            self.updated.emit()

    def _finish(self, _: object) -> None:
        self.working = False
        self._filling.start()

    def _fail(self, error: TwintreeError) -> None:
        self._finish(None)
        self.failed.emit(error)

    def _retry(self) -> None:
        """Once only: the text itself may be what ends the worker."""
        unfinished = any(placed.span.text not in self.fresh for placed in self.mirror.sentences)
        if (unfinished or not self.aligned) and not self._retried and not self.working:
            self._retried = True
            self.failed.emit(None)
            self.translate()
