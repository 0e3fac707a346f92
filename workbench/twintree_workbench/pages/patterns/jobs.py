"""The Patterns page's work, as it runs in the worker."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from twintree.core.diagnostics import TwintreeError
from twintree.core.rules import Rule
from twintree.front.translator import Translator
from twintree.store.pattern_lines import PatternLine, with_weight
from twintree_workbench.work.context import Context
from twintree_workbench.work.rows import Row, batches

Scope = Literal["own", "weighted", "all"]
Pattern = PatternLine | Rule
"""A row's payload: one of the user's lines, or any other rule."""


def rows(context: Context, scope: Scope) -> Iterator[list[Row]]:
    translator = context.translator
    return batches(_own_rows(translator) if scope == "own" else _rule_rows(translator, scope))


def _own_rows(translator: Translator) -> Iterator[Row]:
    for line in translator.patterns.lines():
        try:
            reading, faulty = line.fault or translator.patterns.understand(line.text).summary, False
        except TwintreeError as error:
            reading, faulty = error.message, True
        cells = (line.enabled, with_weight(line.text, 1), reading, f"{line.weight:g}")
        yield Row(cells, line, "error" if faulty or line.fault else "" if line.enabled else "muted")


def _rule_rows(translator: Translator, scope: Scope) -> Iterator[Row]:
    weights = translator.patterns.rule_weights()
    if scope == "weighted" and not weights:
        return
    seen = set()
    for rule in translator.grammar.rules():
        wanted = rule.origin != "personal" if scope == "all" else rule.key in weights
        if wanted and rule.key not in seen:
            seen.add(rule.key)
            weight, where = weights.get(rule.key, 1.0), Path(rule.place.file).name or rule.origin
            cells = (weight > 0, " ".join(rule.text.split()), where, f"{weight:g}")
            yield Row(cells, rule, "" if weight else "muted", locked=(1,))


def rewrite(context: Context, line: PatternLine, text: str) -> None:
    weighted = text if line.weight == 1 or "weight" in text else with_weight(text, line.weight)
    context.translator.patterns.edit(line.text, weighted)


def switch(context: Context, chosen: list[Pattern], on: bool) -> None:
    patterns = context.translator.patterns
    for pattern in chosen:
        if isinstance(pattern, PatternLine):
            patterns.enable(pattern.text, on)
        else:
            patterns.set_rule_weight(pattern.key, float(on))


def weigh(context: Context, pattern: Pattern, typed: str) -> None:
    try:
        weight = float(typed.replace(",", "."))
    except ValueError as error:
        raise TwintreeError(f"A weight is a number, such as 2 or 0.5, not '{typed}'.") from error
    if isinstance(pattern, PatternLine):
        context.translator.patterns.set_weight(pattern.text, weight)
    else:
        context.translator.patterns.set_rule_weight(pattern.key, weight)


def remove(context: Context, lines: list[PatternLine]) -> None:
    for line in lines:
        context.translator.patterns.remove(line.text)
