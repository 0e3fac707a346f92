import math
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sacrebleu import sentence_chrf

from twintree.learning.alignment import align
from twintree.learning.examples import Example, example_of
from twintree.learning.fluency import EDGE, START, Fluency, fluency_rows
from twintree.learning.near_matches import ranked
from twintree.learning.observations import likeness
from twintree.learning.phrases import boxes
from twintree.learning.terms import TermFinder
from twintree.text.spelling import spell
from twintree.text.tokens import tokenize
from twintree.text.unspelling import unspell

WORDS = st.lists(st.sampled_from("abc"), min_size=1, max_size=6)


def test_alignment_finds_what_goes_together_whatever_the_order():
    nouns = {"door": "porte", "house": "maison", "car": "voiture"}
    colours = {"red": "rouge", "black": "noire", "green": "verte"}
    examples = [Example((c, n), (nouns[n], colours[c])) for n in nouns for c in colours]
    align(examples)
    assert all(example.links == [(0, 1), (1, 0)] for example in examples)


@given(st.sets(st.tuples(st.integers(0, 3), st.integers(0, 3))))
def test_boxes_are_exactly_the_consistent_stretches(links):
    expected = set()
    for start, end in combinations(range(5), 2):
        if targets := [t for s, t in links if start <= s < end]:
            left, right = min(targets), max(targets) + 1
            if all(start <= s < end for s, t in links if left <= t < right):
                expected.add((start, end, left, right))
    assert set(boxes(Example(tuple("abcd"), tuple("wxyz"), (), sorted(links)))) == expected


@given(st.lists(WORDS, min_size=1, max_size=5), WORDS)
def test_the_chances_of_the_next_word_never_pass_one(sentences, history):
    rows = dict(fluency_rows(sentences))
    fluency = Fluency(lambda context: [rows[context]] if context in rows else [])
    context = START
    for word in history:
        context = fluency.step(context, word)[1]
    assert 0.2 < sum(math.exp(-fluency.step(context, word)[0]) for word in [*"abc", EDGE]) <= 1


@given(WORDS, WORDS)
def test_similarity_is_the_longest_common_subsequence(first, second):
    def subsequences(words):
        return {part for size in range(len(words) + 1) for part in combinations(words, size)}

    longest = max(map(len, subsequences(first) & subsequences(second)))
    [(similarity, _)] = ranked(first, [Example(tuple(second), ())])
    assert similarity == longest / max(len(first), len(second))


def test_likeness_is_chrf():
    text, reference = "Le chat voit le chien.", "Un chat regarde le chien !"
    assert 100 * likeness(text, reference) == pytest.approx(sentence_chrf(text, [reference]).score)


@pytest.mark.parametrize(
    "text", ["C'est l'heure de le voir au lit.", "Qu'a-t-elle dit du hachage, s'il existe\u00a0?"]
)
def test_spelling_undoes_unspelling(text):
    tokens = tokenize(text, "fr")
    assert spell(unspell(tokens, "fr"), tokens, "fr").text == text


def test_terms_are_in_dictionary_form():
    example = example_of(
        "We dropped the foreign keys", "Nous supprimons les clés étrangères", ("en", "fr")
    )
    example.links = [(0, 0), (1, 1), (2, 2), (3, 4), (4, 3)]
    found = {
        (*term.source[:2], *term.target[:2]) for term, *_ in TermFinder(("en", "fr")).terms(example)
    }
    assert ("foreign key", "", "clé étrangère", "") in found
    assert ("foreign", "", "étranger", "") in found
    assert ("drop", "key:*", "supprimer", "clé:*") in found
