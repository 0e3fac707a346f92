import pytest

from twintree.core.sources import SourceFile
from twintree.core.words import split_tokens
from twintree.topological import notation
from twintree.topological.lexicon import Lexicon

TAGS = """
feature gender = m f n
feature sort = being thing
feature frame = plain direct
feature shape = simple split
tag NN = n
tag VVFIN = v
"""


def readings(lines, sentence, at, name):
    """The categories of one word, each with the cost that the grammar's lines give it."""
    grammar, faults = notation.read([SourceFile("g.fields", TAGS + lines)])
    assert not faults
    tokens = split_tokens(sentence)
    found = Lexicon(grammar, "de").readings(tokens, range(len(tokens)))[at]
    return {
        grammar.signature.show(one.values): dict(one.use.costs).get("word", 0)
        for one in found
        if one.name == name
    }


def noun(lines, word):
    return readings(lines, f"Er sieht die {word}", 3, "n")


def test_each_feature_goes_by_its_own_first_line():
    lines = "refine lemma katze = n[being]\nrefine lemma katze tür = n[f thing]"
    assert noun(lines, "Katze") == {"gender=f sort=being": 0}


def test_a_listed_compound_does_not_go_by_its_last_part():
    lines = "refine lemma teil = n[m]\nrefine lemma ersatzteil = n[n]"
    assert (noun(lines, "Ersatzteil"), noun(lines, "Stadtteil")) == (
        {"gender=n": 0},
        {"gender=m": 0},
    )


def test_a_compound_that_the_tagger_keeps_whole_is_split_by_the_list():
    assert noun("refine lemma mutter = n[f]", "Großmutter") == {"gender=f": 0}


def test_a_refinement_adds_its_cost_only_where_it_counts():
    lines = "refine lemma tür = n[f]\nrefine = n[m] +0.5"
    assert (noun(lines, "Tür"), noun(lines, "Knorze")) == ({"gender=f": 0}, {"gender=m": 0.5})


def test_a_pattern_tells_years_from_other_numbers():
    lines = 'tag CARD like "1???" = year\ntag CARD = number'
    assert readings(lines, "Er kam 1911", 2, "year")
    assert not readings(lines, "Er kam 191", 2, "year")


def test_a_verb_is_also_read_with_a_later_particle_if_that_is_listed():
    lines = """
refine lemma anrufen = v[direct]
refine separated an aus = v[split]
refine = v[plain simple]
"""
    alone, joined = "frame=plain shape=simple", "frame=direct shape=split"
    assert set(readings(lines, "Er ruft sie an", 1, "v")) == {alone, joined}
    assert set(readings(lines, "Er ruft sie aus", 1, "v")) == {alone}
    assert set(readings(lines, "An der Tür ruft er", 3, "v")) == {alone}


@pytest.mark.parametrize(
    ("lemma", "form"),
    [("verdrießen", "verdroß"), ("erbarmen", "erbarmte"), ("geben", "giebt"), ("tun", "that")],
)
def test_a_listed_verb_is_found_in_a_rare_or_old_form(lemma, form):
    lines = f"refine lemma {lemma} = v[direct]\nrefine = v[plain]"
    assert "frame=direct" in readings(lines, f"Das {form} ihn", 1, "v")
