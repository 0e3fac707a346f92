"""Reads `.vectors` files. docs/vectors.md describes the notation."""

import re
from collections.abc import Callable, Iterable

from twintree.core.diagnostics import Diagnostic, TwintreeError, did_you_mean
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.core.statements import Cursor, Symbol, statements
from twintree.vectors.model import (
    ListEntry,
    Nonterminal,
    Production,
    Terminal,
    VectorGrammar,
    VectorPair,
    WordList,
)

_SYMBOL = re.compile(r'"[^"\s]+"|[,()]|[^\s,()]+')
_NAME = r"\w[\w-]*"
_CATEGORY = r"[A-Z][\w']*"
_NONTERMINAL = re.compile(rf"({_CATEGORY})(?::([0-9]{{1,4}})|\^)((?:>(?:\*|{_NAME}))*)")
_SIDES = ("source", "target")
_Lines = list[list[Symbol]]


def read(files: Iterable[SourceFile]) -> tuple[VectorGrammar, list[Diagnostic]]:
    reader = _Reader()
    for file in files:
        for lines in statements(file, _SYMBOL):
            reader.read(lines, file)
    return reader.grammar, reader.faults


class _Reader:
    def __init__(self) -> None:
        self.grammar = VectorGrammar()
        self.faults: list[Diagnostic] = []
        self._vector_names: set[str] = set()

    def read(self, lines: _Lines, file: SourceFile) -> None:
        readers: dict[str, Callable[[Cursor], None]] = {
            "vector": lambda _: self._vector(lines, file),
            "words": lambda _: self._words(lines, file),
            "start": self._start,
            "drop": lambda cursor: self.grammar.dropped.update(_texts(cursor)),
            "copy": lambda cursor: self.grammar.copied.update(_texts(cursor)),
            "variables": self._variables,
            "verbatim": self._verbatim,
        }
        cursor = Cursor([symbol for line in lines for symbol in line])
        keyword, place = cursor.take("a statement")
        try:
            if keyword not in readers:
                message = f"Expected one of {', '.join(readers)}, not '{keyword}'."
                raise TwintreeError(message + did_you_mean(keyword, readers), place)
            readers[keyword](cursor)
        except TwintreeError as error:
            self.faults.append(error.diagnostic)

    def _start(self, cursor: Cursor) -> None:
        source = cursor.take("the source's start category", _CATEGORY)
        cursor.expect("=")
        target = cursor.take("the target's start category", _CATEGORY)
        cursor.finish()
        if self.grammar.start[0]:
            raise TwintreeError("The grammar already has a start.", source.place)
        self.grammar.start = source.text, target.text
        self.grammar.start_place = source.place

    def _verbatim(self, cursor: Cursor) -> None:
        cursor.finish()
        self.grammar.verbatim = True

    def _variables(self, cursor: Cursor) -> None:
        names = [cursor.take("a variable's name, in letters", r"[^\W\d]+").text]
        while cursor:
            names.append(cursor.take("a variable's name, in letters", r"[^\W\d]+").text)
        self.grammar.variables = tuple(dict.fromkeys(names))

    def _words(self, lines: _Lines, file: SourceFile) -> None:
        cursor = Cursor(lines[0])
        cursor.expect("words")
        name, place = cursor.take("the list's name", _NAME)
        rule = Rule(f"words {name}", _text(lines[0]), place, file.origin)
        words = self.grammar.lists.setdefault(name, WordList(rule))
        words.open |= cursor.skip("open")
        while cursor.skip("as", "|"):
            category = cursor.take("a word class, such as N or V", _CATEGORY).text
            words.inflections += ((category, frozenset(text for text, _ in cursor.until("|"))),)
        cursor.finish()
        for line in lines[1:]:
            cursor = Cursor(line)
            try:
                while cursor:
                    words.entries.append(_entry(cursor, name, file))
            except TwintreeError as error:
                self.faults.append(error.diagnostic)

    def _vector(self, lines: _Lines, file: SourceFile) -> None:
        cursor = Cursor(lines[0])
        cursor.expect("vector")
        name, place = cursor.take("the vector's name", _NAME)
        cost, commutes = 0.0, ""
        while cursor:
            if cursor.skip("commutes"):
                commutes = cursor.take("a name for the vectors that commute", _NAME).text
            else:
                shape = r"\+[0-9]{1,6}(\.[0-9]+)?"
                cost = float(cursor.take("'commutes' or a cost such as +1.5", shape).text)
        if name in self._vector_names:
            raise TwintreeError(f"There is already a vector '{name}'.", place)
        self._vector_names.add(name)
        faults_before = len(self.faults)
        for keyword, *_ in lines[1:]:
            if keyword.text not in _SIDES:
                message = f"Expected 'source' or 'target', not '{keyword.text}'."
                self.faults.append(Diagnostic(message, keyword.place))
        source, target = (
            self._productions([line for line in lines[1:] if line[0].text == side])
            for side in _SIDES
        )
        if len(self.faults) == faults_before:
            text = "\n    ".join(map(_text, lines))
            rule = Rule(f"vector {name}", text, place, file.origin)
            self.grammar.pairs.append(VectorPair(name, rule, source, target, cost, commutes))

    def _productions(self, lines: _Lines) -> tuple[Production, ...]:
        numbers: dict[str, int] = {}
        for number, line in enumerate(lines):
            for text, place in line[1:3]:
                if text.endswith(":") and text[:-1] in numbers:
                    self.faults.append(Diagnostic(f"Two productions are named '{text}'.", place))
                if text == "*" or text.endswith(":"):
                    numbers.setdefault(text.removesuffix(":"), number)
                else:
                    break
        productions = []
        for line in lines:
            try:
                productions.append(_production(Cursor(line), numbers))
            except TwintreeError as error:
                self.faults.append(error.diagnostic)
        return tuple(productions)


