"""What a word is a form of, and whether it meets the conditions of a `tag` or `refine` line."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

from twintree.morphology.tagging import Structure, Tagger
from twintree.topological.model import Condition, LexicalRule, TopologicalGrammar

_REMEMBERED_WORDS = 50_000
_LONGEST_WORD = 40
_SHORTEST_FIRST_PART = 3
_SHORTEST_LAST_PART = 4


class Form(NamedTuple):
    """A word as conditions see it. `particle` is the separated one that its lemma includes."""

    word: str
    structure: Structure
    particle: str = ""

    @property
    def lemma(self) -> str:
        return (self.particle + self.structure.lemma).casefold()

    @property
    def names(self) -> list[str]:
        """What a `lemma` condition may call it."""
        return [self.lemma] if self.particle else _names(self.lemma, self.structure.root)

    def meets(self, conditions: Sequence[Condition]) -> bool:
        return all(self._meets(*condition) for condition in conditions)

    def _meets(self, kind: str, texts: frozenset[str]) -> bool:
        inflection = self.structure.inflection
        match kind:
            case "ending":
                return self.word.endswith(tuple(texts))
            case "like":
                return any(fnmatchcase(self.word, pattern) for pattern in texts)
            case "lemma":
                return not texts.isdisjoint(self.names)
            case "separable":
                return self.structure.separable
            case "separated":
                return self.particle in texts
            case "changed":
                return inflection is None
            case _:
                return inflection is not None and (inflection or "0") in texts


@lru_cache(16)
def _names(lemma: str, root: str) -> list[str]:
    return [lemma, root.casefold(), *(f"-{lemma[-size:]}" for size in range(1, len(lemma)))]


def named(kind: str, lines: Iterable[LexicalRule]) -> frozenset[str]:
    """The texts of all their conditions of one kind."""
    found = [texts for line in lines for other, texts in line.conditions if other == kind]
    return frozenset[str]().union(*found)


class Forms:
    """The tagger's analysis of a word, corrected by the lemmas that `refine` lines list."""

    def __init__(self, grammar: TopologicalGrammar, tagger: Tagger) -> None:
        self._tagger = tagger
        self.particles = named("separated", grammar.refinements)
        given: dict[str, set[str]] = {}
        for line in grammar.tag_rules:
            for tag in line.tags:
                given.setdefault(tag, set()).update(line.categories[0].names)
        self._lemmas = {
            tag: named(
                "lemma", [one for one in grammar.refinements if names & {*one.categories[0].names}]
            )
            for tag, names in given.items()
        }
        self._of = lru_cache(_REMEMBERED_WORDS)(self._structures)
        self.tags = lru_cache(_REMEMBERED_WORDS)(self._tags)

    def of(self, word: str, tag: str, particle: str) -> list[Form]:
        """With a particle, only the forms whose lemma is listed together with it."""
        forms = [Form(word.casefold(), one, particle) for one in self._of(word, tag)]
        return [form for form in forms if not particle or form.lemma in self._lemmas[tag]]

    def _tags(self, word: str) -> tuple[str, ...]:
        """The tags under which the word is a form of a listed lemma."""
        return tuple(tag for tag in self._tagger.affixes.tags if self._listed(word, tag))

    def _listed(self, word: str, tag: str) -> list[str]:
        lemmas = self._tagger.affixes.lemmas(word[-_LONGEST_WORD:], tag)
        known = self._lemmas.get(tag, frozenset())
        return [lemma for lemma in dict.fromkeys(map(str.casefold, lemmas)) if lemma in known]

    def _structures(self, word: str, tag: str) -> list[Structure]:
        if tag not in self._lemmas:
            return []
        guess, known = self._tagger.structure(word, tag), self._lemmas[tag]
        lemma, folded = guess.lemma.casefold(), word.casefold()
        listed = [
            Structure(other, other, _inflection(folded, other), guess.separable)
            for other in self._listed(word, tag)
        ]
        if lemma in known:
            # The word may be a lemma itself, as well as a form of another.
            return [guess, *(one for one in listed if one.lemma == folded != lemma)]
        if listed or guess.root.casefold() in known or tag not in self._tagger.compounding:
            return listed or [guess]
        return [self._compound(folded, tag) or guess]

    def _compound(self, word: str, tag: str) -> Structure | None:
        """By the longest last part that is a form of a listed lemma."""
        first = max(_SHORTEST_FIRST_PART, len(word) - _LONGEST_WORD)
        for start in range(first, len(word) - _SHORTEST_LAST_PART + 1):
            last = word[start:]
            for root in self._listed(last, tag):
                if len(root) >= _SHORTEST_LAST_PART:
                    return Structure(word[:start] + root, root, _inflection(last, root), False)
        return None


def _inflection(word: str, lemma: str) -> str | None:
    return word.removeprefix(lemma) if word.startswith(lemma) else None
