"""Reads an ordinary word's one line: `casa = n feminine`."""

from collections.abc import Sequence
from dataclasses import replace

from twintree.core.diagnostics import did_you_mean
from twintree.core.rules import Origin, Rule
from twintree.shake_and_bake.notation import Line
from twintree.shake_and_bake.signs import (
    GOVERNED,
    Cell,
    Language,
    Lexeme,
    Paradigm,
    Template,
    Trait,
)


def lexeme_of(word: str, template: Template, traits: Sequence[Trait], rule: Rule) -> Lexeme:
    """In `word`, `_` is a space, and `+` comes before a word that it governs."""
    lemma, _, governed = word.partition("+")
    values, sorts, brings = template.values, template.sorts, template.brings
    if template.governed:
        values = {**values, GOVERNED: frozenset([lemma])}
    for trait in traits:
        values, sorts = {**values, **trait.values}, sorts | trait.sorts
    if governed:
        values, brings = {**values, GOVERNED: frozenset([governed])}, (*brings, governed)
    name = f"{word}.{template.name}"
    lemma = " ".join(lemma.replace("_", " ").split()) or lemma
    return Lexeme(rule, name, lemma, template, values, sorts, brings, template.forms)


def read_forms(line: Line, paradigm: Paradigm | None) -> dict[Cell, str]:
    """Every form in its paradigm's order, or a few by name: `plural: "men"`. "" means none."""
    if paradigm is None:
        raise line.fault("Only a word that inflects has forms.", 1)
    if line.at_quoted():
        forms = []
        while line.at_quoted():
            forms.append(line.quoted())
        if len(forms) != len(paradigm.cells):
            raise line.fault(f"Expected {len(paradigm.cells)} forms, but found {len(forms)}.", 1)
        return dict(zip(paradigm.cells, forms, strict=True))
    named: dict[Cell, str] = {}
    while not named or line.accept(","):
        morphemes = set(line.names("a form in quotes, or morphemes and ':'"))
        cells = [cell for cell in paradigm.cells if morphemes <= set(cell.name.split())]
        if not cells:
            raise line.fault("No form of the paradigm has these morphemes.", 1)
        line.expect(":")
        named.update(dict.fromkeys(cells, line.quoted()))
    return named


def read_definition(line: Line, word: str, language: Language, origin: Origin) -> list[Lexeme]:
    """Templates and traits, then any `forms` and `cost`. Each template gives a lexeme."""
    templates = [language.templates[line.known("template", language.templates)]]
    traits = []
    while line.at_name() and line.peek() not in ("forms", "cost"):
        name = line.take()
        if name in language.templates:
            templates.append(language.templates[name])
        elif name in language.traits:
            traits.append(language.traits[name])
        else:
            hint = did_you_mean(name, [*language.templates, *language.traits])
            raise line.fault(f"Unknown template or trait '{name}'." + hint, 1)
    forms = read_forms(line, templates[0].paradigm) if line.accept("forms") else {}
    cost = line.cost()
    lexemes = []
    for template in templates:
        rule = Rule(f"{language.code}:{word}.{template.name}", line.text, line.place, origin, True)
        lexeme = lexeme_of(word, template, traits, rule)
        if forms or cost:
            lexeme = replace(lexeme, forms={**lexeme.forms, **forms}, cost=cost)
        lexemes.append(lexeme)
    return lexemes


def read_word(line: Line, language: Language, origin: Origin) -> list[Lexeme]:
    word = line.name("a word")
    governed = word.partition("+")[2]
    if governed and not any(governed in feature.values for feature in language.features.values()):
        raise line.fault(f"No feature has the value '{governed}', so no word can govern it.", 1)
    line.expect("=")
    return read_definition(line, word, language, origin)
