"""Puts a target phrase's fields in their order, and inflects its words last."""

from twintree.core.words import Word
from twintree.patterns.lexicon.entries import EntryMaker
from twintree.patterns.notation.realisation import Realisation
from twintree.patterns.target.phrases import (
    AFTER,
    BEFORE,
    CAPITALISED,
    FROZEN,
    HEAD,
    MARKER_FIELD,
    PREFIX,
    SUFFIX,
    UNFILLED,
    WORD,
    Phrase,
)

_PLAIN_ORDER = {MARKER_FIELD: 0, HEAD: 1}
_STEP = 1e-6
_MOST_FORMS_KEPT = 100_000


class Orderer:
    def __init__(self, realisation: Realisation, maker: EntryMaker) -> None:
        declarations = maker.declarations
        self._features = features = declarations.features
        self._morphology = maker.target.morphology
        self._orders = {name: _completed(order) for name, order in realisation.orders.items()}
        self._default = self._orders.get("*") or _completed(_PLAIN_ORDER)
        self._backward = realisation.backward
        self._liaisons = [
            (
                set(declared.names),
                features.mask(declared.features("+")),
                features.mask(declared.features("-")),
                shape,
            )
            for declared, shape in realisation.liaisons
        ]
        self._unfilled, self._frozen = features.bit(UNFILLED), features.bit(FROZEN)
        self._tags = features.mask(
            ["unknown", "guess", "verbatim", *declarations.listed("exported")]
        )
        self._forms: dict[tuple[str, str, int], tuple[list[str], frozenset[str]]] = {}

    def arranged(self, phrase: Phrase) -> list[Phrase]:
        """The phrase itself, standing for its head word, among its dependents."""
        if not phrase.children:
            return [phrase]
        order = self._orders.get(phrase.category, self._default)
        unlisted, backward = order[SUFFIX] + 0.01, self._backward
        places = [(order.get(phrase.head_field, order[HEAD]), phrase)]
        places += [
            (order.get(child.field, unlisted) - arrival * _STEP * (child.field in backward), child)
            for arrival, child in enumerate(phrase.children)
            if not child.mask & self._unfilled
        ]
        return [part for _, part in sorted(places, key=lambda place: place[0])]

    def words(self, root: Phrase) -> list[tuple[Phrase, list[Word]]]:
        """Each head that is written, from left to right, with its word or words."""
        heads = []
        stack = [(root, False)]
        while stack:
            phrase, is_head = stack.pop()
            if is_head or not phrase.children:
                if phrase.lemma and not phrase.mask & self._unfilled:
                    heads.append(phrase)
            else:
                stack += [(part, part is phrase) for part in reversed(self.arranged(phrase))]
        written = []
        following: tuple[Phrase, str] | None = None
        for head in reversed(heads):
            mask = head.mask
            for categories, adds, unless, shape in self._liaisons if following else ():
                if head.category in categories and following and not following[0].mask & unless:
                    mask |= adds * bool(shape.match(following[1]))
            texts, tags = self._form(head.lemma, head.category, mask)
            sources = tuple(sorted(set(head.sources))) if len(head.sources) > 1 else head.sources
            written.append((head, [Word(text, sources, tags) for text in texts]))
            following = (head, texts[0]) if texts else following
        return written[::-1]

    def _form(self, lemma: str, category: str, mask: int) -> tuple[list[str], frozenset[str]]:
        found = self._forms.get((lemma, category, mask))
        if found is None:
            if len(self._forms) > _MOST_FORMS_KEPT:
                self._forms.clear()
            names = self._features.names
            text = lemma
            if category != WORD and not mask & self._frozen:
                text = self._morphology.inflect(lemma, category, names(mask))
            if mask & self._features.bit(CAPITALISED):
                text = text[:1].upper() + text[1:]
            tags = frozenset(names(mask & self._tags))
            whole = "verbatim" in tags or not any(map(str.isalpha, text))  # 25 000 is one word
            texts = [text] if whole else text.split(" ")
            found = self._forms[lemma, category, mask] = (list(filter(None, texts)), tags)
        return found


def _completed(order: dict[str, int]) -> dict[str, float]:
    head = order[HEAD]
    return {BEFORE: -1, PREFIX: head - 0.1, SUFFIX: head + 0.1, AFTER: 1000, **order}
