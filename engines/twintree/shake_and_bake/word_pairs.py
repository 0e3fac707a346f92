"""The user's lines: a word pair, a whole bilingual entry, or a word for one of the two grammars.

Each grammar's cues say what `a _` or `to _ *` means. Of the classes that the two words may have,
the pair takes the likeliest that the shipped lexicon also pairs.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.rules import Origin, Rule
from twintree.shake_and_bake.bilingual import Correspondence, Pointer, read_entry
from twintree.shake_and_bake.notation import NAME, Line
from twintree.shake_and_bake.signs import Cue, Language, Lexeme
from twintree.shake_and_bake.word_reader import read_word

_TAGS = re.compile(r"\s\{([^{}]*)\}\s*$")
_WEIGHT = re.compile(r"\bweight\s+(\d+(?:\.\d*)?|\.\d+)")
_ARROW = re.compile(r"=>|<=|=")
_WORD_LINE = re.compile(r"\s*(\w+):\s")
_FULL_ENTRY = re.compile(r"\w\.[a-z]|\w\([A-Z_]|(^|=>?)\s*0\s*($|<?=)")
_LEMMA = r"\w[\w'-]*(?: \w[\w'-]*)*?"
_LONGEST_LINE = 400
_NEW_WORD = 1.0
_EACH_FURTHER_WORD = 1.5
_OTHER_WAY_ROUND = 0.6
_RARITY = 0.1
_TURNED = {"=": "=", "=>": "<=", "<=": "=>"}


class Addition(NamedTuple):
    """`line` and `entry` are in the order of the pair's languages. `words` are new ones."""

    line: str
    entry: Correspondence | None
    words: tuple[tuple[Language, Lexeme], ...] = ()


class _Side(NamedTuple):
    cost: float
    word: str
    cue: Cue


