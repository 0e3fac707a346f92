"""An entry's signs as attribute-value matrices, and the edits that an editor makes on them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.shake_and_bake.bilingual import ANY, Argument, Correspondence, Pointer, arity
from twintree.shake_and_bake.category_reader import OPEN
from twintree.shake_and_bake.engine import ShakeAndBake
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.signs import Lexeme, Sign

Rows = tuple[tuple[str, "str | Rows"], ...]
_UNTIED = "_"
_FRESH_NAMES = "EXYZFABCDGHIJKLMNOPQRSTUVW"


class Port(NamedTuple):
    """An index: side 0 is the source, `sign` counts within the side, `position` is its ARG."""

    side: int
    sign: int
    position: int


@dataclass(frozen=True)
class Matrix:
    """`remedy` is, for a `missing` sign, the line that would create it, if there is one."""

    name: str
    role: str
    rows: Rows
    indices: tuple[Argument, ...]
    missing: bool = False
    remedy: str = ""


def matrices(grammar: ShakeAndBake, key: str) -> tuple[list[Matrix], list[Matrix]]:
    entry = _explicit(grammar, key)
    return (
        [_matrix(pointer, grammar.source, grammar) for pointer in entry.left],
        [_matrix(pointer, grammar.target, grammar) for pointer in entry.right],
    )


def tied(grammar: ShakeAndBake, key: str, first: Port, second: Port | None) -> list[str]:
    """The entry with two indices made one, or the first set free; then any words that it implied.

    Where the second's sign already holds the first's index, its two indices change places, so that
    one move switches the arguments of a verb.
    """
    entry = _explicit(grammar, key)
    sides = [[list(p.arguments or ()) for p in side] for side in (entry.left, entry.right)]
    own = sides[first.side][first.sign]
    if second is None:
        own[first.position] = own[first.position]._replace(variable=_UNTIED)
    else:
        if own[first.position].variable == _UNTIED:
            used = {argument.variable for side in sides for sign in side for argument in sign}
            name = next((name for name in _FRESH_NAMES if name not in used), f"X{len(used)}")
            own[first.position] = own[first.position]._replace(variable=name)
        other, variable = sides[second.side][second.sign], own[first.position].variable
        displaced = other[second.position].variable
        for position, argument in enumerate(other):
            if position == second.position:
                other[position] = argument._replace(variable=variable)
            elif argument.variable == variable and other is not own:
                other[position] = argument._replace(variable=displaced)
    left, right = (
        tuple(p._replace(arguments=tuple(a) or None) for p, a in zip(side, edited, strict=True))
        for side, edited in zip((entry.left, entry.right), sides, strict=True)
    )
    words = [
        f"{lexicon.language.code}: {lexicon.personal[pointer.name].rule.text}"
        for side, lexicon in ((left, grammar.source), (right, grammar.target))
        for pointer in side
        if pointer.name in lexicon.personal
    ]
    edited = grammar.oriented(replace(entry, left=left, right=right))
    return [str(edited), *(word for word in words if word.count(":") == 1)]


def _explicit(grammar: ShakeAndBake, key: str) -> Correspondence:
    """The entry with every index written out."""
    entry = grammar.correspondence(key)
    if entry is None:
        raise TwintreeError("This entry is no longer in the lexicon.")
    counts = [
        [arity(pointer.name, lexicon) or len(pointer.arguments or ()) for pointer in side]
        for side, lexicon in ((entry.left, grammar.source), (entry.right, grammar.target))
    ]
    implicit = all(pointer.arguments is None for pointer in entry.left + entry.right)
    widest = max(counts[0] + counts[1])

    def written(pointer: Pointer, count: int) -> Pointer:
        if implicit:
            names = _FRESH_NAMES[1:] if widest == 1 else _FRESH_NAMES
            return pointer._replace(arguments=tuple(map(Argument, names[:count])))
        return pointer._replace(arguments=tuple(map(pointer.argument, range(count))))

    left, right = tuple(map(written, entry.left, counts[0])), map(written, entry.right, counts[1])
    return replace(entry, left=left, right=tuple(right))


def _matrix(pointer: Pointer, lexicon: Lexicon, grammar: ShakeAndBake) -> Matrix:
    indices = pointer.arguments or ()
    language = lexicon.language
    if lexeme := lexicon.lexemes.get(pointer.name):
        return Matrix(pointer.name, pointer.role, _rows(lexeme, lexicon, indices), indices)
    if arity(pointer.name, lexicon) is None:
        word, _, template = pointer.name.rpartition(".")
        remedy = grammar.word_pairs.definition(word, template, language)
        return Matrix(pointer.name, pointer.role, (), indices, missing=True, remedy=remedy)
    rows: Rows = (("ORTHO", "any such word"),)
    if not pointer.name.startswith(ANY):
        values = language.morphemes[pointer.name].values.items()
        features = tuple((name.lower(), "|".join(sorted(value))) for name, value in values)
        meaning = f"{pointer.name}({indices[0].variable})"
        rows = (("ORTHO", "a morpheme"), ("FEATS", features), ("SEM", meaning))
    return Matrix(pointer.name, pointer.role, tuple(row for row in rows if row[1]), indices)


def _rows(lexeme: Lexeme, lexicon: Lexicon, indices: tuple[Argument, ...]) -> Rows:
    template = lexeme.template
    names = {own: given.variable for own, given in zip(template.arguments, indices, strict=False)}
    names["$"] = lexeme.lemma
    semantics = [
        f"{names.get(predicate, predicate)}({', '.join(names.get(a, a) for a in arguments)})"
        for predicate, arguments in template.semantics or [("$", template.arguments)]
    ]
    signs = lexicon.signs(lexeme)
    rows = _syntax([sign for sign in signs if sign.variant is signs[0].variant], lexicon, names)
    spelling = signs[0].variant.spelling if signs else None
    orthography = lexeme.lemma if spelling is None else spelling or "silent"
    types = ("TYPE", ", ".join(sorted(lexeme.sorts)))
    every: Rows = (("ORTHO", orthography), *rows, types, ("SEM", "\n".join(semantics)))
    return tuple(row for row in every if row[1])


def _syntax(signs: list[Sign], lexicon: Lexicon, names: dict[str, str]) -> Rows:
    """What the word's first category says in all of its forms."""
    if not signs:
        return ()
    category, slots = signs[0].category, signs[0].variant.outline.slots
    by_variable = {category.variables[slot]: names[n] for n, slot in slots.items() if n in names}
    features, cases = [], []
    for slot, feature in enumerate(next(category.shape.atoms()).features):
        domain = category.domains[slot]
        if any(sign.category.domains[slot] != domain for sign in signs):
            continue
        if feature.name in lexicon.language.cases:
            if feature.show(domain) == OPEN:
                cases.append((feature.name, by_variable.get(category.variables[slot + 1], OPEN)))
        elif domain not in (feature.everything, feature.default):
            features.append((feature.name, feature.show(domain)))
    order = " or ".join(category.shape.sides)
    return (
        ("CAT", category.shape.name),
        ("ORDER", order and f"argument {order}"),
        ("FEATS", tuple(features)),
        ("CASES", tuple(cases)),
    )
