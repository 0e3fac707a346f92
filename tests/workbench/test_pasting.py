"""Any page and any text give sentences at the right places, or a plain refusal."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twintree.core.diagnostics import TwintreeError
from twintree_workbench.pages.translate.cleaning import clean
from twintree_workbench.pages.translate.panes import SourcePane
from twintree_workbench.pages.translate.spans import split

PIECES = [
    *("<p>", "</p>", "<b>", "</b>", "<code>", "</code>", "<pre>", "<ul><li>", "</ul>", "<br>"),
    *("<table><td>", "</table>", "<h1>", "<a href='x'>", "<span translate=no>", "<img src=x>"),
    *("<!--", "-->", "&lt;", "&#x10FFFD;", "&#x100000;", "\n", " ", "\u00a0", "😀", "日本。"),
    *("It runs. ", "and then", "e\u0301", "<", "\0"),
]


@given(st.lists(st.sampled_from(PIECES), max_size=25))
def test_each_sentence_is_what_the_pane_has_at_its_place(qapp, pieces):
    html = clean("".join(pieces))
    assert "<img" not in html
    pane = SourcePane()
    pane.replace_text(html, html=True)
    end = 0
    for span in split(pane.snapshot(), "en"):
        assert end <= span.start < span.end
        end = span.end
        there = pane.cursor_over(span.start, span.end).selectedText()
        assert words(there) == words(span.restored(span.text))


def words(text):
    return re.findall(r"\w+", text)


def test_endless_nesting_is_refused():
    with pytest.raises(TwintreeError, match="500"):
        clean("<div>" * 600)
