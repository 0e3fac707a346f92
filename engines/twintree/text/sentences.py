"""Where the sentences of a paragraph begin and end."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from twintree.text.language import table
from twintree.text.protected import EMOJI, INVISIBLE

MOST_WORDS = 200
_MOST_CHARACTERS = 4000
_MOST_MARKS = 200
"""Each mark may be a token, so a run without spaces is cut too."""
_LOOK_BACK = 24
_LONGEST_RUN = 4

Whole = Callable[[str], bool] | None
"""Says of a text whether it is to be translated as one, whatever it holds."""

_END = re.compile(
    rf"(?P<stop>(?<![.!?…])[.!?…]++)(?:[\"'”’)\]*_]|\s?»(?!\w)|[“«](?=\s))*+"
    rf"(?:\[\d+\]|[{INVISIBLE}\U00100000-\U0010fffd])*+(?=\s)"
    rf"|(?P<wide>[。！？]+[」』）]*)|(?P<emoji>(?>{EMOJI}))"
)
_NEXT = re.compile(rf"(?:[\s\"'“‘«»„(\[¿¡*_—–{INVISIBLE}-]|{EMOJI}){{0,40}}(\w*)")
_DECORATION = re.compile(rf"(?:[\s{INVISIBLE}]|{EMOJI})*+")
_WORD_BEFORE = re.compile(r"[\w.-]*$")
_INITIALS = re.compile(r"(?:[^\W\d]\.-?)*[^\W\d]")
_MARK = re.compile(r"[^\w\s]")
_WORD = re.compile(
    rf"(?P<address>https?://|www\.)\S{{1,{_MOST_CHARACTERS}}}"
    rf"|(?:\w{{1,{_MOST_CHARACTERS}}}+[^\w\s]?|[^\w\s]){{1,{_MOST_MARKS}}}+"
)


class Sentence(NamedTuple):
    """A stretch of a text that is translated as one."""

    text: str
    start: int
    end: int


class _Abbreviations(NamedTuple):
    titles: frozenset[str]
    others: frozenset[str]
    numbered: frozenset[str]
    starters: frozenset[str]
    dotted_ordinals: bool


def split_sentences(text: str, language: str, offset: int = 0) -> Iterator[Sentence]:
    """The sentences of one paragraph, without the spaces and emoji around them."""
    start = 0
    for match in _END.finditer(text):
        if _ends_sentence(text, match, _abbreviations(language)):
            yield from _pieces(text, start, match.end(), offset)
            start = match.end()
    yield from _pieces(text, start, len(text), offset)


def rejoined(
    text: str, sentences: Iterable[Sentence], whole: Whole, offset: int = 0
) -> Iterator[Sentence]:
    """The sentences of `text`, with each run that the user stored as one text taken as one."""
    if whole is None:
        yield from sentences
        return
    remaining = iter(sentences)
    window = list(islice(remaining, _LONGEST_RUN))
    while window:
        start = window[0].start
        runs = (text[start - offset : last.end - offset] for last in window[:0:-1])
        longest = next((n for n, run in enumerate(runs) if whole(run)), len(window) - 1)
        count = len(window) - longest
        end = window[count - 1].end
        yield Sentence(text[start - offset : end - offset], start, end) if count > 1 else window[0]
        window = window[count:] + list(islice(remaining, count))


def as_whole(text: str, whole: Whole, offset: int = 0) -> Sentence | None:
    """All of the text, marks and all, if the user stored it so."""
    bare = text.strip()
    if whole is None or not bare or not whole(bare):
        return None
    start = offset + len(text) - len(text.lstrip())
    return Sentence(bare, start, start + len(bare))


def _ends_sentence(text: str, match: re.Match[str], known: _Abbreviations) -> bool:
    if match["wide"]:
        return True
    ahead = _NEXT.match(text, match.end())
    following = ahead[1] if ahead else ""
    if match["emoji"]:
        return following[:1].isupper()
    is_lower = following[:1].islower() and following.islower()
    if match["stop"] != "." or match.end() > match.end("stop"):
        return not is_lower
    behind = _WORD_BEFORE.search(text[max(0, match.start() - _LOOK_BACK) : match.start()])
    word = behind[0] if behind else ""
    if word in known.titles or word.lower() in known.titles or word.title() in known.titles:
        return False
    if word.lower() in known.numbered and following[:1].isdigit():
        return False
    if word.lower() in known.others or (_INITIALS.fullmatch(word) and word != "I"):
        return following in known.starters and not text.startswith(".", ahead.end() if ahead else 0)
    if known.dotted_ordinals and word.isdigit() and len(word) < 3:
        is_score = text.endswith(f":{word}", 0, match.start())
        return following in known.starters or (is_score and not is_lower)
    # Before a small letter, a short word is more likely an abbreviation that is not listed.
    return not is_lower or len(word) > 3


def _pieces(text: str, start: int, end: int, offset: int) -> Iterator[Sentence]:
    """One sentence, or its pieces if it is too long. Nothing, if it has no letter or digit."""
    start += _decoration(text[start:end])
    end = start + len(text[start:end].rstrip())
    tail = text[max(start, end - _LOOK_BACK * 4) : end]
    if not tail.isascii():
        bare = next(at for at in range(len(tail) + 1) if _DECORATION.fullmatch(tail, at))
        end -= len(tail) - bare
    for left, right in _cuts(text, start, end):
        if any(map(str.isalnum, text[left:right])):
            yield Sentence(text[left:right], offset + left, offset + right)


def _decoration(text: str) -> int:
    match = _DECORATION.match(text)
    return match.end() if match else 0


def _cuts(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    if end - start <= MOST_WORDS * 2:
        yield start, end
        return
    words: list[tuple[int, int, int]] = []
    marks = 0
    for word in _WORD.finditer(text, start, end):
        own = 0 if word["address"] else len(_MARK.findall(word[0]))
        while words and (
            len(words) == MOST_WORDS
            or word.end() - words[0][0] > _MOST_CHARACTERS
            or marks + own > _MOST_MARKS
        ):
            pauses = (n for n in range(len(words), 0, -1) if text[words[n - 1][1] - 1] in ",;:")
            count = next(pauses, len(words))
            yield words[0][0], words[count - 1][1]
            marks -= sum(number for _, _, number in words[:count])
            del words[:count]
        words.append((*word.span(), own))
        marks += own
    if words:
        yield words[0][0], words[-1][1]


@cache
def _abbreviations(language: str) -> _Abbreviations:
    known = table(language, "sentences")
    return _Abbreviations(
        frozenset(known["titles"]),
        frozenset(word.lower() for word in known["abbreviations"]),
        frozenset(word.lower() for word in known["numbered"]),
        frozenset(known["starters"]),
        known["dotted_ordinals"],
    )
