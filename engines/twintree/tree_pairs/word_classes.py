"""Words that a list cannot enumerate: `{digits}-ten = {digits}th`, and names."""

import re

from twintree.core.words import Token

CLASSES = ("digits", "name", "capitalised")
CLASS_WORD = re.compile(r"\{(\w+)\}([^{}\s]*)")
"""A class, and the fixed ending that follows it."""


def stem_of(token: Token, word_class: str, ending: str, known: bool, caseless: bool) -> str | None:
    """The part of `token` that the class stands for, if the token is of that class.

    `known` says that some tree has the word, and `caseless` that its sentence has no capitals.
    """
    if not token.text.lower().endswith(ending.lower()):
        return None
    stem = token.text[: len(token.text) - len(ending)]
    if word_class == "digits":
        # No digit need be left when the ending has some: {digits}1. takes 1. and 01.
        if ending[:1].isdecimal() and not stem.strip("0"):
            return ""
        return (stem.lstrip("0") or "0" if ending else stem) if stem.isdecimal() else None
    if not stem[:1].isalpha():
        return None
    if word_class == "name":
        return stem[0].upper() + stem[1:] if not known and (caseless or stem[0].isupper()) else None
    return stem if known and stem[0].isupper() else None
