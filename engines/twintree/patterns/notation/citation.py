"""How a language writes its side of a one-line pattern: `to`, articles, prepositions and slots."""

from dataclasses import dataclass, field
from functools import cached_property

from twintree.morphology.forms import Morphology, load
from twintree.patterns.notation.expressions import Expression
from twintree.patterns.notation.formal import Symbol, read_symbols
from twintree.patterns.notation.lines import Declaration, Line
from twintree.text.tokens import tokenize


@dataclass
class Citation:
    """The declarations that follow `%language`."""

    language: str
    signs: dict[str, dict[str, tuple[str, ...]]] = field(default_factory=dict)
    """By category: the words that only announce it, with the features that each gives."""
    lists: dict[str, set[str]] = field(default_factory=dict)
    head_last: set[str] = field(default_factory=set)
    cited: dict[str, str] = field(default_factory=dict)
    alike: dict[str, list[str]] = field(default_factory=dict)
    hidden: dict[str, list[str]] = field(default_factory=dict)
    """By word: the markers that it stands for together with their slot's filler."""
    fixed: dict[str, Symbol] = field(default_factory=dict)
    slots: dict[str, tuple[Symbol, ...]] = field(default_factory=dict)
    examples: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By category: sentences in which `~feature+feature` stands for a pattern in that form."""
    samples: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By kind of slot: phrases to fill it with in examples."""
    letters: Expression | None = None
    """Letters that tell this language from the other."""
    text: str = ""
    _norms: dict[str, tuple[str, ...]] = field(default_factory=dict)

    KEYWORDS = (
        *("cite", "markers", "clitics", "copulas", "subjects", "finite", "unsaid", "agreeing"),
        *("head_last", "cited", "alike", "fixed", "slot", "examples", "samples"),
        *("postpositions", "letters", "hidden"),
    )

    @cached_property
    def morphology(self) -> Morphology:
        return load(self.language)

    def listed(self, keyword: str) -> set[str]:
        return self.lists.setdefault(keyword, set())

    def norms(self, written: str) -> tuple[str, ...]:
        """The tokens that a written word must match."""
        found = self._norms.get(written)
        if found is None:
            if written.lower() in self.cited:
                found = (self.cited[written.lower()],)
            else:
                found = tuple(token.norm for token in tokenize(written, self.language)) or (
                    written,
                )
            self._norms[written] = found
        return found

    def declare(self, declaration: Declaration) -> None:
        self.text += declaration.line.text + "\n"
        items = declaration.items
        match declaration.keyword:
            case "cite":
                signs = self.signs.setdefault(declaration.name(0, "a category"), {})
                signs.update(dict.fromkeys(items, declaration.features()))
            case "examples":
                self.examples[declaration.name(0, "a category")] = items
            case "samples":
                self.samples.update(dict.fromkeys(declaration.names, items))
            case "letters":
                self.letters = declaration.shape(declaration.item("a regular expression in quotes"))
            case "head_last":
                self.head_last.update(items)
            case "cited":
                self.cited.update(dict.fromkeys(items, declaration.name(0, "a word")))
            case "alike" | "hidden":
                table = self.alike if declaration.keyword == "alike" else self.hidden
                for word in items:
                    table.setdefault(word, []).append(declaration.name(0, "a word"))
            case "fixed":
                [symbol] = _symbols(declaration, [declaration.item("one target word")])
                self.fixed.update(dict.fromkeys(declaration.names, symbol))
            case "slot":
                if not 1 <= len(items) <= 2:
                    raise declaration.fault("%slot needs a phrase, and one for after a marker.")
                self.slots[declaration.name(0, "a slot's name")] = _symbols(
                    declaration, list(items)
                )
            case keyword:
                self.listed(keyword).update(items)


def _symbols(declaration: Declaration, items: list[str]) -> tuple[Symbol, ...]:
    text = " ".join(items)
    symbols = read_symbols(Line(text, declaration.line.place), text, 0, len(text))
    if len(symbols) != len(items):
        raise declaration.fault("Expected one symbol between commas.")
    return symbols
