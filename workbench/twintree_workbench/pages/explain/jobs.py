"""The debugger's questions about one sentence, as they run in the worker."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from twintree.core.rules import Rule
from twintree.debugging.chart import Built, Chart, Item, SpanMap
from twintree.debugging.findings import Account, Diagnosis, Mend
from twintree.debugging.readings import Key, Narrowed, Readings
from twintree.debugging.subject import Subject
from twintree.front import explaining
from twintree.front.testing import Examined, examined
from twintree_workbench.work.context import Context

_Browsed = TypeVar("_Browsed", Chart, Readings)
_browsed: dict[object, tuple[object, Any]] = {}
"""The last chart and the last readings, so that a click does not parse the sentence again."""


def why(context: Context, sentence: str) -> Iterator[Account | Diagnosis]:
    account = explaining.account(_subject(context), sentence)
    yield account
    if account.level != "full":
        yield explaining.why_in_pieces(_subject(context), sentence)


def why_not_text(context: Context, sentence: str, expected: str) -> Iterator[Diagnosis]:
    case = explaining.expecting(sentence, expected)
    yield (found := explaining.diagnose(_subject(context), case))
    if (mended := explaining.with_pattern(_subject(context), case, found)) is not found:
        yield mended


def why_not_rule(context: Context, sentence: str, rule: Rule | str) -> Iterator[Diagnosis]:
    found = explaining.find_rule(context.translator, rule) if isinstance(rule, str) else rule
    yield explaining.question(_subject(context), sentence).rule(found)


def mend(context: Context, chosen: Mend) -> None:
    explaining.apply(context.translator, chosen)


def spans(context: Context, sentence: str) -> SpanMap:
    return _kept(context, Chart, sentence).spans()


def items(context: Context, sentence: str, start: int, end: int) -> list[Item]:
    return _kept(context, Chart, sentence).items(start, end)


def ways(context: Context, sentence: str, number: int) -> list[Built]:
    return _kept(context, Chart, sentence).ways(number)


def narrow(context: Context, sentence: str, decisions: dict[Key, bool]) -> Narrowed:
    return _kept(context, Readings, sentence).narrow(decisions)


def _subject(context: Context) -> Examined:
    return examined(context.translator, cancelled=context.cancelled)


def _kept(context: Context, make: Callable[[Subject, str], _Browsed], sentence: str) -> _Browsed:
    translator = context.translator
    state = (translator.grammar, translator.overlay.files, translator.options, sentence)
    if make not in _browsed or _browsed[make][0] != state:
        # It is not cancellable, since a chart that was cut short must not be kept.
        _browsed[make] = state, make(examined(translator), sentence)
    kept: _Browsed = _browsed[make][1]
    return kept
