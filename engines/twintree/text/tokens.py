"""A sentence as tokens, with contractions spelt out and protected spans kept whole."""

import re
import unicodedata
from functools import cache, lru_cache

from twintree.core.words import Token
from twintree.text.language import table
from twintree.text.protected import INVISIBLE, PROTECTED

OPENING_QUOTE = "“"
CLOSING_QUOTE = "”"

_QUOTES = "\"'«»“”„‘’‚‹›「」『』"
_SINGLE_QUOTES = "'‘’"
_MARKS = "\u0300-\u036f"
_SPACES_BEFORE_QUOTES = "([{—–-/=:"
_LONGEST_CONTRACTION = 60
_PLAIN = str.maketrans(
    {"’": "'", "ʼ": "'", "´": "'", "‐": "-", "‑": "-", "ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff"}
)
_INVISIBLE = re.compile(f"[{INVISIBLE}]")

_Part = tuple[str, str, int, int]
"""The text, norm, start and end of one token within a written word."""


def tokenize(sentence: str, language: str) -> list[Token]:
    return _tokenizer(language).tokens(sentence)


def normalise(text: str) -> str:
    """A word as grammars match it."""
    return _visible(text).translate(_PLAIN).lower()


def _visible(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _any_of(words: list[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=lambda word: (-len(word), word)))) or "(?!)"


def _casings(words: list[str]) -> list[str]:
    return [form for word in words for form in {word, word[0].upper() + word[1:], word.upper()}]


def _number_pattern(language: str) -> str:
    numbers = table(language, "numbers")
    groups = re.escape(numbers["groups"] or ",")
    endings = f"{_any_of(numbers['ordinal_endings'])}|{numbers['other_endings'] or '(?!)'}"
    dotted = r"|(?<!\d{3})\.(?=\s+\w)" if table(language, "sentences")["dotted_ordinals"] else ""
    return (
        r"(?:(?<![\w)%.,-])[-+−])?"
        rf"(?>\d{{1,3}}(?:[{groups}]\d{{3}}(?!\d))+(?:[.,]\d+)?|\d+(?:[.,:/]\d+|-\d\d-\d+)*)"
        rf"(?:{endings}{dotted})?(?![^\W_]|-[^\W\d])"
    )