class WordPairs:
    def __init__(
        self, first: Language, second: Language, shipped: Iterable[Correspondence]
    ) -> None:
        self._languages = (first, second)
        self._shipped = shipped

    def read(
        self, text: str, place: Place, origin: Origin, likelier_turned: bool | None = None
    ) -> Addition:
        """A stored line is in the pair's order. A typed one, which may not be, says its lean."""
        if len(text) > _LONGEST_LINE:
            message = f"A line may have at most {_LONGEST_LINE} characters."
            raise TwintreeError(message, replace(place, column=_LONGEST_LINE + 1))
        tags = _TAGS.search(text)
        body = text[: tags.start()] if tags else text
        if word_line := _WORD_LINE.match(body):
            for language in self._languages:
                if language.code == word_line[1]:
                    line = Line(place.file, place.line, body)
                    line.at = 2
                    words = read_word(line, language, origin)
                    line.finish()
                    return Addition(text.strip(), None, tuple((language, word) for word in words))
        if _FULL_ENTRY.search(body):
            addition = self._whole_entry(body, place, origin, likelier_turned is not None)
        else:
            addition = self._pair(
                body, tags[1].split() if tags else [], place, origin, likelier_turned
            )
        assert addition.entry is not None
        written = addition.line + (tags[0].rstrip() if tags else "")
        weight = _WEIGHT.search(tags[1]) if tags else None
        cost = addition.entry.cost - math.log(max(float(weight[1]), 1e-9) if weight else 1)
        key = f"{origin}: {replace(addition.entry, cost=0.0)}"
        rule = Rule(key, written, replace(place, column=1), origin, lexical=True)
        return Addition(written, replace(addition.entry, rule=rule, cost=cost), addition.words)

    def _whole_entry(self, body: str, place: Place, origin: Origin, typed: bool) -> Addition:
        entry = read_entry(Line(place.file, place.line, body), origin)
        if typed and self._known(entry.turned()) > self._known(entry):
            return Addition(str(entry.turned()), entry.turned())
        return Addition(body.strip(), entry)

    def _known(self, entry: Correspondence) -> int:
        sides = zip((entry.left, entry.right), self._languages, strict=True)
        return sum(pointer.name in language.lexemes for side, language in sides for pointer in side)

    def _pair(
        self, body: str, tags: list[str], place: Place, origin: Origin, turned: bool | None
    ) -> Addition:
        arrow = _ARROW.search(body)
        if arrow is None:
            at = replace(place, column=len(body.rstrip()) + 1)
            raise TwintreeError("Expected '=' between the word and its translation.", at)
        left, right = (
            " ".join(side.split()) for side in (body[: arrow.start()], body[arrow.end() :])
        )
        for side, column in ((left, 1), (right, arrow.end() + 1)):
            if not side:
                raise TwintreeError("Expected a word on each side.", replace(place, column=column))
        orders = [(left, arrow[0], right), (right, _TURNED[arrow[0]], left)]
        orders = orders[:1] if turned is None else orders[:: -1 if turned else 1]
        options = [
            (first.cost + second.cost + _OTHER_WAY_ROUND * number + rarity, first, second, order)
            for number, order in enumerate(orders)
            for first in self._sides(order[0], tags, self._languages[0])
            for second in self._sides(order[2], tags, self._languages[1])
            if (rarity := self._rarities.get((first.cue.template, second.cue.template))) is not None
        ]
        if not options:
            raise TwintreeError(
                "This is no pair of words of one class. Write a word on each side, or a whole "
                "entry such as 'word.class(X) = word.class(X)'.",
                replace(place, column=1),
            )
        _, first, second, order = min(options, key=lambda option: option[0])
        pointers, words = [], []
        for found, language in zip((first, second), self._languages, strict=True):
            name = f"{found.word}.{found.cue.template}"
            pointers.append((Pointer(name, None, "", replace(place, column=1)),))
            if name not in language.lexemes:
                line = Line(place.file, place.line, f"{found.word} = {found.cue.definition}")
                words.append((language, read_word(line, language, origin)[0]))
        entry = Correspondence(Rule("", ""), pointers[0], order[1], pointers[1])
        return Addition(" ".join(order), entry, tuple(words))

    def definition(self, word: str, template: str, language: Language) -> str:
        """The line that would define a word of this class, with the traits that its shape hints."""
        if not word or template not in language.templates:
            return ""
        sides = self._sides(word.replace("_", " "), [], language)
        fitting = (side for side in sides if side.cue.template == template)
        best = min(fitting, key=lambda side: side.cost, default=None)
        return f"{language.code}: {word} = {best.cue.definition if best else template}"

    def _sides(self, text: str, tags: list[str], language: Language) -> Iterator[_Side]:
        """A tag such as `{adj}` keeps the classes whose title has a word that begins so."""
        frames = self._frames[language]
        tagged = [
            (cue, frame)
            for cue, frame in (frames if tags else ())
            for word in language.templates[cue.template].title.split()[:2]
            if word.startswith(tuple(tags))
        ]
        for cue, frame in tagged or frames:
            if found := frame.fullmatch(text.replace("’", "'")):
                word = found["lemma"].replace(" ", "_")
                if governed := found.groupdict().get("governed"):
                    word += f"+{governed}"
                if re.fullmatch(NAME, word):
                    known = f"{word}.{cue.template}" in language.lexemes
                    new = _NEW_WORD + _EACH_FURTHER_WORD * word.count("_")
                    yield _Side(cue.cost + (0 if known else new), word, cue)

    @cached_property
    def _frames(self) -> dict[Language, list[tuple[Cue, re.Pattern[str]]]]:
        return {
            language: [(cue, _frame(cue.frame, language)) for cue in language.cues]
            for language in self._languages
        }

    @cached_property
    def _rarities(self) -> dict[tuple[str, str], float]:
        """A cost for each pair of classes that the shipped lexicon has."""
        counts = Counter(
            (entry.left[0].name.rpartition(".")[2], entry.right[0].name.rpartition(".")[2])
            for entry in self._shipped
            if len(entry.left) == len(entry.right) == 1 and entry.left[0].arguments is None
        )
        return {pair: _RARITY * math.log(counts.total() / count) for pair, count in counts.items()}


def _frame(frame: str, language: Language) -> re.Pattern[str]:
    """Letters that touch the `_` are the lemma's ending, `+` is a governed word, `^` a capital."""
    before, _, after = frame.partition("_")
    ending = re.split(r"\W", after)[0]
    governed = [word.lemma for word in language.lexemes.values() if word.template.governed]
    rest = re.escape(after[len(ending) :]).replace(
        r"\+", f"(?P<governed>{'|'.join(map(re.escape, governed))})", 1
    )
    capital = r"(?-i:(?=[A-ZÀ-Þ]))" if before.endswith("^") else ""
    start = re.escape(before.removesuffix("^")) + capital
    # The ending is that of the first word: `darse cuenta`, `fin de semana`.
    lemma = rf"[\w'-]+{re.escape(ending)}(?: \w[\w'-]*)*?" if ending else _LEMMA
    return re.compile(f"{start}(?P<lemma>{lemma}){rest}", re.IGNORECASE)
