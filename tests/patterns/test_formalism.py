import math
from itertools import islice

import pytest

from tests.patterns.conftest import toy
from twintree import open_grammar
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.derivation import deciding_cost
from twintree.core.engine import Options
from twintree.core.words import split_tokens


def parsed(grammar, sentence, **options):
    return grammar.parse(split_tokens(sentence), Budget(), Options(**options))


def ranked(grammar, sentence):
    parse = parsed(grammar, sentence)
    return [parse.derivation(choice) for choice in islice(best_first(parse.forest), 5)]


def text(derivation):
    return " ".join(word.text for word in derivation.words)


MISS = """
%start S
NP:1 V:2 NP:3 → S:2 S:2 ← NP:1 V:2 NP:3
NP:1 miss:V:2 NP:3 → S:2 S:2 ← NP:3 manquer:V:2 à NP:1
miss:1 → V:1 V:1 ← manquer:1
see -> V <- voir
cats -> NP <- chats
dogs -> NP <- chiens
"""


@pytest.mark.parametrize(
    ("preference", "patterns"),
    [
        ("heads", "V:1 N:2 -> S:1 <- lost\nsee:V:1 N:2 -> S:1 <- won"),
        ("words", "V:1 X:2 -> S <- lost\nX:1 cats -> S <- won\ncats -> X <- x\nV:1 -> X:1 <- V:1"),
        ("violation", "V:1 N:2 -> S:1 <- lost lire:V:1\nV:1 N:2 -> S:1 <- won voir:V:1"),
        ("steps", "X:1 N:2 -> S <- lost\nV:1 -> X:1 <- V:1\nV:1 N:2 -> S <- won"),
        ("weight", "V:1 N:2 -> S <- lost\nV:1 N:2 -> S <- won {weight 2}"),
    ],
)
def test_each_preference_alone_decides_and_is_named(preference, patterns):
    grammar = toy(f"%start S\n{patterns}\nsee -> V <- voir\ncats -> N <- chats")
    winner, rival = ranked(grammar, "see cats")[:2]
    assert (text(winner).split()[0], text(rival).split()[0]) == ("won", "lost")
    costs = winner.costs(), rival.costs()
    differing = {
        name for name in {**costs[0], **costs[1]} if costs[0].get(name) != costs[1].get(name)
    }
    assert differing == {preference}
    assert deciding_cost(winner, rival) == preference


def test_the_papers_pattern_swaps_its_arguments_in_both_directions():
    assert text(ranked(toy(MISS), "cats miss dogs")[0]) == "chiens manquer à chats"
    assert text(ranked(toy(MISS), "cats see dogs")[0]) == "chats voir chiens"
    assert text(ranked(toy(MISS, reverse=True), "chiens manquer à chats")[0]) == "cats miss dogs"


def test_a_target_head_is_violated_only_as_a_last_resort_and_never_counted():
    grammar = toy("%start S\nV:1 -> S:1 <- ne partir:V:1\nleave -> V <- quitter")
    [only] = ranked(grammar, "leave")
    assert (text(only), "violation" in only.costs()) == ("ne quitter", True)
    assert parsed(grammar, "leave", exact=True).forest.count() == 0


def test_a_local_feature_stops_at_its_phrase_and_a_head_feature_does_not():
    patterns = "%start S\nw -> V+f <- w\nV:1 -> VP:1 <- V:1\nVP:1+f -> S:1 <- VP:1"
    assert parsed(toy(patterns), "w", exact=True).forest.count() == 1
    assert parsed(toy("%local: f\n" + patterns), "w", exact=True).forest.count() == 0


def test_fields_order_the_target_and_realisation_makes_it_agree():
    grammar = toy(
        "%start NP\n%group gender: masc, fem\n%group number: sg, pl\n"
        "the A:1 N:2 -> NP:2 <- A:1@adjective N:2 le:DET@determiner\n"
        "green -> A <- vert:A\ndoors -> N <- porte:N+pl",
        "%order N: determiner, HEAD, adjective\nN (*: x) => x takes gender number from it",
        ("en", "fr"),
    )
    assert text(ranked(grammar, "the green doors")[0]) == "les portes vertes"


def test_the_two_trees_mirror_each_other_and_are_linked():
    best = ranked(toy(MISS), "cats miss dogs")[0]
    source, target = (view.tree for view in best.views)
    assert [child.label for child in source.children] == ["NP", "V", "NP"]
    assert [child.label for child in target.children] == ["NP", "V", "à", "NP"]
    links = {(link.first, link.second) for link in best.links}
    assert (source.children[0].id, target.children[3].id) in links
    assert [word.sources for word in best.words if word.text == "chats"] == [(0,)]


def test_left_recursion_and_empty_rules_are_counted():
    grammar = toy("%start S\nS:1 S:2 -> S\nE:1 a -> S\n-> E\nb -> E")
    assert parsed(grammar, "a b a a a a", exact=True).forest.count() == 14


def test_a_cycle_is_reported_and_still_answers():
    grammar = toy("%start S\nX:1 -> S:1 <- X:1\nS:1 -> X:1 <- S:1\na -> X <- b")
    parse = parsed(grammar, "a")
    assert parse.forest.count() == math.inf
    assert "endless" in parse.notes[0]
    assert text(ranked(grammar, "a")[0]) == "b"
    assert any("endless" in fault.message for fault in grammar.check())


@pytest.mark.parametrize(
    ("sentence", "level", "expected"),
    [
        ("cats see dogs", "full", "chats voir chiens"),
        ("cats miss dogs often", "fragments", "chiens manquer à chats often"),
        ("dogs cats zorble", "words", "chiens chats zorble"),
    ],
)
def test_there_is_always_an_answer(sentence, level, expected):
    grammar = toy(MISS)
    assert parsed(grammar, sentence).level == level
    assert text(ranked(grammar, sentence)[0]) == expected


def test_a_spent_budget_still_covers_every_word():
    parse = toy(MISS).parse(split_tokens("cats see dogs"), Budget(items=1), Options())
    assert [w.text for w in parse.words(next(best_first(parse.forest)))] == [
        "chats",
        "voir",
        "chiens",
    ]


def test_an_nltk_grammar_loads_as_one_sided_patterns(tmp_path):
    path = tmp_path / "toy.cfg"
    path.write_text("S -> NP 'saw' NP | S PP\nNP -> 'I' | \"it\" | NP PP\nPP -> 'in' NP # here\n")
    translator = open_grammar(path)
    assert translator.count("I saw it in it", split=True) == 2
    assert translator.count("i saw it", split=True) == 0


def test_commandtalk_has_its_listed_counts(shared):
    translator = open_grammar(shared / "grammars" / "commandtalk.cfg")
    lines = (shared / "grammars" / "commandtalk_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if " : " in line and line[0] != "#"]
    assert len(cases) == 162
    assert [translator.count(s, split=True) for _, s in cases] == [int(n) for n, _ in cases]
