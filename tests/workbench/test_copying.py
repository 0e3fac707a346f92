"""What is copied from the translation takes on the look of the place where it is pasted."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.workbench.actions import CONTROL, paste
from twintree_workbench.pages.translate.cleaning import clean
from twintree_workbench.pages.translate.panes import SourcePane
from twintree_workbench.pages.translate.portable import portable_html


@pytest.mark.parametrize(
    "html",
    [
        "<h2>A <i>title</i></h2>",
        '<p>See <a href="https://example.org/?a=1&amp;b=2">our <b>new</b> site</a>.</p>',
        '<p>Run <code>a &lt; b</code>, <u>then</u> <span translate="no">Stop</span>.</p>',
        "<p>&lt;span style=&quot;x&quot;&gt;H<sub>2</sub>O</p>",
        "<pre><code>one</code>\n<code>  two</code></pre>",
    ],
)
def test_markup_goes_out_as_it_came_in(qapp, html):
    pane = SourcePane()
    pane.replace_text(clean(html), html=True)
    assert f"<body>\n{html}\n</body>" in portable_html(pane.document())


def test_a_link_stays_one_link_whichever_way_it_is_copied(
    open_window, small_grammar, settle, qtbot
):
    window = open_window(small_grammar)
    page = window.pages.current
    paste(page.source, html='<p><a href="x">Anna <b>sees</b></a> the cat.</p><ul><li>Bob</li></ul>')
    settle(window)
    page.target.setFocus()
    page.target.selectAll()
    for copy in (page.files.copy, lambda: qtbot.keyClick(page.target, Qt.Key.Key_C, CONTROL)):
        copy()
        data = QApplication.clipboard().mimeData()
        html, text = data.html(), data.text()
        QApplication.clipboard().clear()
        assert '<a href="x">Anna <b>voit</b></a> le chat.' in html
        assert "<li>Bob</li>" in html
        assert "<table" not in html
        assert "font" not in html
        assert text == "Anna voit le chat.\nBob"
