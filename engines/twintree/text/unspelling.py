"""Written text back to the words that `spell` would need to write it."""

from collections.abc import Sequence
from functools import cache

from twintree.core.words import Token, Word
from twintree.text.language import table


def unspell(tokens: Sequence[Token], language: str) -> list[Word]:
    """One word for each token. Capitals stay, but for the one that starts the sentence."""
    elided, changeable = _elisions(language)
    contractions = table(language, "spelling")["contractions"]
    first = next((token for token in tokens if token.kind != "punctuation"), None)
    words = []
    previous: Token | None = None
    for token in tokens:
        text = token.norm if token.kind == "punctuation" else token.text
        tags: set[str] = set()
        if token.kind == "word":
            written = token.text.lower().replace("’", "'")
            if written in elided:
                text, tag = elided[written]
                tags.update(filter(None, [tag]))
            elif written != token.norm or (token is first and token.text[1:] == written[1:]):
                text = token.norm
            if previous and previous.end < token.start and written not in elided:
                if f"{previous.norm} {text}" in contractions:
                    tags.add("pronoun")
                elif previous.text.lower() in changeable:
                    tags.add("aspirated")  # It matters only where an elision was expected.
        words.append(Word(text.replace("’", "'"), (), frozenset(tags)))
        previous = token
    return words


@cache
def _elisions(language: str) -> tuple[dict[str, tuple[str, str]], frozenset[str]]:
    """Forms that the spelling table makes, with the word and tag behind each; and those words."""
    prefixes = table(language, "tokens")["prefixes"]
    forms: dict[str, tuple[str, str]] = {}
    for change in table(language, "spelling")["changes"]:
        for word, form in change["words"].items():
            if prefixes.get(form) in (word, form):
                forms.setdefault(form, (word, change.get("with_tag", "")))
    return forms, frozenset(word for word, tag in forms.values() if not tag)
