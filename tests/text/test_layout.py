from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twintree.core.decoding import decode
from twintree.core.diagnostics import TwintreeError
from twintree.text.files import legacy_encodings, read_text
from twintree.text.layout import text_blocks, text_sentences


def sentences(text, language="en", **options):
    return [" ".join(s.text.split()) for s in text_sentences(text, language, **options)]


def rendered(text, change, **options):
    return "".join(
        block.render([SimpleNamespace(text=change(s.text)) for s in block.sentences])
        for block in text_blocks(text, "en", "fr", **options)
    )


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        ("en", "Dr. Li sings.|We wait!|Do you?"),
        ("en", "He left the U.S.|The U.S. Army stayed.|J. R. Smith paid $3.50.|Plan A.|It works."),
        ("en", '"Why?" she asked.|"Go."|He went... and came back.'),
        ("en", "See No. 5 on p. 7.|I said no.|Then it ended."),
        ("fr", "M. Roy part le 3 janv. prochain.|« Vraiment ? » dit-il.|« Oui. »|Il rit."),
        ("de", "Wir kommen am 3. Mai.|Es war 1990.|Sie siegten 2:1.|Gut."),
    ],
)
def test_sentence_ends(language, marked):
    assert sentences(marked.replace("|", " "), language) == marked.split("|")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I sing 🎵 We dance. 🎉", ["I sing", "We dance."]),
        ("I ❤️ you", ["I ❤️ you"]),
        (
            "# Title\nsome words\n\n1. one\n2) two\n- [x] three",
            ["Title", "some words", "one", "two", "three"],
        ),
        ("We see the black\r\ncat here.", ["We see the black cat here."]),
        ("> We see the black\n> cat here.", ["We see the black cat here."]),
        ("Shopping\nred apples\ngreen pears", ["Shopping", "red apples", "green pears"]),
        ("A heading\nThe text.", ["A heading", "The text."]),
        ("Run:\n```\nred cat\n```\nDone.", ["Run:", "Done."]),
        ("name\tsize\n| red | blue |", ["name", "size", "red", "blue"]),
    ],
)
def test_layout_is_not_part_of_sentences(text, expected):
    assert sentences(text) == expected


def test_hard_wraps_come_back_with_their_margin():
    text = "> We see the black\r\n> cat here.\r\n"
    assert rendered(text, lambda s: " ".join(s.upper().split())) == text.upper()


def test_with_lines_no_sentence_runs_on():
    assert sentences("We see the black\ncat.", lines=True) == ["We see the black", "cat."]


def test_a_long_run_is_cut_into_pieces():
    pieces = sentences("word " * 1000)
    assert [len(piece.split()) for piece in pieces] == [200] * 5


@given(st.text('ab A.!\n\r\t->|1🎵\u200b"', max_size=60))
def test_translating_nothing_changes_nothing(text):
    assert rendered(text, str, lines=True) == text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_french_in_any_encoding(encoding):
    text = "L’élève a déjà vu « ça » à l’école."
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "iso2022_jp"])
def test_japanese_in_any_encoding(encoding):
    text = "I am a cat.\t私は猫です。"
    assert decode(text.encode(encoding), legacy_encodings("en", "ja")) == text


def test_a_declaration_counts_unless_the_file_is_utf8():
    page = '<meta charset="koi8-r">кот'
    assert decode(page.encode("koi8-r")) == decode(page.encode()) == page


def test_what_is_not_text_is_refused(tmp_path):
    (tmp_path / "a.pdf").write_bytes(b"%PDF-1.7")
    with pytest.raises(TwintreeError, match="not a text file"):
        read_text(tmp_path / "a.pdf")
    with (tmp_path / "big").open("wb") as file:
        file.truncate(51 * 1024 * 1024)
    with pytest.raises(TwintreeError, match="50 MB"):
        read_text(tmp_path / "big")
