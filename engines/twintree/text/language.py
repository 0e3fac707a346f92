"""A language's text tables, from `resources/<language>/text.toml`."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any

from twintree.core.folders import shipped

_DEFAULT = "default"


def primary(language: str) -> str:
    """`fr` for `fr-CA` or `FR_fr`."""
    return language.strip().lower().replace("_", "-").partition("-")[0]


@cache
def _read(folder: str) -> dict[str, dict[str, Any]]:
    path = shipped("resources") / folder / "text.toml"
    if not folder.isalpha() or not path.is_file():
        return {}
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def table(language: str, name: str) -> Mapping[str, Any]:
    """One section of a language's tables, laid over the default one."""
    return _read(_DEFAULT)[name] | _read(primary(language)).get(name, {})


@cache
def languages() -> tuple[str, ...]:
    """The languages that have tables."""
    folders = (path.parent.name for path in shipped("resources").glob("*/text.toml"))
    return tuple(sorted(folder for folder in folders if folder != _DEFAULT))
