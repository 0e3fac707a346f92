"""What the Lexicon page asks of the worker, other than its rows."""

from contextlib import suppress
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Entry, Understanding
from twintree.front.translator import Translator
from twintree.shake_and_bake.engine import ShakeAndBake
from twintree.shake_and_bake.matrices import Matrix, Port, matrices, tied
from twintree.store.pattern_lines import find, with_weight
from twintree_workbench.pages.lexicon.listing import ARROW, TAGS, Listed
from twintree_workbench.work.context import Context

CLASSES = {
    "Guess the class": "{} = {}",
    "Noun": "{} = {} {{noun}}",
    "Verb": "{} = {} {{verb}}",
    "Transitive verb": "{} * = {} * {{verb}}",
    "Adjective": "{} = {} {{adj}}",
    "Adverb": "{} = {} {{adv}}",
    "Name": "{} = {} {{name}}",
    "Preposition": "{} = {} {{prep}}",
    "Set phrase": "{} = {} {{phrase}}",
}
"""Each class with the one-line pattern that it makes of two words."""


class Draft(NamedTuple):
    """A simple entry: two words and a class."""

    source: str
    target: str
    word_class: str


class Details(NamedTuple):
    forms: tuple[list[str], list[str]]
    signs: tuple[list[Matrix], list[Matrix]] | None


def understand(context: Context, draft: Draft) -> Understanding:
    return _understood(context.translator, draft)


def _understood(translator: Translator, draft: Draft) -> Understanding:
    words = [draft.source.strip(), draft.target.strip()]
    if not all(words) or any("=" in word for word in words):
        raise TwintreeError("Type a word on each side, without an equals sign.")
    frame = CLASSES[draft.word_class]
    if any("*" in word for word in words):
        frame = frame.replace(" *", "")
    line = frame.format(*words[:: -1 if translator.overlay.backward else 1])
    try:
        return translator.patterns.understand(line)
    except TwintreeError as error:
        # Not every grammar has these classes, and some place a word by its likeness to another.
        with suppress(TwintreeError):
            if not isinstance(translator.grammar, ShakeAndBake):
                return translator.patterns.understand(TAGS.sub("", line))
        raise TwintreeError(error.message) from error


def add(context: Context, draft: Draft) -> str:
    translator = context.translator
    return translator.patterns.add(_understood(translator, draft).line).line


def add_line(context: Context, line: str) -> str:
    return context.translator.patterns.add(line).line


def rewrite(context: Context, entry: Listed, line: str) -> str:
    """The grammar's own files stay as they are: its entry goes off, and the user's goes in."""
    patterns = context.translator.patterns
    if not entry.own:
        stored = patterns.add(line).line
        patterns.set_rule_weight(entry.key, 0)
        return stored
    old = find(patterns.read(), entry.text)
    weighted = with_weight(line, old.weight) if old and "weight" not in line else line
    return patterns.edit(entry.text, weighted).line


def reword(context: Context, entry: Listed, old: Draft, new: Draft) -> str:
    """Change one word. A line that has the old one as a whole side keeps all the rest."""
    tags = TAGS.search(entry.text)
    parts = ARROW.split(TAGS.sub("", entry.text), maxsplit=1)
    sides = (2, 0) if context.translator.overlay.backward else (0, 2)
    if len(parts) == 3 and [parts[at] for at in sides] == [old.source, old.target]:
        parts[sides[0]], parts[sides[1]] = new.source, new.target
        return rewrite(context, entry, " ".join(parts) + (tags[0] if tags else ""))
    title = new.word_class.replace("intransitive ", "").capitalize()
    if title not in CLASSES and "(" in entry.text:
        raise TwintreeError("This entry is more than two words. Edit its line, beside the table.")
    draft = new._replace(word_class=title if title in CLASSES else next(iter(CLASSES)))
    return rewrite(context, entry, _understood(context.translator, draft).line)


def switch(context: Context, entries: list[Listed], on: bool) -> None:
    patterns = context.translator.patterns
    for entry in entries:
        if entry.own:
            patterns.enable(entry.text, on)
        else:
            patterns.set_rule_weight(entry.key, float(on))


def weigh(context: Context, entry: Listed, typed: str) -> None:
    try:
        weight = float(typed.replace(",", ".").replace("⚠", ""))
    except ValueError as error:
        raise TwintreeError(f"A weight is a number, such as 2 or 0.5, not '{typed}'.") from error
    patterns = context.translator.patterns
    if entry.own:
        patterns.set_weight(entry.text, weight)
    else:
        patterns.set_rule_weight(entry.key, weight)


def remove(context: Context, entries: list[Listed]) -> None:
    for entry in entries:
        context.translator.patterns.remove(entry.text)


def details(context: Context, entry: Listed, words: Draft) -> Details:
    grammar = context.translator.grammar
    forms: tuple[list[str], list[str]] = ([], [])
    signs = None
    with suppress(TwintreeError):  # The entry may have gone since it was listed.
        if entry.key:
            source, target = grammar.forms(Entry(entry.rule, *words))
            forms = (list(source), list(target))
            signs = matrices(grammar, entry.key) if isinstance(grammar, ShakeAndBake) else None
    return Details(forms, signs)


def tie(context: Context, entry: Listed, first: Port, second: Port | None) -> str:
    grammar = context.translator.grammar
    assert isinstance(grammar, ShakeAndBake)
    line, *words = tied(grammar, entry.key, first, second)
    for word in words:
        context.translator.patterns.add(word)
    return rewrite(context, entry, line)
