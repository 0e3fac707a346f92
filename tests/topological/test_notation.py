import random

import pytest
from pygments.token import Error

from tests.topological.support import best, grammar_of, parse
from twintree.core.diagnostics import GrammarError
from twintree.core.folders import shipped
from twintree.topological.lexer import TopologicalLexer

STARTER = (shipped("resources") / "starters/topological/grammar.fields").read_text("utf-8")
CLITICS = (shipped("grammars") / "examples/clitics/clitics.fields").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "column", "message"),
    [
        ("word dem = det[casus=dat]", 16, "Did you mean 'case'"),
        ("word dem = det[case=dat]", 21, "'case' has no value 'dat'"),
        ("word dem = det[nomm]", 16, "Did you mean 'nom'"),
        ("word dem = det[nom acc]", 20, "contradicts"),
        ("word dem = det[=case]", 16, "Only tecto rules"),
        ("word dem = det[nom", 19, "Expected a feature, a value or ']'"),
        ("np matches noun-grup", 12, "Did you mean 'noun-group'"),
        ("link clause -> adv", 6, "'clause' is no field"),
        ("tecto s -> np vp ; 1 < 3", 24, "no single one of the rule's 2 daughters"),
        ("tecto s -> np vp ; 2 < 2", 20, "cannot precede itself"),
        ("tecto s -> np* vp ; 1 << 2", 21, "does not repeat"),
        ("tecto s ->", 11, "Expected a category"),
        ("tecto s -> @subject", 12, "No 'let' defines"),
        ("tekto s -> np", 1, "Did you mean 'tecto'"),
        ("pheno clause -> vf noun-group", 1, "is a region"),
        ("pause before vf = comma", 19, "No 'mark' line"),
        ("tag NN = n", 1, "no tagger"),
        ("start clause s", 7, "one start"),
    ],
)
def test_a_fault_is_located(line, column, message):
    with pytest.raises(GrammarError) as caught:
        grammar_of(STARTER + line)
    (fault,) = caught.value.diagnostics
    assert (fault.place.line, fault.place.column) == (STARTER.count("\n") + 1, column)
    assert message in fault.message


def test_all_faults_come_in_one_pass():
    with pytest.raises(GrammarError) as caught:
        grammar_of("word = x\n" + STARTER + "feature case = a")
    assert len(caught.value.diagnostics) == 2


def test_a_region_that_holds_only_itself_is_refused():
    with pytest.raises(GrammarError, match="hold itself"):
        grammar_of(STARTER + "pheno noun-group -> mf")


def test_abbreviations_cannot_grow_without_end():
    lines = "".join(f"let @a{n + 1} = @a{n} @a{n}\n" for n in range(40))
    with pytest.raises(GrammarError, match="at most"):
        grammar_of(STARTER + "let @a0 = x\n" + lines)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "SUBJ: np[nom]",
            "SUBJ: npp[nom]",
            "No word or tecto rule gives 'npp'. Did you mean 'np'?",
        ),
        ("participle matches rk", "", "Nothing may stand in the field 'rk'."),
        ("word hat", "word heute = adv\nword hat", "This repeats an earlier line."),
    ],
)
def test_slips_are_warnings(old, new, message):
    assert [fault.message for fault in grammar_of(STARTER.replace(old, new)).check()] == [message]


def test_keys_survive_moving_lines_and_changing_costs():
    edited = "\n" + STARTER.replace("tecto s", "tecto +2 s")
    before, after = (list(grammar_of(text).rules()) for text in (STARTER, edited))
    assert [rule.key for rule in before] == [rule.key for rule in after]
    assert len({rule.key for rule in before}) == len(before)
    assert all(edited.split("\n")[rule.place.line - 1] == rule.text for rule in after)


def test_damaged_files_load_or_give_located_faults():
    chance = random.Random(11)
    parts = CLITICS.replace("\n", " \n ").split(" ")
    odd = ['"', "<", "+.", "+٣", "[", "{", "@", "=", "fallback", "*", ";", "<-", "else", "|"]
    loaded = 0
    for _ in range(150):
        damaged = list(parts)
        for _ in range(chance.randint(1, 2)):
            damaged[chance.randrange(len(parts))] = chance.choice(chance.choice([parts, odd]))
        text = " ".join(damaged).replace(" \n ", "\n")
        lexed = TopologicalLexer().get_tokens_unprocessed(text)
        assert "".join(part for _, _, part in lexed) == text
        try:
            grammar = grammar_of(text)
        except GrammarError as error:
            assert all(fault.place.line and fault.place.column for fault in error.diagnostics)
            continue
        loaded += 1
        assert len(best(parse(grammar, "taj je pjesnik spavao")).views[1].tree.leaves()) == 4
    assert 20 < loaded < 140


def test_the_lexer_knows_every_shipped_file():
    for path in shipped("grammars").rglob("*.fields"):
        kinds = {kind for kind, _ in TopologicalLexer().get_tokens(path.read_text("utf-8"))}
        assert Error not in kinds
