"""A grammar from a stranger reads nothing outside its folder, and always ends."""

import pytest

from twintree import TwintreeError, open_grammar
from twintree.front.suites import suite_of
from twintree.patterns.notation import expressions


@pytest.mark.parametrize("name", ["grammar.toml", "grammar.patterns", "suite.tests"])
def test_no_link_leaves_the_folder(starter, tmp_path, name):
    folder = starter()
    (folder / name).rename(tmp_path / name)
    try:
        (folder / name).symlink_to(tmp_path / name)
    except OSError:
        pytest.skip("this account cannot make symbolic links")
    with pytest.raises(TwintreeError, match="leaves the grammar's folder"):
        suite_of(open_grammar(folder))


def test_an_overlong_number_in_the_manifest(starter):
    with pytest.raises(TwintreeError, match=r"grammar\.toml.*too long"):
        open_grammar(starter(lines="[options]\nsteps = " + "9" * 5000, file="grammar.toml"))


def test_an_expression_that_never_ends_is_stopped_at_its_line(starter, monkeypatch):
    monkeypatch.setattr(expressions, "_SECONDS", 0.05)
    translator = open_grammar(starter(lines='%shape N 0 any +sg: "(?P<kept>(a|aa)+)b"'))
    assert translator.translate("The aab sees the dogs.") == "L'aa voit les chiens."
    with pytest.raises(TwintreeError, match=r"grammar\.patterns:\d+.*repeat within a repeat"):
        translator.translate("a" * 80 + "cb")


def test_an_expression_too_large_to_compile(starter):
    with pytest.raises(TwintreeError, match="repeats its parts"):
        open_grammar(starter(lines='%shape N 0 any: "((a{999}){999}){999}"'))
