"""The lemmas that a word could be a form of, for a lexicon to choose among.

A statistical tagger misreads rare words. These rules overgenerate instead, and know no words.
"""

from collections.abc import Iterator
from typing import Any

_SHORTEST_STEM = 2


class Affixes:
    """`rules` are the `[[inflections]]` of a tagger's settings."""

    def __init__(self, rules: list[dict[str, Any]]) -> None:
        self._rules: dict[str, list[dict[str, Any]]] = {}
        for rule in rules:
            for tag in rule["tags"]:
                self._rules.setdefault(tag, []).append(rule)

    @property
    def tags(self) -> list[str]:
        return list(self._rules)

    def lemmas(self, word: str, tag: str) -> Iterator[str]:
        """Those with the shortest endings first. The word is in lower case."""
        for rule in self._rules.get(tag, ()):
            for ending in rule["endings"]:
                stem = word.removesuffix(ending)
                if word.endswith(ending) and len(stem) >= _SHORTEST_STEM:
                    for plain in _unchanged(stem, rule):
                        yield from (plain + added for added in rule["lemma_endings"])


def _unchanged(stem: str, rule: dict[str, Any]) -> Iterator[str]:
    if "stems" in rule:
        stems: dict[str, str] = rule["stems"]
        stem = stem.casefold()
        yield from (stem[:at] + stems[stem[at:]] for at in range(len(stem)) if stem[at:] in stems)
    elif "changes" in rule:
        for old, new in rule["changes"]:
            before, found, after = stem.rpartition(old)
            if found:
                yield before + new + after
    else:
        yield stem
