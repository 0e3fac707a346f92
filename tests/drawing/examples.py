"""Derivations for drawing tests, written as nested tuples."""

from itertools import count

from twintree.core.derivation import Derivation, Link, Step, Tree, View
from twintree.core.rules import Rule
from twintree.core.words import Word, split_tokens


def tree(shape, ids, words):
    """A word is a string; a node is (label, *children), with any mark after a slash."""
    if isinstance(shape, str):
        return Tree(next(ids), shape, position=words.index(shape), mark="word")
    label, _, mark = shape[0].partition("/")
    number = next(ids)
    return Tree(number, label, tuple(tree(s, ids, words) for s in shape[1:]), step=0, mark=mark)


def derivation(sentence, translation, *views, links=()):
    ids = count()
    tokens = split_tokens(sentence)
    words = [Word(w, (min(n, len(tokens) - 1),)) for n, w in enumerate(translation.split())]
    built = [
        View(
            name,
            side,
            tree(shape, ids, (translation if side == "target" else sentence).split()),
            *kind,
        )
        for name, side, shape, *kind in views
    ]
    step = Step(Rule("rule", "S -> NP VP"), (), 0, len(tokens))
    return Derivation(tuple(tokens), tuple(words), tuple(built), tuple(links), (step,))


PAIR = derivation(
    "he leaves home",
    "il quitte Paris",
    (
        "source",
        "source",
        ("S", ("NP", "he"), ("X/technical", ("VP", ("V", "leaves"), ("NP", "home")))),
    ),
    ("target", "target", ("S", ("NP", "il"), ("VP", ("V", "quitte"), ("NP", "Paris")))),
    links=[Link(0, 9), Link(4, 12)],
)
FIELDS = derivation(
    "Gestern hat er den Hund gesehen",
    "",
    (
        "pheno",
        "source",
        (
            "clause",
            ("VF/field", "Gestern"),
            ("LK/field", "hat"),
            ("MF/field", "er", "den", "Hund"),
            ("RK/field", "gesehen"),
            ("NF/field",),
        ),
    ),
    (
        "tecto",
        "source",
        ("S", ("NP", "er"), "hat", ("VP", "Gestern", ("NP", "den", "Hund"), "gesehen")),
    ),
)
AWKWARD = derivation(
    r"<b> a&b x_1 50% #{$} \ ( ∀x œuf 日本 😀",
    "",
    (
        "a_view",
        "source",
        (
            "S<",
            ("A&", "<b>", "a&b", "x_1", "50%", "#{$}", "\\", "("),
            ("B", "∀x", "œuf", "日本", "😀"),
            ("VP/foot",),
            ("NP/substitution",),
        ),
    ),
    links=[Link(0, 9, "dominance")],
)
BAGS = derivation(
    "he swims",
    "nada",
    ("bag", "source", ("root", ("np", "he"), ("s", "swims")), "bag"),
    ("bag", "target", ("root", ("s", "nada")), "bag"),
    links=[Link(3, 6)],
)
