"""What a file leaves unsaid about a term, from its articles and the two languages' word forms."""

import re
from collections.abc import Iterator

from twintree.exchange.terms.model import GENDERS, TRANSITIVE, Labels, Side, Term
from twintree.morphology.forms import load
from twintree.text.language import table

_CATEGORIES = {"noun": "N", "verb": "V", "adjective": "A", "adverb": "ADV"}
_LONGEST_TERM = 6
_SENTENCE_END = ".!?。！？"


class Language:
    """How dictionaries cite a language's words."""

    def __init__(self, code: str) -> None:
        self.code = code
        self.morphology = load(code)
        cited, terms = table(code, "dictionary"), table(code, "terms")
        self.with_object: str = cited["with_object"]
        self.prepositions = frozenset(terms["prepositions"].split())
        self.grammatical = self.prepositions | frozenset(terms["grammatical"].split())
        self._articles: dict[str, str] = cited["articles"]
        self._labels = frozenset(cited["labels"])
        self._verb_signs: list[str] = cited["verb_signs"]
        self._reflexives = frozenset(terms["reflexives"].values()) | {"s'"}
        self._head_last: bool = terms["head_last"]
        self.placeholder = re.compile(cited["placeholder"] or "(?!)")

    def bare(self, side: Side) -> Side:
        """Without the word that only announces its class, which becomes a label."""
        words = self.words(side.text)
        sign, rest = words[0].lower(), side.text[len(words[0]) :].lstrip()
        stated = side.labels.word_class
        if rest and sign in self._verb_signs and stated in ("", "verb"):
            if stated or "verb" in (self.classes(rest) or ["verb"]):
                return Side(rest, side.labels.completed(Labels("verb")))
        elif rest and sign in self._articles and stated in ("", "noun") and not rest[0].isupper():
            tags = tuple(filter(None, [self._articles[sign]]))
            if not set(GENDERS).isdisjoint(side.labels.tags):
                tags = tuple(tag for tag in tags if tag not in GENDERS)
            if "noun" in (self.classes(rest) or ["noun"]):
                return Side(rest, side.labels.completed(Labels("noun", "", tags)))
        return side

    def takes(self, tag: str) -> bool:
        """Whether a label means something for this language's words."""
        return tag == "plural" or tag in self._labels

    def without_object(self, text: str) -> str:
        before, _, after = self.with_object.partition("{}")
        return text.removeprefix(before).removesuffix(after)

    def words(self, text: str) -> list[str]:
        return re.findall(r"[^\W\d]['’](?=\w)|[^\s*]+", text.replace("’", "'")) or [text]

    def classes(self, text: str) -> list[str]:
        """The classes that a term can have. None, for a word that the tables lack."""
        words = self.words(text.lower())
        if not self.morphology.lists_words:
            shaped = self.morphology.properties
            return [name for name, category in _CATEGORIES.items() if shaped(words[-1], category)]
        knows = self.morphology.knows
        if len(words) == 1:
            found = [name for name, category in _CATEGORIES.items() if knows(words[0], category)]
            return found or ["noun"] * bool(self._singular(words[0]))
        if words[0] in self.prepositions:
            return ["adverb", "adjective"]
        verb = words[1] if words[0] in self._reflexives else words[0]
        head = self._head(words)
        is_noun = words[-1] not in self.prepositions and words[0] not in self.grammatical
        is_noun &= knows(head, "N") or bool(self._singular(head)) or not self.classes(head)
        return ["noun"] * is_noun + ["verb"] * knows(verb, "V")

    def can_inflect(self, text: str, word_class: str) -> bool:
        if word_class != "verb":
            return True
        return len(self.morphology.paradigm(self.words(text.lower())[0], "V")) > 1

    def noun_tags(self, side: Side) -> tuple[str, ...]:
        """A noun that is cited in the plural stays so, and has its singular's gender."""
        tags = side.labels.tags
        singular = self._singular(self._head(self.words(side.text.lower())))
        if singular:
            known = (
                self.morphology.properties(singular, "N") if set(GENDERS).isdisjoint(tags) else ()
            )
            tags = (*tags, "plural", *(gender for gender in GENDERS if gender in known))
        return tuple(dict.fromkeys(tags))

    def _head(self, words: list[str]) -> str:
        ends = (n for n, word in enumerate(words) if n and word in self.prepositions)
        return words[next(ends, len(words)) - 1 if self._head_last else 0]

    def _singular(self, word: str) -> str:
        if self.morphology.knows(word, "N"):
            return ""
        analyses = self.morphology.analyse(word)
        return next((a.lemma for a in analyses if a.category == "N" and "pl" in a.features), "")


