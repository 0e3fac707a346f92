"""One language's words: from tokens to signs for the parser, from names to signs for baking."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from twintree.core.tables import Table, cached_table
from twintree.core.words import Token
from twintree.morphology.forms import without_accents
from twintree.shake_and_bake.inflection import form_of
from twintree.shake_and_bake.signs import Guess, Language, Lexeme, Sign
from twintree.text.tokens import tokenize

CLITIC = "+"
_MOST_CLITICS = 3
_REMEMBERED = 20_000
_NAME_OF_A_KNOWN_WORD = 3.0
_WITHOUT_ACCENTS = 2.0
_EACH_FURTHER_WORD = -0.3


class Unit(NamedTuple):
    """A token, or one part of a token that has clitics. `token` is its position."""

    norm: str
    token: int


class Reading(NamedTuple):
    start: int
    end: int
    sign: Sign
    cost: float


class Lexicon:
    """`personal` words lie over the language's own."""

    def __init__(self, language: Language, key: str, personal: Iterable[Lexeme] = ()) -> None:
        self.language = language
        self.key = key
        self.personal = {lexeme.name: lexeme for lexeme in personal}
        self.lexemes = {**language.lexemes, **self.personal}
        self.signs = lru_cache(_REMEMBERED)(self._signs)
        self._spelt = lru_cache(_REMEMBERED)(self._signs_spelt)
        self._rows_at = lru_cache(_REMEMBERED)(self._rows_beginning)

    def speaking(self, language: Language) -> "Lexicon":
        """The same words and tables, with their signs made by a language that is on trial."""
        twin = copy(self)
        twin.language = language
        twin.signs = lru_cache(_REMEMBERED)(twin._signs)
        twin._spelt = lru_cache(_REMEMBERED)(twin._signs_spelt)
        vars(twin).pop("silent", None)
        return twin

    @cached_property
    def silent(self) -> list[Sign]:
        return [
            sign
            for lexeme in self.lexemes.values()
            for variant in lexeme.template.variants
            if variant.spelling == ""
            for sign in self.language.signs(lexeme, variant, None)
        ]

    @cached_property
    def free(self) -> list[Lexeme]:
        """The words that mean nothing."""
        return [lexeme for lexeme in self.lexemes.values() if not lexeme.template.arguments]

    def prepare(self) -> None:
        """Compile the table of forms now, and not on the first sentence's clock."""
        self._rows("")

    def forms(self, lexeme: Lexeme) -> list[str]:
        return list(dict.fromkeys(form for form, _ in self._spellings(lexeme)))

    def copy_of(self, text: str, template: str, kind: str = "word") -> Lexeme | None:
        """A word that the grammar allows to be taken over from the other language."""
        guesses = [
            guess for guess in self.language.guesses if guess.model.template.name == template
        ]
        guesses.sort(key=lambda guess: guess.kind != kind)
        return replace(_copy(guesses[0], text), cost=0.0) if guesses else None

    def units(self, tokens: Sequence[Token]) -> list[Unit]:
        return [
            Unit(part, position)
            for position, token in enumerate(tokens)
            for part in self._parts(token)
        ]

    def readings(self, tokens: Sequence[Token], units: Sequence[Unit]) -> Iterator[Reading]:
        norms = [unit.norm for unit in units]
        for start, unit in enumerate(units):
            token = tokens[unit.token]
            known = False
            for form, cost in self._forms_at(norms, start) if token.kind != "protected" else ():
                end = start + form.count(" ") + 1
                known = known or end == start + 1
                cost += _EACH_FURTHER_WORD * form.count(" ")
                for sign in self._spelt(form):
                    miscased = sign.lexeme.lemma.istitle() and token.text.islower()
                    yield Reading(start, end, sign, cost + _NAME_OF_A_KNOWN_WORD * miscased)
            opens = unit.token == 0 or tokens[unit.token - 1].kind == "punctuation"
            for guess in self.language.guesses:
                if _is_guessed(guess, token, known, opens):
                    for sign in self._guessed(guess, token.text):
                        yield Reading(start, start + 1, sign, _NAME_OF_A_KNOWN_WORD * known)

    def _guessed(self, guess: Guess, text: str) -> Iterator[Sign]:
        lexeme = _copy(guess, text)
        cells = None
        if paradigm := lexeme.template.paradigm:
            cells = [cell for cell in paradigm.cells if guess.morphemes <= set(cell.name.split())]
        for variant in lexeme.template.variants:
            if variant.spelling is None:
                yield from self.language.signs(lexeme, variant, cells)

    def _forms_at(self, norms: Sequence[str], start: int) -> list[tuple[str, float]]:
        """The listed forms that begin here. People drop accents, so those come second."""
        exact, loose = [], []
        for form in self._rows_at(without_accents(norms[start])):
            written = " ".join(norms[start : start + form.count(" ") + 1])
            if form == written:
                exact.append((form, 0.0))
            elif without_accents(form) == without_accents(written):
                loose.append((form, _WITHOUT_ACCENTS))
        return exact or loose

    def _parts(self, token: Token) -> list[str]:
        if token.kind != "word" or token.norm in self._rows_at(without_accents(token.norm)):
            return [token.norm]
        splits = [[token.norm]]
        for _ in range(_MOST_CLITICS):
            splits = [
                [host.removesuffix(clitic[1:]), clitic, *rest]
                for host, *rest in splits
                for clitic in self._clitics
                if host.endswith(clitic[1:]) and len(host) > len(clitic)
            ]
            for host, *rest in splits:
                bare = without_accents(host)
                forms = [form for form in self._rows_at(bare) if " " not in form]
                for form in sorted(forms, key=lambda form: form != bare):
                    if any(self._hosts(sign) for sign in self._spelt(form)):
                        return [form, *rest]
        return [token.norm]

    def _hosts(self, sign: Sign) -> bool:
        """Whether the sign inflects, and some clitic attaches to what it is or becomes."""
        head = next(sign.category.shape.atoms())
        return bool(sign.cells) and any(
            clitic.category.shape.argument is head
            for spelling in self._clitics
            for clitic in self._spelt(spelling)
        )

    @cached_property
    def _clitics(self) -> list[str]:
        found = {form for form, _ in self._table.rows(CLITIC)}
        return sorted(found - {CLITIC}, key=lambda form: (-len(form), form))

    def _signs(self, lexeme: Lexeme) -> list[Sign]:
        cells = None
        if paradigm := lexeme.template.paradigm:
            code = self.language.code
            cells = [cell for cell in paradigm.cells if form_of(lexeme, cell, code)]
        return [
            sign
            for variant in lexeme.template.variants
            for sign in self.language.signs(
                lexeme, variant, cells if variant.spelling is None else None
            )
        ]

    def _signs_spelt(self, form: str) -> list[Sign]:
        signs = []
        rows = [row.split("\t") for row in self._rows(without_accents(form.partition(" ")[0]))]
        for name in dict.fromkeys(name for written, name in rows if written == form):
            lexeme = self.lexemes[name]
            cells = [
                cell for written, cell in self._spellings(lexeme) if self._norm(written) == form
            ]
            for variant in lexeme.template.variants:
                if variant.spelling is not None:
                    if self._norm(variant.spelling) == form:
                        signs += self.language.signs(lexeme, variant, None)
                elif paradigm := lexeme.template.paradigm:
                    fitting = [paradigm.cells[cell] for cell in cells if cell is not None]
                    signs += self.language.signs(lexeme, variant, fitting)
                elif self._norm(lexeme.lemma) == form:
                    signs += self.language.signs(lexeme, variant, None)
        return signs

    def _spellings(self, lexeme: Lexeme) -> Iterator[tuple[str, int | None]]:
        """Each way to write it, with the number of its cell."""
        spellings = dict.fromkeys(variant.spelling for variant in lexeme.template.variants)
        paradigm = lexeme.template.paradigm
        for spelling in spellings:
            if spelling is None and paradigm:
                for number, cell in enumerate(paradigm.cells):
                    if form := form_of(lexeme, cell, self.language.code):
                        yield form, number
            elif spelling != "":
                yield spelling or lexeme.lemma, None

    def _rows_beginning(self, word: str) -> list[str]:
        return list(dict.fromkeys(row.partition("\t")[0] for row in self._rows(word)))

    def _rows(self, word: str) -> list[str]:
        return self._table[word] + self._personal_table[word]

    def _table_rows(self, lexemes: Iterable[Lexeme]) -> Iterator[tuple[str, str]]:
        for lexeme in lexemes:
            for form in self.forms(lexeme):
                norm = self._norm(form)
                yield without_accents(norm.partition(" ")[0]), f"{norm}\t{lexeme.name}"

    def _norm(self, form: str) -> str:
        """The form as tokens spell it, in which a phrase's contractions are undone."""
        if " " not in form and "'" not in form[1:]:
            return form.lower()
        words = (
            [token.norm for token in tokenize(word, self.language.code)]
            if word[0].isalpha()
            else [word]
            for word in form.split()
        )
        return " ".join(norm for norms in words for norm in norms)

    @cached_property
    def _table(self) -> Table:
        lexemes = self.language.lexemes.values()
        if not self.key:
            return Table.of(self._table_rows(lexemes))
        name = f"signs-{self.language.code}"
        return cached_table(name, self.key, lambda: self._table_rows(lexemes))

    @cached_property
    def _personal_table(self) -> Table:
        return Table.of(self._table_rows(self.personal.values()))


def _copy(guess: Guess, text: str) -> Lexeme:
    model = guess.model
    return replace(model, name=f"{text}.{model.template.name}", lemma=text, copied=guess.kind)


def _is_guessed(guess: Guess, token: Token, known: bool, opens: bool) -> bool:
    if not token.norm.endswith(guess.ending):
        return False
    if guess.kind == "capitalised":
        capital = token.kind == "word" and token.text[:1].isupper()
        return capital and (not known or (not opens and len(token.text) > 1))
    return token.kind == guess.kind and not known
