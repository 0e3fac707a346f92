import pickle

import pytest

import twintree
from tests.front.tiny import write_grammar
from twintree import GrammarError, TwintreeError, open_grammar

OWN = "cat -> N <- matou"


@pytest.fixture
def grammar(tmp_path):
    return write_grammar(tmp_path)


def test_the_public_face():
    names = ["GrammarError", "Result", "Translation", "Translator", "TwintreeError", "open_grammar"]
    assert twintree.__all__ == names
    assert all(getattr(twintree, name).__name__ == name for name in names)


def test_text_keeps_its_layout(grammar):
    text = "- The cat sees the bird.\r\n\r\n  The dog sees the cat. 🎉"
    expected = "- Le chat voit l'oiseau.\r\n\r\n  Le chien voit le chat. 🎉"
    assert open_grammar(grammar).translate(text) == expected


def test_a_result_has_distinct_texts_best_first_and_can_be_sent(grammar):
    sentence = "The cat and the dog and the bird reads the letter."
    result = open_grammar(grammar).translate_sentence(sentence, 9, derivations=True)
    assert len({one.text for one in result.translations}) == len(result.translations) == 4
    assert [one.cost for one in result.translations] == sorted(t.cost for t in result.translations)
    last = result.words[-2]
    assert result.text[last.start : last.end] == "courrier"
    assert result.tokens[last.sources[0]].text == "letter"
    assert pickle.loads(pickle.dumps(result)) == result


def test_counting(grammar):
    translator = open_grammar(grammar)
    assert translator.count("The cat and the dog and the bird reads the letter.") == 8
    assert translator.count("cat the .", split=True) == 0


def test_a_cancelled_sentence_answers_and_says_so(grammar):
    result = open_grammar(grammar).translate_sentence("The cat sees.", cancelled=lambda: True)
    assert result.cut_short
    assert "chat" in result.text


def test_reversing_a_grammar_without_a_partner(grammar):
    translator = open_grammar(grammar, reverse=True)
    assert translator.translate("Le chat voit le chien.") == "The cat sees the dog."


def test_a_broken_edit_leaves_the_last_good_grammar(grammar):
    translator = open_grammar(grammar)
    with pytest.raises(GrammarError):
        translator.load(translator.source.with_text(translator.source.files[0].path, "a -> -> b"))
    assert translator.translate("cat") == "chat"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"settings": {"yuo": "tu"}}, "'you'"), ({"settings": {"you": "x"}}, "vous or tu")],
)
def test_unknown_settings_are_refused(grammar, options, message):
    with pytest.raises(TwintreeError, match=message):
        open_grammar(grammar, **options)


def test_a_personal_pattern_holds_at_once_everywhere_and_until_removed(grammar):
    first, second = open_grammar(grammar), open_grammar(grammar)
    with first.patterns.trying(OWN):
        assert first.translate("cat") == "matou"
    assert first.translate("cat") == "chat"
    first.patterns.add(OWN)
    assert [one.translate("cat") for one in (first, second, open_grammar(grammar))] == ["matou"] * 3
    second.patterns.enable(OWN, False)
    assert first.translate("cat") == "chat"
    first.patterns.remove(OWN)
    assert second.patterns.lines() == []


def test_a_faulty_line_is_kept_and_reported(grammar):
    translator = open_grammar(grammar)
    translator.patterns.write("nonsense\n")
    translator.patterns.add(OWN)
    assert [bool(line.fault) for line in translator.patterns.lines()] == [True, False]
    assert translator.translate("cat") == "matou"


def test_a_shipped_rule_can_be_switched_off(grammar):
    translator = open_grammar(grammar)
    translator.patterns.set_rule_weight("letter -> N <- courrier", 0)
    assert open_grammar(grammar).translate("letter") == "caractère"
