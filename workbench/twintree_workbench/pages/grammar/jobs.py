"""Looking into a grammar while it is edited, as it runs in the worker."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from twintree.core.diagnostics import Diagnostic, Place
from twintree.core.sources import SourceFile
from twintree.front.results import Result
from twintree_workbench.work.context import Context

_NAME = re.compile(r"[^\W\d]\w+(?:-\w+)*")
_COMMENT = re.compile(r"(?:^|\s)#.*")
_MOST_NAMES = 5000
_MOST_PROBLEMS = 1000


def problems(context: Context) -> list[Diagnostic]:
    """Errors first."""
    found = list(context.loaded.errors)
    if not found:
        found = [*context.translator.grammar.check(), *context.translator.overlay.diagnostics]
    ordered = sorted(dict.fromkeys(found), key=lambda fault: (fault.severity, fault.place))
    return ordered[:_MOST_PROBLEMS]


def results(context: Context, sentences: list[str]) -> Iterator[Result]:
    for sentence in sentences:
        yield context.translator.translate_sentence(
            sentence, derivations=True, cancelled=context.cancelled
        )


def names(context: Context) -> list[str]:
    """The commonest names of the last good grammar, so that a slip is not offered back."""
    counts: Counter[str] = Counter()
    for file in context.translator.source.files:
        counts.update(_names_in(file.text))
    return [name for name, _ in counts.most_common(_MOST_NAMES)]


@lru_cache(maxsize=256)
def _names_in(text: str) -> Counter[str]:
    return Counter(_NAME.findall(_COMMENT.sub("", text)))


def definitions(context: Context, name: str) -> list[Place]:
    """Where a name is declared, or else built by a rule, or else first written.

    Notations differ, but all declare a name at the head of a line or after its keyword, and build
    a category on one side of an arrow.
    """
    source = context.loaded.source
    if source is None or not name:
        return []
    word = rf"(?<![\w-])(?P<name>{re.escape(name)})(?!\w|-\w)"
    builds_right = source.manifest.engine == "patterns" and source.files[0].suffix != ".cfg"
    shapes = (
        rf"^(?:[a-z][\w-]* +|(?=[\w-]+ *[:=] )){word}",
        rf"(?:->|→) *{word}" if builds_right else rf"^[ \t]*{word}\S* *(?:-+>|→)",
        rf"^[^#\n]*?{word}",
    )
    for shape in shapes:
        pattern = re.compile(shape, re.MULTILINE)
        if found := [place for file in source.files for place in _places(pattern, file)]:
            return found
    return []


def _places(shape: re.Pattern[str], file: SourceFile) -> Iterator[Place]:
    path, line, counted = str(Path(file.path).resolve()), 1, 0
    for match in shape.finditer(file.text):
        at = match.start("name")
        line, counted = line + file.text.count("\n", counted, at), at
        yield Place(path, line, at - file.text.rfind("\n", 0, at))
