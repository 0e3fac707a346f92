"""Target words to text: elision and contraction here, then capitals and typography."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from twintree.core.words import Token, Word
from twintree.text.capitals import capitalise, keep_inner_capitals
from twintree.text.drafts import Draft, drafts_of
from twintree.text.language import table
from twintree.text.numbers import localise
from twintree.text.tokens import OPENING_QUOTE
from twintree.text.typography import punctuate


class AlignedWord(NamedTuple):
    """A target word in its text. `sources` index the tokens. Contracted words share offsets."""

    text: str
    start: int
    end: int
    sources: tuple[int, ...] = ()
    tags: frozenset[str] = frozenset()


class Spelled(NamedTuple):
    """A sentence's text, with one aligned word for each word that went in."""

    text: str
    words: tuple[AlignedWord, ...]


def spell(
    words: Sequence[Word], tokens: Sequence[Token], language: str, source_language: str = ""
) -> Spelled:
    """Write words as a sentence. The source `tokens` decide capitals and unusual spacing."""
    rules = _rules(language)
    drafts = drafts_of(words, tokens)
    for draft in drafts:
        if draft.kind == "number" and draft.token is not None:
            previous = tokens[draft.token - 1].text if draft.token > 1 else ""
            if draft.token == 1:  # A capital at the start of a sentence does not make a name.
                previous = tokens[0].norm
            draft.text = localise(draft.text, previous, source_language, language)
        elif not draft.verbatim:
            draft.text = rules.always.get(draft.text, draft.text)
    drafts = rules.reductions.apply(drafts)
    rules.change(drafts)
    drafts = rules.contractions.apply(drafts)
    capitalise(drafts, tokens)
    if table(source_language, "spelling")["inner_capitals"]:
        keep_inner_capitals(drafts, tokens)
    text, spans = punctuate(drafts, tokens, language)
    aligned = []
    for number, word in enumerate(words):
        start, end = spans.get(number, (0, 0))
        aligned.append(AlignedWord(text[start:end], start, end, word.sources, word.tags))
    return Spelled(text, tuple(aligned))


class _Merges:
    """Runs of words that become one word."""

    def __init__(self, merges: Mapping[str, str]) -> None:
        self._by_first: dict[str, list[tuple[list[str], str]]] = {}
        for run in sorted(merges, key=len, reverse=True):
            first, *rest = run.split()
            self._by_first.setdefault(first, []).append((rest, merges[run]))

    def apply(self, drafts: list[Draft]) -> list[Draft]:
        merged = []
        at = 0
        while at < len(drafts):
            draft = drafts[at]
            at += 1
            merged.append(draft)
            for rest, result in () if draft.verbatim else self._by_first.get(draft.text, ()):
                following = drafts[at : at + len(rest)]
                if [other.text for other in following] == rest and not any(
                    other.verbatim or ("pronoun" in other.tags and other.text[0] != "-")
                    for other in following
                ):
                    draft.text = result
                    draft.words += [number for other in following for number in other.words]
                    at += len(rest)
                    break
        return merged


class _Change:
    def __init__(self, row: Mapping[str, Any]) -> None:
        self.words: Mapping[str, str] = row["words"]
        self._before = re.compile(row["before"])
        self._not_before = re.compile(row.get("not_before", "(?!)"))
        self._not_before_verbatim = re.compile(row.get("not_before_verbatim", "(?!)"))
        self._with_tag = row.get("with_tag")
        self._without_tag = row.get("without_tag")

    def applies(self, draft: Draft, following: Draft) -> bool:
        return (
            self._before.match(following.text) is not None
            and self._not_before.match(following.text) is None
            and not (following.verbatim and self._not_before_verbatim.match(following.text))
            and (self._with_tag is None or self._with_tag in draft.tags)
            and self._without_tag not in draft.tags
        )


class _Rules:
    def __init__(self, language: str) -> None:
        spelling = table(language, "spelling")
        self.always: Mapping[str, str] = spelling["always"]
        self.reductions = _Merges(spelling["reductions"])
        self.contractions = _Merges(spelling["contractions"])
        self._changes: dict[str, list[_Change]] = {}
        for change in map(_Change, spelling["changes"]):
            for word in change.words:
                self._changes.setdefault(word, []).append(change)
        self._links = {word: link for link in spelling["links"] for word in link["before"]}

    def change(self, drafts: list[Draft]) -> None:
        """Adapt each word to the next, from the right, since a change may decide the one before."""
        for at in range(len(drafts) - 2, -1, -1):
            draft, following = drafts[at], drafts[at + 1]
            link = self._links.get(following.text)
            if link and draft.text[0] != "-" and re.search(link["after"], draft.text):
                following.text = link["insert"] + following.text
            if draft.text not in self._changes or draft.verbatim or "stressed" in draft.tags:
                continue
            quoted = following.text == OPENING_QUOTE and at + 2 < len(drafts)
            if quoted:
                following = drafts[at + 2]
            if "aspirated" in following.tags or following.kind == "protected":
                continue
            for change in self._changes[draft.text]:
                changed = change.words[draft.text]
                elides = changed.endswith("'")
                if change.applies(draft, following) and not (quoted and elides):
                    draft.text = changed
                    break


@cache
def _rules(language: str) -> _Rules:
    return _Rules(language)
