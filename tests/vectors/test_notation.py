import random

import pytest
from pygments.token import Error

from tests.vectors.support import grammar_of
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import GrammarError
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.words import split_tokens
from twintree.vectors.lexer import VectorLexer

STARTER = (shipped("resources") / "starters/vectors/grammar.vectors").read_text("utf-8")


@pytest.mark.parametrize(
    ("source", "target", "line", "column", "message"),
    [
        ("* S -> A:1", "* S -> b A:1", 2, 8, "not lexicalised"),
        ("* S -> a A:1", "* S -> b", 3, 19, "no other end in the target"),
        ("* S -> a A:1 A:1", "* S -> b A:1", 3, 23, "one to one"),
        ("* S -> a A^", "* S -> b", 3, 19, "has no heir"),
        ("* S -> a\n  source S -> c", "* S -> b", 4, 10, "exactly one heir"),
        ("S -> a S^", "* S -> b", 2, 8, "exactly one synchronous"),
        ("* S -> a\n  source top: S -> S^>tip", "* S -> b", 4, 20, "Did you mean 'top'"),
        ("* S -> a\n  source top: S -> S^>top", "* S -> b", 4, 15, "below itself"),
        ("* S -> a", "* S -> Jean", 4, 17, "word in quotes"),
        ("* S a", "* S -> b", 3, 14, "Expected '->'"),
        ("* S -> <noun>", "* S -> b", 3, 12, "no word list"),
        ("* S -> $", "* S -> b", 3, 12, "cannot be in the source"),
    ],
)
def test_a_fault_is_located(source, target, line, column, message):
    with pytest.raises(GrammarError) as caught:
        grammar_of(f"start S = S\nvector v\n  source {source}\n  target {target}")
    (fault,) = caught.value.diagnostics
    assert (fault.place.line, fault.place.column) == (line, column)
    assert message in fault.message


def test_all_faults_come_in_one_pass():
    with pytest.raises(GrammarError) as caught:
        grammar_of("strat S = S\nwords w\n  a b\nvector v +x")
    assert [fault.place.line for fault in caught.value.diagnostics] == [1, 3, 4]


def test_a_misspelt_category_is_a_warning_with_the_nearest_name():
    messages = [fault.message for fault in grammar_of(STARTER.replace("NP:2", "NPP:2")).check()]
    assert messages == ["No source production rewrites 'NPP'. Did you mean 'NP'?"]


def test_keys_survive_moving_lines():
    before, after = (list(grammar_of(text).rules()) for text in (STARTER, "\n\n" + STARTER))
    assert [rule.key for rule in before] == [rule.key for rule in after]
    assert [rule.place.line + 2 for rule in before] == [rule.place.line for rule in after]


def test_damaged_files_load_or_give_located_faults():
    chance = random.Random(7)
    parts = STARTER.replace("\n", " \n ").split(" ")
    loaded = 0
    for _ in range(400):
        damaged = list(parts)
        for _ in range(chance.randint(1, 3)):
            damaged[chance.randrange(len(parts))] = chance.choice([*parts, '"', ">", "٣", "F:0"])
        text = " ".join(damaged).replace(" \n ", "\n")
        assert "".join(part for _, _, part in VectorLexer().get_tokens_unprocessed(text)) == text
        try:
            grammar = grammar_of(text)
        except GrammarError as error:
            assert all(fault.place.line and fault.place.column for fault in error.diagnostics)
            continue
        loaded += 1
        parse = grammar.parse(split_tokens("every cat sees a bird"), Budget(), Options())
        assert parse.derivation(next(best_first(parse.forest))).words
    assert 20 < loaded < 380


def test_the_lexer_knows_every_shipped_file():
    for path in shipped("grammars").rglob("*.vectors"):
        assert Error not in {kind for kind, _ in VectorLexer().get_tokens(path.read_text("utf-8"))}
