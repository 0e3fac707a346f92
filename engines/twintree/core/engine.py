"""What an engine offers. Its package has a module `engine` with `load(source) -> Grammar`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.diagnostics import Diagnostic, TwintreeError
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.core.teaching import Cited, Paired, Term
from twintree.core.words import Token, Word

if TYPE_CHECKING:
    from twintree.core.probing import Probe

Level = Literal["memory", "full", "fragments", "words"]


@dataclass(frozen=True)
class Options:
    """How to parse one sentence.

    `exact` asks for every derivation and nothing else: no pruning, no last resorts, no fallback to
    a lower level. `ceiling` is the highest level to try, for an early answer. `weights` are the
    user's adjustments by rule key, to be handed to the `Forest`.
    """

    exact: bool = False
    ceiling: Level = "full"
    settings: Mapping[str, str] = field(default_factory=dict)
    sections: frozenset[str] = frozenset()
    weights: Mapping[str, float] = field(default_factory=dict)


class Parse(ABC):
    """A sentence's forest. Unless the options were `exact`, it is never empty."""

    forest: Forest
    level: Level
    notes: tuple[str, ...] = ()
    """Plain sentences about this result, such as why it is in fragments."""

    @abstractmethod
    def words(self, choice: Choice) -> Sequence[Word]:
        """The target words of one derivation: the cheap part of `derivation`."""

    @abstractmethod
    def derivation(self, choice: Choice) -> Derivation: ...

    def chart(self) -> Iterable[Node]:
        """Every complete item, whether or not the forest reaches it."""
        return self.forest.nodes


@dataclass(frozen=True)
class Understanding:
    """How a one-line pattern was read. `examples` are source phrases that should use it."""

    line: str
    summary: str
    examples: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Entry:
    """A row of a bilingual lexicon."""

    rule: Rule
    source: str
    target: str
    word_class: str


class Grammar(ABC):
    """A loaded grammar. `load` raises `GrammarError` with all errors, and keeps warnings here."""

    diagnostics: tuple[Diagnostic, ...] = ()
    sections: tuple[str, ...] = ()
    """The names that `Options.sections` may hold."""
    defers_dictionaries = False
    """Whether `set_personal` takes deferred files for those of the origin "imported"."""

    @abstractmethod
    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> Parse: ...

    @abstractmethod
    def rules(self) -> Iterable[Rule]: ...

    def split_further(self, tokens: list[Token]) -> list[Token]:
        """The tokens, with any compounds that the grammar only knows in parts taken apart."""
        return tokens

    def check(self) -> list[Diagnostic]:
        """All faults, with those that take too long to look for at every start."""
        return list(self.diagnostics)

    def probe(self) -> "Probe":
        """What the debugger may ask beyond forests and derivations."""
        from twintree.core.probing import Probe

        return Probe()

    def set_personal(self, files: Sequence[SourceFile]) -> list[Diagnostic]:
        """Lay the user's one-line patterns over the grammar, in place of any laid before.

        Lines that do not parse are skipped and reported.
        """
        return []

    def understand(self, line: str) -> Understanding:
        """Read a one-line pattern without adding it. A fault's place has its column."""
        raise TwintreeError("This grammar takes no one-line patterns.")

    def cite(self, term: Term) -> Cited | None:
        """The sides of a one-line pattern for a term that was learned, if it can have one."""
        sides = (f"{side.words} {side.frame}".strip() for side in (term.source, term.target))
        return Cited(next(sides), next(sides))

    def biparse(
        self,
        sentences: tuple[Sequence[Token], Sequence[Token]],
        accepts: Callable[[Sequence[Word]], bool],
        best: Choice,
        budget: Budget,
        options: Options,
    ) -> Paired | None:
        """A derivation of a source whose words `accepts` as its target. `best` is the usual one."""
        return None

    def entries(self) -> Iterable[Entry]:
        """The bilingual lexicon, personal entries included."""
        return ()

    def forms(self, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        """The inflected forms of an entry's source and target."""
        return (entry.source,), (entry.target,)
