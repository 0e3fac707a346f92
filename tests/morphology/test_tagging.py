import gzip

import pytest

from twintree.morphology import tagging


@pytest.fixture(scope="module")
def tagger():
    return tagging.load("de")


def best_tags(tagger, sentence):
    return [min(odds, key=odds.get, default="") for odds in tagger.costs(sentence.split())]


def test_context_decides_and_rivals_are_kept(tagger):
    assert best_tags(tagger, "» Wir wollen sie sehen . «")[1:5] == [
        "PPER",
        "VMFIN",
        "PPER",
        "VVINF",
    ]
    odds = tagger.costs(["Wir", "sehen", "sie", "."])[1]
    assert odds["VVFIN"] == 0 < odds["VVINF"]


def test_a_capital_within_a_sentence_is_no_verb(tagger):
    assert best_tags(tagger, "Er hat den Triller abgeschnitten .")[3] in ("NN", "NE")


def test_words_come_apart(tagger):
    assert tagger.structure("Haustüren", "NN") == ("haustür", "tür", "en", False)
    assert tagger.structure("Väter", "NN").inflection is None
    assert tagger.structure("anruft", "VVFIN").separable


def test_a_language_without_a_tagger():
    assert tagging.load("fr") is None
    assert tagging.load("../de") is None


def test_the_model_never_comes_from_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "morphmodel_ger.pgz").write_bytes(gzip.compress(b"not a pickle"))
    monkeypatch.chdir(tmp_path)
    assert "NN" in tagging.load.__wrapped__("de").tags
