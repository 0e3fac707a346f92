from itertools import islice

import pytest

from tests.debugging.support import ENGINES, edited, extended, starter
from twintree import open_grammar
from twintree.core.folders import shipped
from twintree.debugging.chart import Chart
from twintree.debugging.overview import graph
from twintree.debugging.readings import Readings
from twintree.front import explaining
from twintree.front.testing import examined

EXAMPLES = shipped("grammars") / "examples"


def why_not(translator, sentence, expected):
    return explaining.diagnose(examined(translator), explaining.expecting(sentence, expected))


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_answers_every_question(engine):
    translator = open_grammar(starter(engine))
    subject, sentence = examined(translator), translator.manifest.examples[0]
    account = explaining.account(subject, sentence)
    assert account.text == translator.translate(sentence)
    used = {step.rule for step, _ in account.used}
    assert used
    assert used.isdisjoint(one.rule for one in account.matched)
    question = explaining.question(subject, sentence)
    for rule in translator.grammar.rules():
        assert question.rule(rule).summary.startswith("The rule was used") == (rule in used)
    assert question.text(["zebra"]).causes

    chart = Chart(subject, sentence)
    spans = chart.spans()
    assert chart.ways(spans.top.number)
    assert all(len(chart.items(cell.start, cell.end)) == cell.items for cell in spans.cells)
    assert Readings(subject, sentence).narrow({}).text == account.text

    categories = graph(translator.grammar.probe().outline()).categories
    assert len(categories) > 1
    assert all(one.productive and one.depth is not None for one in categories)
    pairs = list(islice(filter(None, explaining.sample(subject, 0)), 4))
    assert len(pairs) == 4
    assert all(translator.count(source) for source, _ in pairs)

    scrambled = " ".join(reversed(sentence.rstrip(".").split()[:2] * 2))
    assert explaining.why_in_pieces(subject, scrambled).pieces


def test_a_clash_has_both_values_and_their_origins():
    translator = edited("appointments", "Reise = journey [gender=f", "Reise = journey [gender=n")
    sentence = "Wir sollten einen Termin für unsere Reise vereinbaren."
    cause = why_not(translator, sentence, open_grammar("appointments").translate(sentence)).causes[
        0
    ]
    assert cause.message == "The feature ‘gender’ clashes: “Reise” has n, where f is needed."
    [(opening, origin)] = cause.evidence
    assert (opening, origin.text.split()[0]) == ("gender=f comes from", "unsere")


def test_the_rule_that_came_closest_to_joining_the_pieces():
    translator = edited(starter("patterns"), "the N:1+pl ->", "the N:1-pl ->")
    found = explaining.why_in_pieces(examined(translator), "The cat sees the dogs.")
    assert found.pieces == ("The cat", "sees", "the", "dogs", ".")
    assert "needs -pl, but the N “dogs” is +pl" in found.causes[0].message


def test_a_head_that_differs():
    translator = open_grammar("en-fr")
    translator.patterns.add("to feed parrot:* = de gaver perroquet:*")
    cause = why_not(translator, "He feeds the cat.", "Il gave le chat.").causes[0]
    assert (cause.kind, cause.rule.origin) == ("head", "personal")
    assert "“parrot”" in cause.message


def test_an_unknown_word_is_mended_by_a_pattern():
    translator = open_grammar("en-fr")
    subject = examined(translator)
    case = explaining.expecting("I see the blorp.", "Je vois la girafe.")
    cause = explaining.with_pattern(subject, case, explaining.diagnose(subject, case)).causes[0]
    assert (cause.kind, cause.word) == ("word", "blorp")
    explaining.apply(translator, cause.mend)
    assert translator.translate(case.source) == case.expected


def test_pruning_is_told_from_a_better_score():
    translator = open_grammar("en-fr")
    sentence = "I see the bank."
    rival = explaining.account(examined(translator), sentence).rivals[0]
    assert why_not(translator, sentence, rival.text).causes[0].kind == "score"
    [(_, beaten)] = rival.cause.evidence
    translator.patterns.set_rule_weight(beaten.key, 1e-5)
    cause = why_not(translator, sentence, rival.text).causes[0]
    assert cause.kind == "pruning"
    explaining.apply(translator, cause.mend)
    assert translator.translate(sentence) == rival.text


def test_a_sentence_that_should_fail_names_a_rule():
    healthy = open_grammar(EXAMPLES / "scrambling")
    found = explaining.question(examined(healthy), "weil der Gast schläft").count(0)
    assert found.summary == "The sentence has 1 derivation, not 0."
    assert found.causes[0].rule is not None


def test_a_violated_order():
    translator = edited(
        "scope", "* F -> <transitive> ( T:1 , T:2 )", "* F -> <transitive> ( T:2 , T:1 )"
    )
    cause = why_not(translator, "Mary admires John.", "admire(Mary, John)").causes[0]
    assert (cause.kind, cause.rule.key.split()[-1]) == ("order", "transitive")


@pytest.mark.parametrize(
    ("engine", "suffix", "lines", "message"),
    [
        ("patterns", "", "the N:1+sg-pl -> NP:1 <- le N:1 {1}", "shadows"),
        ("tree_pairs", "", "pair loop (NP NP!1) = (NP NP!1)", "A cycle"),
        ("tree_pairs", "", "pair a (NP x) = (NP y)\npair b (NP[f=g] x) = (NP y)", "shadows"),
        ("vectors", "", "vector v\n source * X -> x X:1\n target * X -> x X:1", "never comes down"),
        ("topological", "", "pheno knot -> tied tied\nlink tied -> knot", "never comes down"),
        ("shake_and_bake", ".bilingual", "cat.n => gato.n", "shadows"),
    ],
)
def test_further_checks(engine, suffix, lines, message):
    assert open_grammar(starter(engine)).grammar.check() == []
    assert any(
        message in fault.message for fault in extended(engine, lines, suffix).grammar.check()
    )
