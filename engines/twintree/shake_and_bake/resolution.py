"""Unifies one whole tree, which a packed chart leaves undone: this gives its bag and its forms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from twintree.core.best_first import Choice
from twintree.shake_and_bake.analysis import START, Leaf
from twintree.shake_and_bake.inflection import form_of
from twintree.shake_and_bake.signs import Lexeme


class Member(NamedTuple):
    """A stem or morpheme in a bag. Indices are numbered from 1; 0 is one that nothing shares."""

    name: str
    indices: tuple[int, ...]
    lexeme: Lexeme | None = None
    leaf: int = 0
    tokens: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(index_name, self.indices))})"


def index_name(index: int) -> str:
    return f"x{index}" if index else "_"


@dataclass(frozen=True)
class Bag:
    members: tuple[Member, ...]

    @property
    def key(self) -> tuple[tuple[str, tuple[int, ...]], ...]:
        return tuple(member[:2] for member in self.members)

    def sorts(self) -> dict[int, frozenset[str]]:
        sorts: dict[int, frozenset[str]] = {}
        for member in self.members:
            if member.lexeme and member.lexeme.sorts and member.indices:
                own = member.indices[0]
                sorts[own] = sorts.get(own, frozenset()) | member.lexeme.sorts
        return sorts


def semantics(member: Member) -> list[str]:
    """Its neo-Davidsonian propositions: `visit(x1)`, `role(x1, agent, x2)`…"""
    lexeme = member.lexeme
    if lexeme is None or not lexeme.template.semantics:
        return [str(member)]
    names = dict(zip(lexeme.template.arguments, map(index_name, member.indices), strict=False))
    names["$"] = lexeme.lemma
    return [
        f"{names.get(predicate, predicate)}({', '.join(names.get(a, a) for a in arguments)})"
        for predicate, arguments in lexeme.template.semantics
    ]


def in_order(choice: Choice) -> tuple[Choice, ...]:
    """The daughters of a phrase as they are spoken."""
    return choice.parts[::-1] if choice.use and choice.use.detail == "left" else choice.parts


def is_wrapper(choice: Choice) -> bool:
    return choice.use is None or choice.use.rule is START


class Resolution:
    """`leaves` are in spoken order."""

    def __init__(self, tree: Choice) -> None:
        self._parents: list[int] = []
        self._domains: list[int] = []
        self.leaves: list[Leaf] = []
        self._slots: list[list[int]] = []
        done: list[list[int]] = []
        agenda = [(tree, False)]
        while agenda:
            choice, ready = agenda.pop()
            if choice.use and isinstance(choice.use.detail, Leaf):
                done.append(self._instantiate(choice.use.detail))
            elif is_wrapper(choice):
                agenda.append((choice.parts[0], False))
            elif not ready:
                agenda.append((choice, True))
                agenda += [(part, False) for part in reversed(in_order(choice))]
            else:
                argument, functor = done.pop(), done.pop()
                if choice.use and choice.use.detail == "left":
                    argument, functor = functor, argument
                start = choice.parts[0].node.item.category.start
                for first, second in zip(functor[start:], argument, strict=False):
                    self._merge(first, second)
                done.append(functor[:start] + argument[len(functor) - start :])

    def bag(self) -> Bag:
        """The meaningful signs, with their indices skolemised."""
        found = list(self._members())
        uses: dict[int, int] = {}
        for member in found:
            for position, variable in enumerate(member.indices):
                uses[variable] = uses.get(variable, 0) + (1 if position else 2)
        numbers: dict[int, int] = {}

        def skolem(variable: int) -> int:
            return numbers.setdefault(variable, len(numbers) + 1) if uses[variable] > 1 else 0

        return Bag(tuple(m._replace(indices=tuple(map(skolem, m.indices))) for m in found))

    def forms(self, language: str) -> list[str]:
        """Each leaf's spelling. The first cell that agrees is taken, and binds the later words."""
        forms = []
        for (sign, _), slots in zip(self.leaves, self._slots, strict=True):
            outline = sign.variant.outline
            form = sign.lexeme.lemma if sign.variant.spelling is None else sign.variant.spelling
            if sign.cells:
                form = form_of(sign.lexeme, sign.cells[0], language)
            for cell in sign.cells:
                narrowed = {}
                for name, values in cell.values.items():
                    if (slot := outline.slots.get(name)) is not None:
                        root = self._root(slots[slot])
                        mask = outline.shape.features[slot].mask(values)
                        narrowed[root] = self._domains[root] & mask
                if all(narrowed.values()):
                    for root, domain in narrowed.items():
                        self._domains[root] = domain
                    form = form_of(sign.lexeme, cell, language)
                    break
            forms.append(form)
        return forms

    def _members(self) -> Iterator[Member]:
        for number, ((sign, tokens), slots) in enumerate(
            zip(self.leaves, self._slots, strict=True)
        ):
            if sign.argument_slots:
                indices = tuple(self._index(slots, slot) for slot in sign.argument_slots)
                yield Member(sign.lexeme.name, indices, sign.lexeme, number, tokens)
            for meaning in sign.meanings:
                yield Member(meaning, (self._index(slots, sign.own_slot),), None, number, tokens)

    def _index(self, slots: list[int], slot: int | None) -> int:
        if slot is not None:
            return self._root(slots[slot])
        self._parents.append(len(self._parents))
        self._domains.append(1)
        return self._parents[-1]

    def _instantiate(self, leaf: Leaf) -> list[int]:
        category = leaf.sign.category
        first: dict[int, int] = {}
        base = len(self._parents)
        slots = [first.setdefault(v, at) for at, v in enumerate(category.variables, base)]
        self._parents += slots
        self._domains += category.domains
        self.leaves.append(leaf)
        self._slots.append(slots)
        return slots

    def _root(self, variable: int) -> int:
        parents = self._parents
        while parents[variable] != variable:
            parents[variable] = parents[parents[variable]]
            variable = parents[variable]
        return variable

    def _merge(self, first: int, second: int) -> None:
        first, second = self._root(first), self._root(second)
        self._parents[second] = first
        self._domains[first] &= self._domains[second]
