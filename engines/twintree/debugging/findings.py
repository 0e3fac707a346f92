"""What the debugger answers with. All of it can be sent between processes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from twintree.core.derivation import Step
from twintree.core.probing import Kind
from twintree.core.rules import Rule
from twintree.core.words import Token


class Mend(NamedTuple):
    """One-line patterns to add, or costs to add to rules by key. A `draft` is to be completed."""

    title: str
    lines: tuple[str, ...] = ()
    costs: tuple[tuple[str, float], ...] = ()
    draft: bool = False


@dataclass(frozen=True)
class Cause:
    """One culprit: a rule, a source word, or a rule for that word.

    `evidence` are other rules that bear on it, each after the words that introduce it.
    """

    kind: Kind
    message: str
    rule: Rule | None = None
    word: str = ""
    evidence: tuple[tuple[str, Rule], ...] = ()
    mend: Mend | None = None


@dataclass(frozen=True)
class Diagnosis:
    """Why something did not happen, the nearest cause first. With no causes, `summary` says all.

    `pieces` are the largest stretches that have a derivation, where the sentence has none.
    """

    summary: str
    causes: tuple[Cause, ...] = ()
    pieces: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class Used(NamedTuple):
    step: Step
    words: str


class Matched(NamedTuple):
    """A rule that fitted some words and was not used. With no `margin`, it led nowhere."""

    rule: Rule
    words: str
    margin: float | None


class Rival(NamedTuple):
    """`sort` is preference, weight, constraint or tie."""

    text: str
    margin: float
    sort: str
    cause: Cause


@dataclass(frozen=True)
class Account:
    """Why a sentence got its translation."""

    text: str
    level: str
    cost: float
    summary: str
    used: tuple[Used, ...] = ()
    rivals: tuple[Rival, ...] = ()
    matched: tuple[Matched, ...] = ()
    notes: tuple[str, ...] = ()


def stretch(tokens: Sequence[Token], start: int, end: int) -> str:
    """Tokens as the sentence has them, spaces and all."""
    text, reached = "", -1
    for token in tokens[start:end]:
        if token.start >= reached:
            text += " " * (0 <= reached < token.start) + token.text
        reached = max(reached, token.end)
    return text
