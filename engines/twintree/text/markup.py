"""HTML as sentences. Everything else is copied as written, and tags follow their words."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from twintree.core.diagnostics import Place, TwintreeError
from twintree.text.blocks import Block, Translated, check_size
from twintree.text.inline import Element, Passage
from twintree.text.language import table
from twintree.text.sentences import Sentence, Whole, split_sentences

MOST_NESTING = 500


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<[!?][^>]*+(?:>|\Z)"
    r"|<(?P<closing>/?)(?P<name>[A-Za-z][^\s/>]*+)"
    r"(?P<attributes>(?:=\s*\"[^\"]*+\"|=\s*'[^']*+'|[^>])*+)(?:>|\Z)",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"([^\s=/]++)(?:\s*=\s*(?:\"([^\"]*)\"|'([^']*)'|(\S+)))?")
_INLINE = _names(
    "a abbr acronym b bdi bdo big cite code data del dfn em font i img ins kbd mark math nobr q "
    "output s samp small span strike strong sub sup svg time tt u var wbr"
)
_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_RAW = frozenset({"script", "style", "textarea", "xmp"})
_LEFT_ALONE = _RAW | {"code", "kbd", "math", "pre", "samp", "svg", "tt", "var"}
_END_TAG_OPTIONAL = _names("dd dt li option p tbody td tfoot th thead tr")
_READABLE_ATTRIBUTES = frozenset({"alt", "aria-label", "placeholder", "title"})
_BUTTONS = _names("button reset submit")
_DESCRIPTIONS = _names("description og:description og:title twitter:description twitter:title")


@dataclass(frozen=True)
class _Markup:
    """Markup that is copied, but for the `sentences` in its attributes."""

    written: str
    sentences: tuple[Sentence, ...] = ()

    def render(self, results: Sequence[Translated]) -> str:
        parts = []
        end = 0
        for sentence, result in zip(self.sentences, results, strict=True):
            parts += [self.written[end : sentence.start], html.escape(result.text)]
            end = sentence.end
        return "".join(parts) + self.written[end:]


@dataclass(frozen=True)
class _Titled:
    """A passage whose inline tags have sentences of their own, which come after its."""

    passage: Passage
    tags: tuple[_Markup, ...]

    @property
    def sentences(self) -> list[Sentence]:
        return [*self.passage.sentences, *(one for tag in self.tags for one in tag.sentences)]

    def render(self, results: Sequence[Translated]) -> str:
        remaining = iter(results)
        text = self.passage.render(list(islice(remaining, len(self.passage.sentences))))
        tags = {
            tag.written: tag.render(list(islice(remaining, len(tag.sentences))))
            for tag in self.tags
        }
        return _MARKUP.sub(lambda tag: tags.get(tag[0], tag[0]), text)


@dataclass
class _Reader:
    text: str
    source: str
    target: str
    whole: Whole = None
    at: int = 0
    open_names: list[str] = field(default_factory=list)
    titled: dict[str, _Markup] = field(default_factory=dict)

    def blocks(self) -> Iterator[Block]:
        passage = self._passage()
        while match := _MARKUP.search(self.text, self.at):
            passage.add_text(self.text[self.at : match.start()])
            self.at = match.end()
            name = (match["name"] or "").lower()
            if not name:
                passage.add_anchor(match[0])
            elif not match["closing"] and _is_left_alone(name, match):
                self._skip_element(name, match)
                written = self.text[match.start() : self.at]
                if name in _INLINE:
                    passage.add_object(written)
                else:
                    yield from (self._finished(passage), _Markup(written))
                    passage = self._passage()
            elif self._is_inline(name, match, passage) and not _has_readable_attributes(
                name, match
            ):
                self._nest(name, match)
                self._note_titles(name, match)
                if name in _VOID or match[0].endswith("/>"):
                    passage.add_anchor(match[0])
                elif match["closing"]:
                    passage.close(name, match[0])
                else:
                    passage.open(Element(name, match[0]))
            elif name == "img" and passage.is_mid_sentence(self.text, self.at):
                self._note_titles(name, match)
                passage.add_anchor(match[0])
            else:
                self._nest(name, match)
                yield from (self._finished(passage), self._tag(name, match))
                passage = self._passage()
        passage.add_text(self.text[self.at :])
        yield self._finished(passage)

    def check_nesting(self) -> None:
        while match := _MARKUP.search(self.text, self.at):
            self.at = match.end()
            name = (match["name"] or "").lower()
            if name in _RAW and not match["closing"]:
                self._skip_element(name, match)
            elif name:
                self._nest(name, match)

    def _passage(self) -> Passage:
        return Passage(self.source, table(self.target, "typography")["space"], self.whole)

    def _is_inline(self, name: str, tag: re.Match[str], passage: Passage) -> bool:
        """Labels and a site's own elements are as often blocks, except within a sentence."""
        if name in _INLINE or (name != "label" and "-" not in name):
            return name in _INLINE
        if tag["closing"]:
            return passage.is_open(name)
        return passage.is_mid_sentence(self.text, self.at)

    def _note_titles(self, name: str, tag: re.Match[str]) -> None:
        if tag["attributes"] and (markup := self._tag(name, tag)).sentences:
            self.titled[markup.written] = markup

    def _finished(self, passage: Passage) -> Block:
        tags, self.titled = tuple(self.titled.values()), {}
        return _Titled(passage.finished(), tags) if tags else passage.finished()

    def _nest(self, name: str, tag: re.Match[str]) -> None:
        if tag["closing"]:
            if name in self.open_names:
                while self.open_names.pop() != name:
                    pass
        elif name not in _VOID and name not in _END_TAG_OPTIONAL and not tag[0].endswith("/>"):
            self.open_names.append(name)
            if len(self.open_names) > MOST_NESTING:
                place = Place(line=self.text.count("\n", 0, tag.start()) + 1)
                raise TwintreeError(f"HTML may be nested at most {MOST_NESTING} deep.", place)

    def _skip_element(self, name: str, tag: re.Match[str]) -> None:
        if name in _VOID or (tag[0].endswith("/>") and name not in _RAW):
            return
        if name in _RAW:
            end = re.compile(rf"</{name}\s*>", re.IGNORECASE).search(self.text, self.at)
            self.at = end.end() if end else len(self.text)
            return
        inner: list[str] = []
        while match := _MARKUP.search(self.text, self.at):
            other = (match["name"] or "").lower()
            if match["closing"] and other in inner:
                while inner.pop() != other:
                    pass
            elif match["closing"] and other == name:
                self.at = match.end()
                return
            elif (match["closing"] and other in self.open_names) or (
                other == name and name in _END_TAG_OPTIONAL and not inner
            ):
                self.at = match.start()
                return
            elif other and not match["closing"] and other not in _VOID and match[0][-2:] != "/>":
                inner = [*inner[-MOST_NESTING:], other]
            self.at = match.end()
        self.at = len(self.text)

    def _tag(self, name: str, tag: re.Match[str]) -> _Markup:
        written = tag[0]
        if name == "html" and self.target:
            written = re.sub(r"(\slang=[\"']?)[\w-]+", rf"\g<1>{self.target}", written)
        elif name == "meta":  # Translations are always saved as UTF-8.
            written = re.sub(r"(?i)(charset=[\"']?)(?!utf-8)[\w-]+", r"\1utf-8", written)
        sentences = []
        readable = _readable_attributes(name, tag)
        for attribute in _ATTRIBUTE.finditer(written, 1 + len(name)):
            group = 2 if attribute[2] else 3
            if attribute[1].lower() in readable and attribute[group]:
                for found in split_sentences(attribute[group], self.source, attribute.start(group)):
                    sentences.append(found._replace(text=html.unescape(found.text)))
        return _Markup(written, tuple(sentences))


