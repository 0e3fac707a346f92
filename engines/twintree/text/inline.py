"""A run of HTML text with its inline tags, which go wherever their words go."""

import html
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from twintree.text.blocks import Translated
from twintree.text.protected import FIRST_STAND_IN, LAST_STAND_IN
from twintree.text.sentences import Sentence, Whole, as_whole, rejoined, split_sentences

_STAND_IN = re.compile(f"[{chr(FIRST_STAND_IN)}-{chr(LAST_STAND_IN)}]")
_NOTE_MARK = re.compile(r"\W*\d{1,3}\W*")


@dataclass(eq=False)
class Element:
    """An inline element. One that the passage does not close has no `end_tag`."""

    name: str
    start_tag: str
    end_tag: str = ""
    start: int = 0
    first_anchor: int = 0


_Style = tuple[Element, ...]
"""The elements around a character, outermost first."""


class Passage:
    """The text between two block tags.

    Objects, such as code, take part in the sentence as stand-in characters. Anchors, such as
    comments and images, do not: they stay beside the word that they followed.
    """

    def __init__(self, language: str, space: str, whole: Whole) -> None:
        self._whole = whole
        self.sentences: list[Sentence] = []
        self._language = language
        self._space = space
        self._written: list[str] = []
        self._parts: list[str] = []
        self._length = 0
        self._style: _Style = ()
        self._style_starts = [0]
        self._styles: list[_Style] = [()]
        self._objects: list[str] = []
        self._anchors: list[tuple[int, str, _Style]] = []
        self._opened_at: dict[Element, int] = {}

    def add_text(self, written: str) -> None:
        if written:
            self._written.append(written)
            self._append(_STAND_IN.sub(lambda own: self._stand_in(own[0]), html.unescape(written)))

    def add_object(self, written: str) -> None:
        self._written.append(written)
        self._append(self._stand_in(written))

    def add_anchor(self, written: str) -> None:
        self._written.append(written)
        self._anchors.append((self._length, written, self._style))

    def open(self, element: Element) -> None:
        element.start, element.first_anchor = self._length, len(self._anchors)
        self._opened_at[element] = len(self._written)
        self._written.append(element.start_tag)
        self._set_style((*self._style, element))

    def close(self, name: str, written: str) -> None:
        element = next((open for open in reversed(self._style) if open.name == name), None)
        if element is None:
            self.add_anchor(written)
            return
        self._written.append(written)
        element.end_tag = written
        self._set_style(tuple(other for other in self._style if other is not element))
        content = self._since(element.start)
        if not content or (name in ("sup", "sub") and _NOTE_MARK.fullmatch(content)):
            self._make_anchor(element)

    def is_open(self, name: str) -> bool:
        return any(element.name == name for element in self._style)

    def is_mid_sentence(self, document: str, at: int) -> bool:
        """Whether words stand on both sides of this place."""
        before = self._since(max(0, self._length - 20)).rstrip()
        return before[-1:].isalnum() and document[at : at + 20].lstrip()[:1].islower()

    def finished(self) -> "Passage":
        text = re.sub(r"[\t\r\n\f]", " ", "".join(self._parts))
        stored = as_whole(text, self._whole)
        sentences = rejoined(text, split_sentences(text, self._language), self._whole)
        self.sentences = [stored] if stored else list(sentences)
        return self

    def render(self, results: Sequence[Translated]) -> str:
        if not self.sentences:
            return "".join(self._written)
        layout = "".join(self._parts)
        runs: list[tuple[str, _Style]] = []
        anchors = self._anchors[::-1]
        end = 0

        def copy_until(stop: int) -> None:
            for at in range(end, stop + 1):
                while anchors and anchors[-1][0] <= at:
                    runs.append(anchors.pop()[1:])
                if at < stop and (self._space or not end or layout[end:stop] != " "):
                    runs.append((self._escape(layout[at]), self._style_at(at)))

        for sentence, result in zip(self.sentences, results, strict=True):
            copy_until(sentence.start)
            inside = []
            while anchors and anchors[-1][0] < sentence.end:
                inside.append(anchors.pop())
            runs += self._translated(sentence, result, inside)
            end = sentence.end
        copy_until(len(layout))
        unused = [e.start_tag for e in self._style if not any(e in style for _, style in runs)]
        return _tagged(runs) + "".join(unused)

    def _translated(
        self, sentence: Sentence, result: Translated, anchors: list[tuple[int, str, _Style]]
    ) -> list[tuple[str, _Style]]:
        token_styles = [
            self._style_over(sentence.start + token.start, sentence.start + token.end)
            for token in result.tokens
        ]
        everywhere = _shared(token_styles)
        spans: dict[tuple[int, int], list[int]] = {}
        for word in result.words:
            if word.end > word.start:
                spans.setdefault((word.start, word.end), []).extend(word.sources)
        ordered = sorted(spans)
        styles = [
            _merged([token_styles[source] for source in spans[span]]) if spans[span] else None
            for span in ordered
        ]
        runs: list[tuple[str, _Style]] = []
        after_token: dict[int, int] = {}
        previous: _Style | None = None
        end = 0
        for number, span in enumerate(ordered):
            style = styles[number]
            if style is None:  # A word of the target alone, such as an article.
                following = next((s for s in styles[number:] if s is not None), everywhere)
                style = _shared([following, everywhere if previous is None else previous])
            gap = everywhere if previous is None else _shared([previous, style])
            runs.append((self._escape(result.text[end : span[0]]), gap))
            runs.append((self._escape(result.text[max(end, span[0]) : span[1]]), style))
            after_token.update(dict.fromkeys(spans[span], len(runs)))
            previous, end = style, max(end, span[1])
        runs.append((self._escape(result.text[end:]), everywhere))
        placed = []
        for at, written, style in anchors:
            before = [n for n in after_token if sentence.start + result.tokens[n].start < at]
            placed.append((after_token[max(before)] if before else 0, written, style))
        for index, written, style in sorted(placed, key=lambda anchor: anchor[0])[::-1]:
            runs.insert(index, (written, style))
        return runs + self._dropped(sentence, result, token_styles, runs, everywhere)

    def _dropped(
        self,
        sentence: Sentence,
        result: Translated,
        token_styles: list[_Style],
        runs: list[tuple[str, _Style]],
        everywhere: _Style,
    ) -> list[tuple[str, _Style]]:
        """Objects that the translation left out. An element with no word left takes a neighbour."""
        used = {element for text, style in runs if text for element in style}
        for number, style in enumerate(token_styles):
            lost = tuple(element for element in style if element not in used)
            words = [index for index, (text, _) in enumerate(runs) if text.strip()]
            if lost and words:
                index = words[number * len(words) // len(token_styles)]
                runs[index] = (runs[index][0], runs[index][1] + lost)
                used.update(lost)
        missing = [mark for mark in _STAND_IN.findall(sentence.text) if mark not in result.text]
        return [(" " + self._escape(mark), everywhere) for mark in missing]

    def _append(self, text: str) -> None:
        self._parts.append(text)
        self._length += len(text)

    def _since(self, start: int) -> str:
        tail = ""
        for part in reversed(self._parts):
            if len(tail) >= self._length - start:
                break
            tail = part + tail
        return tail[len(tail) - (self._length - start) :]

    def _make_anchor(self, element: Element) -> None:
        """Takes an empty element or a footnote mark out of the sentence."""
        while self._length > element.start:
            self._length -= len(self._parts.pop())
        del self._anchors[element.first_anchor :]
        while len(self._styles) > 1 and self._style_starts[-1] >= element.start:
            del self._styles[-1], self._style_starts[-1]
        self._set_style(self._style)
        written = "".join(self._written[self._opened_at[element] :])
        self._anchors.append((self._length, written, self._style))

    def _set_style(self, style: _Style) -> None:
        self._style = style
        self._style_starts.append(self._length)
        self._styles.append(style)

    def _style_at(self, at: int) -> _Style:
        return self._styles[bisect_right(self._style_starts, at) - 1]

    def _style_over(self, start: int, end: int) -> _Style:
        first = bisect_right(self._style_starts, start) - 1
        return _merged(self._styles[first : bisect_right(self._style_starts, end - 1)])

    def _stand_in(self, written: str) -> str:
        if FIRST_STAND_IN + len(self._objects) > LAST_STAND_IN:
            self._anchors.append((self._length, written, self._style))
            return ""
        self._objects.append(written)
        return chr(FIRST_STAND_IN + len(self._objects) - 1)

    def _escape(self, text: str) -> str:
        escaped = html.escape(text, quote=False)
        return _STAND_IN.sub(lambda mark: self._objects[ord(mark[0]) - FIRST_STAND_IN], escaped)


def _shared(styles: Sequence[_Style]) -> _Style:
    return tuple(e for e in styles[0] if all(e in style for style in styles)) if styles else ()


def _merged(styles: Sequence[_Style]) -> _Style:
    """All their elements, but one link at most, since links cannot nest."""
    elements = list(dict.fromkeys(element for style in styles for element in style))
    links = [element for element in elements if element.name == "a"]
    return tuple(element for element in elements if element not in links[1:])


def _tagged(runs: list[tuple[str, _Style]]) -> str:
    parts = []
    current: _Style = ()
    opened: set[Element] = set()
    for text, style in [*(run for run in runs if run[0]), ("", ())]:
        kept = 0
        while kept < len(current) and current[kept] in style:
            kept += 1
        parts += [element.end_tag for element in reversed(current[kept:])]
        added = [element for element in style if element not in current[:kept]]
        # An element that is closed in a later passage can only be opened once.
        parts += [e.start_tag for e in added if e.end_tag or e not in opened]
        opened.update(added)
        current = (*current[:kept], *added)
        parts.append(text)
    return "".join(parts)
