import pytest

from twintree.core.words import Word
from twintree.text.spelling import spell
from twintree.text.tokens import tokenize


def spelled(source, words, language):
    """`word/tag` tags a word. A word that is also in the source comes from there."""
    source_language = "fr" if language == "en" else "en"
    tokens = tokenize(source, source_language)
    made = [Word(w, (), frozenset(tags)) for w, *tags in (w.split("|") for w in words.split(" "))]
    return spell(made, tokens, language, source_language)


@pytest.mark.parametrize(
    ("language", "source", "words", "expected"),
    [
        ("fr", "x", "de le homme à le chat de les amis", "de l'homme au chat des amis"),
        ("fr", "x", "de le hibou|aspirated de le|pronoun voir", "du hibou de le voir"),
        (
            "fr",
            "x",
            "ce|pronoun est ce arbre si il a ma ardoise",
            "c'est cet arbre s'il a mon ardoise",
        ),
        ("fr", "x", "besoin de de la eau jusque à le soir", "besoin d'eau jusqu'au soir"),
        ("fr", "Who?", "que a -elle dit ?", "Qu'a-t-elle dit\u00a0?"),
        ("fr", 'He said "Yes".', "il dit “ oui ” .", "Il dit «\u00a0Oui\u00a0»."),
        ("fr", "eBay sells.", "eBay|verbatim vend .", "eBay vend."),
        ("fr", "THE SCHOOL", "la école", "L'ÉCOLE"),
        ("fr", "at %s:%d and/or <%s>", "à %s : %d et / ou < %s >", "à %s:%d et/ou <%s>"),
        ("fr", "a $1,200.50 fee", "de $ 1,200.50 net", "de 1\u00a0200,50\u00a0$ net"),
        ("fr", "in version 3.5, 3rd 2.5%", "version 3.5 , 3rd 2.5 %", "version 3.5, 3e 2,5\u00a0%"),
        ("fr", "A b etc.", "un b etc. .", "Un b etc."),
        ("en", "x", "i can not eat a apple a hour a unit", "I cannot eat an apple an hour a unit"),
        ("en", "Il a 5 € !", "Ann 's “ a ” is 5 € !", 'Ann\'s "a" is €5!'),
        ("es", "Is it?", "vas a el cine y iglesia ?", "¿Vas al cine e iglesia?"),
        ("ja", "Hi, New York.", "はい , New York です .", "はい、New Yorkです。"),
    ],
)
def test_spelling(language, source, words, expected):
    assert spelled(source, words, language).text == expected


def test_contracted_words_share_their_offsets():
    words = spelled("x", "va à le lac", "fr").words
    assert [(word.text, word.start) for word in words] == [
        ("va", 0),
        ("au", 3),
        ("au", 3),
        ("lac", 6),
    ]
