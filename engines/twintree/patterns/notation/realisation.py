"""Realisation files: a target language's word order, and the rules that get its phrases right.

A rule is `pattern => action; action`. The pattern's root is called `it`:

    V +negative (not negation: _, subject: s) => add "pas" @negation; it takes number from s
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from twintree.core.diagnostics import Diagnostic, TwintreeError, did_you_mean
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.patterns.features import Features
from twintree.patterns.notation.expressions import Expression
from twintree.patterns.notation.formal import CATEGORY
from twintree.patterns.notation.lines import Declaration, Line, lines_of, read_declaration

SUFFIX = ".realisation"
ROOT = "it"
PARENT, ANY_CHILD, ANY_DESCENDANT = "parent", "*", "**"
_MOST_DEPTH = 20
_TOKEN = re.compile(
    r'\s*(?:(?P<lemmas>"[^"]*"(?:\|"[^"]*")*)|(?P<sign>=>|[(),;])|(?P<plus>\+[\w|]+)'
    r"|(?P<minus>-[\w|]+)|(?P<place>@[\w|]+(?:/\w+)?)|(?P<fields>(?:[\w|]+|\*\*?):)"
    rf"|(?P<categories>{CATEGORY}(?:\|{CATEGORY})*)(?!\w)|(?P<name>\w+))"
)
_VERBS = ("takes", "fills", "heads", "stands")


@dataclass
class Match:
    """What a phrase must be like. In an action, the same parts say what it becomes."""

    name: str = ""
    categories: tuple[str, ...] = ()
    lemmas: tuple[str, ...] = ()
    need: int = 0
    forbid: int = 0
    either: list[int] = field(default_factory=list)
    fields: tuple[str, ...] = ()
    under: str = ""
    relatives: list["Relative"] = field(default_factory=list)


class Relative(NamedTuple):
    negated: bool
    fields: tuple[str, ...]
    match: Match


class Action(NamedTuple):
    """`verb` is edit, add, drop, move, takes, fills, heads or stands."""

    verb: str
    subject: str
    change: Match
    other: str = ""
    mask: int = 0


class Rewrite(NamedTuple):
    rule: Rule
    match: Match
    actions: tuple[Action, ...]


@dataclass
class Stage:
    """One walk over the whole target: heads before their dependents, or after them if `upward`."""

    upward: bool = False
    rewrites: list[Rewrite] = field(default_factory=list)


@dataclass
class Realisation:
    orders: dict[str, dict[str, int]] = field(default_factory=dict)
    """By category, each field's position. Fields that share one keep their order of arrival."""
    backward: set[str] = field(default_factory=set)
    """The fields, written `<field`, in which later arrivals stand first."""
    stages: list[Stage] = field(default_factory=list)
    liaisons: list[tuple[Declaration, Expression]] = field(default_factory=list)

    def read(self, file: SourceFile, features: Features) -> list[Diagnostic]:
        faults = []
        for line in lines_of(file, continued=True):
            try:
                if line.text.startswith("%"):
                    self._declare(read_declaration(line), features)
                else:
                    rewrite = _Reader(line, features).rewrite(file)
                    self.stages = self.stages or [Stage()]
                    self.stages[-1].rewrites.append(rewrite)
            except TwintreeError as fault:
                faults.append(fault.diagnostic)
        return faults

    def _declare(self, declaration: Declaration, features: Features) -> None:
        match declaration.keyword:
            case "stage":
                self.stages.append(Stage("up" in declaration.items))
            case "order":
                if "HEAD" not in declaration.items:
                    raise declaration.fault("An order must say where the HEAD stands.")
                self.backward.update(item[1:] for item in declaration.items if item[0] == "<")
                places = enumerate(item.removeprefix("<") for item in declaration.items)
                order = {name: place for place, item in places for name in item.split("|")}
                self.orders.update(dict.fromkeys(declaration.names or ("*",), order))
            case "liaison":
                declaration.name(0, "a category")
                shape = declaration.shape(declaration.item("a regular expression in quotes"))
                self.liaisons.append((declaration, shape))
            case keyword:
                hint = did_you_mean(keyword, ("stage", "order", "liaison"))
                raise declaration.fault(f"Unknown declaration %{keyword}.{hint}")


