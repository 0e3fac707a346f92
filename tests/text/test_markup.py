from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twintree.core.diagnostics import TwintreeError
from twintree.core.words import Word
from twintree.text.markup import html_blocks
from twintree.text.spelling import spell
from twintree.text.tokens import tokenize

FRENCH = {"the": "la", "green": "verte", "door": "porte", "school": "école", "will": ""}


def translated(sentence):
    tokens = tokenize(sentence, "en")
    words = [Word(FRENCH.get(token.norm, token.text), (n,)) for n, token in enumerate(tokens)]
    for at in reversed(range(len(words) - 1)):
        if words[at].text == "verte":
            words[at : at + 2] = words[at + 1], words[at]
    text, aligned = spell(words, tokens, "fr", "en")
    return SimpleNamespace(text=text, words=aligned, tokens=tokens)


def translate(page):
    blocks = html_blocks(page, "en", "fr")
    return "".join(block.render([translated(s.text) for s in block.sentences]) for block in blocks)


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("the <b>green</b> door", "la porte <b>verte</b>"),
        ("<i>the <b>green</b>\n door</i>", "<i>la porte <b>verte</b></i>"),
        ("<B>the green</B> door", "<B>la</B> porte <B>verte</B>"),
        ("<b>The door. The</b> school.", "<b>La porte. L'</b>école."),
        ("<a href='?a=1&amp;b=>'>the door</a>.", "<a href='?a=1&amp;b=>'>la porte</a>."),
        ("the <code>green <b>door</b></code>.", "la <code>green <b>door</b></code>."),
        ("the &lt;b&gt; &amp; caf&eacute;", "la &lt;b&gt; &amp; café"),
        ("<p>door<p translate=NO>door<p>door", "<p>porte<p translate=NO>door<p>porte"),
        ("<script>a<b; '<p>door'</script>door", "<script>a<b; '<p>door'</script>porte"),
        ("<div class=notranslate><div>a</div>door</div>", None),
        ("<ul>\n <li>door<br>door</li>\n</ul>", "<ul>\n <li>porte<br>porte</li>\n</ul>"),
        ("the<!-- door --> green door", "la<!-- door --> porte verte"),
        ("<a id=x></a>door<sup><a>[1]</a></sup>", "<a id=x></a>porte<sup><a>[1]</a></sup>"),
        ("<a href=x><div>door</div></a>", "<a href=x><div>porte</div></a>"),
        ("<b>door<p>door</b>", "<b>porte<p>porte</b>"),
        ('<img src=door alt="the door">', '<img src=door alt="la porte">'),
        ('<html lang="en"><meta charset=latin1>', '<html lang="fr"><meta charset=utf-8>'),
        ("door <a href=x>will</a> door", "<a href=x>porte</a> porte"),
    ],
)
def test_tags_follow_their_words(page, expected):
    assert translate(page) == (expected or page)


def test_deep_nesting_is_refused():
    with pytest.raises(TwintreeError, match="500"):
        translate("<div>" * 501)
    assert translate("<p>door" * 600) == "<p>porte" * 600


PIECES = [
    "<b>",
    "</b>",
    "<a>",
    "</a>",
    "<p>",
    "<code>x</code>",
    "<!--c-->",
    "<img>",
    "<sup>",
    "</sup>",
]


@given(
    st.lists(st.sampled_from([*PIECES, "green ", "door", " ", ". ", "1", "<", "&"]), max_size=14)
)
def test_tag_soup_loses_no_object(pieces):
    page = "".join(piece + " " * (piece == "<") for piece in pieces)
    result = translate(page)
    for kept in ("<code>x</code>", "<!--c-->", "<img>", "<p>"):
        assert result.count(kept) == page.count(kept)
