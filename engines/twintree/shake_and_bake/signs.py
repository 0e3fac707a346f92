"""What a monolingual grammar declares, and how its words become signs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from twintree.core.diagnostics import Place
from twintree.core.rules import Rule
from twintree.shake_and_bake.categories import Calculus, Category, Feature, Shape

Values = Mapping[str, frozenset[str]]
"""The values allowed to a sign's named variables."""

GOVERNED = "Governed"
"""The variable that receives `at` in a word written `look+at`."""


def meet(first: Values, second: Values) -> Values | None:
    both = {**first, **second}
    for name in first.keys() & second.keys():
        both[name] = first[name] & second[name]
        if not both[name]:
            return None
    return both


def join(choices: list[Values]) -> Values:
    """The least that allows each of the choices."""
    shared = (name for name in choices[0] if all(name in choice for choice in choices))
    return {name: frozenset().union(*(choice[name] for choice in choices)) for name in shared}


@dataclass(eq=False)
class Outline:
    """A category as written: `slots` finds one slot for each named variable."""

    shape: Shape
    variables: tuple[int, ...]
    domains: tuple[int, ...]
    slots: Mapping[str, int]
    _compiled: dict[frozenset[tuple[str, frozenset[str]]], Category | None] = field(
        default_factory=dict
    )

    def category(self, calculus: Calculus, values: Values) -> Category | None:
        key = frozenset(item for item in values.items() if item[0] in self.slots)
        if key not in self._compiled:
            narrowed = {}
            for name, allowed in key:
                slot = self.slots[name]
                if self.shape.features[slot].values:
                    narrowed[self.variables[slot]] = self.shape.features[slot].mask(allowed)
            domains = [
                domain & narrowed.get(variable, domain)
                for variable, domain in zip(self.variables, self.domains, strict=True)
            ]
            self._compiled[key] = (
                calculus.category(self.shape, self.variables, domains) if all(domains) else None
            )
        return self._compiled[key]


@dataclass(eq=False)
class Variant:
    """One category of a word. `spelling` is None for the word's own forms, and "" for silence."""

    rule: Rule
    spelling: str | None
    outline: Outline
    values: Values
    cost: float
    inflections: dict[object, list[tuple[Category, tuple["Cell", ...]]]] = field(
        default_factory=dict, init=False, repr=False
    )


@dataclass(eq=False)
class Morpheme:
    """A meaningful morpheme goes into the bag, with its stem's index. Others only agree."""

    rule: Rule
    name: str
    meaningful: bool
    values: Values


class Recipe(NamedTuple):
    """How a cell is spelt: from the named table, if any, then by the first ending that fits."""

    endings: tuple[tuple[str, str], ...] = ()
    table: tuple[str, ...] = ()


@dataclass(eq=False)
class Cell:
    morphemes: tuple[Morpheme, ...]
    values: Values
    recipe: Recipe
    cost: float = 0.0

    @property
    def name(self) -> str:
        return " ".join(morpheme.name for morpheme in self.morphemes)

    @property
    def meanings(self) -> tuple[str, ...]:
        return tuple(morpheme.name for morpheme in self.morphemes if morpheme.meaningful)


@dataclass(eq=False)
class Paradigm:
    """`head` is the word that inflects in a lemma of several: 0 or -1."""

    head: int = 0
    cells: list[Cell] = field(default_factory=list)


class Proposition(NamedTuple):
    """A predicate of `$` stands for the lemma."""

    predicate: str
    arguments: tuple[str, ...]


@dataclass(eq=False)
class Template:
    """A kind of word. One without arguments means nothing, and the generator may add it freely.

    A `governed` one is added only where another word of the bag `brings` it.
    """

    rule: Rule
    name: str
    arguments: tuple[str, ...]
    title: str = ""
    paradigm: Paradigm | None = None
    values: Values = field(default_factory=dict)
    sorts: frozenset[str] = frozenset()
    semantics: tuple[Proposition, ...] = ()
    forms: Mapping[Cell, str] = field(default_factory=dict)
    brings: tuple[str, ...] = ()
    governed: bool = False
    variants: list[Variant] = field(default_factory=list)


@dataclass(frozen=True)
class Trait:
    """A property of a word. It sets variables, and is a semantic type of the word's index."""

    sorts: frozenset[str]
    values: Values


@dataclass(eq=False)
class Lexeme:
    """`name` is what bilingual entries point at: `dog.n`, `look+at.vp`, `the`."""

    rule: Rule
    name: str
    lemma: str
    template: Template
    values: Values
    sorts: frozenset[str]
    brings: tuple[str, ...] = ()
    forms: Mapping[Cell, str] = field(default_factory=dict)
    cost: float = 0.0
    copied: str = ""
    """For a guess, the kind of token that it was made for. It is written out as it came in."""