class _Reader:
    def __init__(self, line: Line, features: Features) -> None:
        self._line = line
        self._features = features
        self._names = {ROOT}
        self._tokens: list[tuple[str, str, int]] = []
        position = 0
        while position < len(line.text):
            found = _TOKEN.match(line.text, position)
            if found is None or found.lastgroup is None:
                rest = line.text[position:].lstrip()
                raise line.fault(f"Cannot read '{rest.split()[0]}'.", len(line.text) - len(rest))
            kind = found.lastgroup
            self._tokens.append((kind, found[kind], found.start(kind)))
            position = found.end()
        self._tokens = [("end", "", position), *reversed(self._tokens)]

    def rewrite(self, file: SourceFile) -> Rewrite:
        match = self._match(0, binds=True)
        self._expect("=>")
        actions = [self._action()]
        while self._take("sign", ";"):
            actions.append(self._action())
        if self._tokens[-1][0] != "end":
            raise self._fault("Expected ';' or the end of the rule.")
        text = " ".join(self._line.text.split())
        rule = Rule(text, text, self._line.place, file.origin, shaping=True)
        return Rewrite(rule, match, tuple(actions))

    def _fault(self, message: str) -> TwintreeError:
        return self._line.fault(message, self._tokens[-1][2])

    def _take(self, kind: str, *texts: str) -> str:
        found, text, _ = self._tokens[-1]
        return self._tokens.pop()[1] if found == kind and (not texts or text in texts) else ""

    def _expect(self, text: str) -> None:
        if not self._take("sign", text) and not self._take("name", text):
            raise self._fault(f"Expected '{text}'.")

    def _known_name(self) -> str:
        if name := self._take("name", *self._names):
            return name
        raise self._fault(f"Expected one of the pattern's names: {', '.join(sorted(self._names))}.")

    def _match(self, depth: int, binds: bool) -> Match:
        if depth > _MOST_DEPTH:
            raise self._fault(f"A pattern may nest at most {_MOST_DEPTH} levels.")
        match = self._description(self._take("name").strip("_"))
        if match.name and binds:
            self._names.add(match.name)
        separator = self._take("sign", "(")
        while separator:
            negated = bool(self._take("name", "not"))
            fields = self._take("fields")
            if not fields:
                raise self._fault("Expected a field and a colon, such as 'subject:'.")
            relative = self._match(depth + 1, binds and not negated)
            match.relatives.append(Relative(negated, tuple(fields[:-1].split("|")), relative))
            separator = self._take("sign", ",")
            if not separator:
                self._expect(")")
        return match

    def _description(self, name: str) -> Match:
        match = Match(name)
        features = self._features
        while True:
            if text := self._take("categories"):
                match.categories = tuple(text.split("|"))
            elif text := self._take("lemmas"):
                match.lemmas = tuple(text[1:-1].split('"|"'))
            elif text := self._take("plus"):
                if "|" in text or text[1:] in features.groups:
                    match.either.append(features.mask(text[1:].split("|")))
                else:
                    match.need |= features.bit(text[1:])
            elif text := self._take("minus"):
                match.forbid |= features.mask(text[1:].split("|"))
            elif self._tokens[-1][0] == "place":
                fields, _, match.under = self._tokens[-1][1][1:].partition("/")
                if match.under and match.under not in self._names:
                    raise self._fault(f"The pattern names no '{match.under}'.")
                match.fields = tuple(fields.split("|"))
                self._tokens.pop()
            else:
                return match

    def _words_until(self, last: str) -> tuple[str, ...]:
        words = []
        while not self._take("name", last):
            words.append(self._take("name"))
            if not words[-1]:
                raise self._fault(f"Expected '{last}'.")
        return tuple(words)

    def _placed(self, change: Match) -> Match:
        if not change.fields:
            raise self._fault("Expected a field, such as @after.")
        return change

    def _action(self) -> Action:
        if self._take("name", "add"):
            change = self._placed(self._description(self._take("name")))
            self._names.add(change.name or ROOT)
            return Action("add", change.under or ROOT, change)
        if self._take("name", "drop"):
            return Action("drop", self._known_name(), Match())
        if self._take("name", "move"):
            fields = Match(fields=self._words_until("from"))
            source = self._known_name()
            self._expect("to")
            return Action("move", source, fields, self._known_name())
        subject = self._known_name()
        verb = self._take("name", *_VERBS)
        if verb == "takes":
            names = self._words_until("from")
            lemma = Match(lemmas=("",) * ("lemma" in names))
            mask = self._features.mask(name for name in names if name != "lemma")
            return Action(verb, subject, lemma, self._known_name(), mask)
        if verb == "fills":
            return Action(verb, subject, Match(), self._known_name())
        if verb:
            return Action(verb, subject, self._placed(self._description("")))
        return Action("edit", subject, self._description(""))
