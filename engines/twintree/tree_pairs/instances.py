"""Derivation trees: which pair was put at which link of which."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from twintree.core.best_first import Choice
from twintree.core.rules import Use
from twintree.tree_pairs.chart import Part
from twintree.tree_pairs.compiled import Compiled
from twintree.tree_pairs.features import Equations, Unifier
from twintree.tree_pairs.model import SOURCE, TARGET


@dataclass(eq=False)
class Instance:
    """One use of a pair. `below` holds, for each side, what was put at each link.

    The sides differ only by dynamic links. `uses` start with the pair's own.
    """

    pair: Compiled
    uses: list[Use]
    below: tuple[dict[str, "Instance"], dict[str, "Instance"]] = field(
        default_factory=lambda: ({}, {})
    )

    def walk(self, side: int = SOURCE) -> Iterator["Instance"]:
        stack = [self]
        while stack:
            instance = stack.pop()
            yield instance
            stack.extend(reversed(instance.below[side].values()))

    def __str__(self) -> str:
        return f"{self.pair.category.source} with its dynamic links settled"


@dataclass(frozen=True)
class Passed:
    """A word that no pair translates."""

    use: Use


Piece = Instance | Passed


def pieces_of(choice: Choice) -> list[Piece]:
    """The derivation trees of a choice, left to right: one, unless it is in fragments."""
    pieces: list[Piece] = []
    stack: list[tuple[Choice, Instance | None, str]] = [(choice, None, "")]
    while stack:
        (node, use, parts, _), host, link = stack.pop()
        if type(node.item) is Instance:
            pieces.append(node.item)
            continue
        if type(node.item) is Part:
            if node.item.state.kind in ("substitution", "adjunction"):
                link = node.item.state.site.name
        elif use is not None and type(use.detail) is Compiled:
            instance = Instance(use.detail, [use])
            if host is None:
                pieces.append(instance)
            else:
                host.below[SOURCE][link] = instance
                if host.pair.sites[link].target:
                    host.below[TARGET][link] = instance
            host = instance
        elif use is not None and use.detail is Passed:
            pieces.append(Passed(use))
        elif use is not None:
            # An anchor lies within its template; a fragment's cost follows the fragment.
            owner = host or pieces[-1]
            assert isinstance(owner, Instance)
            owner.uses.append(use)
        stack.extend([(part, host, link) for part in reversed(parts)])
    return pieces


def agrees(instances: Sequence[Instance], unifier: Unifier) -> bool:
    """Whether a derivation that no chart has checked meets its obligations and unifies."""
    equations = Equations()
    offsets = {one: equations.include(unifier.bindings[one.pair.bindings]) for one in instances}
    for host in instances:
        for side, below in enumerate(host.below):
            for link, (_, node, variables) in host.pair.ends[side].items():
                ours = [offsets[host] + variable for variable in variables]
                if guest := below.get(link):
                    theirs = [offsets[guest] + variable for variable in guest.pair.faces[side]]
                elif node.kind == "substitution":
                    continue
                elif node.constraint == "OA" and below.keys().isdisjoint(node.links):
                    return False
                else:
                    ours, theirs = ours[: len(ours) // 2], ours[len(ours) // 2 :]
                for first, second in zip(ours, theirs, strict=True):
                    equations.equate(first, second)
    return equations.consistent
