"""Twintree: translating with grammars whose every decision can be seen and changed."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from twintree.core.diagnostics import GrammarError, TwintreeError
    from twintree.front.results import Result, Translation
    from twintree.front.translator import Translator, open_grammar

__all__ = ["GrammarError", "Result", "Translation", "Translator", "TwintreeError", "open_grammar"]

_HOMES = ("core.diagnostics", "front.results", "front.translator")


def __getattr__(name: str) -> Any:
    # Imported on first use, so that importing one engine does not load the whole library.
    if name in __all__:
        for home in _HOMES:
            if found := getattr(import_module(f"twintree.{home}"), name, None):
                return found
    raise AttributeError(f"module 'twintree' has no attribute '{name}'")
