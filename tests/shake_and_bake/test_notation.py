import random

import pytest
from pygments.token import Error, Keyword

from tests.shake_and_bake.toy import SIGNS, grammar_of
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import GrammarError
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.shake_and_bake.engine import load
from twintree.shake_and_bake.lexer import SignLexer
from twintree.text.tokens import tokenize

STARTER = read_grammar(shipped("resources") / "starters" / "shake_and_bake")
LAST_LINE = SIGNS.count("\n")


def faults(signs=SIGNS, entries=""):
    with pytest.raises(GrammarError) as caught:
        grammar_of(signs, entries)
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("text", "line", "column", "message"),
    [
        ("mouse = noun", 1, 9, "Unknown template 'noun'"),
        ("mouse = n manny", 1, 11, "Did you mean 'many'?"),
        ("cat = n", 1, 1, "already defined at toy.signs:"),
        ("templat x", 1, 1, "Did you mean 'template'?"),
        ("sign x(X)\n  np[arg: sg]", 2, 6, "Did you mean 'agr'?"),
        ("sign x(X)\n  np[agr: plural]", 2, 11, "'plural' is no value of 'agr'"),
        ("sign x(X)\n  np[i: X, agr: X]", 2, 17, "both 'i' and 'agr'"),
        ("sign x(X)\n  np[i: sg]", 2, 9, "holds an index"),
        ("sign x(X)\n  (np /\n  n", 3, 4, "Expected ')'"),
        ("sign x(X)\n  np[+acc]", 2, 7, "Unknown case"),
        ("sign x(X)\n  np cost much", 2, 11, "Expected a number"),
        ("start " + "(" * 600, 1, 20, "nested 12 deep"),
        ("look+at = vt", 1, 1, "No feature has the value 'at'"),
    ],
)
def test_a_fault_has_its_place(text, line, column, message):
    (fault,) = faults(SIGNS + text)
    assert (fault.place.line - LAST_LINE, fault.place.column) == (line, column)
    assert message in fault.message


def test_all_faults_come_in_one_pass():
    found = faults(entries="cat.n(X, Y) = cat.n\ncat.n\ncat.n(X:mamy) = cat.n")
    assert sorted(fault.place.line for fault in found) == [2, 3, 4]


def test_an_entry_for_a_missing_sign_is_a_warning():
    (fault,) = grammar_of(entries="cat.n = cats.n").diagnostics
    assert (fault.severity, fault.place.column) == ("warning", 9)
    assert "Did you mean 'cat.n'?" in fault.message


def test_abbreviations_cannot_grow_without_bound():
    doubling = "".join(f"let A{n + 1} = A{n} A{n}\n" for n in range(40))
    assert "at most" in faults(SIGNS + "let A0 = np\n" + doubling)[0].message


def test_keys_are_distinct_and_survive_moved_lines():
    keys = [rule.key for rule in load(STARTER).rules()]
    file = STARTER.files[0]
    moved = load(STARTER.with_text(file.path, file.text.replace("\n", "\n\n")))
    assert [rule.key for rule in moved.rules()] == keys
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_load_or_are_refused_with_places(seed):
    generator = random.Random(seed)
    symbols = [*'()[]/\\|=:,*+-"#@_&!0', "//", "...", "X", "s", "np", "cost", "\n", "\n  ", "é"]
    tokens = tokenize("Mary likes the white cats.", "en")
    for _ in range(60):
        file = generator.choice(STARTER.files)
        pieces = file.text.split(" ")
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(pieces))
            pieces[at] = generator.choice(["", generator.choice(pieces), generator.choice(symbols)])
        try:
            grammar = load(STARTER.with_text(file.path, " ".join(pieces)))
        except GrammarError as error:
            assert all(fault.place.file and fault.place.line for fault in error.diagnostics)
            continue
        grammar.check()
        parse = grammar.parse(tokens, Budget(20_000, 30), Options())
        assert parse.derivation(next(best_first(parse.forest))).views


def test_the_lexer_keeps_all_text():
    for file in STARTER.files:
        tokens = list(SignLexer().get_tokens(file.text))
        assert "".join(text for _, text in tokens) == file.text
        assert tokens[0][0] is Keyword
        assert all(kind is not Error for kind, _ in tokens)
