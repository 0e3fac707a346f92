"""Reads `.fields` files. docs/topological.md describes the notation."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from twintree.core.diagnostics import Diagnostic, TwintreeError, did_you_mean
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.core.statements import Cursor, Symbol, statements
from twintree.topological.categories import Description
from twintree.topological.descriptions import COST, NAME, DescriptionReader, read_cost, read_names
from twintree.topological.model import (
    ANY_WORD,
    NO_MARK,
    SENTENCE_EDGE,
    Condition,
    Constraint,
    Costed,
    Descriptor,
    LexicalRule,
    Linkage,
    Pause,
    PhenoRule,
    TopologicalGrammar,
)
from twintree.topological.tecto_notation import read_tecto_rule

_PLAIN = r'(?:(?!->)[^\s\[\]{}()|;:*+=/<>,"])+'
_SYMBOL = re.compile(
    rf"""\#|"[^"\s]+"|'"'|\+[0-9.]+|<=>|<->|<-|<<|->|=>|(?<![\w-])={NAME}|{_PLAIN}=?|\S"""
)
_CONDITIONS = ("lemma", "ending", "inflection", "like", "changed", "separable", "separated")
_SIDES = "before|after|opening|closing"
_MOST_SYMBOLS = 20_000
_LONGEST_KEY = 12

_Relation = Literal["covers", "matches", "covered_by", "matched_by"]
_FROM_CATEGORY: dict[str, tuple[_Relation, ...]] = {
    "covers": ("covers",),
    "matches": ("matches",),
    "<->": ("covers", "covered_by"),
    "<=>": ("matches", "matched_by"),
}


def read(files: Iterable[SourceFile]) -> tuple[TopologicalGrammar, list[Diagnostic]]:
    reader = _Reader()
    found = [
        ([symbol for line in lines for symbol in line], file)
        for file in files
        for lines in statements(file, _SYMBOL)
    ]
    # Declarations first, so that the order of files and lines does not matter to them.
    rounds = {"feature": 0, "let": 1, "mark": 1, "pheno": 2, "fragment": 2}
    found.sort(key=lambda statement: rounds.get(_keyword(statement[0]), 3))
    for symbols, file in found:
        reader.read(symbols, file)
    return reader.grammar, reader.faults


def _keyword(symbols: list[Symbol]) -> str:
    return symbols[symbols[0].text == "fallback" and len(symbols) > 1].text


def _text(symbols: list[Symbol]) -> str:
    """The statement as written, on one line and without comments."""
    text = symbols[0].text
    for (before, at), (symbol, place) in pairwise(symbols):
        touches = (at.line, at.column + len(before)) == (place.line, place.column)
        text += symbol if touches else " " + symbol
    return text


