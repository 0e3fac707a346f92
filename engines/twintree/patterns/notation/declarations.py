"""Everything that a grammar declares with `%`, apart from word order."""

from dataclasses import dataclass, field
from typing import NamedTuple

from twintree.core.diagnostics import Place, did_you_mean
from twintree.patterns.features import Features
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.expressions import Expression
from twintree.patterns.notation.lines import Declaration

PREFERENCES = {"heads": 0.5, "words": 1.0, "violation": 30.0, "steps": 0.1}
"""What each of Takeda's four preferences is worth, unless `%cost` says otherwise."""
ROLES = ("verb", "noun", "name", "adjective", "adverb", "preposition", "phrase", "slot")
CONTEXTS = ("is", "after", "before", "as")
SHAPE_CONDITIONS = ("any", "unknown", "inner", "number", "punctuation", "protected")


class Shape(NamedTuple):
    """A reading for tokens that look a certain way. They are copied into the translation."""

    category: str
    features: int
    conditions: frozenset[str]
    cost: float
    spelling: Expression
    declaration: Declaration


class Affix(NamedTuple):
    """A correspondence that guesses a translation: of endings, or of prefixes on a known word."""

    category: str
    source: str
    target: str
    declaration: Declaration


class Condition(NamedTuple):
    """A category (or `*`) with features that must and must not hold."""

    category: str
    need: int
    forbid: int

    def holds(self, category: str, mask: int) -> bool:
        fits = mask & self.need == self.need and not mask & self.forbid
        return fits and self.category in ("*", category)


