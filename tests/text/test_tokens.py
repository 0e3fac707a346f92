import pytest
from hypothesis import given
from hypothesis import strategies as st

from twintree.text.tokens import tokenize


def norms(sentence, language):
    return " ".join(token.norm for token in tokenize(sentence, language))


@pytest.mark.parametrize(
    ("language", "sentence", "expected"),
    [
        ("en", "I can't, she won’t, they don't.", "i can not , she will not , they do not ."),
        ("en", "He'd've seen the boys' and Ann's", "he 'd have seen the boys 's and ann 's"),
        ("en", "She said 'two cats' - \"no\"...", "she said “ two cats ” – “ no ” …"),
        ("en", "Dr. Li met J. Smith at 10:30", "dr. li met j. smith at 10:30"),
        ("en", "We left the U.S.", "we left the u.s. ."),
        ("en", "$1,200.50, -12% on the 3rd", "$ 1,200.50 , -12 % on the 3rd"),
        ("en", "a 20-year-old, 10-15 well-known", "a 20-year-old , 10 - 15 well-known"),
        ("en", "the gar\u00adden\u200b gate", "the garden gate"),
        ("fr", "Qu'a-t-elle dit aux enfants ?", "que a -elle dit à les enfants ?"),
        ("fr", "S’il va jusqu'au bout, donne-le-moi", "si il va jusque à le bout , donne -le -moi"),
        ("fr", "l'e\u0301cole d'aujourd'hui", "l' école de aujourd'hui"),
        ("fr", "un rendez-vous « ici » l'« an » 1er", "un rendez-vous “ ici ” l' “ an ” 1er"),
        ("es", "¿Vas al cine?", "vas a el cine ?"),
        ("de", "Er sagt „ja“ am 3. Mai", "er sagt “ ja ” am 3. mai"),
        ("", "Кошка спит.", "кошка спит ."),
    ],
)
def test_norms(language, sentence, expected):
    assert norms(sentence, language) == expected


@pytest.mark.parametrize(
    "span",
    [
        *("https://example.org/a_(b)?c=1", "red.house@example.org", "example.org", "notes.txt"),
        *("%s", "%1$d", "%(name)s", "%.2f", "{name}", "{{ user }}", "${HOME}", "`red cat`"),
        *("/usr/bin/env", "C:\\Temp\\a.txt", "--dry-run", "max_size", "print()", "1.2.3"),
        *(
            "+1 (555) 010-9999",
            "555-010-9999",
            "I/O",
            "#topic",
            "@ann",
            "👩‍👩‍👧",
            "東京",
            "Москва",
            "नमस्ते",
        ),
    ],
)
def test_a_protected_span_is_one_token(span):
    tokens = tokenize(f"See {span}.", "en")
    assert [(token.text, token.kind) for token in tokens[1:]] == [
        (span, "protected"),
        (".", "punctuation"),
    ]


def test_french_thousands_are_one_number():
    assert [token.text for token in tokenize("en 2004 25 000 fois", "fr")][1:3] == [
        "2004",
        "25 000",
    ]


@given(st.text("adlsté'’\"-.,1 %\u0301\u00ad東«»"), st.sampled_from(["en", "fr", ""]))
def test_every_letter_and_digit_is_inside_a_token(sentence, language):
    tokens = tokenize(sentence, language)
    covered = {at for token in tokens for at in range(token.start, token.end)}
    assert all(at in covered for at, character in enumerate(sentence) if character.isalnum())
    assert all(token.norm and token.text for token in tokens)
