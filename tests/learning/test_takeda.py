"""The procedure of section 4, case by case."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.front.tiny import learn, study, write_grammar
from twintree import open_grammar
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.text.tokens import tokenize


@pytest.fixture
def translator(tmp_path):
    return open_grammar(write_grammar(tmp_path))


@pytest.fixture(scope="module")
def fixed(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TWINTREE_HOME", str(tmp_path_factory.mktemp("home")))
        return open_grammar(write_grammar(tmp_path_factory.mktemp("grammar")))


def biparse(translator, source, target):
    tokens = translator.tokenize(source)
    best = next(best_first(translator.parse_tokens(tokens).forest))

    def accepts(words):
        return translator.spell(words, tokens).text == target

    sentences = tokens, tokenize(target, "fr")
    return translator.grammar.biparse(sentences, accepts, best, Budget(), translator.options)


def test_a_pair_that_already_translates_adds_no_pattern(translator, tmp_path):
    studied = study(translator, tmp_path, [("The cat sees the dog.", "Le chat voit le chien.")])
    assert (+studied.outcomes, studied.proposals) == ({"translates": 1}, [])
    studied.staged.discard()


def test_a_paired_derivation_yields_head_constrained_patterns(translator, tmp_path):
    studied = study(
        translator, tmp_path, [("The cat answers the dog.", "Le chat répond au chien.")]
    )
    assert +studied.outcomes == {"paired": 1}
    [pattern] = [one.text for one in studied.proposals if one.kind == "head pattern"]
    assert pattern.startswith("answers:V:1 dog:NP:2 -> VP:1 VP:1 <- répond:V:1 à chien:NP:2")
    studied.staged.discard()
    translator.patterns.add(pattern)
    assert translator.translate("The bird answers the dog.") == "L'oiseau répond au chien."
    assert translator.translate("The bird sees the dog.") == "L'oiseau voit le chien."


def test_any_other_pair_stands_whole(translator, tmp_path):
    learn(translator, tmp_path, [("The cat sees the dog.", "Le chien est vu.")])
    result = translator.translate_sentence("The cat sees the dog.", 2)
    assert result.level == "memory"
    assert [one.text for one in result.translations] == [
        "Le chien est vu.",
        "Le chat voit le chien.",
    ]


def test_a_paired_derivation_is_found_far_beyond_the_k_best(fixed):
    source = "The cat reads " + " and ".join(["the letter"] * 7) + "."
    target = "Le chat lit au caractère" + " et le caractère" * 6 + "."
    assert fixed.count(source) > 30_000
    assert biparse(fixed, source, target) is not None


@given(
    st.lists(st.sampled_from(["cat", "letter"]), min_size=1, max_size=2),
    st.lists(st.sampled_from(["le chat", "le courrier", "le caractère"]), min_size=1, max_size=2),
    st.booleans(),
)
def test_biparsing_agrees_with_listing_every_translation(fixed, nouns, phrases, marked):
    source = f"The dog sees the {' and the '.join(nouns)}."
    target = f"Le chien voit {'à ' * marked}{' et '.join(phrases)}.".replace("à le", "au")
    listed = [one.text for one in fixed.translate_sentence(source, 99).translations]
    assert (biparse(fixed, source, target) is not None) == (target in listed)
