import pytest

from twintree.morphology.forms import load


@pytest.mark.parametrize(
    ("language", "lemma", "category", "features", "form"),
    [
        ("fr", "quitter", "V", "future p1 pl", "quitterons"),
        ("fr", "prendre", "V", "participle fem pl", "prises"),
        ("fr", "être", "V", "participle fem pl", "été"),
        ("fr", "cheval", "N", "pl masc", "chevaux"),
        ("fr", "vieux", "A", "masc liaison", "vieil"),
        ("fr", "il", "PRON", "dative pl", "leur"),
        ("fr", "télécharger", "V", "present p1 pl", "téléchargeons"),
        ("fr", "zorbiller", "V", "participle", "zorbillé"),
        ("en", "leave", "V", "past", "left"),
        ("en", "be", "V", "past p1", "was"),
        ("en", "child", "N", "pl", "children"),
        ("en", "zorble", "V", "gerund", "zorbling"),
        ("en", "vlog", "V", "past", "vlogged"),
        ("xx", "word", "N", "pl", "word"),
    ],
)
def test_inflection(language, lemma, category, features, form):
    assert load(language).inflect(lemma, category, features.split()) == form


@pytest.mark.parametrize(
    ("language", "form", "lemmas"),
    [
        ("fr", "suis", {"être", "suivre"}),
        ("fr", "yeux", {"œil"}),
        ("en", "leaves", {"leaf", "leave"}),
        ("en", "learnt", {"learn"}),
    ],
)
def test_analysis_finds_every_lemma(language, form, lemmas):
    assert lemmas <= {analysis.lemma for analysis in load(language).analyse(form)}


def test_properties_and_accents():
    french = load("fr")
    assert "aspirated" in french.properties("héros", "N")
    assert "etre" in french.properties("partir", "V")
    assert french.spelt_like("elasticite", "N") == "élasticité"
    assert french.spelt_like("zorbilite", "N") is None