def _text(line: list[Symbol]) -> str:
    return " ".join(text for text, _ in line)


def _texts(cursor: Cursor) -> list[str]:
    return [symbol.unquoted.lower() for symbol in cursor.until()]


def _entry(cursor: Cursor, name: str, file: SourceFile) -> ListEntry:
    first = cursor.take("a word", "[^,=].*")
    source = target = first.unquoted
    if cursor.skip("="):
        words = [cursor.take("its translation", "[^,].*"), *cursor.until(",")]
        target = " ".join(word.unquoted for word in words)
    if cursor and not cursor.skip(","):
        raise cursor.fault("',' or '='")
    text = f"{source} = {target}"
    return ListEntry(source, target, Rule(f"{name}: {text}", text, first.place, file.origin, True))


def _production(cursor: Cursor, numbers: dict[str, int]) -> Production:
    cursor.expect(*_SIDES)
    if cursor.peek().endswith(":"):
        cursor.take("the production's name", _NAME + ":")
    synchronous = cursor.skip("*")
    category, place = cursor.take("a category, which starts with a capital", _CATEGORY)
    cursor.expect("->")
    symbols = tuple(_symbol(symbol, numbers) for symbol in cursor.until())
    return Production(category, symbols, synchronous, place)


def _symbol(symbol: Symbol, numbers: dict[str, int]) -> Terminal | Nonterminal:
    text, place = symbol
    if text == "$":
        return Terminal(text, "variable")
    if re.fullmatch(f"<{_NAME}>", text):
        return Terminal(text[1:-1], "list")
    if not re.match("[A-Z]", text):
        return Terminal(symbol.unquoted)
    match = _NONTERMINAL.fullmatch(text)
    if match is None:
        raise TwintreeError(
            f'Expected a link ({text}:1), an heir ({text}^) or a word in quotes ("{text}").',
            place,
        )
    names = match[3].split(">")[1:]
    for name in names:
        if name not in numbers:
            message = f"This side of the vector has no production '{name}' to dominate."
            raise TwintreeError(message + did_you_mean(name, numbers), place)
    link = int(match[2]) if match[2] else None
    return Nonterminal(match[1], link, tuple(numbers[name] for name in names), place)
