"""Spells a stem with its morphemes, and joins clitics to their hosts."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache

from twintree.core.folders import shipped
from twintree.morphology import forms
from twintree.shake_and_bake.signs import Cell, Language, Lexeme

TABLES = ("forms", "conjugation")
"""`@forms V past` asks the language's morphology; `@conjugation present 1` asks `ablaut`."""


def form_of(lexeme: Lexeme, cell: Cell, language: str) -> str:
    """The written form, or nothing where the word lacks this one."""
    if cell in lexeme.forms:
        return lexeme.forms[cell]
    if lexeme.copied or lexeme.template.paradigm is None:
        return lexeme.lemma
    words = lexeme.lemma.split(" ")
    head = lexeme.template.paradigm.head
    words[head] = _inflected(words[head], cell, language)
    return " ".join(words) if words[head] else ""


def _inflected(word: str, cell: Cell, language: str) -> str:
    if cell.recipe.table:
        word = _from_table(word, cell.recipe.table, language)
    for old, new in cell.recipe.endings if word else ():
        whole = old.startswith("^")
        if word == old[1:] if whole else word.endswith(old):
            return new if whole else word[: len(word) - len(old)] + new
    return word


def _from_table(word: str, address: tuple[str, ...], language: str) -> str:
    table, name, *rest = address
    if table == "forms":
        morphology = forms.load(language)
        has_it = any(set(rest[:1]) <= features for _, features in morphology.paradigm(word, name))
        return morphology.inflect(word, name, rest) if has_it else ""
    found = _conjugation(word, language).get(name)
    if isinstance(found, list):
        found = {str(person): form for person, form in enumerate(found, 1)}.get("".join(rest))
    # A pronominal verb comes with its pronoun, which the grammar places for itself.
    return found.rpartition(" ")[2] if isinstance(found, str) else ""


@lru_cache(2_000)
def _conjugation(verb: str, language: str) -> dict[str, object]:
    import ablaut

    for ending in _joining(language).pronominal:
        verb = verb.removesuffix(ending)
    try:
        table = ablaut.conjugate(verb, lang=language)
    except ValueError:
        return {}
    return {name: getattr(table, name) for name in dir(table) if not name.startswith("_")}


class _Joining:
    """`resources/<language>/clitics.toml`."""

    def __init__(self, text: str) -> None:
        table = tomllib.loads(text)
        self.pronominal: list[str] = table.get("pronominal", [])
        self.changes = [(re.compile(old), new) for old, new in table.get("changes", [])]


@cache
def _joining(language: str) -> _Joining:
    path = shipped("resources") / language / "clitics.toml"
    return _Joining(path.read_text("utf-8") if language.isalpha() and path.is_file() else "")


def load_tables(language: Language) -> None:
    """Read in what the paradigms draw on, which takes too long for a sentence's budget."""
    cells = (cell for paradigm in language.paradigms.values() for cell in paradigm.cells)
    for address in {cell.recipe.table[:2] for cell in cells if cell.recipe.table}:
        _from_table("a", address, language.code)


def attach(host: str, clitics: list[str], language: str) -> str:
    """One word from a host and the clitics after it, each written `+lo`."""
    word = host + "".join(clitics)
    for old, new in _joining(language).changes:
        word = unicodedata.normalize("NFC", old.sub(new, word, count=1))
    return word.replace("+", "")
