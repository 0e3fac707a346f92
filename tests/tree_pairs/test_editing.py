import random
from contextlib import suppress

import pytest

from twintree.core.diagnostics import TwintreeError
from twintree.tree_pairs import editing, statements
from twintree.tree_pairs.brackets import write_tree
from twintree.tree_pairs.editing import Spot
from twintree.tree_pairs.notation import write_pair

TEXT = """# About the first.
pair first  # why
    (S NP!1 (VP@2 a b))
    # and how
  = (S (VP@2 c) NP!1)

# About the second.
template second (S <>) = (S <>)
words second
    x = y
"""
FIRST = statements.named(TEXT, "first").read()[0]


def trees(edited):
    return " = ".join(map(write_tree, edited[0].trees))


def test_deleting_a_node_takes_the_other_end_of_its_links():
    assert trees(editing.delete(FIRST, Spot(0, 2))) == "(S NP!1) = (S (VP c) NP!1)"
    assert trees(editing.delete(FIRST, Spot(0, 2), True)) == "(S NP!1 a b) = (S (VP c) NP!1)"


@pytest.mark.parametrize(
    ("at", "direction", "expected"),
    [
        (1, "right", "(S (VP@2 a b) NP!1)"),
        (1, "down", "(S (VP@2 NP!1 a b))"),
        (3, "up", "(S NP!1 (VP@2 b) a)"),
        (4, "left", "(S NP!1 (VP@2 b a))"),
    ],
)
def test_a_moved_node_stays_selected(at, direction, expected):
    pair, spot = editing.nudge(FIRST, Spot(0, at), direction)
    assert write_tree(pair.trees[0]) == expected
    assert editing.node_at(pair, spot).label == FIRST.trees[0][at].label


def test_a_substitution_node_keeps_one_link():
    edited = editing.link(FIRST, Spot(0, 1), Spot(1, 1))
    assert trees(edited) == "(S NP!1 (VP@2 a b)) = (S (VP@2@1 c) NP!)"


def test_any_run_of_edits_can_be_written_and_read_back():
    rng, pair = random.Random(1), FIRST
    texts = ["NP", "X!", "S*", "A@7/OA[n=?n]", "oh!", "(", "a b", '"', "=", "<>", "#", "{name}", ""]
    for _ in range(1500):
        spot, other = (Spot(s, rng.randrange(len(pair.trees[s]))) for s in rng.sample([0, 1], 2))
        edit, *arguments = rng.choice(
            [
                (editing.add, rng.choice(texts), rng.random() < 0.5),
                (editing.add_above, rng.choice(texts)),
                (editing.rewrite, rng.choice(texts)),
                (editing.delete, rng.random() < 0.5),
                (editing.move, rng.randrange(len(pair.trees[spot.side])), rng.randrange(3)),
                (editing.nudge, rng.choice(["left", "right", "up", "down"])),
                (editing.mark, rng.choice(["foot", "substitution", "anchor"])),
                (editing.constrain, "SA", rng.choice(texts)),
                (editing.link, other),
                (editing.unlink,),
            ]
        )
        with suppress(TwintreeError):
            pair, spot = edit(pair, spot, *arguments)
        assert editing.node_at(pair, spot)
        assert statements.named(write_pair(pair), "first").read() == (pair, [])


def test_replacing_a_pair_keeps_comments_and_every_other_line():
    old = statements.named(TEXT, "first")
    new = statements.rewritten(old.text, editing.unlink(FIRST, Spot(0, 2))[0])
    text = statements.replaced(TEXT, "first", new)
    assert text.startswith("# About the first.\npair first\n    # why\n    # and how\n")
    assert text.endswith("(S (VP c) NP!1)" + TEXT[TEXT.index("\n\n") :])
    assert statements.replaced(statements.replaced(TEXT, "first", ""), "first", old.text, 2) == TEXT


def test_a_line_leads_to_its_pair():
    names = [getattr(statements.at_line(TEXT, line), "name", "") for line in (1, 2, 5, 7, 8, 10)]
    assert names == ["", "first", "first", "", "second", ""]
    assert statements.anchored_at(TEXT, 10).name == "second"
