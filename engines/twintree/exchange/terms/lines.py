"""Terms as one-line patterns, and a lexicon's entries as terms."""

import re
from collections.abc import Iterator

from twintree.core.engine import Entry
from twintree.exchange.terms.inference import Language
from twintree.exchange.terms.model import (
    GENDERS,
    INTRANSITIVE,
    TRANSITIVE,
    Labels,
    Side,
    Term,
    read_labels,
)

_CLASS_TAGS = {"adjective": "adj", "adverb": "adv", "preposition": "prep", "other": ""}
_RESERVED = re.compile(r"[={}⇒⇐→←\t]|->|<-|(?:^|\s)#|^%[a-z_]{3}")
_TAGS = re.compile(r"\s\{([^{}]*)\}$")


def reserved_sign(term: Term) -> str:
    """The first sign that would be read as notation."""
    found = _RESERVED.search(term.source.text) or _RESERVED.search(term.target.text)
    return found[0].strip() if found else ""


def lines_of(
    term: Term, languages: tuple[Language, Language], sign: str, more_tags: tuple[str, ...] = ()
) -> Iterator[str]:
    """A verb gets a line with an object and one without, unless its valency is known."""
    sides = (term.source, term.target)
    word_class, valency, _ = term.source.labels
    tags = [_CLASS_TAGS.get(word_class, word_class), *more_tags]
    for side, language in zip(sides, languages, strict=True):
        tags += [f"{language.code}:{tag}" for tag in side.labels.tags if language.takes(tag)]
    braces = f" {{{' '.join(filter(None, tags))}}}" if any(tags) else ""
    frames = [("{}", "{}")]
    if word_class == "verb" and "*" not in term.source.text:
        with_object = [(languages[0].with_object, languages[1].with_object)]
        frames = with_object * (valency != INTRANSITIVE) + frames * (valency != TRANSITIVE)
    for left, right in frames:
        yield f"{left.format(sides[0].text)} {sign} {right.format(sides[1].text)}{braces}"


def term_of(entry: Entry, languages: tuple[Language, Language], origin: str) -> Term:
    """Bare words where the entry is no more than that, and otherwise its sides with their slots."""
    labels = read_labels(entry.word_class) or Labels()
    found = _TAGS.search(entry.rule.text)
    written = found[1].split() if found else []
    texts = [entry.source, entry.target]
    if labels.word_class == "verb" and not labels.valency:
        plain = [language.without_object(t) for language, t in zip(languages, texts, strict=True)]
        if "*" not in texts[0]:
            labels = labels._replace(valency=INTRANSITIVE)
        elif not any("*" in text for text in plain):
            texts, labels = plain, labels._replace(valency=TRANSITIVE)
    if "clause" in written or ("*" in texts[0] and texts[0][0] == "*" and "*" in texts[1][:1]):
        labels = Labels()  # Only the engine can tell a clause's subject.
    sides = []
    for text, language in zip(texts, languages, strict=True):
        own = (tag.removeprefix(language.code + ":") for tag in written)
        side = Side(text, labels._replace(tags=tuple(filter(language.takes, own))))
        side = language.bare(side) if labels.word_class else side
        if labels.word_class == "noun" and set(GENDERS).isdisjoint(side.labels.tags):
            known = language.morphology.properties(side.text, "N")
            genders = Labels(tags=tuple(gender for gender in GENDERS if gender in known))
            side = side._replace(labels=side.labels.completed(genders))
        sides.append(side)
    return Term(sides[0], sides[1], origin=origin)
