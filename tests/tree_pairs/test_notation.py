import random
import re
from contextlib import suppress

import pytest
from pygments.token import Error

from tests.tree_pairs.grammars import grammar_of, parse, texts, translations
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import GrammarError, TwintreeError
from twintree.core.folders import shipped
from twintree.core.sources import SourceFile
from twintree.tree_pairs.lexer import TreePairLexer
from twintree.tree_pairs.notation import read, write_pair

STARTER = (shipped("resources") / "starters/tree_pairs/grammar.trees").read_text("utf-8")
SHIPPED = sorted(shipped("grammars").rglob("*.trees"))


def faults(text):
    with pytest.raises(GrammarError) as caught:
        grammar_of(text)
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("pair p (S a S*)\n  = (S b)", 2, 6, "initial tree is paired with an auxiliary"),
        ("pair p (S a T*) = (S b S*)", 1, 13, "must have the root's label"),
        ("pair p (S S* a S*) = (S b S*)", 1, 16, "only one foot"),
        ("pair p (S a (T@4 c)) = (S b)", 1, 14, "Link 4 leads to nothing"),
        ("pair p (S a T!) = (S b)", 1, 13, "needs exactly one link"),
        ("pair p (S a T!1) = (S (T@1 b))", 1, 13, "joins a substitution node"),
        ("pair p (S a)) = (S b)", 1, 13, "closes nothing"),
        ("pair p (S (T a)\n  = (S b)", 1, 8, "never closed"),
        ("pair p (S[n=sg a) = (S b)", 1, 10, "no partner"),
        ('pair p (S "a) = (S b)', 1, 11, "never closed"),
        ("pair p (S/OA a) = (S b)", 1, 9, "nothing can adjoin"),
        ("pair very (S@1/SA{vrey} a) = (S@1 b)", 1, 12, "Did you mean 'very'"),
        ("pair p (S) = (S b)", 1, 1, "source tree of 'p' is empty"),
        ("pair p (S a) (S b)", 1, 8, "Expected ' = '"),
        ("piar p (S a) = (S b)", 1, 1, "Did you mean 'pair'"),
        ("pair p cost nan (S a) = (S b)", 1, 13, "A cost is a number"),
        ("template noun (S <>) = (S <>)\nwords nuon\n  a = b", 2, 7, "Did you mean 'noun'"),
        ("template t (S <>) = (S <>)\nwords t\n  a = b [n=sg]", 3, 3, "variable ?n"),
        ("template t (S <>) = (S <>)\nwords t\n  {digit} = {digit}", 3, 3, "mean 'digits'"),
        ("dynamic d\npair p (S@d a) = (S b)", 1, 9, "no target tree has it"),
        ("pair p (S a) = (S b)\npair p (S c) = (S d)", 2, 1, "already used"),
        ("pair p " + "(S " * 501 + "a" + ")" * 501 + " = (S b)", 1, 1508, "at most 500 levels"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_located(text, line, column, words):
    (fault,) = faults(text)
    assert words in fault.message
    assert (fault.place.file, fault.place.line, fault.place.column) == ("test.trees", line, column)


def test_all_faults_come_in_one_pass():
    text = "pair a (S x)) = (S y)\npair b (S x T*) = (S y S*)\npair c (S@1/SA{a} x) = (S y)"
    assert [fault.place.line for fault in faults(text)] == [1, 2, 3]


def test_a_tree_of_the_greatest_depth_translates():
    grammar = grammar_of("pair p " + "(S " * 500 + "a" + ")" * 500 + " = (S b)")
    result = parse(grammar, "a")
    derivation = result.derivation(next(best_first(result.forest)))
    assert len(list(derivation.views[0].tree.walk())) == 501


def test_loose_typing_reads_like_tidy_typing():
    text = "Template t\n(S <>)\n= (S ◇)\n\nWORDS t\na = b  # no indent\n\tc = d"
    assert translations(grammar_of(text), "a") + translations(grammar_of(text), "c") == ["b", "d"]


def pairs_of(text):
    document = read([SourceFile("x.trees", text)])
    assert not document.faults
    return document.pairs


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_shipped_files_are_written_back_and_highlighted(path):
    text = path.read_text("utf-8")
    for pair in pairs_of(text):
        assert [again.trees for again in pairs_of(write_pair(pair))] == [pair.trees]
    assert all(kind is not Error for kind, _ in TreePairLexer().get_tokens(text))


def test_awkward_words_are_written_in_quotation_marks():
    (pair,) = pairs_of(r'pair p (S "(" "wow!" "=" "a\"b" "#" "x@y" "<>" ! *) = (S "a b")')
    assert {node.kind for node in pair.trees[0][1:]} == {"word"}
    assert pairs_of(write_pair(pair)) == [pair]


def test_damaged_text_gives_located_faults_or_a_working_grammar():
    rng = random.Random(5)
    debris = [*'()[]{}"@!*/=<>?#\\ \n\t|.1é\0', "<>", "/OA", " => ", " <= ", "{digits}", "\nwords "]
    debris += ["\ndynamic 3\n", "\nsection x\n", "\nglossary\n", "\nignore the\n", " cost -3 "]
    loaded = 0
    for _ in range(300):
        text = STARTER
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(["", *debris]) + text[at + rng.choice([0, 1, 1, 6]) :]
        assert "".join(part for _, _, part in TreePairLexer().get_tokens_unprocessed(text)) == text
        try:
            grammar = grammar_of(text, reverse=rng.random() < 0.3)
        except GrammarError as error:
            assert all(0 < fault.place.line <= text.count("\n") + 1 for fault in error.diagnostics)
            continue
        loaded += 1
        grammar.check()
        with suppress(TwintreeError):
            assert texts(parse(grammar, "Anna often sees the black cat .", Budget(2000)))
    assert 30 < loaded < 270


def test_the_manuals_examples_translate():
    manual = (shipped("docs") / "tree-pairs.md").read_text("utf-8")
    first, dynamic, _ = map(grammar_of, re.findall(r"```trees\n(.*?)```", manual, re.DOTALL))
    assert translations(first, "Anna often misses Paul") == ["Paul manque souvent à Anna ."]
    assert translations(dynamic, "lui soigne les dents") == ["treats his teeth"]
