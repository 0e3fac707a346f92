"""The user's tree pairs within en-fr."""

import re

import pytest

from twintree import open_grammar
from twintree.core.folders import shipped
from twintree.store.folder import UserFolder

MANUAL = (shipped("docs") / "tree-pairs.md").read_text("utf-8")
FILE = "pairs/en-fr/tree-pairs.trees"
PAIRS = (
    re.findall(r"```trees\n(.*?)```", MANUAL, re.DOTALL)[-1]
    + """
pair leave (VP (V leave) NP!1) = (VP (V abandonner) NP!1)
pair apple (NP the big apple) = (NP la grosse (N pomme))
pair so-long (S so long , NP!1 !) = (S à la revoyure , NP!1 !)
pair crazy (VP VP* like crazy) = (VP VP* à toute allure)
template noun (N <>) = (N <>)
words noun
    laptop = ardoise
"""
)
CASES = {
    "They will kick the proverbial bucket.": "Ils casseront leur fameuse pipe.",
    "The children dig my sister.": "Ma sœur plaît aux enfants.",
    "She has one hell of a car.": "Elle a une voiture d'enfer.",
    "We like the city that she leaves.": "Nous aimons la ville qu'elle abandonne.",
    "The big apple is beautiful.": "La grosse pomme est belle.",
    "So long, my dear friend!": "À la revoyure, mon cher ami !",
    "He works like crazy and she sleeps.": "Il travaille à toute allure et elle dort.",
    "My laptops are white.": "Mes ardoises sont blanches.",
}


@pytest.fixture
def translator():
    UserFolder().write(FILE, PAIRS)
    return open_grammar("en-fr")


def test_patterns_fill_the_pairs_and_inflect_them(translator):
    results = [translator.translate_sentence(sentence) for sentence in CASES]
    assert [" ".join(result.text.split()) for result in results] == list(CASES.values())
    assert {result.level for result in results} == {"full"}
    assert not translator.diagnostics


def test_a_derivation_names_the_pair_and_steps_through_it(translator):
    (derivation,) = translator.parse("He kicks the proverbial bucket.")
    (rule,) = (step.rule for step in derivation.steps if step.rule.origin == "personal")
    assert (rule.key, rule.place.line) == ("pair bucket", 1)
    assert rule.place.file.endswith("tree-pairs.trees")
    captions = [stage.caption for stage in translator.grammar.stages(derivation)]
    assert captions[1].startswith("β proverbial adjoins at N")


def test_a_pair_can_be_switched_off_or_removed(translator):
    assert "abandonne" in translator.translate("He leaves the house.")
    translator.patterns.set_rule_weight("pair leave", 0)
    assert translator.translate("He leaves the house.") == "Il quitte la maison."
    UserFolder().write(FILE, "pair odd (NP the NPP!1) = (NP NPP!1)\npair bad (S a) = (S b")
    assert "ardoise" not in translator.translate("My laptop is white.")
    assert sorted(fault.severity for fault in translator.diagnostics) == ["error", "warning"]
