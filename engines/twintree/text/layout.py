"""Plain text as sentences and the layout around them: lists, blank lines, hard wraps and code."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from twintree.text.blocks import Block, Translated, check_size
from twintree.text.language import table
from twintree.text.sentences import Sentence, Whole, as_whole, rejoined, split_sentences

_LINE = re.compile(r"([^\r\n\f\v\x85\u2028\u2029]*)(?:\r\n|[\s\S]|$)")
_MARKER = re.compile(
    r"(?P<quote>[\s>]*+)"
    r"(?P<item>(?:[-*+•◦▪‣·–—]|#{1,6}|\(?\d{1,3}[.)]|\d+(?:\.\d+)+\.|\(?[a-z]\)|[a-z]\.)\s+"
    r"(?:\[[ xX]\]\s+)?)?"
)
_FENCE = re.compile(r"\s*(```|~~~)")
_CELL = re.compile(r"(?:[^\t|]|(?<=\S)\|(?=\S))+")
_BREAK = re.compile(r"(?:(?<![ \t])[ \t]*+)?(?:\r\n|[\r\n\x85\u2028])[ \t]*")
_WRAPPED_WIDTH = 55
_WIDEST_MARGIN = 20
_UNFINISHED_WORDS = 3


@dataclass(frozen=True)
class _TextBlock:
    """Layout, and the sentence after it if there is one. `breaks` are those within the sentence."""

    before: str
    sentences: tuple[Sentence, ...] = ()
    breaks: tuple[tuple[float, str], ...] = ()

    def render(self, results: Sequence[Translated]) -> str:
        return self.before + "".join(_wrap(result.text, self.breaks) for result in results)


def text_blocks(
    text: str, source: str, target: str, *, lines: bool = False, whole: Whole = None
) -> Iterator[Block]:
    """With `lines`, no sentence runs on to the next line."""
    space = table(target, "typography")["space"]
    end = 0
    for sentence in text_sentences(text, source, lines=lines, whole=whole):
        before = text[end : sentence.start]
        written = text[sentence.start : sentence.end]
        breaks = tuple(
            (found.start() / len(written), found[0])
            for found in re.finditer(_BREAK.pattern + "(?:>[ \t>]*)?", written)
        )
        yield _TextBlock(space if end and before == " " else before, (sentence,), breaks)
        end = sentence.end
    yield _TextBlock(text[end:])


def text_sentences(
    text: str, language: str, *, lines: bool = False, whole: Whole = None
) -> Iterator[Sentence]:
    check_size(text)
    for start, paragraph in _lines(text) if lines else _paragraphs(text):
        if whole is not None and paragraph:
            before = text[max(0, start - _WIDEST_MARGIN) : start]
            margin = start - len(re.split("[\r\n]", before)[-1])
            marked = text[margin:start] + paragraph
            if stored := as_whole(paragraph, whole, start) or as_whole(marked, whole, margin):
                yield stored
                continue
        for cell in _CELL.finditer(paragraph):
            offset = start + cell.start()
            yield from rejoined(cell[0], split_sentences(cell[0], language, offset), whole, offset)


def _marker(line: str) -> re.Match[str]:
    marker = _MARKER.match(line)
    assert marker is not None
    return marker


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for line in _LINE.finditer(text):
        skip = _marker(line[1]).end()
        yield line.start() + skip, line[1][skip:]


def _paragraphs(text: str) -> Iterator[tuple[int, str]]:
    """Each paragraph with its offset. The margins of its later lines are blanked, not removed."""
    start = 0
    parts: list[str] = []
    previous = fence = ""
    depth = 0
    for match in _LINE.finditer(text):
        line = match[1]
        marker = _marker(line)
        content = line[marker.end() :]
        if opening := _FENCE.match(line):
            fence = "" if fence == opening[1] else fence or opening[1]
        if fence or opening:
            content = ""
        same_block = not marker["item"] and marker["quote"].count(">") == depth
        ending = match[0][len(line) :]
        if parts and same_block and _continues(previous, content):
            parts += [" " * marker.end(), content, ending]
        else:
            if parts:
                yield start, "".join(parts)
            start = match.start() + marker.end()
            parts = [content, ending] if content else []
        previous = "" if "#" in (marker["item"] or "") else content.rstrip()
        depth = marker["quote"].count(">")
    if parts:
        yield start, "".join(parts)


def _continues(previous: str, line: str) -> bool:
    """Whether a line break is only a hard wrap."""
    if not previous or not any(map(str.isalnum, line)) or "\t" in previous or "\t" in line:
        return False
    if previous[-1] in ":|{};" or line[0] == "|":
        return False
    if len(previous) >= _WRAPPED_WIDTH:
        return True
    # Short lines of a few words each are a list, even without bullets.
    is_prose = len(previous.split()) >= _UNFINISHED_WORDS or line.rstrip()[-1] in ".!?"
    starts_sentence = not previous[0].islower() or any(mark in previous + line for mark in ".!?,")
    return line[0].islower() and is_prose and starts_sentence


def _wrap(text: str, breaks: Sequence[tuple[float, str]]) -> str:
    """Puts each line break at the space nearest to where it stood."""
    parts = []
    done = 0
    for share, written in breaks:
        wanted = max(round(share * len(text)), done)
        spaces = [at for at in (text.rfind(" ", done, wanted), text.find(" ", wanted)) if at >= 0]
        if spaces:
            at = min(spaces, key=lambda space: abs(space - wanted))
            parts += [text[done:at], written]
            done = at + 1
    return "".join(parts) + text[done:]
