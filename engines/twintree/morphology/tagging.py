"""Parts of speech in context, and word structure, from HanTa's hidden Markov model.

HanTa itself gives only the best tag sequence. A parser needs the close rivals too, so the
forward–backward pass over its tables is done here.
"""

import math
import re
import tomllib
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from twintree.core.folders import shipped
from twintree.morphology.affixes import Affixes

_REMEMBERED_WORDS = 50_000
_LONGEST_WORD = 40
_MOST_TAGS = 6
_LEAST_SCORE = 9.0
# These are logarithms, like the model's scores.
_UNATTESTED_TAG = 1.5
_LISTED_RARE_WORD = 1.0
_LISTED_FREQUENT_WORD = 5.0
_GAIN_OF_A_RESPELLING = 2.0
_NOUN_IN_LOWER_CASE = 7.0
_UNKNOWN_WORD = -100.0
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
        self.affixes = Affixes(settings["inflections"])
        self.compounding = frozenset(settings["compounding"])
        self._open = {self._numbers[tag] for tag in settings["open"]}
        self._boosts = {self._numbers[tag]: odds for tag, odds in settings["boosts"].items()}
        self._respellings = [(re.compile(old), new) for old, new in settings["respellings"]]
        self.respelt = lru_cache(_REMEMBERED_WORDS)(self._respelt)
        self._scores = lru_cache(_REMEMBERED_WORDS)(self._scores_of)
        self._emissions = lru_cache(_REMEMBERED_WORDS)(self._emissions_of)
        self.structure = lru_cache(_REMEMBERED_WORDS)(self._structure)

    @property
    def tags(self) -> frozenset[str]:
        return frozenset(self._numbers)

    def costs(
        self, tokens: Sequence[str], vouched: Callable[[str], tuple[str, ...]] = lambda _: ()
    ) -> list[dict[str, float]]:
        """For each token, how much less likely each tag is than its best one, as a logarithm.

        `vouched` gives the tags that a lexicon knows a word, as respelt, to have.
        """
        kept: list[int] = []
        emissions, starts = [], True
        capitals = any(map(str.istitle, tokens))
        for at, token in enumerate(tokens):
            is_word = any(map(str.isalnum, token))
            if is_word or (token in self._marks and kept):
                kept.append(at)
                text = (token if is_word else self._marks[token])[-_LONGEST_WORD:]
                tags = vouched(self.respelt(text.lower()))
                emissions.append(self._emissions(text, not starts, capitals, tags))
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

    def _respelt(self, word: str) -> str:
        """A word in lower case, in today's spelling where the model knows that much better."""
        if len(word) > _LONGEST_WORD:
            return word
        for old, new in self._respellings:
            other = old.sub(new, word)
            if other and other != word:
                gain = max(self._scores(other).values()) - max(self._scores(word).values())
                word = other if gain > _GAIN_OF_A_RESPELLING else word
        return word

    def _scores_of(self, word: str) -> dict[int, float]:
        """For a frequent word, HanTa offers only the tags that it had in the training text."""
        model = self._model
        scores = dict(model.cache.get(word) or model.analyze_forward(word))
        if word in model.cache and not self._open.isdisjoint(scores):
            for tag, score in model.analyze_forward(word):
                if tag in self._open:
                    scores.setdefault(tag, score - _UNATTESTED_TAG)
        known = {tag: float(score) for tag, score in scores.items() if tag in model.LP_wtag}
        return known or dict.fromkeys(self._names, _UNKNOWN_WORD)

    def _vouched_scores(self, word: str, vouched: tuple[str, ...]) -> dict[int, float]:
        scores = dict(self._scores(word))
        frequent = word in self._model.cache
        least = max(scores.values()) - (_LISTED_FREQUENT_WORD if frequent else _LISTED_RARE_WORD)
        for tag in map(self._numbers.__getitem__, vouched):
            floor = least - self._boosts.get(tag, 0.0)
            scores[tag] = max(scores.get(tag, floor), floor)
        return scores

    def _emissions_of(
        self, word: str, mind_case: bool, capitals: bool, vouched: tuple[str, ...]
    ) -> list[tuple[int, float]]:
        """`capitals` says that the writer uses them, so that the lack of one means something."""
        found = {}
        for tag, score in self._vouched_scores(self.respelt(word.lower()), vouched).items():
            score += self._boosts.get(tag, 0.0)
            if mind_case:
                score += self._model.LP_case_t[tag][word[0].isupper()]
            if capitals and word.islower() and tag in self._nouns:
                score -= _NOUN_IN_LOWER_CASE
            found[tag] = score
        best = max(found.values())
        ranked = sorted(found.items(), key=lambda scored: -scored[1])[:_MOST_TAGS]
        scores = [(tag, score) for tag, score in ranked if score >= best - _LEAST_SCORE]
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
