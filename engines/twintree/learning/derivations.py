"""The derivation of a translation from the memory: a row of parts, each with its rule."""

from collections.abc import Sequence
from itertools import count, groupby
from typing import NamedTuple

from twintree.core.derivation import Derivation, Link, Step, Tree, View
from twintree.core.rules import Rule
from twintree.core.words import Token, Word

_WHOLE = Rule(
    "memory", "How well the parts go together, judged by your sentences", origin="learned"
)


class Part(NamedTuple):
    """The next `length` words. With no `span`, they are the frame around the other parts."""

    label: str
    rule: Rule
    length: int
    span: range | None = None
    cost: float = 0.0


def flat_derivation(
    tokens: Sequence[Token], words: Sequence[Word], parts: Sequence[Part], cost: float
) -> Derivation:
    frames = [part for part in parts if part.span is None]
    inner = [part for part in parts if part.span is not None]
    steps = [
        Step(p.rule, (("wording", p.cost),), p.span.start, p.span.stop) for p in inner if p.span
    ]
    rest = (("memory", cost - sum(step.cost for step in steps)),)
    steps.append(Step(frames[0].rule if frames else _WHOLE, rest, 0, len(tokens)))
    top = len(inner)
    source_steps = [top] * len(tokens)
    for number, step in enumerate(steps[:-1]):
        source_steps[step.start : step.end] = [number] * (step.end - step.start)
    numbers = count()
    target_steps: list[int] = []
    for part in parts:
        target_steps += [top if part.span is None else next(numbers)] * part.length
    labels = [*(part.label for part in inner), frames[0].label if frames else "your wording"]
    ids = count()
    source, source_nodes = _tree([token.text for token in tokens], source_steps, labels, ids)
    target, target_nodes = _tree([word.text for word in words], target_steps, labels, ids)
    links = [Link(node, target_nodes[n]) for n, node in source_nodes.items() if n in target_nodes]
    views = (View("Source", "source", source), View("Target", "target", target))
    return Derivation(tuple(tokens), tuple(words), views, tuple(links), tuple(steps))


def _tree(
    texts: list[str], steps: list[int], labels: list[str], ids: "count[int]"
) -> tuple[Tree, dict[int, int]]:
    """One side's tree, and the id of each step's node in it."""
    top = len(labels) - 1
    nodes = {top: next(ids)}
    children: list[Tree] = []
    for step, positions in groupby(range(len(texts)), steps.__getitem__):
        leaves = [Tree(next(ids), texts[n], (), n, step, "word") for n in positions]
        if step == top:
            children += leaves
        else:
            nodes[step] = next(ids)
            children.append(Tree(nodes[step], labels[step], tuple(leaves), step=step))
    return Tree(nodes[top], labels[top], tuple(children), step=top), nodes
