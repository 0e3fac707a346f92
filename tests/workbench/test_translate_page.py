import os
import signal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.workbench.actions import click_word, lit_words, paste, place_of, type_after, underlined
from twintree_workbench.pages.translate import page as page_module
from twintree_workbench.pages.translate.cleaning import clean
from twintree_workbench.pages.translate.spans import Snapshot, split
from twintree_workbench.widgets import differences


@pytest.fixture
def window(open_window, small_grammar):
    return open_window(small_grammar)


@pytest.fixture
def page(window):
    return window.pages.page("Translate")


def format_of(pane, word):
    return pane.document().find(word).charFormat()


def test_examples_are_translated_and_typing_redoes_only_its_sentence(window, page, settle):
    assert page.target.toPlainText() == "Le chat manque à Anna.\nAnna voit le chat."
    assert window.status.text() == "2 sentences: 2 whole"
    assert "manque" in [text.text for text in page.view.canvas.drawing.texts]
    first = page.live.mirror.sentences[0].result
    type_after(page.source, "sees the cat.", " Anna, the zork, the cat.")
    settle(window)
    assert page.live.mirror.sentences[0].result is first
    assert window.status.text().startswith("3 sentences: 2 whole, 1 ")
    marks = underlined(page.target)
    assert marks.pop("zork") == "WaveUnderline"
    assert "DashUnderline" in marks.values()


def test_a_word_lights_its_counterpart_its_nodes_and_its_rule(window, page, qtbot, settle):
    qtbot.mouseMove(page.source.viewport(), place_of(page.source, "cat"))
    settle(window)
    assert "chat" in lit_words(page.target)
    canvas = page.view.canvas
    assert {"cat", "chat"} <= {t.text for t in canvas.drawing.texts if canvas.lit & set(t.nodes)}
    assert "chat" in page.view.card.text.text()
    verb = next(text for text in canvas.drawing.texts if text.text == "manque")
    at = canvas.mapFromScene(verb.x, verb.y)
    qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    settle(window)
    assert "misses" in lit_words(page.source)
    qtbot.mouseClick(page.view.card.open_button, Qt.MouseButton.LeftButton)
    assert window.pages.entry.title != "Translate"


def test_another_word_is_chosen_then_preferred_for_good_then_undone(window, page, settle):
    click_word(page.target, "chat")
    settle(window)
    assert ["matou" in chip.text() for chip in page.choices.chips] == [False, True]
    page.choices.chips[1].click()
    settle(window)
    assert page.target.toPlainText() == "Le matou manque à Anna.\nAnna voit le chat."
    page.choices.always.click()
    settle(window)
    assert page.target.toPlainText() == "Le matou manque à Anna.\nAnna voit le matou."
    window.menus.actions["Undo"].trigger()
    settle(window)
    assert "matou" not in page.target.toPlainText()

    alternatives = page.tabs.show_tab("Alternatives")
    alternatives.list.setCurrentItem(alternatives.list.topLevelItem(1))
    settle(window)
    assert page.target.toPlainText().startswith("Le matou manque")


def test_rich_text_keeps_its_shape_in_and_out(window, page, settle, tmp_path, monkeypatch):
    html = (
        '<h1>Anna sees the dog.</h1><ul><li>😀 <b>Anna</b> misses <a href="https://example.org/">'
        "the cat</a>.</li><li><code>the cat</code></li></ul><script>alert(1)</script>"
        '<img src="https://example.org/x.png"><table><tr><td>Anna sees the cat.</td>'
        '<td translate="no">Anna sees the cat.</td></tr></table>'
    )
    paste(page.source, html=html)
    settle(window)
    document = page.target.document()
    lines = [line for line in page.files.plain_translation().split("\n") if line]
    assert lines == [
        "Anna voit le chien.",
        "😀 Le chat manque à Anna.",
        "the cat",
        "Anna voit le chat.",
        "Anna sees the cat.",
    ]
    assert document.firstBlock().blockFormat().headingLevel() == 1
    assert document.find("manque").currentList() is not None
    assert format_of(page.target, "Le chat").anchorHref() == "https://example.org/"
    assert not format_of(page.target, "manque").isAnchor()
    assert (
        format_of(page.target, "à Anna").fontWeight()
        > format_of(page.target, "manque").fontWeight()
    )

    window.menus.actions["Copy translation"].trigger()
    assert "<h1" in QApplication.clipboard().mimeData().html()
    QApplication.clipboard().clear()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out.html"), ""))
    window.menus.actions["Save translation as…"].trigger()
    settle(window)
    assert "manque à" in (tmp_path / "out.html").read_text("utf-8")