def classified(term: Term, source: Language, target: Language, sure: bool) -> Iterator[Term]:
    """The term once for each class that it has, with bare words and complete labels.

    Unless it is `sure` to be a translation, a term whose sides fit no common class is dropped.
    """
    sides = [source.bare(term.source), target.bare(term.target)]
    slotted = [
        source.placeholder.sub("*", sides[0].text),
        target.placeholder.sub("*", sides[1].text),
    ]
    if slotted[0].count("*") == slotted[1].count("*") and all(text.strip("* ") for text in slotted):
        sides = [side._replace(text=text) for side, text in zip(sides, slotted, strict=True)]
    valency = sides[0].labels.valency or sides[1].labels.valency
    if source.words(sides[0].text)[-1] in source.prepositions:
        valency = valency or TRANSITIVE
    stated = sides[0].labels.word_class or sides[1].labels.word_class
    for word_class in [stated] if stated else _inferred(sides, source, target, sure):
        ours, theirs = (
            Side(
                side.text,
                Labels(
                    word_class,
                    valency * (word_class == "verb"),
                    language.noun_tags(side) if word_class == "noun" else side.labels.tags,
                ),
            )
            for side, language in zip(sides, (source, target), strict=True)
        )
        yield term._replace(source=ours, target=theirs)


def in_lower_case(term: Term, source: Language, target: Language, habit: bool) -> Term:
    """`Laptop, Ordinateur` as common words. With `habit`, the file capitalises every cell."""
    ours, theirs = term.source.text, term.target.text
    if ours.islower() or ours == theirs or term.source.labels.word_class in ("name", "phrase"):
        return term
    known = [
        not text.isupper()
        and all(map(language.morphology.analyse, language.words(text.lower())[:1]))
        for text, language in ((ours, source), (theirs, target))
    ]
    known[1] = (
        known[1] and bool(target.classes(theirs)) and not (" " in theirs and theirs.istitle())
    )
    if not known[0] or not (known[1] or habit) or ours[-1] in _SENTENCE_END:
        return term
    lowered = theirs[0].lower() + theirs[1:] if target.morphology.lists_words else theirs
    return term._replace(
        source=term.source._replace(text=ours.lower()), target=term.target._replace(text=lowered)
    )


def _inferred(sides: list[Side], source: Language, target: Language, sure: bool) -> list[str]:
    text, translation = sides[0].text, sides[1].text
    words = source.words(text)
    if len(words) > _LONGEST_TERM or (text[-1] in _SENTENCE_END and len(words) > 1) or "," in text:
        return ["phrase"] * sure
    if "*" in text:
        return [""] * sure  # A pattern as a user would type it, which the engine reads best.
    content = [word for word in words if word not in source.grammatical]
    if not content:
        return [""] * sure
    if not any(word.islower() for word in content):
        return ["name"]
    ours, theirs = source.classes(text), target.classes(translation)
    if len(words) > 1 and words[-1] in source.prepositions and "verb" not in ours:
        return ["preposition"] * sure
    if ours and theirs:
        common = [name for name in ours if name in theirs]
        if len(words) > 1 or not target.morphology.lists_words:
            return common[:1] or (ours[:1] * sure)
        return common or ours[:1] * sure
    possible = (
        name
        for name in ours or theirs
        if source.can_inflect(text, name) and target.can_inflect(translation, name)
    )
    found = list(possible)
    if not found and len(words) > 1 and words[0].lower() in source.grammatical:
        return ["phrase"] * sure
    # A new word that is spelt like a verb is one, if its partner can be.
    is_verb = "verb" in found and ours and not theirs and target.morphology.lists_words
    return found[:2] if is_verb else found[:1] or ["noun"] * (sure or not (ours or theirs))
