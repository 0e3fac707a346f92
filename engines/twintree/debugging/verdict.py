"""What an edit did to a suite, and which cases it could have touched."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

from twintree.core.engine import Grammar
from twintree.core.rules import Rule
from twintree.core.sources import GrammarSource
from twintree.core.words import Token
from twintree.debugging.outcomes import Outcome
from twintree.debugging.suite import Case

_MOST_LINES_TRACED = 200


class Change(NamedTuple):
    before: Outcome
    after: Outcome


@dataclass(frozen=True)
class Verdict:
    """`altered` cases fail as they did before, but with another answer."""

    mended: tuple[Change, ...] = ()
    broken: tuple[Change, ...] = ()
    altered: tuple[Change, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.mended or self.broken or self.altered)

    def __str__(self) -> str:
        altered = f", alters {len(self.altered)}" * bool(self.altered)
        return f"mends {len(self.mended)}, breaks {len(self.broken)}{altered}"


def verdict(before: Mapping[Case, Outcome], after: Iterable[Outcome]) -> Verdict:
    changes = [Change(before[one.case], one) for one in after if one.case in before]
    return Verdict(
        tuple(c for c in changes if c.after.passed and not c.before.passed),
        tuple(c for c in changes if c.before.passed and not c.after.passed),
        tuple(
            c
            for c in changes
            if not (c.before.passed or c.after.passed) and c.before.found != c.after.found
        ),
    )


def affected(
    old: tuple[GrammarSource, Grammar], new: tuple[GrammarSource, Grammar]
) -> Callable[[Sequence[Token]], bool] | None:
    """A test for the sentences that an edit can touch. None where it may touch any."""
    (before, _), (after, _) = old, new
    paths = [[file.path for file in source.files] for source in (before, after)]
    if (
        before.manifest != after.manifest
        or before.reversed != after.reversed
        or paths[0] != paths[1]
    ):
        return None
    probes = old[1].probe(), new[1].probe()
    tests = []
    for first, second in zip(before.files, after.files, strict=True):
        if first.text != second.text:
            for probe, lines in zip(probes, _changed_lines(first.text, second.text), strict=True):
                if len(lines) > _MOST_LINES_TRACED:
                    return None
                tests += [probe.concerns(first.path, line) for line in lines]
    known = [test for test in tests if test]
    return (
        (lambda tokens: any(test(tokens) for test in known)) if len(known) == len(tests) else None
    )


def unused(rules: Iterable[Rule], outcomes: Iterable[Outcome]) -> list[Rule]:
    """The rules that no case rests on, general ones first."""
    used = {key for outcome in outcomes for key in outcome.rules}
    left = {rule.key: rule for rule in rules if rule.key not in used and rule.place.file}
    return sorted(left.values(), key=lambda rule: (rule.lexical, rule.place))


def _changed_lines(before: str, after: str) -> tuple[list[str], list[str]]:
    """A moved line counts too, since its place may rank it."""
    old, new = before.split("\n"), after.split("\n")
    while old and new and old[-1] == new[-1]:
        del old[-1], new[-1]
    same = next(
        (n for n, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]),
        min(len(old), len(new)),
    )
    old, new = old[same:], new[same:]
    codes = [code for code in SequenceMatcher(None, old, new).get_opcodes() if code[0] != "equal"]
    return (
        [line for _, a, b, _, _ in codes for line in old[a:b]],
        [line for _, _, _, c, d in codes for line in new[c:d]],
    )
