"""Sentence pairs as the learner sees them: units on both sides, and links between them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from sys import intern

from twintree.core.words import Token, Word
from twintree.morphology.forms import load
from twintree.store.memory import StoredPair
from twintree.text.tokens import tokenize
from twintree.text.unspelling import unspell

Link = tuple[int, int]

COPIED = ("⟨code⟩", "⟨number⟩", "⟨name⟩")
"""Units for tokens that are copied, not translated. Any one of a kind can stand for another."""
TAG_MARK = "¦"
LONGEST_EXAMPLE = 100
_NAME = re.compile(r"\b\w+[A-Z]\w*")


@dataclass(slots=True)
class Example:
    """`copies` link the target's copied units to their source; `links` include them."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    copies: tuple[Link, ...] = ()
    links: Sequence[Link] = ()
    unelided: tuple[int, ...] = ()


def source_units(tokens: Sequence[Token], translated: Collection[str] = ()) -> tuple[str, ...]:
    """`translated` are the names in capitals that this user does not copy."""
    shouting = all(token.text.isupper() for token in tokens if token.kind == "word")
    return tuple(
        intern(token.norm if token.norm in translated else _unit(token, shouting))
        for token in tokens
    )


def examples_of(
    pairs: Sequence[StoredPair], languages: tuple[str, str]
) -> tuple[list[Example], list[str]]:
    """The pairs with their stored links, and the names in capitals that are mostly translated."""
    balance: Counter[str] = Counter()
    for pair in pairs:
        for name in _NAME.findall(pair.source):
            balance[name.lower()] += -1 if name in pair.target else 2
    translated = {name for name, count in balance.items() if count > 0}
    examples = []
    for pair in pairs:
        example = example_of(pair.source, pair.target, languages, translated)
        copied = {target for _, target in example.copies}
        links = decode_links(pair.links, len(example.source), len(example.target))
        example.links = sorted([*example.copies, *(one for one in links if one[1] not in copied)])
        if max(len(example.source), len(example.target)) <= LONGEST_EXAMPLE and example.target:
            examples.append(example)
    return examples, sorted(translated)


def example_of(
    source: str, target: str, languages: tuple[str, str], translated: Collection[str] = ()
) -> Example:
    ours, theirs = tokenize(source, languages[0]), tokenize(target, languages[1])
    units = source_units(ours, translated)
    words = unspell(theirs, languages[1])
    written = [target_unit(word) for word in words]
    for position, token in enumerate(theirs[:2]):
        # A name keeps its capital at the start of a sentence too.
        is_shared = token.text.istitle() and any(one.text == token.text for one in ours)
        if is_shared and len(token.text) > 2 and not load(languages[1]).analyse(token.norm):
            written[position] = token.text
    copies = []
    waiting: dict[str, list[int]] = {}
    for position, token in enumerate(ours):
        if units[position] in COPIED:
            waiting.setdefault(_identity(token), []).append(position)
    for position, token in enumerate(theirs):
        if origins := waiting.get(_identity(token)):
            copies.append((origins.pop(0), position))
            written[position] = units[copies[-1][0]]
    unelided = tuple(n for n, word in enumerate(words) if "aspirated" in word.tags)
    return Example(units, tuple(map(intern, written)), tuple(copies), tuple(copies), unelided)


def target_unit(word: Word) -> str:
    text = word.text.replace(" ", "\u00a0")
    return f"{text}{TAG_MARK}pronoun" if "pronoun" in word.tags else text


def word_of(unit: str) -> Word:
    text, _, tag = unit.partition(TAG_MARK)
    return Word(text, (), frozenset({tag} if tag else ()))


def encode_links(example: Example) -> str:
    """The lengths come first, so that links made by another tokenizer can be told and dropped."""
    links = " ".join(f"{source}-{target}" for source, target in example.links)
    return f"{len(example.source)}x{len(example.target)} {links}"


def decode_links(stored: str, sources: int, targets: int) -> list[Link]:
    lengths, *links = stored.split() or [""]
    if lengths != f"{sources}x{targets}":
        return []
    return list(map(_link, links))


@cache  # Examples share their links, of which a large memory has millions.
def _link(written: str) -> Link:
    source, _, target = written.partition("-")
    return int(source), int(target)


def _unit(token: Token, shouting: bool) -> str:
    if token.kind == "protected":
        return COPIED[0]
    if token.kind == "number":
        return COPIED[1]
    text = token.text
    has_inner_capital = text[1:] != text[1:].lower() and text.isalnum()
    return COPIED[2] if has_inner_capital and not shouting else token.norm


def _identity(token: Token) -> str:
    if token.kind == "number":
        return "".join(filter(str.isdigit, token.text))
    return token.text
