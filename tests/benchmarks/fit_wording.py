"""Fits resources/wording.toml on dev files, by minimum error rate training (Och, 2003).

usage: python tests/benchmarks/fit_wording.py WORK_FOLDER [ROUNDS]

Memories and parses are made once and kept in the folder. Each memory gets a trust in the grammar
of its own, as it does when it is imported. It prints the weights, and writes nothing else.
"""

import pickle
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
from twintree.learning.phrasebook import TRUST_KEY, Phrasebook
from twintree.learning.pieces import fitted_weights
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
    ("software", 500, "software", 300),
    ("news", 850, "news", 100),
    ("everyday", 3000, "everyday", 300),
]
MEMORIES = list(dict.fromkeys(trial[:2] for trial in TRIALS))
NAMES = list(fitted_weights())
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

    def __init__(self, translator, line, parses):
        source, self.reference = line.replace("’", "'").split("\t")
        self.recall = translator.overlay.recall
        if source not in parses:
            parses[source] = parsed(translator, source)
        self.tokens, self.words, self.grammars = parses[source]
        self.found = {}
        self.plain = self.counts(self.grammars)

    def counts(self, text):
        return CHRF()._extract_corpus_statistics([text], [[self.reference]])[0]

    def search(self):
        """Adds the best wordings under the present weights, and gives the very best's counts."""
        search = self.recall.search(self.tokens)
        best = None
        for wording in [*search.best(self.words)[:KEPT], search.unchanged] if search else ():
            features = tuple(search.features(wording).values())
            if features not in self.found:
                text = self.recall.recollection(search, wording, self.tokens).spelled.text
                self.found[features] = self.counts(text)
            best = best or self.found[features]
        return best or self.plain


def parsed(translator, source):
    found = translator.parsed(source)
    tokens = tokenize(source, "en")
    return tokens, whole_words(found, tokens), found.result.text


def chrf(counts):
    ours, theirs, common = (counts[..., start::3] for start in range(3))
    precision, recall = (common / ours).mean(-1), (common / theirs).mean(-1)
    return 500 * precision * recall / (4 * precision + recall)


def as_arrays(sentences):
    rest = sum((np.array(s.plain) for s in sentences if not s.found), np.zeros(18))
    searched = [s for s in sentences if s.found]
    most = max(len(s.found) for s in searched)
    rows = [(list(s.found.items()) * most)[:most] for s in searched]
    features, counts = (np.array([[one[part] for one in row] for row in rows]) for part in (0, 1))
    return features, counts, rest


def trusting(vector, trial):
    """The weights for one trial, from the shared ones and, after them, each memory's trust."""
    weights = vector[: len(NAMES)].copy()
    weights[NAMES.index("grammar's words")] += vector[len(NAMES) + MEMORIES.index(trial[:2])]
    return weights


def optimised(vector, trials, chance):
    """Searches along one weight at a time. A pull towards the start keeps noise from deciding."""
    arrays = [as_arrays(sentences) for sentences in trials]
    start = vector

    def merit(tried):
        total = -0.15 * ((tried - start) ** 2).sum()
        for trial, (features, counts, rest) in zip(TRIALS, arrays, strict=True):
            chosen = np.einsum("shf,f->sh", features, trusting(tried, trial)).argmin(1)
            total += chrf(counts[np.arange(len(chosen)), chosen].sum(0) + rest)
        return total

    for _ in range(3):
        for index in chance.sample(range(1, len(vector)), len(vector) - 1):
            steps = (0, -1, -0.5, -0.25, -0.1, 0.1, 0.25, 0.5, 1)
            vector = max((vector + step * np.eye(len(vector))[index] for step in steps), key=merit)
    return vector


def main(work, rounds):
    work.mkdir(exist_ok=True)
    memories = {key: taught(work, *key) for key in MEMORIES}
    kept = work / "parses.pickle"
    parses = pickle.loads(kept.read_bytes()) if kept.exists() else {key: {} for key in MEMORIES}
    trials = [
        [
            Sentence(memories[name, size], line, parses[name, size])
            for line in pairs_of(other)[:count]
        ]
        for name, size, other, count in TRIALS
    ]
    kept.write_bytes(pickle.dumps(parses))
    vector = np.array([*fitted_weights().values(), *(0.0 for _ in MEMORIES)])
    chance = random.Random(1)

    def scores(tried):
        weights = dict(zip(NAMES, tried.tolist(), strict=False))
        for translator, trust in zip(memories.values(), tried[len(NAMES) :].tolist(), strict=True):
            recall = translator.overlay.recall
            recall.book = Phrasebook(recall.book.usage, weights, {TRUST_KEY: trust})
        return [chrf(np.sum([s.search() for s in sentences], 0)) for sentences in trials]

    plain = [chrf(np.sum([s.plain for s in sentences], 0)) for sentences in trials]
    print("# patterns alone", np.round(plain, 2))
    best = (0.0, vector)
    for _ in range(rounds):
        found = scores(vector)
        print("# with wording  ", np.round(found, 2), "trust", vector[len(NAMES) :], flush=True)
        best = max(best, (sum(found), vector), key=lambda one: one[0])
        vector = optimised(vector, trials, chance)
    for name, weight in zip(NAMES, best[1], strict=False):
        print(f'"{name}" = {weight:.2f}')


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 8)
