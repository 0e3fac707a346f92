"""A number in another language's notation, where there is no doubt about its value."""

import re
from functools import cache

from twintree.text.language import primary, table


def localise(number: str, previous: str, source: str, target: str) -> str:
    """`previous` is the word before it, or nothing at the start of a sentence."""
    ours, theirs = table(source, "numbers"), table(target, "numbers")
    if number.isdigit() or primary(source) == primary(target):
        return number
    if not ours["decimal"] or not theirs["decimal"]:
        return number
    digits = re.match(r"\d*", number)
    if digits and digits[0] and number[digits.end() :] in ours["ordinal_endings"]:
        endings = (end for test, end in theirs["ordinals"] if re.search(test, digits[0]))
        return digits[0] + next(endings, number[digits.end() :])
    match = _notation(source).fullmatch(number)
    if match is None:
        return number
    sign, whole, fraction = match.groups()
    is_label = previous.lower() in ours["labels"] or previous[:1].isupper() or previous == "§"
    if fraction and whole.isdigit() and is_label:
        return number
    whole = re.sub(r"\D", theirs["groups"][0], whole)
    return f"{sign}{whole}{theirs['decimal']}{fraction}" if fraction else f"{sign}{whole}"


@cache
def _notation(language: str) -> re.Pattern[str]:
    numbers = table(language, "numbers")
    groups, decimal = re.escape(numbers["groups"]), re.escape(numbers["decimal"])
    return re.compile(rf"([-+−]?)([1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|\d+)(?:{decimal}(\d+))?")
