"""A grammar of signs seen whole: its categories, random sentences and lines that are never used."""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from twintree.core.diagnostics import Diagnostic
from twintree.core.outline import Outline, Production, shadowed
from twintree.shake_and_bake.bilingual import Correspondence
from twintree.shake_and_bake.categories import Category, Shape
from twintree.shake_and_bake.inflection import form_of
from twintree.shake_and_bake.lexicon import CLITIC, Lexicon
from twintree.shake_and_bake.signs import Language, Sign, Template

_WORDS_OF_A_CLASS = 6
_MOST_DEPTH = 4
_TRIES = 12
_WORK_FOR_A_SENTENCE = 400
_CHANCE_OF_A_MODIFIER = 0.15


def outline(language: Language) -> Outline:
    """A category makes its last result out of its arguments' last results."""
    templates: dict[Template, None] = dict.fromkeys(language.templates.values())
    templates.update((lexeme.template, None) for lexeme in language.lexemes.values())
    productions = []
    for variant in (variant for template in templates for variant in template.variants):
        shape, arguments = variant.outline.shape, []
        while shape.result and shape.argument:
            arguments.append((next(shape.argument.atoms()).name,))
            shape = shape.result
        productions.append(Production(variant.rule, shape.name, tuple(arguments)))
    starts = dict.fromkeys(next(category.shape.atoms()).name for category, _ in language.starts)
    return Outline(tuple(starts), tuple(productions))


def warnings(
    languages: Sequence[Language], entries: Sequence[Correspondence]
) -> Iterator[Diagnostic]:
    for language in languages:
        whole = outline(language)
        yield from whole.unproductive()
        seen = set(whole.depths()) | {
            next(piece.shape.atoms()).name for piece, _ in language.pieces
        }
        made = {production.mother for production in whole.productions}
        for rule, mother, daughters, _ in whole.productions:
            if mother not in seen:
                seen.add(mother)
                yield Diagnostic(
                    f"No sentence can contain the category '{mother}'.", rule.place, "warning"
                )
            for name in sorted({name for (name,) in daughters} - made):
                made.add(name)
                yield Diagnostic(f"No sign makes the category '{name}'.", rule.place, "warning")
        yield from _cycles(language)
    both_ways: dict[object, Correspondence] = {}
    for entry in entries:
        sides = tuple(tuple(map(str, side)) for side in (entry.left, entry.right))
        other = both_ways.get(sides)
        if other and entry.arrow != "=" and other.cost <= entry.cost:
            yield shadowed(entry.rule, other.rule, "it says the same, in both directions")
        elif entry.arrow == "=":
            both_ways.setdefault(sides, entry)


def _cycles(language: Language) -> Iterator[Diagnostic]:
    """A silent sign that can take its own result for ever."""
    for sign in Lexicon(language, "").silent:
        shape = sign.category.shape
        if shape.result is not None and shape.result is shape.argument:
            at = sign.category.start
            result = language.calculus.category(
                shape.result, sign.category.variables[:at], sign.category.domains[:at]
            )
            made = language.calculus.combine(sign.category, result)
            if made and made.result is result:
                message = (
                    "A cycle allows endless derivations:"
                    f" the silent '{sign.lexeme.name}' takes its own result."
                )
                yield Diagnostic(message, sign.variant.rule.place, "warning")


def sentences(
    lexicon: Lexicon, random: Random, usage: Mapping[str, int]
) -> Iterator[Sequence[str]]:
    sampler = _Sampler(lexicon, random, usage)
    starts = lexicon.language.starts
    chances = [math.exp(-2 * min(cost, 20)) for _, cost in starts]
    while True:
        sampler.work = 0
        ((goal, _),) = random.choices(starts, chances)
        made = sampler.make(goal.shape, None, _MOST_DEPTH)
        words = " ".join(made[1]).replace(f" {CLITIC}", "").split() if made else []
        # Short, closed phrases fail least, and would be nearly all that comes out.
        inflected = sum(word in sampler.inflected for word in words) if sampler.inflected else 2
        yield words if random.random() < (0.005, 0.1, 1)[min(inflected, 2)] else ()


class _Sampler:
    def __init__(self, lexicon: Lexicon, random: Random, usage: Mapping[str, int]) -> None:
        self._language = language = lexicon.language
        self._random = random
        self.work = 0
        self.inflected: set[str] = set()
        self._signs: dict[Shape, list[tuple[Sign, str]]] = {}
        self._chances: dict[Shape, list[float]] = {}
        classes: dict[Template, list[str]] = {}
        for name, lexeme in lexicon.lexemes.items():
            classes.setdefault(lexeme.template, []).append(name)
        for names in classes.values():
            for name in random.sample(names, min(len(names), _WORDS_OF_A_CLASS)):
                lexeme = lexicon.lexemes[name]
                spelt = []
                for sign in lexicon.signs(lexeme):
                    spelling = (
                        lexeme.lemma if sign.variant.spelling is None else sign.variant.spelling
                    )
                    spelt += [] if sign.cells else [(sign, spelling)]
                    for cell in sign.cells:
                        form = form_of(lexeme, cell, language.code)
                        self.inflected.add(form)
                        spelt += [
                            (one, form) for one in language.signs(lexeme, sign.variant, [cell])
                        ]
                for sign, form in spelt:
                    chance = (
                        math.exp(-min(sign.cost, 20))
                        / len(spelt)
                        / min(len(names), _WORDS_OF_A_CLASS)
                    )
                    self._file(sign, form, chance * (usage.get(sign.variant.rule.key, 0) + 0.05))

    def _file(self, sign: Sign, form: str, chance: float) -> None:
        shape: Shape | None = sign.category.shape
        while shape:
            self._signs.setdefault(shape, []).append((sign, form))
            self._chances.setdefault(shape, []).append(chance)
            chance *= _CHANCE_OF_A_MODIFIER if shape.result is shape.argument else 1.0
            shape = shape.result

    def make(
        self, shape: Shape, functor: Category | None, depth: int
    ) -> tuple[Category, list[str]] | None:
        """A phrase of this shape that the functor takes."""
        combine = self._language.calculus.combine
        for _ in range(_TRIES if shape in self._signs else 0):
            self.work += 1
            if self.work > _WORK_FOR_A_SENTENCE:
                break
            ((sign, form),) = self._random.choices(self._signs[shape], self._chances[shape])
            category, words = sign.category, [form] * bool(form)
            if functor and not _may_become(category, functor):
                continue
            while category.shape is not shape and category.shape.argument and depth:
                argument = self.make(category.shape.argument, category, depth - 1)
                if argument is None or (made := combine(category, argument[0])) is None:
                    break
                follows = next(iter(category.shape.sides)) == "right"
                category, words = (
                    made.result,
                    words + argument[1] if follows else argument[1] + words,
                )
            if category.shape is shape and (functor is None or combine(functor, category)):
                return category, words
        return None


def _may_become(category: Category, functor: Category) -> bool:
    return all(
        a & b for a, b in zip(category.domains, functor.domains[functor.start :], strict=False)
    )
