"""Fitted weights: of rules, of a word's category in its context, and of target words together."""

import math
from collections.abc import Iterable, Iterator

from twintree.core.diagnostics import Diagnostic, Place
from twintree.core.sources import SourceFile

SUFFIX = ".weights"
RULES = "rule"
COMPANY = "with"


class Weights:
    """Costs by group and name. A group is `rule`, a context such as `after the`, or `with WORD`.

    A file has a line for each group: its name, then names and costs, all between tabs.
    """

    def __init__(self) -> None:
        self.groups: dict[str, dict[str, float]] = {}
        self.rules = self.groups.setdefault(RULES, {})
        self._unread: dict[str, list[str]] = {}

    def __bool__(self) -> bool:
        return bool(self._unread or self.rules or len(self.groups) > 1)

    def group(self, name: str) -> dict[str, float] | None:
        """Lines are read when first needed, since a sentence touches few of them."""
        if name in self._unread:
            costs = self.groups.setdefault(name, {})
            for line in self._unread.pop(name):
                for key, cost in _pairs(line):
                    costs[key] = costs.get(key, 0.0) + (cost or 0.0)
        return self.groups.get(name)

    def add(self, group: str, name: str, cost: float) -> None:
        self.group(group)
        costs = self.groups.setdefault(group, {})
        costs[name] = costs.get(name, 0.0) + cost

    def read(self, file: SourceFile) -> None:
        for line in file.text.split("\n"):
            group, tab, rest = line.partition("\t")
            if tab and not line.startswith("#"):
                self._unread.setdefault(group, []).append(rest)
        self.group(RULES)


def own_name(source: str, target: str) -> str:
    """A pair's two directions share the user's folder, and each has its own weights there."""
    return f"tuned-{source}-{target}{SUFFIX}"


def faults(file: SourceFile) -> Iterator[Diagnostic]:
    for number, line in enumerate(file.text.split("\n"), 1):
        if line.strip() and not line.startswith("#"):
            pairs = list(_pairs(line.partition("\t")[2]))
            if not pairs or any(cost is None for _, cost in pairs):
                message = "Expected a group, then names and their costs, all between tabs."
                yield Diagnostic(message, Place(file.path, number, 1))


def write(costs: Iterable[tuple[tuple[str, str], float]]) -> str:
    """Rules get a line each, so that the file diffs well."""
    groups: dict[str, list[str]] = {}
    for (group, name), cost in sorted(costs):
        groups.setdefault(group, []).append(f"{name}\t{cost:.2f}")
    lines = [f"{RULES}\t{pair}" for pair in groups.pop(RULES, [])]
    lines += ["\t".join([group, *pairs]) for group, pairs in groups.items()]
    return "".join(line + "\n" for line in lines)


def _pairs(line: str) -> Iterator[tuple[str, float | None]]:
    cells = line.split("\t")
    for name, written in zip(cells[::2], [*cells[1::2], ""], strict=False):
        try:
            yield name, cost if math.isfinite(cost := float(written)) else None
        except ValueError:
            yield name, None
