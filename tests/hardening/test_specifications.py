"""Corners of TMX, XLIFF, TBX and PO that few files use."""

import pytest

from twintree.exchange.pairs import read_pairs
from twintree.exchange.reading import Reading
from twintree.exchange.terms.files import read_terms

XLIFF = '<xliff><file source-language="en" target-language="fr"><body>{}</body></file></xliff>'
TMX = '<tmx><tu><tuv lang="en"><seg>{}</seg></tuv><tuv lang="fr"><seg>été</seg></tuv></tu></tmx>'


def reading_of(tmp_path, text):
    (tmp_path / "file").write_text(text, "utf-8")
    return Reading(tmp_path / "file", "en", "fr")


@pytest.mark.parametrize(
    "text",
    [
        'domain "menus"\nmsgid "the summer"\nmsgstr "été"',
        'msgid "the " "summer" # a remark\nmsgstr\n"été"',
        'msgid "the\\40summer"\nmsgstr "\\351t\\351"',
        'msgid "the summer"\nmsgid_plural "the summer"\nmsgstr [0] "été"\nmsgstr [1] ""',
        TMX.format("the&#11;summer"),
        XLIFF.format(
            '<trans-unit restype="x-gettext-domain-header"><source>a</source><target>a</target>'
            "</trans-unit><trans-unit><source>the summer</source>"
            '<target><mrk mtype="x-sdl-deleted">hiver</mrk>été</target></trans-unit>'
        ),
        XLIFF.format(
            "<trans-unit><source>1. the summer</source>"
            '<seg-source>1. <g><mrk mtype="seg" mid="1">the summer</mrk></g></seg-source>'
            '<target>1. <g><mrk mtype="seg" mid="1">été</mrk></g></target></trans-unit>'
        ),
    ],
)
def test_pairs(tmp_path, text):
    reading = reading_of(tmp_path, text)
    assert (list(read_pairs(reading)), reading.faults) == ([("the summer", "été")], [])


def test_a_forbidden_reference_across_two_chunks(tmp_path):
    text = TMX.format("the&#x1B;summer")
    padding = " " * (2**16 - text.index("1B;"))
    reading = reading_of(tmp_path, text.replace("<tu>", padding + "<tu>"))
    assert list(read_pairs(reading)) == [("the summer", "été")]


def test_terms(tmp_path):
    def entry(english, french):
        sides = f'<langSet xml:lang="en">{english}</langSet><langSet xml:lang="fr">{french}'
        return f"<termEntry>{sides}</langSet></termEntry>\n"

    many = "<tig><term>word</term></tig>" * 60
    french = (
        '<tig><term>estival</term><normativeAuthorization value="deprecatedTerm"/></tig>'
        '<tig><term>été</term><partOfSpeech value="noun"/></tig>'
    )
    entries = entry("<tig><term>summer</term></tig>", french) + entry(many, many)
    reading = reading_of(tmp_path, f"<martif>{entries}</martif>")
    (term,) = read_terms(reading)[1]
    assert (term.target.text, term.target.labels.word_class) == ("été", "noun")
    assert [fault.place.line for fault in reading.faults] == [2]
