from contextlib import suppress
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.patterns.conftest import toy
from twintree import open_grammar
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import GrammarError, TwintreeError
from twintree.core.engine import Options
from twintree.core.sources import SourceFile
from twintree.core.words import split_tokens
from twintree.exchange import nltk_grammars

BASE = "%start S\n%agreement n: sg, pl\n%travelling: GAP\na -> X <- b\nX:1 X:2 -> S:1 <- X:2 X:1\n"
FORMAL = [
    *(
        "->",
        "<-",
        "->",
        "<-",
        "S:1",
        "X:1",
        "X:2",
        "X",
        "S",
        "a",
        "a:1",
        '"a"',
        "a:X:1",
        "b:X",
        "_:X",
    ),
    *(
        "X:1+f",
        "X:2-f*n",
        "X:1^GAP",
        "S:1[>GAP]",
        "X:2[X]",
        "X:1[X:2>GAP]",
        "X:2@f",
        "b@f/1",
        "X:1@merged",
    ),
    *(
        "name:",
        "name",
        "{1}",
        "[+f]",
        "=",
        "*",
        "*1",
        "X:*",
        "|",
        ":",
        '"',
        "[",
        "%start",
        "%shape",
    ),
    *(
        "%silent",
        "%words",
        "%context",
        "%cost",
        "%fragment",
        "%slot",
        "%fixed",
        "%role",
        "after",
        "1",
    ),
]
REWRITES = [
    *(
        "X",
        "x",
        "it",
        "(",
        ")",
        "after:",
        "**:",
        "parent:",
        "not",
        ",",
        "=>",
        "=>",
        ";",
        "+f",
        "-f",
        '"b"',
    ),
    *(
        "@after",
        "@after/x",
        "add",
        "drop",
        "fills",
        "heads",
        "stands",
        "takes",
        "move",
        "from",
        "to",
    ),
]
SHORT = [
    *(
        "to",
        "de",
        "d'",
        "a",
        "une",
        "l'",
        "se",
        "s'",
        "leave",
        "leaves",
        "quitter",
        "quitte",
        "it",
        "il",
    ),
    *(
        "=",
        "=",
        "=",
        "=>",
        "<=",
        "*",
        "*",
        "*1",
        "*2",
        "VP:*",
        "V:*",
        "go:V:*",
        "an:*",
        "NP+human:*",
    ),
    *(
        "of",
        "à",
        "one's",
        ",",
        "?",
        "'",
        "\u200b",
        "{adj}",
        "{name}",
        "{clause}",
        "{verb}",
        "{noun}",
        "3",
    ),
]


def lines(pieces):
    return st.lists(st.sampled_from(pieces), min_size=1, max_size=9).map(" ".join)


def exercise(grammar, sentence):
    parse = grammar.parse(split_tokens(sentence), Budget(items=5000), Options())
    choices = list(islice(best_first(parse.forest), 3))
    assert choices
    for choice in choices:
        assert parse.derivation(choice).words == tuple(parse.words(choice))


def test_all_faults_come_in_one_pass_with_their_places():
    with pytest.raises(GrammarError) as raised:
        toy(
            "%strat S\na -> b <- c\nX:1 -> S:2\nsubjcet <- x\nsubject: a -> S",
            "X (after x) => drop x",
        )
    found = [(*vars_of(fault.place), fault.message) for fault in raised.value.diagnostics]
    assert [fault[:3] for fault in found] == [
        ("toy.patterns", 1, 1),
        ("toy.patterns", 2, 5),
        ("toy.patterns", 3, 8),
        ("toy.patterns", 4, 1),
        ("toy.realisation", 1, 4),
    ]
    assert "Did you mean 'start'" in found[0][3]
    assert "Did you mean 'subject'" in found[3][3]


def vars_of(place):
    return place.file, place.line, place.column


def test_check_finds_what_cannot_work():
    grammar = toy(
        "%start S\nNPP:1+plurl -> S:1\na -> NP+plural\na -> NP+plural\nL:1 a -> L\nL:1 -> S"
    )
    messages = " ".join(fault.message for fault in grammar.check())
    for expected in (
        "mean 'NP'",
        "mean 'plural'",
        "repeats",
        "No sentence can",
        "never comes down",
    ):
        assert expected in messages


@settings(max_examples=400)
@given(st.lists(lines(FORMAL), max_size=2), lines(REWRITES).map("X {}".format) | st.just(""))
def test_any_grammar_works_or_is_refused_with_a_place(extra, rewrite):
    try:
        grammar = toy(BASE + "\n".join(extra), rewrite)
    except GrammarError as refusal:
        assert all(fault.place.line for fault in refusal.diagnostics)
    else:
        grammar.check()
        exercise(grammar, "a a a")


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TWINTREE_HOME", str(tmp_path_factory.mktemp("home")))
        return open_grammar("en-fr").grammar


@settings(max_examples=200)
@given(lines(SHORT), lines(SHORT))
def test_any_one_line_pattern_works_or_is_refused_with_a_column(grammar, left, right):
    line = f"{left.replace('=', '')} = {right}"
    faults = grammar.set_personal([SourceFile("own.patterns", line, "personal")])
    try:
        understood = grammar.understand(line)
    except TwintreeError as refusal:
        assert refusal.place.column
    else:
        assert not faults
        exercise(grammar, (understood.examples or ("he leaves it",))[0])


@given(lines(["S", "->", "'a'", '"', "|", "\\\n", "\n", "%start", "#", "[0.5]", "''"]))
def test_any_nltk_grammar_is_read_or_refused(text):
    with suppress(GrammarError):
        start, productions = nltk_grammars.read(SourceFile("toy.cfg", text))
        assert start
        assert productions
