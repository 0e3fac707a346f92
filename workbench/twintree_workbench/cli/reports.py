"""The debugger's answers as plain text."""

from collections.abc import Iterator
from pathlib import Path
from textwrap import indent

from twintree.core.diagnostics import Place
from twintree.core.rules import Rule
from twintree.debugging.chart import Chart, Item
from twintree.debugging.findings import Account, Cause, Diagnosis
from twintree.debugging.readings import Narrowed


def indented(text: str, spaces: int) -> str:
    return indent(text, " " * spaces)


def where(place: Place) -> str:
    """As editors and terminals link it."""
    path = Path(place.file)
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return f"{shown}:{place.line}"


def rule(one: Rule) -> str:
    text = " ".join(one.text.split())
    return f"{where(one.place)}: {text}" if one.place.file else text


def account(found: Account, detail: bool) -> str:
    lines = [found.text, "", found.summary, *found.notes]
    for rival in found.rivals if detail else found.rivals[:3]:
        lines += ["", f"Not: {rival.text}", indented(_cause(rival.cause, mend=False), 2)]
    if not detail:
        return "\n".join(lines)
    lines += ["", f"Used (cost {found.cost:.2f}):"]
    for step, words in found.used:
        costs = ", ".join(f"{name} {cost:+.2f}" for name, cost in step.costs if cost)
        lines.append(f"  “{words}” {rule(step.rule)}" + f"  [{costs}]" * bool(costs))
    lines += ["", "Matched, but not used:"] * bool(found.matched)
    for one, words, margin in found.matched:
        fate = "led nowhere" if margin is None else f"{margin:.2f} behind"
        lines.append(f"  “{words}” {rule(one)}  [{fate}]")
    return "\n".join(lines)


def diagnosis(found: Diagnosis, detail: bool) -> str:
    lines = [found.summary]
    lines += ["The largest pieces: " + " | ".join(found.pieces)] * bool(found.pieces)
    lines += [_cause(cause) for cause in found.causes[:1]]
    for cause in found.causes[1:] if detail else ():
        lines.append("Or: " + _cause(cause))
    return "\n".join([*lines, *found.notes] if detail or not found.causes else lines)


def readings(found: Narrowed) -> str:
    lines = [f"{found.count:,} of {found.total:,} readings: {found.text}"]
    for number, one in enumerate(found.discriminants, 1):
        label = rule(one.rule) if one.rule else one.label
        lines.append(
            f"{number:3}. “{one.words}” {label}\n     in {one.count:,}, such as: {one.text}"
        )
    return "\n".join(lines)


def spans(chart: Chart) -> Iterator[str]:
    found = chart.spans()
    if found.top:
        yield f"The forest's root is item {found.top.number}."
    for start, end, items, standing in found.cells:
        span, words = f"{start + 1}-{end}", " ".join(found.words[start:end])
        yield f"{span:>7}  {items:4} items  {standing:8}  {words}"


def item(chart: Chart, one: Item) -> Iterator[str]:
    yield f"{_item(one)}  [{one.standing}, cost {one.cost:.2f}]"
    for way in chart.ways(one.number):
        if way.rule or way.parts:
            yield f"    {way.cost:.2f} by {rule(way.rule) if way.rule else 'gathering'}"
            yield from (f"        {_item(part)}" for part in way.parts)


def _item(one: Item) -> str:
    return f"#{one.number} {one.label}" + f" “{one.words}”" * bool(one.words)


def _cause(cause: Cause, mend: bool = True) -> str:
    lines = [cause.message]
    lines += [f"  {rule(cause.rule)}"] if cause.rule else []
    lines += [f"  {opening}: {rule(other)}" for opening, other in cause.evidence]
    if mend and cause.mend:
        how = (
            f"with a pattern that begins: {cause.mend.lines[0].strip()}"
            if cause.mend.draft
            else "(--mend)"
        )
        lines.append(f"  Mend: {cause.mend.title} {how}")
    return "\n".join(lines)
