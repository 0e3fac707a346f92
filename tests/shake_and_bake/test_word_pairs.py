import random

import pytest

from twintree import open_grammar
from twintree.core.diagnostics import TwintreeError
from twintree.core.sources import SourceFile


@pytest.mark.parametrize(
    ("line", "entry"),
    [
        ("a kayak = una piragua", "kayak.n = piragua.n"),
        ("una piragua = a kayak", "kayak.n = piragua.n"),
        ("kayak = piragua", "kayak.n = piragua.n"),
        ("to nudge * => codear *", "nudge.vt => codear.vt"),
        ("to doze = adormilarse", "doze.vi = adormilarse.vi"),
        ("to brag about * = presumir de *", "brag+about.vp = presumir+de.vp"),
        ("grumpy = gruñón {adj}", "grumpy.adj = gruñón.adj"),
        ("Geneva = Ginebra", "Geneva.name = Ginebra.name"),
        ("miss.vt(E, X, Y) = faltar.vdat(E, Y, X)", "miss.vt(E, X, Y) = faltar.vdat(E, Y, X)"),
    ],
)
def test_a_line_is_read_the_same_from_both_directions(translators, line, entry):
    assert translators["en-es"].grammar.understand(line).summary.endswith(": " + entry)
    if line != "kayak = piragua" and "Geneva" not in line and "{" not in line:
        assert translators["es-en"].grammar.understand(line).summary.endswith(": " + entry)


def test_pairs_hold_in_every_form_and_both_ways():
    forward = open_grammar("en-es", seconds=60)
    for line in ("a kayak = una piragua", "to brag about * = presumir de *", "a car = un carro"):
        forward.patterns.add(line)
    english, spanish = "We bragged about the red kayaks.", "Presumimos de las piraguas rojas."
    assert forward.translate(english) == spanish
    assert forward.translate("They won't sell the cars.") == "No venderán los carros."
    backward = open_grammar("es-en", seconds=60)
    assert backward.translate("Presumieron de la piragua.") == "They bragged about the kayak."


def test_a_learned_pair_makes_the_entry_that_a_typed_one_does(starter):
    def first_entry(origin):
        starter.grammar.set_personal([SourceFile("x.patterns", "a dog => un perro", origin)])
        entry = next(iter(starter.grammar.entries()))
        return entry.source, entry.target, entry.word_class, starter.grammar.forms(entry)

    expected = ("dog", "perro", "noun", (["dog", "dogs"], ["perro", "perros"]))
    assert first_entry("personal") == first_entry("learned") == expected


def test_faulty_lines_are_skipped_and_reported(starter):
    text = "a dog = un perro\ndog\n# a note\ndog.n(X = perro.n\nes: loba = noun"
    faults = starter.grammar.set_personal([SourceFile("x.patterns", text, "personal")])
    assert [(fault.place.line, fault.place.column) for fault in faults] == [(2, 4), (4, 9), (5, 12)]
    assert starter.translate_sentence("The dogs sleep.").text == "Los perros duermen."


def test_any_line_is_understood_or_refused(starter):
    generator = random.Random(0)
    parts = [
        "a",
        "un",
        "cat",
        "cat.n",
        "gato.n",
        "es:",
        "n",
        "(X)",
        "{weight 0}",
        *"=*&!0(:_+'",
        "=>",
    ]
    for _ in range(600):
        line = generator.choice([" ", ""]).join(generator.choices(parts, k=generator.randint(0, 6)))
        try:
            stored = starter.grammar.understand(line).line
        except TwintreeError as error:
            assert error.place.column
        else:
            assert starter.grammar.understand(stored).line == stored
