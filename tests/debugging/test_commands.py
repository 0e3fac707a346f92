import json

import pytest

from tests.debugging.support import copy_of
from twintree import open_grammar
from twintree.core.diagnostics import TwintreeError
from twintree.core.folders import shipped
from twintree_workbench.cli.commands import dispatch

SENTENCE, LITERAL = "The dogs miss the cat.", "Les chiens ratent le chat."


@pytest.fixture
def grammar(tmp_path):
    return copy_of("patterns", tmp_path)


@pytest.fixture
def run(grammar, capsys):
    def command(name, *arguments):
        return dispatch([name, "-g", str(grammar), *arguments]), capsys.readouterr().out

    return command


def test_a_reading_is_chosen_preferred_and_kept(run, grammar):
    assert run("explain", SENTENCE, "--readings")[1].startswith("2 of 2 readings")
    assert run("explain", SENTENCE, "--choose", "no1", "--mend", "--keep")[1].endswith(
        LITERAL + "\n"
    )
    assert open_grammar(grammar).translate(SENTENCE) == LITERAL
    assert f"{SENTENCE} => {LITERAL}" in (grammar / "suite.tests").read_text()
    assert run("test") == (0, "")


def test_failures_are_shown_explained_and_accepted(run, grammar):
    run("test", "--add", SENTENCE, "--expect", LITERAL)
    status, output = run("test", "--why")
    assert status == 1
    assert "{+" in output
    assert "more head constraints" in output
    assert run("test", "--accept")[0] == 0
    assert run("test") == (0, "")


def test_a_shipped_suite_is_never_written(home):
    path = shipped("grammars") / "scope" / "suite.tests"
    before = path.read_bytes()
    assert dispatch(["test", "-g", "scope", "--add", "No child sleeps.", "--expect", "x"]) == 0
    assert dispatch(["test", "-g", "scope"]) == 1
    assert dispatch(["test", "-g", "scope", "--accept"]) == 0
    assert path.read_bytes() == before
    assert "No child sleeps. => ¬" in (home / "pairs/scope/scope.tests").read_text("utf-8")


def test_the_chart_is_browsed_by_span_and_item(run):
    spans = json.loads(run("explain", SENTENCE, "--chart", "--json")[1])
    assert {"start": 0, "end": 2, "items": 1, "standing": "used"} in spans["cells"]
    [item] = json.loads(run("explain", SENTENCE, "--span", "1-2", "--json")[1])["items"]
    assert "the N:1+pl" in run("explain", SENTENCE, "--item", str(item["number"]))[1]


def test_graph_and_sample(run):
    assert '"S" -> "NP";' in run("check", "--graph")[1]
    lines = run("check", "--sample", "5")[1].splitlines()
    assert len(set(lines)) == 5
    assert lines == run("check", "--sample", "5")[1].splitlines()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([" "], "no words"),
        (["cat " * 300], "at most 200"),
        ([SENTENCE, "--expect", ""], "empty"),
        ([SENTENCE, "--rule", "N+sg"], "2 rules have"),
        ([SENTENCE, "--rule", "zebra"], "No rule has"),
        ([SENTENCE, "--rule", "grammar.patterns:1"], "No rule begins"),
        ([SENTENCE, "--choose", "9"], "no choice 9"),
        ([SENTENCE, "--item", "999"], "no item 999"),
        ([SENTENCE, "--span", "x"], "whole number"),
        ([SENTENCE, "--mend"], "go with"),
    ],
)
def test_bad_questions_are_refused_by_name(run, arguments, message):
    with pytest.raises(TwintreeError, match=message):
        run("explain", *arguments)
