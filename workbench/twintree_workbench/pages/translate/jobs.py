"""The Translate page's work on texts, as it runs in the worker."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from twintree.core import progress
from twintree.core.diagnostics import Place, TwintreeError
from twintree.front.results import Result, Translation
from twintree.front.translator import Translator
from twintree.store.folder import write_atomically
from twintree.text.files import HTML_SUFFIXES, read_text
from twintree_workbench.pages.translate.cleaning import clean
from twintree_workbench.pages.translate.spans import Snapshot, Span, split
from twintree_workbench.work.context import Context

ALTERNATIVES = 8
_SECONDS_PER_BATCH = 0.05
_SECONDS_BEFORE_WORDS = 0.06
_SECONDS_BEFORE_PIECES = 0.3


class Batch(NamedTuple):
    """Only the first has `spans`. `rough` results stand in until better ones come."""

    spans: list[Span] | None
    results: list[Result]
    rough: bool = False


def translate_text(
    context: Context, snapshot: Snapshot, known: frozenset[str], first: int
) -> Iterator[Batch]:
    """The sentences that are not `known`, starting with the one at position `first`."""
    translator = context.translator
    found = list(split(snapshot, translator.source_language))
    ordered = sorted(found, key=lambda span: span.end < first)
    waiting = list(dict.fromkeys(span.text for span in ordered if span.text not in known))
    spans: list[Span] | None = found
    results: list[Result] = []
    sent = time.monotonic()
    for number, sentence in enumerate(waiting):
        for result, rough in _answers(context, sentence) if number == 0 else ():
            if rough:
                yield Batch(spans, [result], rough=True)
                spans, translator = None, context.translator
        results.append(result if number == 0 else _patiently(context, translator, sentence))
        if context.cancelled() or time.monotonic() - sent > _SECONDS_PER_BATCH:
            progress.report("Translating", number + 1, len(waiting))
            yield Batch(spans, results)
            spans, results, sent, translator = None, [], time.monotonic(), context.translator
    yield Batch(spans, results)


def _answers(context: Context, sentence: str) -> Iterator[tuple[Result, bool]]:
    """Word by word, in pieces, then in full, each with whether it is rough.

    A rough answer is skipped when the full one is ready before anybody could have read it.
    """
    result = _within(context, sentence, _SECONDS_BEFORE_WORDS)
    if result.cut_short:
        yield context.translator.translate_sentence(sentence, ceiling="words"), True
        result = _within(context, sentence, _SECONDS_BEFORE_PIECES)
    if result.cut_short and not context.cancelled():
        yield result, True
        result = _patiently(context, context.translator, sentence)
    yield result, False


def _within(context: Context, sentence: str, seconds: float) -> Result:
    translator, deadline = context.translator, time.monotonic() + seconds
    return translator.translate_sentence(
        sentence, cancelled=lambda: context.cancelled() or time.monotonic() > deadline
    )


def _patiently(context: Context, translator: Translator, sentence: str) -> Result:
    return translator.translate_sentence(sentence, cancelled=context.cancelled)


def analyse(context: Context, sentence: str, chosen: Translation | None) -> Result:
    """The best translations with their derivations, and among them the user's `chosen` one."""
    result = context.translator.translate_sentence(
        sentence, ALTERNATIVES, derivations=True, cancelled=context.cancelled
    )
    if chosen and chosen.text not in (other.text for other in result.translations):
        return replace(result, translations=(*result.translations, chosen))
    return result


def read(context: Context, path: Path) -> tuple[str, bool]:
    """What to show of a file, and whether that is HTML."""
    text = read_text(path, context.translator.source_language)
    head = text[:200].lstrip().lower()
    if path.suffix.lower() in HTML_SUFFIXES or head.startswith(("<!doctype html", "<html")):
        return clean(text), True
    return text, False


def write(_: Context, path: Path, text: str) -> None:
    try:
        write_atomically(path, text.encode("utf-8", "replace"))
    except OSError as error:
        raise TwintreeError(f"Cannot write it: {error.strerror}.", Place(str(path))) from error


def translate_file(
    context: Context, source: Path, target: Path, html: bool, shown: Mapping[str, Result]
) -> Iterator[None]:
    """From the file itself, so that all that the window leaves out is in the translation too."""
    translator = context.translator
    blocks = list(translator.blocks(read_text(source, translator.source_language), html=html))
    parts = []
    for number, block in enumerate(blocks):
        sentences = [sentence.text for sentence in block.sentences]
        results = [shown.get(s) or _patiently(context, translator, s) for s in sentences]
        parts.append(block.render(results))
        progress.report("Saving the translation", number, len(blocks))
        if sentences:
            yield
    write(context, target, "".join(parts))
