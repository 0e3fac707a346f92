"""Which words the user puts together: a trigram model with Kneser–Ney smoothing."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

EDGE = "⟨⟩"
_DISCOUNT = 0.8
_UNSEEN_WORDS = 20_000
_MOST_REMEMBERED = 100_000

Context = tuple[str, str]
"""The last two words. One that was never seen there is left empty, so that paths can merge."""
START: Context = ("", EDGE)

_Followers = tuple[float, dict[str, float]]


def fluency_rows(sentences: Iterable[Sequence[str]]) -> Iterator[tuple[str, str]]:
    """Each context with its followers and their counts."""
    trigrams: Counter[tuple[str, ...]] = Counter()
    for sentence in sentences:
        words = ("", EDGE, *sentence, EDGE)
        trigrams.update(zip(words, words[1:], words[2:], strict=False))
    bigrams: Counter[tuple[str, ...]] = Counter()
    for trigram, count in trigrams.items():
        bigrams[trigram[1:]] += 1 if trigram[0] else count
    unigrams = Counter(bigram[1:] for bigram in bigrams)
    for counts in (trigrams, bigrams, unigrams):
        followers: dict[str, list[str | int]] = {}
        for gram, count in counts.items():
            if gram[0]:
                followers.setdefault(" ".join(gram[:-1]), []).extend((gram[-1], count))
        for context, found in followers.items():
            yield context, " ".join(map(str, found))


class Fluency:
    def __init__(self, look_up: Callable[[str], list[str]]) -> None:
        self._look_up = look_up
        self._contexts: dict[str, _Followers | None] = {}
        self._steps: dict[tuple[Context, str], tuple[float, Context]] = {}

    def knows(self, word: str) -> bool:
        return self._followers(word) is not None

    def step(self, context: Context, word: str) -> tuple[float, Context]:
        """The negative log chance of a word, and the context after it."""
        found = self._steps.get((context, word))
        if found is None:
            if len(self._steps) > _MOST_REMEMBERED:
                self._steps.clear()
                self._contexts.clear()
            first, second = context
            chance = 1 / _UNSEEN_WORDS
            seen = False
            for key in ("", second, f"{first} {second}")[: 1 + bool(second) + bool(first)]:
                if followers := self._followers(key):
                    share = followers[1].get(word, 0.0)
                    chance = share + followers[0] * chance
                    seen = seen or (share > 0 and key != "")
            after = (second if seen else "", word if seen or self.knows(word) else "")
            found = self._steps[context, word] = (-math.log(chance), after)
        return found

    def _followers(self, context: str) -> _Followers | None:
        if context not in self._contexts:
            self._contexts[context] = None
            for row in self._look_up(context):
                parts = row.split(" ")
                counts = list(map(int, parts[1::2]))
                total = sum(counts)
                shares = [(count - _DISCOUNT) / total for count in counts]
                spare = _DISCOUNT * len(counts) / total
                self._contexts[context] = spare, dict(zip(parts[::2], shares, strict=True))
        return self._contexts[context]
