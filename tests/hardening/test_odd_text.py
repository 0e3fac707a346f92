import pytest

from twintree import open_grammar
from twintree.text.numbers import localise
from twintree.text.sentences import split_sentences

UNCHANGED = ["", " \n", "...", "?!", "👨‍👩‍👧 🇫🇷", "(" * 600 + ")" * 600, " " * 50_000]
ODD = [
    "x" * 9000,
    "9" * 5000,
    "(" * 90 + "Q" + ")" * 90,
    "\0q\ud800",
    "İǅﬁ ² ٣",
    "e" + "\u0301" * 900,
]


@pytest.mark.parametrize("grammar", ["en-fr", "fr-en", "en-ja"])
def test_an_answer_always_comes(grammar):
    translator = open_grammar(grammar, seconds=0.2)
    for text in UNCHANGED:
        assert translator.translate(text) == text
    for text in ODD:
        assert translator.translate(text).strip()
    assert translator.translate("Zorg " * 200).count("Zorg") == 200


def test_a_run_without_spaces_is_cut_but_an_address_is_not():
    pieces = [sentence.text for sentence in split_sentences("a@" * 1000, "en")]
    assert pieces == ["a@" * 200] * 5
    text = "Go to https://example.org/" + "a/" * 1000
    assert [sentence.text for sentence in split_sentences(text, "en")] == [text]


@pytest.mark.parametrize(
    ("page", "translated"),
    [
        ('the <a title="the dogs">cat</a>', 'le <a title="les chiens">chat</a>'),
        ('the <img alt="the dogs"> cat', 'le<img alt="les chiens"> chat'),
        ("the <x-tip>cats</x-tip>", "les <x-tip>chats</x-tip>"),
        ("<x-a>cat</x-a><x-a>dog</x-a>", "<x-a>chat</x-a><x-a>chien</x-a>"),
        ('<input type=submit value="cat">', '<input type=submit value="chat">'),
        ('<input type=hidden value="cat">', '<input type=hidden value="cat">'),
        ('<meta name=description content="cat">', '<meta name=description content="chat">'),
        ("<xmp>the cat</xmp>", "<xmp>the cat</xmp>"),
    ],
)
def test_what_a_reader_sees_of_a_page_is_translated(starter, page, translated):
    assert open_grammar(starter()).translate(page, html=True) == translated


def test_a_section_number_keeps_its_point():
    assert localise("4.2", "§", "en", "fr") == "4.2"
