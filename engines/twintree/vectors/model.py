"""Synchronous unordered vector grammars with dominance links, as loaded."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from twintree.core.diagnostics import Place
from twintree.core.rules import Rule


class Terminal(NamedTuple):
    """A fixed word, a word from the list that `text` names, or the instance's variable."""

    text: str
    kind: Literal["word", "list", "variable"] = "word"


class Nonterminal(NamedTuple):
    """`link` is None for the heir. `dominates` numbers productions of the same vector."""

    category: str
    link: int | None
    dominates: tuple[int, ...]
    place: Place


class Production(NamedTuple):
    category: str
    symbols: tuple[Terminal | Nonterminal, ...]
    synchronous: bool
    place: Place

    @property
    def nonterminals(self) -> list[Nonterminal]:
        return [symbol for symbol in self.symbols if isinstance(symbol, Nonterminal)]

    @property
    def terminals(self) -> list[Terminal]:
        return [symbol for symbol in self.symbols if isinstance(symbol, Terminal)]

    def __str__(self) -> str:
        return " ".join([self.category, "→", *(symbol[0] for symbol in self.symbols)])


@dataclass(frozen=True, eq=False)
class VectorPair:
    """Two synchronised vectors. Neighbours that share a `commutes` name may change places."""

    name: str
    rule: Rule
    source: tuple[Production, ...]
    target: tuple[Production, ...]
    cost: float = 0.0
    commutes: str = ""

    @property
    def anchor(self) -> tuple[int, int, Terminal]:
        """The source word that identifies an instance, after its production and position."""
        found = [
            (number, dot, symbol)
            for number, production in enumerate(self.source)
            for dot, symbol in enumerate(production.symbols)
            if isinstance(symbol, Terminal)
        ]
        return next((anchor for anchor in found if anchor[2].kind == "list"), found[0])


class ListEntry(NamedTuple):
    source: str
    target: str
    rule: Rule


@dataclass
class WordList:
    """With `inflections` (a category and its features), the sources are lemmas.

    An `open` list also takes words that the grammar has nowhere.
    """

    rule: Rule
    entries: list[ListEntry] = field(default_factory=list)
    inflections: tuple[tuple[str, frozenset[str]], ...] = ()
    open: bool = False


@dataclass
class VectorGrammar:
    """`dropped` tokens are passed over. `copied` ones are too, but are kept at the very end."""

    start: tuple[str, str] = ("", "")
    start_place: Place = field(default_factory=Place)
    pairs: list[VectorPair] = field(default_factory=list)
    lists: dict[str, WordList] = field(default_factory=dict)
    dropped: set[str] = field(default_factory=set)
    copied: set[str] = field(default_factory=set)
    verbatim: bool = False
    variables: tuple[str, ...] = ("x", "y", "z", "u", "v", "w")

    def swapped(self) -> "VectorGrammar":
        lists = {
            name: WordList(words.rule, [ListEntry(to, of, rule) for of, to, rule in words.entries])
            for name, words in self.lists.items()
        }
        pairs = [replace(pair, source=pair.target, target=pair.source) for pair in self.pairs]
        return replace(self, start=self.start[::-1], pairs=pairs, lists=lists)
