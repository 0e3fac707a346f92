"""Fits resources/wording.toml on dev files, by minimum error rate training (Och, 2003).

usage: python tests/benchmarks/fit_wording.py WORK_FOLDER [ROUNDS]

Each memory is learned once and kept in the folder. It prints the weights, and writes nothing else.
"""

import random
import sys
from pathlib import Path

import numpy as np
from sacrebleu.metrics.chrf import CHRF

from twintree import Translator
from twintree.exchange.reading import Reading
from twintree.front.catalogue import find_source
from twintree.front.remembering import whole_words
from twintree.front.studying import study_file
from twintree.front.teaching import accept
from twintree.learning.pieces import fitted_weights
from twintree.learning.wording import Composer
from twintree.store.folder import UserFolder
from twintree.text.tokens import tokenize

CORPORA = Path(__file__).resolve().parents[3] / "shared" / "corpora"
FILES = {
    "software": "software.en-fr.learn",
    "news": "news.en-fr.dev",
    "everyday": "everyday.en-fr.dev",
}
# The memory's corpus and size, then the corpus and number of the sentences to translate with it.
TRIALS = [
    ("software", 4200, "software", 300),
    ("software", 500, "software", 150),
    ("news", 850, "news", 100),
    ("everyday", 3000, "everyday", 300),
    ("software", 4200, "everyday", 400),
    ("everyday", 3000, "news", 50),
]
KEPT = 4


def pairs_of(name):
    lines = (CORPORA / f"{FILES[name]}.tsv").read_text(encoding="utf-8").splitlines()
    random.Random(1).shuffle(lines)
    return lines


def taught(work, name, size):
    translator = Translator(find_source("en-fr"), UserFolder(work / f"{name}-{size}"))
    if translator.overlay.recall is None:
        (work / "pairs.tsv").write_text("\n".join(pairs_of(name)[-size:]), encoding="utf-8")
        accept(translator, study_file(translator, Reading(work / "pairs.tsv", "en", "fr"), 2))
    return translator


class Sentence:
    """A sentence with the wordings found so far: their features, and their counts for chrF."""

    def __init__(self, translator, line):
        source, self.reference = line.replace("’", "'").split("\t")
        self.recall = translator.overlay.recall
        self.tokens, self.words, self.grammars = parsed(translator, source)
        self.found = {}

    def counts(self, text):
        return CHRF()._extract_corpus_statistics([text], [[self.reference]])[0]

    def search(self):
        """Adds the best wordings under the present weights, and gives the very best's counts."""
        search = self.recall.search(self.tokens)
        best = None
        for wording in search.best(self.words)[:KEPT] if search else ():
            features = tuple(search.features(wording).values())
            if features not in self.found:
                text = self.recall.recollection(search, wording, self.tokens).spelled.text
                self.found[features] = self.counts(text)
            best = best or self.found[features]
        return best or self.counts(self.grammars)


def parsed(translator, source):
    found = translator._parsed(source, 1, False, None, "full")
    tokens = tokenize(source, "en")
    return tokens, whole_words(found, tokens), found.result.text


def chrf(counts):
    ours, theirs, common = (counts[..., start::3] for start in range(3))
    precision, recall = (common / ours).mean(-1), (common / theirs).mean(-1)
    return 500 * precision * recall / (4 * precision + recall)


def as_arrays(sentences):
    rest = sum((np.array(s.counts(s.grammars)) for s in sentences if not s.found), np.zeros(18))
    searched = [s for s in sentences if s.found]
    most = max(len(s.found) for s in searched)
    rows = [(list(s.found.items()) * most)[:most] for s in searched]
    features, counts = (np.array([[one[part] for one in row] for row in rows]) for part in (0, 1))
    return features, counts, rest


def optimised(weights, trials, chance):
    """Searches along one weight at a time. A pull towards the start keeps noise from deciding."""
    arrays = [as_arrays(sentences) for sentences in trials]
    start = weights

    def merit(tried):
        total = -0.6 * ((tried - start) ** 2).sum()
        for features, counts, rest in arrays:
            chosen = np.einsum("shf,f->sh", features, tried).argmin(1)
            total += chrf(counts[np.arange(len(chosen)), chosen].sum(0) + rest)
        return total

    for _ in range(3):
        for index in chance.sample(range(1, len(weights)), len(weights) - 1):
            steps = np.array([0, -0.5, -0.25, -0.12, -0.05, 0.05, 0.12, 0.25, 0.5])
            weights = max(
                (weights + step * np.eye(len(weights))[index] for step in steps), key=merit
            )
    return weights


def main(work, rounds):
    work.mkdir(exist_ok=True)
    memories = {key: taught(work, *key) for key in dict.fromkeys(trial[:2] for trial in TRIALS)}
    trials = [
        [Sentence(memories[name, size], line) for line in pairs_of(other)[:count]]
        for name, size, other, count in TRIALS
    ]
    names, weights = list(fitted_weights()), np.array(list(fitted_weights().values()))
    chance = random.Random(1)

    def scores(tried):
        for recall in (translator.overlay.recall for translator in memories.values()):
            recall.composer = Composer(
                recall.composer.usage, dict(zip(names, tried.tolist(), strict=True)), {}
            )
        return [chrf(np.sum([s.search() for s in sentences], 0)) for sentences in trials]

    plain = [chrf(np.sum([s.counts(s.grammars) for s in sentences], 0)) for sentences in trials]
    print("# patterns alone", np.round(plain, 2))
    best = (0.0, weights)
    for _ in range(rounds):
        found = scores(weights)
        print("# with wording  ", np.round(found, 2), flush=True)
        best = max(best, (sum(found), weights), key=lambda one: one[0])
        weights = optimised(weights, trials, chance)
    for name, weight in zip(names, best[1], strict=True):
        print(f'"{name}" = {weight:.2f}')


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 8)
