"""Senses for words that no lexicon lists: by spelling, by derivation, and by shape."""

from collections.abc import Callable, Collection, Iterator

from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.patterns.lexicon.entries import Entry
from twintree.patterns.lexicon.senses import KEPT, Sense, SenseMaker
from twintree.patterns.notation.declarations import Shape
from twintree.patterns.notation.lines import Declaration
from twintree.patterns.notation.short import Wildcard
from twintree.patterns.notation.sides import Complement, Side
from twintree.patterns.target.phrases import FROZEN

_BY_SPELLING, _BY_PREFIX, _UNTRANSLATED = 1.0, 1.5, 3.0
_BESIDE_ENTRIES = 3.0
_SHORTEST_STEM = 3
_OBJECT = (Complement((), Wildcard("", "", (), "1", 0)),)


class Guesser:
    """`listed` gives the lexicon's plain entries for a lemma and category."""

    def __init__(self, senses: SenseMaker, listed: Callable[[str, str], list[Entry]]) -> None:
        self._senses = senses
        self._listed = listed
        self._reader = senses.reader
        self._declarations = senses.reader.declarations
        self._shapes = [(shape, self._of_shape(shape)) for shape in self._declarations.shapes]

    def by_shape(self, token: Token, known: bool, inner: bool) -> list[Sense]:
        """The first shape of each category that fits."""
        holds = {"any", token.kind}
        holds.update(["unknown"] * (not known and token.kind == "word"), ["inner"] * inner)
        found: dict[str, Sense] = {}
        for shape, sense in self._shapes:
            if shape.conditions <= holds and shape.spelling.fullmatch(token.text):
                found.setdefault(shape.category, sense)
        return list(found.values())

    def by_derivation(self, norm: str, listed_as: Collection[str]) -> list[Sense]:
        """A guess at the translation; failing that, the category alone, to keep the parse whole.

        A word that is `listed_as` some categories may still be guessed at in its others.
        """
        morphology = self._reader.source.morphology
        known = dict.fromkeys(analysis[:2] for analysis in morphology.analyse(norm))
        categories = dict.fromkeys(affix.category for affix in self._declarations.endings)
        supposed = [
            (lemma, category)
            for category in (() if known or listed_as else categories)
            for lemma in morphology.suppose(norm, category)
        ]
        senses = []
        for lemma, category in known or supposed:
            if category not in listed_as:
                for entry, rule, cost in self._translations(lemma, category):
                    costs = (("guess", cost + _BESIDE_ENTRIES * bool(listed_as)),)
                    senses += self._senses.of_entry(entry, rule, costs, norm)
        if senses or listed_as:
            return senses
        for lemma, category in known:
            if category in categories:
                rule = Rule(f"? {lemma}", f"{lemma}: no translation is known", origin="guess")
                side = Side(norm, features=("unknown", "verbatim", FROZEN))
                for entry in self._entries(lemma, category, side):
                    senses += self._senses.of_entry(entry, rule, (("guess", _UNTRANSLATED),), norm)
        return senses

    def _translations(self, lemma: str, category: str) -> Iterator[tuple[Entry, Rule, float]]:
        target = self._reader.target.morphology
        for affix in self._declarations.endings:
            stem = lemma[: len(lemma) - len(affix.source)]
            if affix.category == category and lemma.endswith(affix.source):
                found = target.spelt_like(stem + affix.target, category)
                if found and len(stem) >= _SHORTEST_STEM:
                    rule = _rule(lemma, found, affix.declaration)
                    for entry in self._entries(lemma, category, Side(found, features=("guess",))):
                        yield entry, rule, _BY_SPELLING
                    return
        guess = self._declarations.features.bit("guess")
        for affix in self._declarations.prefixes:
            stem = lemma.removeprefix(affix.source)
            if affix.category == category and stem != lemma and len(stem) > _SHORTEST_STEM:
                for base in self._listed(stem, category):
                    derived = affix.target.replace("_", " ") + base.target.lemma
                    source = self._reader.maker.source_of(Side(lemma))
                    template = base.target._replace(lemma=derived, mask=base.target.mask | guess)
                    entry = Entry(category, source, base.mask, base.frame, template)
                    yield entry, _rule(lemma, derived, affix.declaration), _BY_PREFIX

    def _entries(self, lemma: str, category: str, target: Side) -> Iterator[Entry]:
        verb = category == self._declarations.roles.get("verb")
        for frame in ((), _OBJECT) if verb else ((),):
            side = Side(target.head, complements=frame, features=target.features)
            yield self._reader.maker.entry(category, Side(lemma, complements=frame), side)

    def _of_shape(self, shape: Shape) -> Sense:
        line = shape.declaration.line
        rule = Rule(line.text, line.text, line.place, lexical=True)
        costs = (("guess", shape.cost),)
        sense = self._senses.plain(rule, costs, None, shape.category, shape.features)
        if KEPT in shape.spelling.groupindex:
            sense.use.detail = sense.use.detail._replace(kept=shape.spelling)
        return sense


def _rule(lemma: str, translation: str, declaration: Declaration) -> Rule:
    text = f"{lemma} => {translation}"
    return Rule(text, f"{text} (a guess)", declaration.line.place, "guess", lexical=True)
