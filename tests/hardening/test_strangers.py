"""A grammar from a stranger reads nothing outside its folder, and always ends."""

import sys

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
    # An earlier test of `count` may have lifted Python's limit on digits for the whole process.
    sys.set_int_max_str_digits(sys.int_info.default_max_str_digits)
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


def test_a_chain_of_rules_too_deep_to_build(starter):
    chain = "".join(f"X{n}:1 -> X{n + 1}:1 <- X{n}:1\n" for n in range(1100))
    translator = open_grammar(starter(lines=f"{chain}a -> X0 <- b\nX1100:1 -> S:1 <- X1100:1"))
    result = translator.translate_sentence("a")
    assert (result.text, result.level) == ("b", "words")
    assert "500 deep" in result.notes[0]
    with pytest.raises(TwintreeError, match="500 deep"):
        translator.parse("a")


def test_empty_rules_that_double_at_each_step(tmp_path):
    doubling = "".join(f"X{n + 1} -> X{n} X{n}\n" for n in range(60))
    (tmp_path / "vast.cfg").write_text(f"S -> X60 'a'\n{doubling}X0 -> | Y\nY ->\n", "utf-8")
    translator = open_grammar(tmp_path / "vast.cfg")
    assert translator.translate("a") == "a"
    with pytest.raises(TwintreeError, match="200,000 steps"):
        translator.parse("a")
    with pytest.raises(TwintreeError, match="30,000 digits"):
        translator.count("a")


def test_a_phrase_linked_to_a_word(starter):
    with pytest.raises(TwintreeError, match=r":25: The link 1 leads to a word"):
        open_grammar(starter(lines="the white:1 -> NP <- la N:1 blanche"))
