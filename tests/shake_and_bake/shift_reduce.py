"""The paper's other generator: shift any sign of the bag, and reduce the top of the stack.

It shares no unification, indexing or pruning with the chart. A value here is a variable, a skolem
constant or a set of atoms, and every step copies the whole substitution.
"""

from itertools import count
from typing import NamedTuple

_names = count()


class Atom(NamedTuple):
    name: str
    values: tuple


class Functor(NamedTuple):
    result: tuple
    slash: str
    argument: tuple


def instantiate(category, known):
    """A fresh copy, with what is known of its variables added to `known`."""
    fresh = {variable: f"v{next(_names)}" for variable in category.variables}
    slots = iter(fresh[variable] for variable in category.variables)
    for variable, domain in zip(category.variables, category.domains, strict=True):
        if variable >= 0:
            known[fresh[variable]] = {bit for bit in range(16) if domain >> bit & 1}

    def build(shape):
        if shape.result is None:
            return Atom(shape.name, tuple(next(slots) for _ in shape.features))
        return Functor(build(shape.result), shape.slash, build(shape.argument))

    return build(category.shape), [fresh[variable] for variable in category.variables]


def unify(first, second, known):
    if known is None or type(first) is not type(second):
        return None
    if isinstance(first, Functor):
        known = unify(first.result, second.result, known) if first.slash == second.slash else None
        return unify(first.argument, second.argument, known)
    if first.name != second.name:
        return None
    known = dict(known)
    for ours, theirs in zip(first.values, second.values, strict=True):
        while isinstance(known.get(ours), str):
            ours = known[ours]
        while isinstance(known.get(theirs), str):
            theirs = known[theirs]
        if ours != theirs:
            sets = [known[name] for name in (ours, theirs) if name in known]
            known[theirs] = ours
            if sets:
                known[ours] = set.intersection(*sets)
                if not known[ours]:
                    return None
    return known


def reductions(left, right, known):
    for functor, other, slashes in ((left, right, "/|"), (right, left, "\\|")):
        if isinstance(functor, Functor) and functor.slash[0] in slashes:
            if (applied := unify(functor.argument, other, known)) is not None:
                yield functor.result, applied
            composes = functor.slash in ("//", "\\\\") and isinstance(other, Functor)
            if composes and other.slash[0] in slashes:
                composed = unify(functor.argument, other.result, known)
                if composed is not None:
                    yield Functor(functor.result, other.slash, other.argument), composed


def generate(lexicon, signs):
    """Every sentence that uses each of `signs`, (name, indices) pairs, once."""
    known, bag = {}, []
    for name, indices in signs:
        (sign,) = lexicon.signs(lexicon.lexemes[name])
        category, variables = instantiate(sign.category, known)
        for slot, index in zip(sign.argument_slots, indices, strict=True):
            known[variables[slot]] = {f"x{index}"}
        bag.append((sign.lexeme.lemma, category))
    goal, _ = instantiate(lexicon.language.starts[0][0], known)

    def search(stack, words, bag, known):
        if not bag and len(stack) == 1 and unify(stack[0], goal, known) is not None:
            yield " ".join(words)
        if len(stack) > 1:
            for result, extended in reductions(stack[-2], stack[-1], known):
                yield from search([*stack[:-2], result], words, bag, extended)
        for at, (word, category) in enumerate(bag):
            yield from search([*stack, category], [*words, word], bag[:at] + bag[at + 1 :], known)

    return set(search([], [], bag, known))
