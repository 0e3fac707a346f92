"""The rows of the Lexicon page, as the worker makes them.

A large lexicon is sent once. After an edit only the `Overview` is sent again.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from twintree.core.diagnostics import Place
from twintree.core.engine import Entry
from twintree.core.rules import Origin, Rule
from twintree.front.lexicons import origin_of
from twintree.front.translator import Translator
from twintree.store.pattern_lines import PatternLine, with_weight
from twintree_workbench.work.context import Context
from twintree_workbench.work.rows import Row, batches

ON, SOURCE, TARGET, CLASS, ORIGIN, WEIGHT = range(6)
ARROW = re.compile(r"\s*(=>|<=|=)\s*")
TAGS = re.compile(r"\s+\{[^{}]*\}$")
_ENTRIES_SEARCHED_FOR_OWN = 5_000


class Listed(NamedTuple):
    """A row's payload. An `own` one is a line of the user's patterns; `key` is "" while unused."""

    key: str
    text: str
    file: str
    line: int
    origin: Origin
    own: bool = False
    fault: str = ""

    @property
    def rule(self) -> Rule:
        return Rule(self.key, self.text, Place(self.file, self.line, 1), self.origin, lexical=True)


class Overview(NamedTuple):
    """`stamp` changes when the other entries do. `faults` are by file and line."""

    stamp: int
    own: list[Row]
    weights: dict[str, float]
    faults: dict[tuple[str, int], str]


def overview(context: Context) -> Overview:
    translator = context.translator
    path = str(translator.patterns.path)
    others = tuple(file for file in translator.overlay.files if file.path != path)
    source = translator.source
    stamp = hash((source.files, source.reversed, translator.source_language, others))
    faults = {(at.place.file, at.place.line): at.message for at in translator.diagnostics}
    lines = translator.patterns.lines()
    entries = islice(translator.grammar.entries(), len(lines) + _ENTRIES_SEARCHED_FOR_OWN)
    used = {e.rule.place.line: e for e in entries if e.rule.place.file == path} if lines else {}
    own = [
        _own_row(translator, line, used.get(line.number), faults.get((path, line.number), ""))
        for line in reversed(lines)
    ]
    return Overview(stamp, own, translator.patterns.rule_weights(), faults)


def other_rows(context: Context) -> Iterator[list[Row]]:
    translator = context.translator
    path = str(translator.patterns.path)
    entries = translator.grammar.entries()
    return batches(_row(entry) for entry in entries if entry.rule.place.file != path)


def amended(row: Row, weight: float, fault: str) -> Row:
    """A row of the grammar's, with the user's weight and any fault."""
    cells = (weight > 0, *row.cells[SOURCE:WEIGHT], _weight_cell(weight, fault))
    payload = row.payload._replace(fault=fault)
    return Row(cells, payload, "warning" if fault else "" if weight else "muted")


def weight_of(row: Row) -> float:
    return float(str(row.cells[WEIGHT]).split()[0])


def _weight_cell(weight: float, fault: str) -> str:
    return f"{weight:g}" + (" ⚠" if fault else "")


def _row(entry: Entry) -> Row:
    rule = entry.rule
    origin = origin_of(rule)
    listed = Listed(rule.key, rule.text, rule.place.file, rule.place.line, rule.origin)
    return Row((True, entry.source, entry.target, entry.word_class, origin, "1"), listed)


def _own_row(translator: Translator, line: PatternLine, entry: Entry | None, fault: str) -> Row:
    text = with_weight(line.text, 1)
    if entry:
        words = (entry.source, entry.target, entry.word_class)
    else:
        first, _, second = [*ARROW.split(TAGS.sub("", text), maxsplit=1), "", ""][:3]
        words = (second, first, "") if translator.overlay.backward else (first, second, "")
    path = str(translator.patterns.path)
    listed = Listed(entry.rule.key if entry else "", line.text, path, line.number, "personal")
    cells = (line.enabled, *words, origin_of(listed.rule), _weight_cell(line.weight, fault))
    payload = listed._replace(own=True, fault=fault)
    return Row(cells, payload, "warning" if fault else "" if line.enabled else "muted")
