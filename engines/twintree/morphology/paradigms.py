"""Paradigms, and the lemmas that follow them, as read from pyrealb's data files."""

import json
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from twintree.core.diagnostics import TwintreeError

Features = frozenset[str]


class Paradigm(NamedTuple):
    """A form is the lemma without `ending`, and then a cell's suffix."""

    ending: str
    cells: tuple[tuple[str, Features], ...]


class Lexeme(NamedTuple):
    lemma: str
    category: str
    paradigm: str
    properties: Features


def library_file(kind: str, language: str) -> Path:
    # Importing pyrealb would load all its lexicons, so only its folder is looked up.
    spec = find_spec("pyrealb")
    if spec is None or spec.origin is None:
        raise TwintreeError("The package pyrealb is missing. Install Twintree again.")
    return Path(spec.origin).parent / "data" / f"{kind}-{language}.json"


def library_paradigms(language: str, names: Mapping[str, Any]) -> dict[str, Paradigm]:
    """`names` gives our features for pyrealb's codes."""
    rules = _read("rules", language, names)
    paradigms = {}
    for name, table in rules["conjugation"].items():
        paradigms[name] = Paradigm(table["ending"], tuple(_conjugated(table.get("t", {}), names)))
    for name, table in rules["declension"].items():
        cells = tuple(
            (cell["val"], _features(cell, names["cells"])) for cell in table["declension"]
        )
        paradigms[name] = Paradigm(table["ending"], cells)
    return paradigms


def library_lexemes(language: str, names: Mapping[str, Any]) -> Iterator[Lexeme]:
    lexicon = _read("lexicon", language, names)
    for lemma, classes in lexicon.items():
        for code, category in names["categories"].items():
            if (entry := classes.get(code)) and "tab" in entry:
                yield Lexeme(lemma, category, entry["tab"], _features(entry, names["properties"]))


def _read(kind: str, language: str, names: Mapping[str, Any]) -> Any:
    text = library_file(kind, language).read_text("utf-8")
    for written, usual in names.get("respell", {}).items():
        text = text.replace(written, usual)
    return json.loads(text)


def _features(entry: Mapping[str, Any], names: Mapping[str, str]) -> Features:
    return frozenset(
        names[code] for key, value in entry.items() if (code := f"{key}:{value}") in names
    )


def _conjugated(
    tenses: Mapping[str, Any], names: Mapping[str, Any]
) -> Iterator[tuple[str, Features]]:
    for code, suffixes in tenses.items():
        if code not in names["tenses"] or suffixes is None:
            continue
        tense = names["tenses"][code]
        if isinstance(suffixes, str):
            yield suffixes, frozenset([tense])
            continue
        slots = names["persons"] if len(suffixes) == len(names["persons"]) else names["genders"]
        for suffix, slot in zip(suffixes, slots, strict=False):
            if suffix is not None:
                yield suffix, frozenset([tense, *slot.split()])