@dataclass(eq=False)
class Sign:
    """A stem with its meaningful morphemes. Agreement picks one of `cells` at the very end."""

    lexeme: Lexeme
    variant: Variant
    category: Category
    meanings: tuple[str, ...]
    cells: tuple[Cell, ...]
    cost: float

    def __post_init__(self) -> None:
        slots = self.variant.outline.slots
        self.argument_slots = tuple(slots.get(name) for name in self.lexeme.template.arguments)
        self.silent = self.variant.spelling == ""
        self.label = self.lexeme.name + "".join(f"+{meaning}" for meaning in self.meanings)
        own = self.argument_slots[0] if self.argument_slots else None
        self.own_slot = self.category.variables.index(-1) if self.category.indices else None
        """The slot of the index that its morphemes speak of."""
        if own is not None:
            self.own_slot = own


class Guess(NamedTuple):
    """What a token that the lexicon lacks may be: a kind of token, its ending, then a word."""

    kind: str
    ending: str
    model: Lexeme
    morphemes: frozenset[str]


class Cue(NamedTuple):
    """How one side of a one-line word pair may be written. `_` in `frame` is the lemma."""

    frame: str
    definition: str
    template: str
    cost: float


@dataclass(eq=False)
class Language:
    code: str
    place: Place
    files: list[str] = field(default_factory=list)
    calculus: Calculus = field(default_factory=Calculus)
    features: dict[str, Feature] = field(default_factory=dict)
    aliases: dict[str, frozenset[str]] = field(default_factory=dict)
    cases: list[str] = field(default_factory=list)
    atoms: dict[str, Shape] = field(default_factory=dict)
    morphemes: dict[str, Morpheme] = field(default_factory=dict)
    paradigms: dict[str, Paradigm] = field(default_factory=dict)
    traits: dict[str, Trait] = field(default_factory=dict)
    templates: dict[str, Template] = field(default_factory=dict)
    lexemes: dict[str, Lexeme] = field(default_factory=dict)
    starts: list[tuple[Category, float]] = field(default_factory=list)
    pieces: list[tuple[Category, float]] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    cues: list[Cue] = field(default_factory=list)
    contractions: dict[tuple[str, str], str] = field(default_factory=dict)

    def signs(self, lexeme: Lexeme, variant: Variant, cells: Iterable[Cell] | None) -> list[Sign]:
        """A sign for each set of meaningful morphemes among `cells`; None for no inflection."""
        values = meet(lexeme.values, variant.values)
        if values is None:
            return []
        outline, cost = variant.outline, lexeme.cost + variant.cost
        if cells is None:
            category = outline.category(self.calculus, values)
            return [Sign(lexeme, variant, category, (), (), cost)] if category else []
        key = (frozenset(values.items()), tuple(cells))
        if key not in variant.inflections:
            variant.inflections[key] = list(self._inflections(outline, values, key[1]))
        return [
            Sign(lexeme, variant, category, group[0].meanings, group, cost + group[0].cost)
            for category, group in variant.inflections[key]
        ]

    def _inflections(
        self, outline: Outline, values: Values, cells: tuple[Cell, ...]
    ) -> Iterator[tuple[Category, tuple[Cell, ...]]]:
        """Cells share a category only where each combination of its values is one of them."""
        allowed: dict[Cell, Values] = {}
        names = sorted({name for cell in cells for name in cell.values} & outline.slots.keys())
        boxes: list[tuple[object, list[int], list[Cell]]] = []
        for cell in cells:
            both = meet(values, cell.values)
            if both is not None and (category := outline.category(self.calculus, both)):
                allowed[cell] = both
                masks = [category.domains[outline.slots[name]] for name in names]
                boxes.append(((cell.meanings, cell.cost), masks, [cell]))
        for axis in [*range(len(names) or 1)] * 2:
            merged: dict[object, tuple[object, list[int], list[Cell]]] = {}
            for kind, masks, members in boxes:
                box = merged.setdefault(
                    (kind, *masks[:axis], *masks[axis + 1 :]), (kind, masks, [])
                )
                box[1][:] = [ours | theirs for ours, theirs in zip(box[1], masks, strict=True)]
                box[2].extend(members)
            boxes = list(merged.values())
        for _, _, members in boxes:
            if category := outline.category(self.calculus, join([allowed[c] for c in members])):
                yield category, tuple(sorted(members, key=cells.index))
