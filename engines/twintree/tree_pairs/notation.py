"""Reads and writes the statements of a `.trees` file.

A statement starts with its keyword at the left margin and runs over the indented lines below. A
fault spoils only its own statement, so one pass finds them all.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import cast

from twintree.core.diagnostics import Place, TwintreeError, did_you_mean
from twintree.core.sources import SourceFile
from twintree.tree_pairs import brackets
from twintree.tree_pairs.brackets import ARROWS, Symbol
from twintree.tree_pairs.model import Arrow, Document, Pair, WordPair

_DECLARATIONS = ("section", "start", "dynamic", "ignore", "spelling")
KEYWORDS = ("pair", "template", "words", "glossary", *_DECLARATIONS)
_Line = tuple[str, Place]


def read(files: Iterable[SourceFile]) -> Document:
    document = Document()
    for file in files:
        reader = _Reader(document, file)
        for lines in _statements(file):
            try:
                reader.statement(lines)
            except TwintreeError as error:
                document.faults.append(error.diagnostic)
    return document


def write_pair(pair: Pair, one_line: bool = False) -> str:
    head = f"{'template' if pair.template else 'pair'} {pair.name}"
    head += f" cost {pair.cost:.12g}" * bool(pair.cost) + " open" * pair.open
    if one_line:
        source, target = map(brackets.write_tree, pair.trees)
        return f"{head} {source} {pair.arrow} {target}"
    source, target = (brackets.write_tree_lines(tree, 4) for tree in pair.trees)
    return f"{head}\n    {source}\n{pair.arrow:>3} {target}"


def write_word_pair(entry: WordPair) -> str:
    source, target = (" ".join(map(brackets.write_word, words)) for words in entry.words)
    notes = f"{brackets.write_features(entry.features)} {f'cost={entry.cost:g}' * bool(entry.cost)}"
    return f"{source} {entry.arrow} {target} {f'[{notes.strip()}]' * (notes != ' ')}".strip()


def read_word_pair(run: Sequence[Symbol]) -> WordPair:
    """`Termin = date [gender=m cost=1]`. Either side may be empty."""
    entry = WordPair(((), ()), place=run[0].place)
    if run[-1].text.startswith("[") and run[-1].text.endswith("]") and len(run) > 1:
        *run, (notes, place) = run
        cost = re.search(r"(?<![\w-])cost\s*=\s*([^\s,\]]+)", notes)
        features = brackets.read_features(notes.replace(cost[0] if cost else "", "")[1:-1], place)
        if any(feature.variable or feature.half for feature in features):
            raise TwintreeError("A word gives plain values, such as [gender=f].", place)
        entry = replace(entry, features=features, cost=_cost(cost[1], place) if cost else 0.0)
    source, arrow, target = _sides(run, "a word and its translation")
    for symbol in run:
        if symbol.text in ("(", ")") or symbol.text.startswith("["):
            message = "A word list holds words, then [features]. Put this in quotation marks."
            raise TwintreeError(message, symbol.place)
    if not source and not target:
        raise TwintreeError("Both sides are empty.", run[0].place)
    words = tuple(map(brackets.read_word, source)), tuple(map(brackets.read_word, target))
    return replace(entry, words=words, arrow=arrow)


def is_blank(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith("#")


def continues(line: str) -> bool:
    """Whether a line goes on with the statement above it."""
    return not is_blank(line) and (line[0].isspace() or line[0] in "()=<")


def _statements(file: SourceFile) -> Iterator[list[_Line]]:
    lines: list[_Line] = []
    for number, line in enumerate(file.text.split("\n"), 1):
        if is_blank(line):
            continue
        keyword = line.split()[0].lower() in KEYWORDS
        listing = bool(lines) and lines[0][0].split()[0].lower() in ("words", "glossary")
        forgot_indent = listing and not keyword and "=" in line and "(" not in line
        if lines and not (continues(line) or forgot_indent):
            yield lines
            lines = []
        lines.append((line, Place(file.path, number)))
    if lines:
        yield lines


def _sides(run: Sequence[Symbol], what: str) -> tuple[Sequence[Symbol], Arrow, Sequence[Symbol]]:
    arrows = [index for index, symbol in enumerate(run) if symbol.text in ARROWS]
    if not arrows:
        raise TwintreeError(f"Expected ' = ' between {what}.", run[0].place)
    if len(arrows) > 1:
        raise TwintreeError(f"Only one '=' stands between {what}.", run[arrows[1]].place)
    return run[: arrows[0]], cast(Arrow, run[arrows[0]].text), run[arrows[0] + 1 :]


def _cost(text: str, place: Place) -> float:
    try:
        if math.isfinite(cost := float(text)) and abs(cost) <= 1e6:
            return cost
    except ValueError:
        pass
    raise TwintreeError(f"A cost is a number of at most a million, not '{text}'.", place)


def _name(symbol: Symbol) -> str:
    if not re.fullmatch(brackets.NAME, symbol.text):
        raise TwintreeError(f"Expected a name, not '{symbol.text}'.", symbol.place)
    return symbol.text


class _Reader:
    def __init__(self, document: Document, file: SourceFile) -> None:
        self._document = document
        self._origin = file.origin
        self._sections: frozenset[str] = frozenset()

    def statement(self, lines: list[_Line]) -> None:
        first, *others = lines[0][0].split()
        keyword = first.lower()
        if keyword not in KEYWORDS:
            hint = did_you_mean(first, KEYWORDS) or f" Expected one of: {', '.join(KEYWORDS)}."
            place = replace(lines[0][1], column=lines[0][0].index(first) + 1)
            raise TwintreeError(f"Unknown statement '{first}'.{hint}", place)
        if keyword in ("words", "glossary"):
            self._word_list(keyword, lines)
            return
        try:
            head, *rest = (symbol for line in lines for symbol in brackets.symbols(*line))
            if not rest:
                raise TwintreeError(f"Nothing follows '{keyword}'.", head.place)
            if keyword in _DECLARATIONS:
                self._declare(keyword, rest)
            else:
                self._pair(head, rest)
        except TwintreeError:
            self._document.unreadable.update(others[:1])
            raise

    def _declare(self, keyword: str, run: list[Symbol]) -> None:
        document = self._document
        texts = [symbol.text for symbol in run]
        if keyword == "section":
            named = {} if texts == ["*"] else {_name(symbol): symbol.place for symbol in run}
            self._sections = frozenset(named)
            document.sections.update(named)
        elif keyword == "start" and len(run) == 3 and texts[1] == "=":
            document.starts[_name(run[0]), _name(run[2])] = run[0].place
        elif keyword == "start":
            document.starts.update({(_name(symbol), symbol.text): symbol.place for symbol in run})
        elif keyword == "dynamic":
            document.dynamic.update({_name(symbol): symbol.place for symbol in run})
        elif keyword == "ignore":
            document.ignored.update(map(brackets.read_word, run))
        else:
            for text, place in run:
                if not re.fullmatch(r"[^=]=[^=]*", text):
                    raise TwintreeError("Expected a letter and its other spelling: ä=ae.", place)
                document.spellings[text[0]] = text[2:]

    def _pair(self, head: Symbol, run: list[Symbol]) -> None:
        template = head.text.lower() == "template"
        name, cost, is_open, at = _name(run[0]), 0.0, False, 1
        while at < len(run) and run[at].text not in ("(", ")", *ARROWS):
            text, place = run[at]
            if text == "cost" and at + 1 < len(run):
                at += 1
                cost = _cost(*run[at])
            elif text == "open" and template:
                is_open = True
            else:
                expected = "'cost N', 'open'" if template else "'cost N'"
                raise TwintreeError(f"Expected {expected} or a tree, not '{text}'.", place)
            at += 1
        if at == len(run):
            raise TwintreeError(f"'{name}' has no trees.", head.place)
        source, arrow, target = _sides(run[at:], "the source tree and the target tree")
        if not source or not target:
            place = run[at + len(source)].place
            raise TwintreeError("Expected a tree on each side. An empty one is (X).", place)
        trees = brackets.read_tree(source), brackets.read_tree(target)
        pair = Pair(name, trees, arrow, cost, template, is_open, self._sections, self._origin)
        self._document.pairs.append(replace(pair, place=head.place))

    def _word_list(self, keyword: str, lines: list[_Line]) -> None:
        head, *names = brackets.symbols(*lines[0])
        if (keyword == "words") != bool(names):
            message = "'glossary' stands alone." if names else "Name the template of these words."
            raise TwintreeError(message, head.place)
        templates = tuple(dict.fromkeys(map(_name, names)))
        self._document.listed.extend(names)
        for line in lines[1:]:
            try:
                entry = read_word_pair(list(brackets.symbols(*line)))
            except TwintreeError as error:
                self._document.faults.append(error.diagnostic)
                continue
            self._document.word_pairs.append(
                replace(entry, templates=templates, sections=self._sections, origin=self._origin)
            )
