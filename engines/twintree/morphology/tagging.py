"""Parts of speech in context, and word structure, from HanTa's hidden Markov model.

HanTa itself gives only the best tag sequence. A parser needs the close rivals too, so the
forward–backward pass over its tables is done here.
"""

import math
import tomllib
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from twintree.core.folders import shipped

_REMEMBERED_WORDS = 50_000
_LONGEST_WORD = 40
_MOST_TAGS = 5
_LEAST_PROBABILITY = 1e-12

_States = dict[tuple[int, int], float]


class Structure(NamedTuple):
    """In lower case. `root` ends a compound. A changed stem has no `inflection`."""

    lemma: str
    root: str
    inflection: str | None
    separable: bool


class Tagger:
    def __init__(self, settings: dict[str, Any]) -> None:
        from HanTa import HanoverTagger

        # Given a bare name, HanTa would unpickle a file of that name in the working folder.
        model = Path(HanoverTagger.__file__).with_name(settings["model"])
        self._model = HanoverTagger.HanoverTagger(str(model))
        self._start = HanoverTagger.EMPTY, HanoverTagger.START
        self._end: int = HanoverTagger.END
        self._separable: str = settings["separable"]
        self._marks: dict[str, str] = settings["marks"]
        self._before_a_start = frozenset(settings["before_a_start"])
        self._names = {
            number: self._model.int2tag[number].replace("(", "").replace(")", "")
            for number in self._model.LP_wtag
            if not self._model.int2tag[number].startswith("$")
        }
        self._numbers = {name: number for number, name in self._names.items()}
        self._nouns = [self._numbers[tag] for tag in settings["nouns"]]
        self._never_capitalised = {self._numbers[tag] for tag in settings["never_capitalised"]}
        self._emissions = lru_cache(_REMEMBERED_WORDS)(self._emissions_of)
        self.structure = lru_cache(_REMEMBERED_WORDS)(self._structure)

    @property
    def tags(self) -> frozenset[str]:
        return frozenset(self._numbers)

    def costs(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        """For each token, how much less likely each tag is than its best one, as a logarithm."""
        kept: list[int] = []
        emissions, starts = [], True
        for at, token in enumerate(tokens):
            is_word = any(map(str.isalnum, token))
            if is_word or (token in self._marks and kept):
                kept.append(at)
                text = token if is_word else self._marks[token]
                emissions.append(self._emissions(text[-_LONGEST_WORD:], not starts))
            starts = not is_word and (starts or token in self._before_a_start)
        found: list[dict[str, float]] = [{} for _ in tokens]
        for at, posterior in zip(kept, self._posteriors(emissions), strict=True):
            best = max(posterior.values())
            found[at] = {
                self._names[tag]: math.log(best / share)
                for tag, share in posterior.items()
                if tag in self._names and share > 0
            }
        return found

    def _emissions_of(self, word: str, mind_case: bool) -> list[tuple[int, float]]:
        scores = [
            (self._model.tag2int[tag], float(score))
            for tag, score in self._model.tag_word(word, cutoff=9, casesensitive=mind_case)
            if self._model.tag2int[tag] in self._model.LP_wtag
        ][:_MOST_TAGS] or [(tag, 0.0) for tag in self._names]
        best = max(score for _, score in scores)
        if mind_case and word.istitle():
            kept = {tag: score for tag, score in scores if tag not in self._never_capitalised}
            if len(kept) < len(scores) and kept.keys().isdisjoint(self._nouns):
                kept |= dict.fromkeys(self._nouns, best)
            scores = list(kept.items())
        return [(tag, math.exp(score - best - self._model.LP_wtag[tag])) for tag, score in scores]

    def _transition(self, state: tuple[int, int], tag: int) -> float:
        score: float = self._model.LP_trans_word.get(state, {}).get(tag, -math.inf)
        return max(math.exp(score), _LEAST_PROBABILITY)

    def _posteriors(self, emissions: list[list[tuple[int, float]]]) -> list[dict[int, float]]:
        forward: list[_States] = [{self._start: 1.0}]
        for tags in emissions:
            row: _States = {}
            for state, mass in forward[-1].items():
                for tag, emission in tags:
                    step = mass * self._transition(state, tag) * emission
                    row[state[1], tag] = row.get((state[1], tag), 0.0) + step
            forward.append(_normalised(row))
        backward = {state: self._transition(state, self._end) for state in forward[-1]}
        posteriors: list[dict[int, float]] = []
        for at in reversed(range(len(emissions))):
            posterior: dict[int, float] = {}
            for state, mass in forward[at + 1].items():
                posterior[state[1]] = posterior.get(state[1], 0.0) + mass * backward[state]
            posteriors.append(posterior)
            backward = _normalised(
                {
                    state: sum(
                        self._transition(state, tag) * emission * backward[state[1], tag]
                        for tag, emission in emissions[at]
                    )
                    for state in forward[at]
                }
            )
        return posteriors[::-1]

    def _structure(self, word: str, tag: str) -> Structure:
        word = word[-_LONGEST_WORD:].lower()
        name = self._model.int2tag[self._numbers[tag]]
        lemma = self._model.analyze(word, name)[0].lower()
        _, morphemes, _ = self._model.analyze(word, name, taglevel=3)
        stems = [at for at, (_, kind) in enumerate(morphemes) if kind[:2] == name[:2]]
        before = "".join(text for text, _ in morphemes[: stems[-1] if stems else 0])
        root = lemma.removeprefix(before)
        inflection = word[len(lemma) :] if word.startswith(lemma) else None
        return Structure(
            lemma, root, inflection, bool(morphemes) and morphemes[0][1] == self._separable
        )


def _normalised(states: _States) -> _States:
    total = sum(states.values())
    return {state: mass / total for state, mass in states.items()}


def _settings_file(language: str) -> Path:
    return shipped("resources") / language / "tagger.toml"


def exists(language: str) -> bool:
    return language.isalpha() and _settings_file(language).is_file()


@cache
def load(language: str) -> Tagger | None:
    """The tagger that `resources/<language>/tagger.toml` describes, if there is one."""
    if not exists(language):
        return None
    return Tagger(tomllib.loads(_settings_file(language).read_text("utf-8")))