class _Reader:
    def __init__(self) -> None:
        self.grammar = TopologicalGrammar()
        self.faults: list[Diagnostic] = []
        self._abbreviations: dict[str, list[Symbol]] = {}
        self._keys: Counter[str] = Counter()
        self._fallback = False
        # A rule with a fault still declares its names, or each use would be one more fault.
        self._regions: set[str] = set()
        self._labels: set[str] = set()
        self._declarations: dict[str, Callable[[Cursor], None]] = {
            "start": self._start,
            "feature": self._feature,
            "let": self._let,
            "show": self._show,
        }
        self._rules: dict[str, Callable[[Cursor, Rule], None]] = {
            "pheno": self._pheno,
            "link": self._link,
            "tecto": self._tecto,
            "word": self._word,
            "tag": self._tag,
            "refine": self._refine,
            "mark": self._mark,
            "pause": self._pause,
            "fragment": self._fragment,
        }

    def read(self, symbols: list[Symbol], file: SourceFile) -> None:
        try:
            cursor = Cursor(self._expanded(symbols))
            self._fallback = cursor.skip("fallback")
            keyword = cursor.peek()
            if self._fallback and keyword not in ("pheno", "link", "tecto", "above"):
                raise cursor.fault("'pheno', 'link', 'tecto' or 'above'")
            if self._fallback and cursor.skip("above"):
                self.grammar.dearest_reading = float(cursor.take("a cost such as +2", COST).text)
            elif cursor.skip(*self._declarations):
                self._declarations[keyword](cursor)
            else:
                rule = self._rule(symbols, file)
                reader = self._rules[keyword] if cursor.skip(*self._rules) else self._constraint
                reader(cursor, rule)
                self.grammar.rules.append(rule)
            cursor.finish()
        except TwintreeError as error:
            self.faults.append(error.diagnostic)

    def _expanded(self, symbols: list[Symbol]) -> list[Symbol]:
        expanded: list[Symbol] = []
        for at, symbol in enumerate(symbols):
            if not symbol.text.startswith("@") or (at == 1 and symbols[0].text == "let"):
                expanded.append(symbol)
            elif symbol.text not in self._abbreviations:
                hint = did_you_mean(symbol.text, self._abbreviations)
                raise TwintreeError(f"No 'let' defines '{symbol.text}'.{hint}", symbol.place)
            elif len(expanded) > _MOST_SYMBOLS:
                message = f"A statement may expand to at most {_MOST_SYMBOLS:,} symbols."
                raise TwintreeError(message, symbol.place)
            else:
                expanded += self._abbreviations[symbol.text]
        return expanded

    def _rule(self, symbols: list[Symbol], file: SourceFile) -> Rule:
        """A key leaves out costs and the tail of a long word list, which are what gets edited."""
        texts = [text for text, _ in symbols if not re.fullmatch(COST, text)]
        lexical = symbols[0].text in ("word", "tag", "refine")
        if lexical and "=" in texts:
            del texts[_LONGEST_KEY : texts.index("=")]
        key = " ".join(texts)
        self._keys[key] += 1
        key += f" ({self._keys[key]})" if self._keys[key] > 1 else ""
        return Rule(key, _text(symbols), symbols[0].place, file.origin, lexical)

    def _descriptions(self, *, variables: bool = False) -> DescriptionReader:
        grammar = self.grammar
        return DescriptionReader(grammar.signature, grammar.category_places, variables=variables)

    def _named(self, cursor: Cursor, kind: str = "field or region") -> frozenset[str]:
        known = {"field": self._labels - self._regions, "region": self._regions}.get(
            kind, self._labels
        )
        names = read_names(cursor, f"a {kind}")
        for name, place in names:
            if name not in known:
                raise TwintreeError(f"'{name}' is no {kind}.{did_you_mean(name, known)}", place)
        return frozenset(name for name, _ in names)

    def _start(self, cursor: Cursor) -> None:
        grammar, place = self.grammar, cursor.place
        regions = self._named(cursor, "region")
        if grammar.start_region or len(regions) > 1:
            raise TwintreeError("A grammar has one start, with one region.", place)
        grammar.start_category = self._descriptions().alternatives(cursor)
        (grammar.start_region,), grammar.start_place = regions, place

    def _feature(self, cursor: Cursor) -> None:
        name, place = cursor.take("the feature's name", NAME)
        if name in self.grammar.signature.features:
            raise TwintreeError(f"There is already a feature '{name}'.", place)
        cursor.expect("=")
        values: list[str] = []
        while cursor or not values:
            if cursor.peek()[:1].isupper():
                raise cursor.fault("a value in lower case")
            values.append(cursor.take("a value", NAME).text)
        self.grammar.signature.declare(name, values)

    def _let(self, cursor: Cursor) -> None:
        name, place = cursor.take("a name that starts with '@'", "@" + NAME)
        if name in self._abbreviations:
            raise TwintreeError(f"'{name}' is already defined.", place)
        cursor.expect("=")
        self._abbreviations[name] = [cursor.take("what it stands for"), *cursor.until()]

    def _show(self, cursor: Cursor) -> None:
        fields = self._named(cursor, "field")
        cursor.expect("as")
        self.grammar.shown |= dict.fromkeys(fields, cursor.take("a label", r"\w+").text)

    def _pheno(self, cursor: Cursor, rule: Rule) -> None:
        cost = read_cost(cursor)
        region = cursor.take("a region", NAME).text
        self._regions.add(region)
        self._labels.add(region)
        cursor.expect("->")
        descriptors: list[Descriptor] = []
        while cursor or not descriptors:
            braced = cursor.skip("{")
            name = cursor.take("a field", NAME).text
            self._labels.add(name)
            if braced:
                cursor.expect("}")
            starred = not braced and cursor.skip("*")
            repeats = starred or (not braced and cursor.skip("+"))
            descriptors.append(Descriptor(name, braced or starred, repeats))
            cursor.skip(",")
        found = PhenoRule(rule, region, tuple(descriptors), cost, self._fallback)
        self.grammar.pheno_rules.append(found)

    def _link(self, cursor: Cursor, rule: Rule) -> None:
        linkages = self.grammar.linkages
        if cursor.peek(1) == "<-":
            (region,) = self._named(cursor, "region")
            cursor.expect("<-")
            for name in sorted(self._named(cursor, "field")):
                linkages.append(Linkage(rule, name, region, 0.0, self._fallback, exclusive=True))
            return
        fields = sorted(self._named(cursor, "field"))
        cursor.expect("->")
        while True:
            content: str | Description
            fallback = cursor.skip("fallback") or self._fallback
            if cursor.skip(ANY_WORD):
                content, cost = ANY_WORD, read_cost(cursor)
            elif cursor.peek() in self._regions and cursor.peek(1) != "[":
                content, cost = cursor.take("a region").text, read_cost(cursor)
            else:
                content = self._descriptions().description(cursor)
                cost = content.cost
            linkages += [Linkage(rule, name, content, cost, fallback) for name in fields]
            if not cursor.skip("|"):
                return

    def _tecto(self, cursor: Cursor, rule: Rule) -> None:
        reader = self._descriptions(variables=True)
        found = read_tecto_rule(cursor, rule, reader, self._named)
        self.grammar.tecto_rules.append(replace(found, fallback=self._fallback))

    def _constraint(self, cursor: Cursor, rule: Rule) -> None:
        constraints, reader = self.grammar.constraints, self._descriptions()
        words = set(rule.text.split())
        if cursor.skip("<"):
            constraints.append(Constraint(rule, "compact", reader.alternatives(cursor)))
            cursor.expect(">")
        elif words & {"covered_by", "matched_by"}:
            labels = self._named(cursor)
            kind: _Relation = "covered_by" if cursor.peek() == "covered_by" else "matched_by"
            cursor.expect(kind)
            constraints.append(Constraint(rule, kind, reader.alternatives(cursor), labels))
        elif words & {"implies", *_FROM_CATEGORY}:
            categories = reader.alternatives(cursor)
            relation = cursor.peek()
            cursor.expect(*_FROM_CATEGORY, "implies")
            if relation == "implies":
                implied = reader.alternatives(cursor)
                constraints.append(Constraint(rule, "implies", categories, implied=implied))
            else:
                labels = self._named(cursor)
                constraints += [
                    Constraint(rule, kind, categories, labels) for kind in _FROM_CATEGORY[relation]
                ]
        else:
            keywords = [*self._declarations, *self._rules]
            message = f"Expected a constraint or one of {', '.join(keywords)}."
            raise TwintreeError(message + did_you_mean(cursor.peek(), keywords), cursor.place)

    def _word(self, cursor: Cursor, rule: Rule) -> None:
        symbols = [cursor.take("a word", "[^=].*"), *cursor.until("as", "=")]
        forms = tuple(dict.fromkeys(symbol.unquoted.lower() for symbol in symbols))
        tags = read_names(cursor, "a tag") if cursor.skip("as") else []
        cursor.expect("=")
        categories = self._descriptions().alternatives(cursor)
        self.grammar.words.append(LexicalRule(rule, categories, forms, tuple(t for t, _ in tags)))

    def _tag(self, cursor: Cursor, rule: Rule) -> None:
        tags = tuple(text for text, _ in read_names(cursor, "a tag"))
        conditions = _conditions(cursor)
        categories = self._descriptions().alternatives(cursor)
        self.grammar.tag_rules.append(LexicalRule(rule, categories, (), tags, conditions))

    def _refine(self, cursor: Cursor, rule: Rule) -> None:
        conditions = _conditions(cursor)
        categories = (self._descriptions().description(cursor),)
        self.grammar.refinements.append(LexicalRule(rule, categories, conditions=conditions))

    def _mark(self, cursor: Cursor, rule: Rule) -> None:
        name = cursor.take("a name for these marks", NAME).text
        self.grammar.marks[name] = Costed(rule, read_cost(cursor))
        cursor.expect("=")
        for symbol in [cursor.take("a punctuation mark in quotes"), *cursor.until()]:
            self.grammar.mark_classes.setdefault(symbol.unquoted, []).append(name)

    def _pause(self, cursor: Cursor, rule: Rule) -> None:
        side = cursor.take("'before', 'after', 'opening' or 'closing'", _SIDES).text
        labels = self._named(cursor)
        cursor.expect("=")
        known = [*self.grammar.marks, NO_MARK, SENTENCE_EDGE]
        costs: dict[str, float] = {}
        while cursor or not costs:
            name, place = cursor.take("the name of a class of marks", NAME)
            if name not in known:
                message = f"No 'mark' line defines '{name}'."
                raise TwintreeError(message + did_you_mean(name, known), place)
            costs[name] = math.inf if cursor.skip("never") else read_cost(cursor)
            cursor.skip(",")
        self.grammar.pauses |= {(side, label): Pause(rule, costs) for label in labels}

    def _fragment(self, cursor: Cursor, rule: Rule) -> None:
        name = cursor.take("a field or region", NAME).text
        self._labels.add(name)
        self.grammar.fragments[name] = Costed(rule, read_cost(cursor))


def _conditions(cursor: Cursor) -> tuple[Condition, ...]:
    conditions = []
    while not cursor.skip("="):
        kind = cursor.take(f"'=' or one of {', '.join(_CONDITIONS)}", "|".join(_CONDITIONS)).text
        texts = frozenset(symbol.unquoted.casefold() for symbol in cursor.until("=", "and"))
        if not texts and kind not in ("changed", "separable"):
            raise cursor.fault(f"at least one {kind}")
        conditions.append(Condition(kind, texts))
        cursor.skip("and")
    return tuple(conditions)
