"""A grammar's test suite as text: one case a line, under headings that set options."""

import math
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, cast

from twintree.core.diagnostics import Diagnostic, Place, TwintreeError, did_you_mean
from twintree.core.sources import SourceFile

SUITE = "suite.tests"
Sign = Literal["=>", "!=", "##"]

_SIGN = re.compile(r"\\.|(=>|⇒|!=|≠|##)")
_SIGNS = {"⇒": "=>", "≠": "!="}
_FLAGS = ("--reverse", "--tokens", "--section", "--set")
_MOST_WORDINGS = 4096


@dataclass(frozen=True)
class Setup:
    """The options under which a case runs. `split`: its tokens are already split at spaces."""

    reverse: bool = False
    sections: tuple[str, ...] = ()
    settings: tuple[tuple[str, str], ...] = ()
    split: bool = False

    def __str__(self) -> str:
        words = ["--reverse"] * self.reverse + ["--tokens"] * self.split
        words += [word for name in self.sections for word in ("--section", name)]
        words += [word for pair in self.settings for word in ("--set", "=".join(pair))]
        return shlex.join(words)


@dataclass(frozen=True)
class Case:
    """`expected` is as written, with its choices. A case is the same wherever its line stands."""

    source: str
    sign: Sign
    expected: str
    setup: Setup = Setup()
    place: Place = field(default=Place(), compare=False)

    @property
    def count(self) -> int | float:
        return math.inf if self.expected == "inf" else int(self.expected)

    @property
    def wordings(self) -> list[str]:
        """Every text that `expected` stands for."""
        return _wordings(self.expected)

    def __str__(self) -> str:
        source = escaped(self.source, choices=False)
        guard = "\\" * source.startswith(("#", "["))
        return f"{guard}{source} {self.sign} {self.expected}"


@dataclass(frozen=True)
class Suite:
    cases: tuple[Case, ...] = ()
    faults: tuple[Diagnostic, ...] = ()


def read_suite(*files: SourceFile) -> Suite:
    """Lines with faults are reported and left out, as are the cases under a faulty heading."""
    cases, faults = [], []
    for file in files:
        setup: Setup | None = Setup()
        for number, line in enumerate(file.text.split("\n"), 1):
            text = line.strip()
            place = Place(file.path, number, len(line) - len(line.lstrip()) + 1)
            try:
                if _is_heading(text):
                    setup = None
                    setup = _read_heading(text, place)
                elif text and not text.startswith("#"):
                    case = _read_case(text, setup or Setup(), place)
                    cases += [case] if setup else []
            except TwintreeError as fault:
                faults.append(fault.diagnostic)
    return Suite(tuple(cases), tuple(faults))


def escaped(text: str, choices: bool = True) -> str:
    """Text on one line, written so that a suite reads it back as it is."""
    special = r"\\|=(?=>)|!(?==)|#(?=#)|[⇒≠]" + r"|[{|}]" * choices
    return re.sub(special, r"\\\g<0>", re.sub(r"[ \t]*[\r\n]\s*", " ", text).strip())


def with_case(text: str, case: Case) -> str:
    """The suite with a case added. It replaces one that asks the same thing of its sentence."""
    cases = read_suite(SourceFile("", text)).cases
    if case in cases:
        return text
    for old in cases:
        alike = (old.source, old.sign, old.setup) == (case.source, case.sign, case.setup)
        if alike and case.sign != "!=":
            return with_replaced(text, old, case)
    headings = [line.strip() for line in text.split("\n") if _is_heading(line.strip())]
    lines = [text.rstrip("\n")] if text.strip() else []
    if (headings[-1] if headings else "[]") != f"[{case.setup}]":
        lines += [""] * bool(lines) + [f"[{case.setup}]"]
    return "\n".join([*lines, str(case), ""])


def with_replaced(text: str, old: Case, new: Case | None) -> str:
    """The suite with a case rewritten or removed. Every other line stays as it is."""
    lines = text.split("\n")
    for case in reversed(read_suite(SourceFile("", text)).cases):
        if case == old:
            lines[case.place.line - 1 : case.place.line] = [str(new)] if new else []
    return "\n".join(lines)


def _is_heading(text: str) -> bool:
    return bool(re.match(r"\[\s*(--|\]$)", text))


def _read_heading(text: str, place: Place) -> Setup:
    inside = re.fullmatch(r"\[(.*?)\]\s*(#.*)?", text)
    try:
        words = shlex.split(inside[1]) if inside else None
    except ValueError:
        words = None
    if words is None:
        raise TwintreeError("A heading is options in brackets, such as [--reverse].", place)
    given: dict[str, list[str]] = {flag: [] for flag in _FLAGS}
    rest = iter(words)
    for word in rest:
        flag, _, value = word.partition("=")
        if flag not in given:
            raise TwintreeError(f"Unknown option '{flag}'." + did_you_mean(flag, _FLAGS), place)
        if flag in ("--section", "--set"):
            value = value or next(rest, "")
            if not value or (flag == "--set" and "=" not in value):
                wanted = "NAME=VALUE" if flag == "--set" else "a name"
                raise TwintreeError(f"Expected {wanted} after {flag}.", place)
        given[flag].append(value)
    settings = {name: value for name, _, value in (one.partition("=") for one in given["--set"])}
    return Setup(
        bool(given["--reverse"]),
        tuple(sorted(given["--section"])),
        tuple(sorted(settings.items())),
        bool(given["--tokens"]),
    )


def _read_case(text: str, setup: Setup, place: Place) -> Case:
    found = next((match for match in _SIGN.finditer(text) if match[1]), None)
    if found is None:
        message = "Expected 'sentence => translation', 'sentence != translation' or"
        raise TwintreeError(f"{message} 'sentence ## count'.", place)
    sign = cast(Sign, _SIGNS.get(found[1], found[1]))
    source, expected = text[: found.start()].strip(), text[found.end() :].strip()
    after = Place(place.file, place.line, place.column + found.end())
    if not source:
        raise TwintreeError(f"Expected a sentence before '{sign}'.", place)
    if sign == "##" and not re.fullmatch(r"[0-9]{1,4000}|inf", expected):
        raise TwintreeError("Expected a number of derivations, or 'inf', after '##'.", after)
    if not expected:
        raise TwintreeError(f"Expected a translation after '{sign}'.", after)
    try:
        _wordings(expected)
    except ValueError as fault:
        raise TwintreeError(str(fault), after) from None
    return Case(re.sub(r"\\(.)", r"\1", source), sign, expected, setup, place)


def _wordings(expected: str) -> list[str]:
    # For each open brace: the texts before it, and the finished choices inside it.
    opened: list[tuple[Sequence[str], list[str]]] = []
    texts = [""]
    for part in re.findall(r"\\.|[{|}]|[^\\{|}]+|\\", expected):
        if part == "{":
            opened.append((texts, []))
            texts = [""]
        elif part == "|" and opened:
            opened[-1][1].extend(texts)
            texts = [""]
        elif part == "}":
            if not opened:
                raise ValueError("This '}' closes nothing. Write \\} for the character itself.")
            before, choices = opened.pop()
            if len(before) * (len(choices) + len(texts)) > _MOST_WORDINGS:
                raise ValueError(f"A case may allow at most {_MOST_WORDINGS} wordings.")
            texts = [start + choice for start in before for choice in (*choices, *texts)]
        else:
            texts = [text + (part[-1] if part[0] == "\\" else part) for text in texts]
    if opened:
        raise ValueError("A '{' is never closed. Write \\{ for the character itself.")
    return texts
