from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.drawing.examples import AWKWARD, BAGS, FIELDS, PAIR, derivation
from twintree.drawing.geometry import Look, draw
from twintree.drawing.links import Connections


def assert_tidy(drawing):
    for text in drawing.texts:
        assert text.width / 2 <= text.x <= drawing.width - text.width / 2
        assert text.height / 2 <= text.y <= drawing.height - text.height / 2
    for one, other in combinations(drawing.texts, 2):
        apart = abs(one.x - other.x) >= (one.width + other.width) / 2 - 0.01
        assert apart or abs(one.y - other.y) >= (one.height + other.height) / 2 - 0.01
    for stroke in drawing.strokes:
        assert all(0 <= x <= drawing.width and -9 <= y <= drawing.height for x, y in stroke.points)


def words(drawing):
    return [text for text in drawing.texts if text.style == "word"]


@st.composite
def shapes(draw_one, leaves):
    label = draw_one(st.sampled_from(["S", "NP", "a-rather-long-category", "X/technical"]))
    if len(leaves) == 1:
        return (label, leaves[0])
    cut = draw_one(st.integers(1, len(leaves) - 1))
    return (label, draw_one(shapes(leaves[:cut])), draw_one(shapes(leaves[cut:])))


@given(st.data(), st.integers(1, 14), st.sampled_from(["beside", "facing"]))
def test_labels_never_overlap_and_words_read_in_order(data, length, arrangement):
    sentence = [f"w{'o' * (n % 4)}{n}" for n in range(length)]
    crossing = data.draw(shapes(data.draw(st.permutations(sentence))))
    views = [("s", "source", data.draw(shapes(sentence))), ("t", "target", crossing)]
    drawing = draw(derivation(" ".join(sentence), " ".join(sentence), *views), Look(arrangement))
    assert_tidy(drawing)
    for row in (words(drawing)[:length], words(drawing)[length:]):
        assert [text.text for text in sorted(row, key=lambda text: text.x)] == sentence
        assert len({text.y for text in row}) == 1


@pytest.mark.parametrize("example", [PAIR, FIELDS, AWKWARD, BAGS])
def test_every_kind_of_view_is_tidy(example):
    assert_tidy(draw(example))


def test_technical_nodes_show_only_on_request():
    assert "X" not in [text.text for text in draw(PAIR).texts]
    assert "X" in [text.text for text in draw(PAIR, Look(technical=True)).texts]


def test_a_folded_node_keeps_its_words_under_a_roof():
    labels = [text.text for text in draw(PAIR, Look(folded=frozenset({4}))).texts]
    assert "leaves home" in labels
    assert labels.count("V") == 1


def test_a_folded_node_of_the_field_drawing_leaves_the_words_in_their_row():
    phrase = next(node for node in FIELDS.views[1].tree.walk() if node.label == "VP")
    folded = draw(FIELDS, Look(folded=frozenset({phrase.id})))
    labels = [text.text for text in folded.texts]
    assert "VP…" in labels
    assert labels.count("NP") == 1
    assert [text.text for text in words(folded)] == [text.text for text in words(draw(FIELDS))]


def test_trees_too_wide_for_the_room_face_each_other():
    assert len({text.y for text in words(draw(PAIR))}) == 1
    narrow = draw(PAIR, Look(room=200))
    assert len({text.y for text in words(narrow)}) == 2
    assert sum(s.style == "translation" and not s.latent for s in narrow.strokes) == 3


def test_the_sentence_lies_once_in_its_fields_between_two_trees():
    drawing = draw(FIELDS)
    at = {text.text: text for text in drawing.texts}
    assert [text.text for text in words(drawing)] == [token.text for token in FIELDS.tokens]
    assert at["MF"].y < at["er"].y < at["VP"].y < at["S"].y
    bands = [box for box in drawing.boxes if box.top < at["er"].y < box.top + box.height]
    assert len({box.tint for box in bands}) == 4
    assert bands[2].left < at["er"].x < at["Hund"].x < bands[2].left + bands[2].width


def test_marks_and_dominance_links():
    drawing = draw(AWKWARD)
    assert {"VP*", "NP↓"} <= {text.text for text in drawing.texts}
    assert [s.nodes for s in drawing.strokes if s.style == "dominance"] == [(0, 9)]


def test_a_tree_at_the_limit_of_nesting_is_drawn():
    shape = "word"
    for _ in range(300):
        shape = ("A", shape)
    assert len(draw(derivation("word", "", ("s", "source", shape))).texts) == 302


def test_a_node_is_related_to_its_partner_and_the_words_of_both():
    related = Connections(PAIR).of_node(4)
    assert {4, 12} <= related.nodes
    assert related.tokens == related.words == {1, 2}
    assert Connections(PAIR).of_word(0).tokens == {0}