class _Tokenizer:
    def __init__(self, language: str) -> None:
        tokens, sentences = table(language, "tokens"), table(language, "sentences")
        self._table = tokens
        self._whole = frozenset(tokens["whole"])
        self._prefixes = tuple(sorted(tokens["prefixes"], key=len, reverse=True))
        self._suffixes = tuple(sorted(tokens["suffixes"], key=len, reverse=True))
        self._parts = lru_cache(maxsize=20_000)(self._split)
        letter = tokens["letters"]
        run = rf"(?:{letter}|\d)(?:[{INVISIBLE}]*+(?:{letter}|[\d{_MARKS}]))*"
        abbreviation = (
            rf"(?:{_any_of(_casings(sentences['titles'] + sentences['abbreviations']))})\.(?![\w.])"
            rf"|(?:{_any_of(_casings(sentences['numbered']))})\.(?=\s?\d)"
            r"|(?:[A-Z]\.-?){1,8}[A-Z]\.|[A-HJ-Z]\.(?=\s+[A-ZÀ-Þ])"
        )
        self._pattern = re.compile(
            # Most tokens are plain words before a space, and need none of the other tests.
            r"(?P<plain>[A-Za-z]++(?=,?(?:\s|$)))"
            rf"|(?P<abbreviation>{abbreviation})"
            rf"|(?P<protected>{PROTECTED})"
            rf"|(?P<number>{_number_pattern(language)})"
            rf"|(?P<word>(?:\d+[.,](?=\d))?{run}(?:(?:['’ʼ´‐‑-]|(?<=[A-Z])&(?=[A-Z])){run})*"
            rf"(?:{tokens['open_ending'] or '(?!)'})?)"
            rf"|(?P<foreign>[^\W_](?:(?!{letter})[^\s!-/:-@\[-`{{-¿‐-⁞、-】！-／\U0001f000-\U0010ffff])*)"
            rf"|(?P<mark>\.{{3,}}|-{{2,}}|[^\s{INVISIBLE}]\ufe0f?)"
        )

    def tokens(self, sentence: str) -> list[Token]:
        tokens: list[Token] = []
        quotes: list[str] = []
        kind = None
        for match in self._pattern.finditer(sentence):
            kind, text, (start, end) = match.lastgroup, match[0], match.span()
            if kind == "plain" or kind == "word":
                for part, norm, left, right in self._parts(text):
                    tokens.append(Token(part, norm, "word", start + left, start + right))
            elif kind == "abbreviation":
                tokens.append(Token(_visible(text), normalise(text), "word", start, end))
            elif kind == "number":
                tokens.append(Token(text, text.lower(), "number", start, end))
            elif kind != "mark":
                tokens.append(Token(text, text.lower(), "protected", start, end))
            elif text in _QUOTES:
                self._add_quote(sentence, start, tokens, quotes)
            elif text not in self._table["silent"]:
                tokens.append(Token(text, _mark(sentence, start, end), "punctuation", start, end))
        if kind == "abbreviation" and len(tokens) > 2 and tokens[0].text[0].isupper():
            # The abbreviation's full stop also ends the sentence.
            tokens.append(Token(".", ".", "punctuation", tokens[-1].end - 1, tokens[-1].end))
        return tokens

    def _add_quote(self, sentence: str, at: int, tokens: list[Token], quotes: list[str]) -> None:
        mark = sentence[at]
        previous = tokens[-1] if tokens and tokens[-1].end == at else None
        before, after = sentence[at - 1 : at], sentence[at + 1 : at + 2]
        if mark in "'’" and previous and previous.kind == "word":
            if (elided := previous.norm + "'") in self._prefixes:
                norm = self._table["prefixes"][elided]
                tokens[-1] = Token(previous.text + mark, norm, "word", previous.start, at + 1)
                return
            ending = self._table["bare_apostrophe_after"]
            is_open = bool(quotes) and quotes[-1] in _SINGLE_QUOTES
            if ending and previous.norm.endswith(ending) and not is_open and after.isspace():
                tokens.append(Token(mark, self._table["bare_apostrophe"], "word", at, at + 1))
                return
        if mark in "'’" and previous and previous.kind != "punctuation" and after.isalpha():
            tokens.append(Token(mark, "'", "punctuation", at, at + 1))
            return
        free_before = not before.strip() or before in _SPACES_BEFORE_QUOTES
        free_before = free_before or (previous is not None and previous.norm == OPENING_QUOTE)
        free_after = not after.strip() or after in ".,;:!?)]"
        if mark in self._table["opening_quotes"] or mark in self._table["closing_quotes"]:
            opens = mark in self._table["opening_quotes"]
        else:
            opens = free_before if free_before != free_after else not quotes
        if mark in "'’" and (not re.search("['’]", sentence[at + 1 :]) if opens else not quotes):
            # An apostrophe, as in '90s or goin'.
            tokens.append(Token(mark, "'", "punctuation", at, at + 1))
            return
        if opens:
            quotes.append(mark)
        elif quotes:
            quotes.pop()
        norm = OPENING_QUOTE if opens else CLOSING_QUOTE
        tokens.append(Token(mark, norm, "punctuation", at, at + 1))

    def _split(self, written: str) -> tuple[_Part, ...]:
        text = _visible(written)
        parts = self._contraction(text, 0)
        if len(text) == len(written):
            return tuple(parts)
        # Composing moved the offsets, so they are found again in the word as written.
        lengths = [len(_visible(written[:end])) for end in range(min(len(written), 200))]

        def offset(at: int) -> int:
            return len(written) if at == len(text) else sum(n <= at for n in lengths) - 1

        return tuple((part, norm, offset(start), offset(end)) for part, norm, start, end in parts)

    def _contraction(self, text: str, at: int) -> list[_Part]:
        norm = text.translate(_PLAIN).lower()
        end = at + len(text)
        if norm in self._whole or len(norm) != len(text) or len(norm) > _LONGEST_CONTRACTION:
            return [(text, norm, at, end)]
        if norm in self._table["words"]:
            return _spelt_out(text, self._table["words"][norm], at)
        if norm.startswith(self._prefixes):
            prefix = next(prefix for prefix in self._prefixes if norm.startswith(prefix))
            cut = len(prefix)
            first = _spelt_out(text[:cut], self._table["prefixes"][prefix], at)
            return first + self._contraction(text[cut:], at + cut)
        if norm[1:].endswith(self._suffixes):
            suffix = next(suffix for suffix in self._suffixes if norm[1:].endswith(suffix))
            cut = len(text) - len(suffix)
            last = _spelt_out(text[cut:], self._table["suffixes"][suffix], at + cut)
            return self._contraction(text[:cut], at) + last
        return [(text, norm, at, end)]


def _spelt_out(text: str, meaning: str, at: int) -> list[_Part]:
    norms = meaning.split()
    if len(norms) == 1:
        return [(text, meaning, at, at + len(text))]
    texts = [norm.upper() if text.isupper() else norm for norm in norms]
    if text[0].isupper():
        texts[0] = texts[0][0].upper() + texts[0][1:]
    return [(part, norm, at, at + len(text)) for part, norm in zip(texts, norms, strict=True)]


def _mark(sentence: str, start: int, end: int) -> str:
    text = sentence[start:end]
    if text.startswith("..."):
        return "…"
    spaced = not sentence[start - 1 : start].strip() and not sentence[end : end + 1].strip()
    if text in ("—", "―", "--", "---") or (spaced and text in ("-", "–", "‑")):
        return "–"
    return text


@cache
def _tokenizer(language: str) -> _Tokenizer:
    return _Tokenizer(language)
