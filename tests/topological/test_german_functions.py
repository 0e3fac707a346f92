import pytest

from tests.benchmarks.german_functions import SENTENCES, faults, labelled_lines
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.topological.engine import load


@pytest.fixture(scope="module")
def german():
    return load(read_grammar(shipped("grammars") / "german"))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("[OBJ Das Buch] liest [SUBJ der Mann] .", []),
        ("[SUBJ Er] liest [OBJ? das Buch] [IOBJ? heute] .", []),
        ("[SUBJ Er] liest das Buch .", ["made up OBJ 'das Buch'"]),
        ("[SUBJ Er] liest [IOBJ heute] .", ["missed IOBJ 'heute'"]),
        ("[SUBJ Er] hilft [OBJ ihm] .", ["missed OBJ 'ihm'", "made up IOBJ 'ihm'"]),
        ("[SUBJ Er] weiß , [OBJ dass sie kommt] .", ["made up SUBJ 'sie'"]),
    ],
)
def test_the_scorer_names_each_fault(german, line, expected):
    assert faults(german, line) == expected


def test_subjects_and_objects_are_right_in_four_sentences_of_five(german):
    paths = sorted(SENTENCES.glob("*.dev.txt"))
    lines = [line for path in paths for line in labelled_lines(path)[::16]]
    assert sum(not faults(german, line) for line in lines) >= 0.8 * len(lines) > 50
