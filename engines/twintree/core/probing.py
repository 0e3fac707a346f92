"""What only an engine can tell the debugger. Nothing here runs during ordinary translation."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.outline import Outline
from twintree.core.rules import Rule
from twintree.core.words import Token

if TYPE_CHECKING:
    from twintree.core.engine import Grammar, Options, Parse

Kind = Literal["word", "entry", "head", "feature", "link", "order", "pruning", "score", "excess"]
Trial = Callable[[Sequence[Token], Budget, "Options"], "Parse"]
"""Parses as the grammar would after one small change."""


def lazy_trial(build: Callable[[], "Grammar"], work: int) -> Trial:
    """Most suspects are never tried, so the grammar is built, and paid for, on first use."""
    built: list[Grammar] = []

    def trial(tokens: Sequence[Token], budget: Budget, options: "Options") -> "Parse":
        if not built:
            budget.spend(work)
            built.append(build())
        return built[0].parse(tokens, budget, options)

    return trial


class Meaning(NamedTuple):
    """What a named cost is, and what may be said of the reading that it favours."""

    sort: Literal["preference", "weight", "constraint"]
    praise: str


@dataclass(frozen=True)
class Inquiry:
    """A sentence that went wrong. `nearest` is the derivation closest to what was wanted.

    `trouble` are the tokens whose translation is wrong, and `missing` the target words that were
    wanted and did not come. With `excess`, the grammar allows too much. `rule` should have fired.
    """

    tokens: Sequence[Token]
    options: "Options"
    parse: "Parse"
    nearest: Choice | None
    trouble: frozenset[int]
    missing: tuple[str, ...] = ()
    excess: bool = False
    rule: Rule | None = None

    def troubles(self, start: int, end: int) -> bool:
        return start == end or not self.trouble.isdisjoint(range(start, end))


@dataclass(frozen=True)
class Suspect:
    """A guess at the one thing that is wrong, in a rule or about a source `word`.

    The debugger believes it if its `trial` gives what was wanted; one without a trial must be
    a fact, and is a mere hint unless its `doubt` is below 1. A lower doubt comes first. Where a
    feature clashes, `needed` is the other value, and `origins` are the rules that it may come from.
    """

    kind: Kind
    message: str
    rule: Rule | None = None
    trial: Trial | None = None
    doubt: float = 1.0
    word: str = ""
    needed: str = ""
    origins: tuple[Rule, ...] = ()


class Probe:
    """An engine that offers none of this still gets the causes that its forests show."""

    costs: ClassVar[Mapping[str, Meaning]] = {}
    effort: ClassVar[int] = 100_000
    """The chart items that the trials for one question may take together."""

    def suspects(self, inquiry: Inquiry) -> Iterable[Suspect]:
        """The likeliest first, since there may be no time for the rest."""
        return ()

    def known(self, tokens: Sequence[Token], options: "Options") -> set[int] | None:
        """The tokens that some rule can read here without guessing. None leaves it to the tags."""
        return None

    def outline(self) -> Outline:
        return Outline()

    def sentences(
        self, random: Random, options: "Options", usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        """Random source sentences. They need only be likely to parse; an empty one is a miss.

        `usage` counts the uses of rules, by key, in sentences that are known to be natural.
        """
        return iter(())

    def concerns(self, file: str, line: str) -> Callable[[Sequence[Token]], bool] | None:
        """A test for the sentences in which a line of a file could matter. None stands for all."""
        return None
