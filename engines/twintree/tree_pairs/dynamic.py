"""Dynamic links (section 5 of the paper): a source node of one pair to a target node of another.

The chart uses such a link's source end alone. For each source derivation, cheapest first, this
module tries every way to give the pairs put there a target end, under the budget.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from twintree.core.best_first import Choice, best_first
from twintree.core.budget import Budget
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule, Use
from twintree.tree_pairs.features import Unifier
from twintree.tree_pairs.instances import Instance, agrees, pieces_of
from twintree.tree_pairs.model import SOURCE, TARGET

_COST_PER_ARC = 0.01
_ENOUGH_TO_TRANSLATE = 50


class _Move(NamedTuple):
    """A pair at a dynamic link of `host`. Numbers count instances in walking order."""

    link: str
    host: int
    guest: int


def settle(
    forest: Forest, rules: Mapping[str, Rule], unifier: Unifier, budget: Budget, exact: bool
) -> Node | None:
    """A root with one edge for each source derivation and way to place its dynamic links."""
    root = Node("sentence")
    for choice in best_first(forest):
        root.start, root.end = choice.node.start, choice.node.end
        instances = _instances(choice)
        if not budget.spend(len(instances)):
            break
        numbers = {instance: number for number, instance in enumerate(instances)}
        moves = [
            _Move(link, numbers[host], numbers[guest])
            for host in instances
            for link, guest in host.below[SOURCE].items()
            if link in rules
        ]
        for landings in _placements(moves, instances, budget):
            placed = _instances(choice)
            for move, landing in zip(moves, landings, strict=True):
                placed[landing].below[TARGET][move.link] = placed[move.guest]
            if _well_formed(placed, unifier):
                root.add(None, _solution(choice, placed, moves, landings, rules))
        if not exact and len(root.edges) >= _ENOUGH_TO_TRANSLATE:
            break
    return root if root.edges else None


def _instances(choice: Choice) -> list[Instance]:
    (top,) = pieces_of(choice)
    assert isinstance(top, Instance)
    return list(top.walk())


def _placements(
    moves: list[_Move], instances: list[Instance], budget: Budget
) -> Iterator[tuple[int, ...]]:
    """Each way to give every move a different target end."""
    options = []
    for link, host, guest in moves:
        category = instances[guest].pair.category
        ends = enumerate(instance.pair.ends[TARGET].get(link) for instance in instances)
        fitting = [at for at, end in ends if end and end.accepts(category.target, category)]
        options.append([at for at in fitting if at not in (host, guest)])
    stack: list[tuple[int, ...]] = [()]
    while stack and budget.spend(len(instances)):
        chosen = stack.pop()
        if len(chosen) == len(moves):
            yield chosen
            continue
        link = moves[len(chosen)].link
        taken = {at for move, at in zip(moves, chosen, strict=False) if move.link == link}
        stack += [(*chosen, at) for at in reversed(options[len(chosen)]) if at not in taken]


def _well_formed(instances: list[Instance], unifier: Unifier) -> bool:
    """Whether the target derivation is one tree that meets its obligations and agrees."""
    connected = len(list(instances[0].walk(TARGET))) == len(instances)
    filled = all(
        link in host.below[TARGET]
        for host in instances
        for link, end in host.pair.ends[TARGET].items()
        if end.node.kind == "substitution"
    )
    return connected and filled and agrees(instances, unifier)


def _solution(
    choice: Choice,
    instances: list[Instance],
    moves: list[_Move],
    landings: tuple[int, ...],
    rules: Mapping[str, Rule],
) -> Node:
    mothers = {guest: host for host in instances for guest in host.below[SOURCE].values()}

    def line(instance: Instance) -> set[Instance]:
        found = {instance}
        while instance in mothers:
            instance = mothers[instance]
            found.add(instance)
        return found

    uses = list(choice.uses())
    for move, landing in zip(moves, landings, strict=True):
        arcs = len(line(instances[move.host]) ^ line(instances[landing]))
        use = Use(rules[move.link], (("distance", arcs * _COST_PER_ARC),))
        instances[move.guest].uses.append(use)
        uses.append((Node(use.rule.text, choice.node.start, choice.node.end), use))
    records = [Node(node.item, node.start, node.end) for node, _ in uses]
    for record, (_, use) in zip(records, uses, strict=True):
        record.add(use)
    solution = Node(instances[0], choice.node.start, choice.node.end)
    solution.add(None, *records)
    return solution
