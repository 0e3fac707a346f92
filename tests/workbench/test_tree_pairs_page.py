"""The Tree pairs page, through the keys and the mouse."""

import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from twintree import open_grammar
from twintree.core.diagnostics import Place
from twintree.core.folders import shipped
from twintree.tree_pairs.brackets import write_tree
from twintree.tree_pairs.editing import Spot

CONTROL = Qt.KeyboardModifier.ControlModifier
LEFT = Qt.MouseButton.LeftButton
PATIENCE = 60_000


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.page = qtbot, window, window.pages.current
        self.editor, self.canvas = self.page.editor, self.page.editor.canvas

    def until(self, condition):
        self.qtbot.waitUntil(condition, timeout=PATIENCE)

    def press(self, *keys, modifier=Qt.KeyboardModifier.NoModifier):
        for key in keys:
            self.qtbot.keyClick(QApplication.focusWidget(), Qt.Key[f"Key_{key}"], modifier)

    def enter(self, key, text):
        self.press(key)
        self.qtbot.keyClicks(QApplication.focusWidget(), text)
        self.press("Return")

    def drag(self, start, end):
        view, position = self.canvas.viewport(), self.canvas.position_of
        self.qtbot.mousePress(view, LEFT, pos=position(start))
        self.qtbot.mouseMove(view, position(end))
        self.qtbot.mouseRelease(view, LEFT, pos=position(end))

    def choose(self, search):
        self.page.table.search.setText(search)
        view = self.page.table.view
        self.qtbot.mouseClick(
            view.viewport(), LEFT, pos=view.visualRect(view.model().index(0, 0)).center()
        )
        self.canvas.setFocus()

    def drawn(self):
        return " = ".join(map(write_tree, self.canvas.pair.trees))

    def sees(self, sentence, translation):
        self.page.trial.sentence.setText(sentence)
        self.until(lambda: self.page.trial.translation.text() == translation)


@pytest.fixture
def start(qtbot, open_window):
    return lambda grammar: User(qtbot, open_window(grammar, page="Tree pairs"))


@pytest.fixture
def own(tmp_path):
    return shutil.copytree(shipped("resources") / "starters/tree_pairs", tmp_path / "mine")


def test_draw_a_pair_by_keyboard_and_translate_with_it(start):
    user = start("appointments")
    user.qtbot.mouseClick(user.page.new_button, LEFT)
    user.enter("F2", "AP")
    user.enter("N", "AP")
    user.press("F")
    assert "initial tree is paired with an auxiliary" in user.editor.message.text()
    assert user.canvas.faulty == {Spot(1, 0)}
    user.enter("W", "genug")
    user.press("Space")
    user.enter("F2", "AP")
    user.enter("W", "enough")
    user.enter("N", "AP")
    user.press("F")
    user.press("Left", modifier=Qt.KeyboardModifier.AltModifier)
    user.press("Up", "L", "L")
    assert user.drawn() == "(AP@1 AP* genug) = (AP@1 AP* enough)"
    assert "(AP@1 AP* genug)" in user.editor.text.code.toPlainText()

    user.sees("Montag ist gut genug.", "Monday is good enough.")
    trial = user.page.trial
    user.until(lambda: len(trial.attempt.stages) == 2)
    assert "β pair-1 adjoins at AP" in trial.caption.text()
    assert trial.outlines[1].findItems("β pair-1 (0)", Qt.MatchFlag.MatchRecursive)
    user.qtbot.mouseClick(trial.back, LEFT)
    assert "enough" not in [text.text for text in trial.derived.drawing.texts]
    assert open_grammar("appointments").translate("Ist gut genug.") == "That is good enough."

    user.canvas.setFocus()
    for _ in range(3):
        user.press("Z", modifier=CONTROL)
    assert user.drawn() == "(AP AP* genug) = (AP enough (AP))"
    for _ in range(3):
        user.window.menus.actions["Redo"].trigger()
    assert user.drawn() == "(AP@1 AP* genug) = (AP@1 AP* enough)"


def test_a_pair_drawn_for_en_fr_changes_the_everyday_translation(start):
    user = start("en-fr")
    user.qtbot.mouseClick(user.page.new_button, LEFT)
    for verb in ("leave", "abandonner"):
        user.enter("F2", "VP")
        user.enter("W", verb)
        user.enter("N", "NP")
        user.press("S", "Space")
    user.drag(Spot(0, 2), Spot(1, 2))
    assert user.drawn() == "(VP leave NP!1) = (VP abandonner NP!1)"
    user.sees("We will leave it.", "Nous l'abandonnerons.")
    user.until(lambda: user.page.trial.outlines[0].topLevelItemCount() == 1)
    assert open_grammar("en-fr").translate("They leave Paris.") == "Ils abandonnent Paris."


def test_mouse_text_and_canvas_stay_in_step(start, own):
    user = start(own)
    user.choose("souvent")
    user.drag(Spot(1, 2), Spot(1, 1))
    user.drag(Spot(0, 0), Spot(1, 0))
    user.press("X")
    assert user.drawn() == "(V@1 (Adv often) V*) = (V@1/NA (Adv souvent) V*)"
    user.sees("Anna often sees Bob.", "Anna souvent voit Bob.")

    code = user.editor.text.code
    code.setFocus()
    assert code.find("often)")
    user.qtbot.keyClicks(code, "so oft")
    assert "never closed" in user.editor.message.text()
    assert "often" in user.drawn()
    user.qtbot.keyClicks(code, ")")
    assert user.drawn().startswith("(V@1 (Adv so oft) V*)")
    code.go_to(8)
    assert user.editor.name.text() == "misses"

    user.qtbot.mouseClick(user.page.delete_button, LEFT)
    assert "pair misses" not in code.toPlainText()
    user.window.session.undo_stack.undo()
    user.window.save()
    original = (shipped("resources") / "starters/tree_pairs/grammar.trees").read_text("utf-8")
    saved = (own / "grammar.trees").read_text("utf-8")
    assert saved.partition("pair often")[0] == original.partition("pair often")[0]
    assert "so oft" in saved


def test_editing_a_shipped_pair_makes_a_copy_of_the_users(start):
    user = start("appointments")
    path = shipped("grammars") / "appointments" / "farewell.trees"
    original = path.read_text("utf-8")
    line = original[: original.index("pair bis-dann")].count("\n") + 1
    user.window.show_page("Tree pairs", Place(str(path), line))
    user.press("Space", "Down", "Right")
    user.enter("F2", "you later")
    user.sees("Bis dann!", "See you later.")
    assert user.editor.address.path.name == "tree-pairs.trees"
    assert path.read_text("utf-8") == original
    user.press("Z", modifier=CONTROL)
    user.sees("Bis dann!", "See you.")
    assert user.editor.address.path == path
