"""Rules that can never change a translation, because another always stands in their way."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from twintree.core.diagnostics import Diagnostic, Place
from twintree.core.outline import shadowed
from twintree.core.rules import Rule
from twintree.patterns.lexicon.index import Lexicon
from twintree.patterns.parsing.rules import Pattern, Test


def shadows(patterns: Sequence[Pattern], lexicons: Sequence[Lexicon]) -> Iterator[Diagnostic]:
    alike: dict[object, list[Pattern]] = {}
    for pattern in patterns:
        mother = (pattern.category, pattern.head, pattern.own_head, pattern.sets, pattern.clears)
        daughters = tuple((test.symbols, test.carry, test.open_kinds) for test in pattern.tests)
        alike.setdefault((mother, daughters, pattern.fillings), []).append(pattern)
    for group in alike.values():
        ranked = sorted(group, key=lambda pattern: sum(cost for _, cost in pattern.costs))
        for rank, pattern in enumerate(ranked):
            for other in ranked[:rank]:
                if other.rule.key != pattern.rule.key and _covers(other, pattern):
                    why = "it applies wherever this one does, gives the same and costs no more"
                    yield shadowed(pattern.rule, other.rule, why)
                    break
    for lexicon in lexicons:
        first: dict[str, Place] = {}
        for rule in map(lexicon.rule, lexicon.lines()):
            if (earlier := first.setdefault(_spaced(rule), rule.place)) != rule.place:
                yield Diagnostic(f"This repeats the line at {earlier}.", rule.place, "warning")


def _spaced(rule: Rule) -> str:
    return " ".join(rule.text.split())


def _covers(general: Pattern, special: Pattern) -> bool:
    targets = [
        pattern.target and [replace(symbol, offset=0) for symbol in pattern.target]
        for pattern in (general, special)
    ]
    return (
        targets[0] == targets[1]
        and (general.links, general.placeholder_features)
        == (special.links, special.placeholder_features)
        and general.agreement == special.agreement
        and all(map(_asks_less, general.tests, special.tests))
    )


def _asks_less(general: Test, special: Test) -> bool:
    return (
        not general.need & ~special.need
        and not general.forbid & ~special.forbid
        and set(general.either) <= set(special.either)
        and (not general.heads or (bool(special.heads) and special.heads <= general.heads))
    )