def test_edits_in_a_long_text_give_what_a_fresh_start_would(window, page, qtbot, settle):
    lines = [f"Anna sees the {noun}. Anna misses the dog." for noun in ["cat", "dog"] * 40]
    paste(page.source, "\n".join([*lines[:9], "😀 Bob sees the cat.", *lines[9:]]))
    settle(window)
    document = page.target.document()
    type_after(page.source, "Bob sees the cat.", " Eve misses the cat.")
    settle(window)
    qtbot.keyClick(page.source, Qt.Key.Key_Backspace)
    type_after(page.source, "Bob", "by")
    settle(window)
    assert page.target.document() is document
    patched = page.target.toPlainText()
    assert "\n😀 Bobby voit le chat. Le chat manque à Eve" in patched
    page.live.mirror.rebuild([placed.span for placed in page.live.mirror.sentences])
    while not page.live.mirror.fill():
        pass
    assert page.target.toPlainText() == patched


def test_an_opened_page_is_saved_with_all_that_the_window_left_out(
    open_window, small_grammar, settle, tmp_path, monkeypatch
):
    path = tmp_path / "page é.html"
    path.write_bytes("<script>go()</script><p class='x'>Zoé sees the cat.</p>".encode("cp1252"))
    window = open_window(small_grammar, path)
    assert window.pages.current.target.toPlainText() == "Zoé voit le chat."
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *call: (call[2], ""))
    window.menus.actions["Save"].trigger()
    settle(window)
    saved = (tmp_path / "page é.fr.html").read_text("utf-8")
    assert saved == "<script>go()</script><p class='x'>Zoé voit le chat.</p>"
    window.open_path(tmp_path / "absent.txt")
    settle(window)
    assert "absent.txt" in window.notice.message.text()


def test_the_window_outlives_its_worker_and_the_text_outlives_the_window(
    window, page, open_window, small_grammar, settle
):
    os.kill(window.session.worker.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    paste(page.source, "Bob sees the dog.")
    settle(window)
    assert page.target.toPlainText() == "Bob voit le chien."
    window.menus.actions["Dark"].trigger()
    window.close()
    again = open_window(small_grammar)
    assert again.pages.current.target.toPlainText() == "Bob voit le chien."
    assert again.theme_choice == "dark"
    again.set_theme("system")


def test_an_input_method_and_a_missing_font(open_window, small_grammar, settle, monkeypatch):
    manifest = small_grammar / "grammar.toml"
    manifest.write_text(manifest.read_text().replace('"fr"', '"ja"'))
    monkeypatch.setattr(page_module, "_has_japanese_font", lambda: False)
    window = open_window(small_grammar)
    page = window.pages.current
    assert "fonts-ipaexfont-gothic" in page.notice.message.text()
    page.source.replace_text("")
    QApplication.sendEvent(page.source, QInputMethodEvent("ねこ", []))
    settle(window)
    assert page.target.toPlainText() == ""
    committed = QInputMethodEvent()
    committed.setCommitString("猫")
    QApplication.sendEvent(page.source, committed)
    settle(window)
    assert page.source.toPlainText() == "猫"
    assert "猫" in page.target.toPlainText()


def test_cleaning_leaves_nothing_that_loads_or_runs():
    page = (
        '<p style="background:url(x)" onclick="x()">a &lt; b<img src="x"><link href="x">'
        '<a href="javascript:x()">c</a><iframe src="x">d</iframe></p>'
    )
    assert clean(page) == "<p>a &lt; bc</p>"


def test_sentences_are_placed_in_qt_units_around_kept_code():
    text = "😀 Run ls -l now. Stop."
    spans = list(split(Snapshot(text, kept=((7, 12),)), "en"))
    assert [(span.start, span.end) for span in spans] == [(3, 17), (18, 23)]
    assert spans[0].restored(spans[0].text) == "Run ls -l now."


def test_typing_in_the_translation_corrects_it(window, page, qtbot, settle):
    page.target.setTextCursor(page.target.document().find("chat"))
    settle(window)
    qtbot.keyClick(page.target, "m")
    qtbot.keyClicks(window.focusWidget(), "atou")
    assert page.tabs.tab("Correct").editor.toPlainText() == "Le matou manque à Anna."


def test_the_tabs_make_way_for_a_long_text_and_can_have_the_whole_page(window, page, settle):
    def text_height():
        settle(window)
        return page.source.height()

    usual = text_height()
    paste(page.source, "Anna sees the cat.\n" * 60)
    shared = text_height()
    page.room.less.click()
    assert usual < shared < text_height()
    assert not page.view.isVisible()
    page.room.more.click()
    assert text_height() == shared
    page.room.more.click()
    settle(window)
    assert not page.source.isVisible()
    assert page.view.height() > 500
    window.show_page("Translate", "Anna sees the cat.")
    assert page.source.isVisible()


def test_a_long_alternative_is_shortened_around_what_differs(qapp):
    start = "one two three four five six seven eight nine"
    shown = differences.marked(f"{start} cat.", f"{start} dog.", removals=False, room=20)
    assert shown.startswith("… eight nine <b")
    assert differences.marked(f"{start} cat.", f"{start} dog.", room=80).startswith(start)


def test_neighbouring_changes_are_shown_as_one(qapp):
    shown = differences.marked("Los gatos ven la casa.", "El perro ve la casa.")
    assert ">Los gatos ven</s>" in shown
    assert shown.endswith(">El perro ve</b> la casa.")
