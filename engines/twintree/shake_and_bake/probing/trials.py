"""Translating with one word, one category or one bilingual entry changed."""

from collections.abc import Iterable, Sequence
from functools import cache

from twintree.core.budget import Budget
from twintree.core.engine import Options, Parse
from twintree.core.probing import Trial
from twintree.core.words import Token
from twintree.shake_and_bake.analysis import Parser
from twintree.shake_and_bake.bilingual import Correspondence
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.lookup import Dictionary
from twintree.shake_and_bake.signs import Cell, Language, Lexeme, Sign, Variant
from twintree.shake_and_bake.translation import Direction, Translation

_WORK_OF_A_NEW_LEXICON = 150


class _Language(Language):
    def __init__(self, language: Language, old: Lexeme | Variant, new: Lexeme | Variant) -> None:
        vars(self).update(vars(language))
        self._old, self._new = old, new

    def signs(self, lexeme: Lexeme, variant: Variant, cells: Iterable[Cell] | None) -> list[Sign]:
        if lexeme is self._old and isinstance(self._new, Lexeme):
            lexeme = self._new
        elif variant is self._old and isinstance(self._new, Variant):
            variant = self._new
        return super().signs(lexeme, variant, cells)


class _Dictionary(Dictionary):
    def __init__(
        self, base: Dictionary, entries: Sequence[Correspondence], target: Lexicon
    ) -> None:
        super().__init__(entries, target)
        self._by_name = base._by_name | self._by_name
        self._insertions, self._covered = base._insertions, base._covered


def with_sign(
    direction: Direction, in_source: bool, old: Lexeme | Variant, new: Lexeme | Variant
) -> Trial:
    @cache
    def changed() -> Direction:
        parser, _, target = direction
        lexicon = parser.lexicon if in_source else target
        lexicon = lexicon.speaking(_Language(lexicon.language, old, new))
        if in_source:
            return direction._replace(parser=Parser(lexicon, parser.translatable))
        return direction._replace(target=lexicon)

    def trial(tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
        budget.spend(_WORK_OF_A_NEW_LEXICON)
        return Translation(changed(), tokens, budget, options)

    return trial


def with_entries(direction: Direction, entries: Sequence[Correspondence]) -> Trial:
    """`entries` take the place of all that begin with the same sign."""

    def trial(tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
        dictionary = _Dictionary(direction.dictionary, entries, direction.target)
        return Translation(direction._replace(dictionary=dictionary), tokens, budget, options)

    return trial