def html_blocks(
    text: str, source: str, target: str, *, lines: bool = False, whole: Whole = None
) -> Iterator[Block]:
    """With `lines`, each line is a piece of HTML of its own."""
    check_size(text)
    if lines:
        each = (
            html_blocks(line, source, target, whole=whole)
            for line in re.findall(r"[^\n]*\n|[^\n]+", text)
        )
        return chain.from_iterable(each)
    if text.count("<") > MOST_NESTING:  # Refuse before any of it is translated.
        _Reader(text, source, target).check_nesting()
    return _Reader(text, source, target, whole).blocks()


def _attributes(tag: re.Match[str]) -> dict[str, str]:
    found = _ATTRIBUTE.findall(tag["attributes"])
    return {name.lower(): "".join(values) for name, *values in found}


def _readable_attributes(name: str, tag: re.Match[str]) -> frozenset[str]:
    stated = _attributes(tag) if name in ("input", "meta") else {}
    if name == "input" and stated.get("type", "").lower() in _BUTTONS:
        return _READABLE_ATTRIBUTES | {"value"}
    if name == "meta" and stated.get("name", stated.get("property", "")).lower() in _DESCRIPTIONS:
        return frozenset({"content"})
    return _READABLE_ATTRIBUTES


def _has_readable_attributes(name: str, tag: re.Match[str]) -> bool:
    return name == "img" and bool(_attributes(tag).get("alt", "").strip())


def _is_left_alone(name: str, tag: re.Match[str]) -> bool:
    if name in _LEFT_ALONE:
        return True
    if "translate" not in tag["attributes"].lower():
        return False
    attributes = _attributes(tag)
    refuses = attributes.get("translate", "").lower() == "no"
    return refuses or "notranslate" in attributes.get("class", "").split()