@dataclass
class Declarations:
    features: Features = field(default_factory=Features)
    start: str = ""
    start_place: Place = field(default_factory=Place)
    citations: dict[str, Citation] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)
    agreement: list[tuple[int, int]] = field(default_factory=list)
    """Each agreement value, and the features that a form must not contradict to have it."""
    implied: list[tuple[Condition, int]] = field(default_factory=list)
    transferred: dict[str, int] = field(default_factory=dict)
    words: dict[tuple[str, str, str], int] = field(default_factory=dict)
    """Features by language, category and lemma."""
    silent: list[Declaration] = field(default_factory=list)
    fragments: list[tuple[Condition, float]] = field(default_factory=list)
    context: dict[tuple[str, str], float] = field(default_factory=dict)
    topics: dict[str, list[tuple[frozenset[str], float]]] = field(default_factory=dict)
    """By translation: source words, anywhere in the sentence, that favour it, and how much."""
    form_tags: dict[str, list[str]] = field(default_factory=dict)
    shapes: list[Shape] = field(default_factory=list)
    endings: list[Affix] = field(default_factory=list)
    prefixes: list[Affix] = field(default_factory=list)

    _LISTS = ("features", "classes", "travelling", "optional", "exported", "varies", "movable")
    _OTHERS = (
        *("start", "language", "cost", "local", "group", "agreement", "imply", "transfer", "role"),
        *(
            "topic",
            "tag",
            "words",
            "silent",
            "fragment",
            "context",
            "forms",
            "shape",
            "ending",
            "prefix",
        ),
    )

    def citation(self, language: str) -> Citation:
        if language not in self.citations:
            self.citations[language] = Citation(language)
        return self.citations[language]

    def listed(self, keyword: str) -> list[str]:
        return self.lists.setdefault(keyword, [])

    def declare(self, declaration: Declaration, language: str) -> None:
        keyword = declaration.keyword
        if keyword in Citation.KEYWORDS:
            self.citation(language).declare(declaration)
        elif keyword in self._LISTS:
            self.listed(keyword).extend(declaration.items)
        elif keyword in (
            "words",
            "silent",
            "context",
            "shape",
            "ending",
            "prefix",
            "forms",
            "topic",
        ):
            self._declare_words(declaration, language)
        elif keyword in self._OTHERS:
            self._declare_structure(declaration)
        else:
            known = self._LISTS + self._OTHERS + Citation.KEYWORDS
            raise declaration.fault(
                f"Unknown declaration %{keyword}." + did_you_mean(keyword, known)
            )

    def condition(self, declaration: Declaration) -> Condition:
        need, forbid = (self.features.mask(declaration.features(sign)) for sign in "+-")
        return Condition(declaration.name(0, "a category"), need, forbid)

    def complete(self, category: str, mask: int) -> int:
        """A source word's features, with those that they imply and its agreement values."""
        for condition, implied in self.implied:
            if condition.holds(category, mask):
                mask |= implied
        values = 0
        for value, meaning in self.agreement:
            if not mask & self.features.rivals(value) and not mask & value:
                stated = mask & (meaning | self.features.rivals(meaning))
                if stated and not mask & self.features.rivals(meaning):
                    values |= value
        return mask | values

    def transfer(self, category: str, mask: int) -> int:
        """The features of a source word that its translation takes over."""
        return mask & (
            self.features.bit("unknown")
            | self.transferred.get(category, 0)
            | self.transferred.get("*", 0)
        )

    def _declare_structure(self, declaration: Declaration) -> None:
        items, features = declaration.items, self.features
        match declaration.keyword:
            case "start":
                self.start = items[0] if items else declaration.name(0, "a category")
                self.start_place = declaration.line.place
            case "local":
                features.local |= features.mask(items)
            case "group":
                features.add_group(declaration.name(0, "a name"), items)
            case "agreement":
                values = [item.partition("=") for item in items]
                features.add_group(declaration.name(0, "a name"), [name for name, _, _ in values])
                self.agreement += [
                    (features.bit(name), features.mask(meaning.split("+")))
                    for name, _, meaning in values
                    if meaning
                ]
            case "imply":
                self.implied.append((self.condition(declaration), features.mask(items)))
            case "transfer":
                for category in declaration.names or ("*",):
                    known = self.transferred.get(category, 0)
                    self.transferred[category] = known | features.mask(items)
            case "role":
                role = _one_of(declaration, declaration.name(0, "a role"), ROLES)
                self.roles[role] = declaration.item("a category")
            case "tag":
                self.tags[declaration.name(0, "a tag")] = declaration.item("what it stands for")
            case "fragment":
                cost = declaration.number(declaration.item("a cost"))
                self.fragments.append((self.condition(declaration), cost))

    def _declare_words(self, declaration: Declaration, language: str) -> None:
        category = declaration.name(0, "a category")
        mask = self.features.mask(declaration.features())
        match declaration.keyword:
            case "words":
                for word in declaration.items:
                    key = (language, category, word)
                    self.words[key] = self.words.get(key, 0) | mask
            case "silent":
                self.silent.append(declaration)
            case "topic":
                bonus = declaration.number(declaration.name(1, "a bonus"))
                for word in category.split("|"):
                    self.topics.setdefault(word, []).append((frozenset(declaration.items), bonus))
            case "forms":
                self.form_tags[category] = list(declaration.items)
            case "context":
                relation = _one_of(declaration, declaration.name(1, "a relation"), CONTEXTS)
                cost = declaration.number(declaration.name(2, "a cost"))
                for tag in category.split("|"):
                    for neighbour in declaration.items:
                        self.context[f"{relation} {neighbour}", tag] = cost
            case "shape":
                cost = declaration.number(declaration.name(1, "a cost"))
                when = {_one_of(declaration, n, SHAPE_CONDITIONS) for n in declaration.names[2:]}
                spelling = declaration.shape(declaration.item("a regular expression in quotes"))
                self.shapes.append(
                    Shape(category, mask, frozenset(when), cost, spelling, declaration)
                )
            case keyword:
                affixes = self.endings if keyword == "ending" else self.prefixes
                for item in declaration.items:
                    source, sign, target = item.partition("=")
                    if not sign:
                        raise declaration.fault(f"Expected source=target, not '{item}'.")
                    affixes.append(Affix(category, source, target, declaration))


def _one_of(declaration: Declaration, word: str, allowed: tuple[str, ...]) -> str:
    if word not in allowed:
        raise declaration.fault(f"Expected one of {', '.join(allowed)}, not '{word}'.")
    return word
