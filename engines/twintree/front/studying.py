"""Studying a file of pairs: everything that an import does before anything is saved."""

import math
from collections import Counter
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import accumulate, islice

from twintree.core import progress
from twintree.core.sources import SourceFile
from twintree.exchange.pairs import read_pairs
from twintree.exchange.reading import Reading
from twintree.front.jobs import Workers
from twintree.front.observing import ON_TRIAL, Conditions, observe
from twintree.front.remembering import with_memory
from twintree.front.scoring import score
from twintree.front.translator import Translator
from twintree.learning.alignment import align
from twintree.learning.examples import encode_links, example_of
from twintree.learning.observations import Observation, likeness
from twintree.learning.proposals import (
    Proposal,
    judge,
    paired_proposals,
    term_proposals,
    trial_examples,
)
from twintree.store.memory import StoredPair
from twintree.store.staging import Staged
from twintree.store.weights import cost_of

_WORDS_PARSED = 50_000
_WORDS_TRIED = 20_000
_WORDS_SET_ASIDE = 2000
_LONGEST_PARSED = 60
_PAIRS_AT_ONCE = 10_000
_FEWEST_TO_SET_ASIDE = 60
_GRAMMAR_COSTS = (0.0, -1.5, 1.0, -3.0)
_BATCH = 16
_PAIRS_SHOWN = 8

Steps = Generator[None, None, None]


@dataclass
class Study:
    """`outcomes` count Takeda's cases. The scores are chrF2 on the pairs that were `set_aside`."""

    title: str
    reading: Reading
    staged: Staged
    read: int = 0
    new: int = 0
    outcomes: Counter[str] = field(default_factory=Counter)
    proposals: list[Proposal] = field(default_factory=list)
    rejected: int = 0
    trust: float = 1.0
    """The weight of the grammar's own words against stored wording."""
    set_aside: int = 0
    before: float | None = None
    after: float | None = None


def studying(
    translator: Translator, reading: Reading, jobs: int = 1
) -> Generator[None, None, Study]:
    """Yields now and then, so that a caller can do other work or give up. Changes nothing."""
    study = Study(reading.path.name, reading, Staged.create())
    try:
        yield from _stage(study, translator)
        if study.new:
            # Trials change a translator, so they get one of their own.
            with Workers(
                translator.recipe().translator(), jobs if study.new > 100 else 1
            ) as workers:
                yield from _Student(study, workers).run()
    except BaseException:
        study.staged.discard()
        raise
    return study


def study_file(translator: Translator, reading: Reading, jobs: int = 1) -> Study:
    steps = studying(translator, reading, jobs)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            study: Study = end.value
            return study


def _stage(study: Study, translator: Translator) -> Steps:
    pairs = read_pairs(study.reading)
    while batch := list(islice(pairs, _PAIRS_AT_ONCE)):
        study.staged.add(batch)
        yield
    study.read = study.new = len(study.staged)
    memory = translator.overlay.memory
    if memory.lessons():
        study.new -= sum(memory.holds(pair.source, pair.target) for pair in study.staged.pairs())


class _Student:
    def __init__(self, study: Study, workers: Workers) -> None:
        self._study = study
        self._workers = workers
        self._translator = workers.translator
        self._overlay = workers.translator.overlay
        self._usual = Conditions(tuple(self._overlay.files), dict(self._overlay.costs))
        self._hints: set[tuple[str, str]] = set()

    def run(self) -> Steps:
        study, languages = self._study, self._overlay.languages
        pairs, aside = self._sample()
        if aside:
            study.set_aside = len(aside)
            study.before = score(self._translator, aside).chrf
            yield
        parseable = [n for n, pair in enumerate(pairs) if _words(pair) <= _LONGEST_PARSED]
        seen: dict[int, Observation] = {}
        pairing = Conditions(self._usual.files, self._usual.costs, pairing=True)
        numbers = _within(_spread(parseable), pairs, _WORDS_PARSED)
        yield from self._observe("Translating the pairs", pairing, pairs, numbers, seen)
        study.outcomes.update(observation.outcome for observation in seen.values())
        study.outcomes["whole"] += study.read - len(seen)
        self._hints = {hint for observation in seen.values() for hint in observation.hints}
        examples = [example_of(pair.source, pair.target, languages) for pair in pairs]
        align(examples, self._hints)
        yield
        grammar, backward = self._translator.grammar, self._overlay.backward
        candidates = term_proposals(examples, seen, grammar, languages, backward)
        candidates += paired_proposals(seen, len(pairs))
        yield
        yield from self._try(candidates, pairs, seen)
        if aside:
            conditions = self._with(study.proposals)
            self._overlay.suppose(conditions.files, conditions.costs)
            self._overlay.recall = recall = self._overlay.new_recall()
            linked = zip(pairs, examples, strict=True)
            recall.use(recall.including([p._replace(links=encode_links(e)) for p, e in linked]))
            yield
            yield from self._weigh_wording(aside)
            study.after = score(self._translator, aside).chrf
            self._overlay.recall = None
        del examples, seen
        yield from self._align_all()

    def _sample(self) -> tuple[list[StoredPair], list[StoredPair]]:
        """The pairs to learn patterns from, and others on which to measure the gain."""
        study = self._study
        stride = -(-study.read // _PAIRS_AT_ONCE)
        pairs = list(islice(study.staged.pairs(), 0, None, stride))
        if len(pairs) < _FEWEST_TO_SET_ASIDE:
            return pairs, []
        memory = self._overlay.memory if self._overlay.recall else None
        unseen = [n for n, p in enumerate(pairs) if not (memory and memory.recall(p.source))]
        aside = _within(_spread(unseen)[: len(pairs) // 12], pairs, _WORDS_SET_ASIDE)
        sources = {pairs[number].source for number in aside}
        return [pair for pair in pairs if pair.source not in sources], [pairs[n] for n in aside]

    def _observe(
        self,
        task: str,
        conditions: Conditions,
        pairs: Sequence[StoredPair],
        numbers: Sequence[int],
        into: dict[int, Observation],
    ) -> Steps:
        batches = [numbers[at : at + _BATCH] for at in range(0, len(numbers), _BATCH)]
        tasks = ((batch, [pairs[number][:2] for number in batch]) for batch in batches)
        for batch, found in self._workers.map(partial(observe, conditions), tasks):
            into.update(zip(batch, found, strict=True))
            progress.report(task, len(into), len(numbers))
            yield

    def _try(
        self, candidates: list[Proposal], pairs: Sequence[StoredPair], seen: dict[int, Observation]
    ) -> Steps:
        """Keeps the candidates that do more good than harm."""
        numbers = _within(trial_examples(candidates, seen), pairs, _WORDS_TRIED)
        tried: dict[int, Observation] = {}
        yield from self._observe("Trying patterns", self._with(candidates), pairs, numbers, tried)
        patterns = [candidate for candidate in candidates if not candidate.key]
        weights = {candidate.key: candidate for candidate in candidates if candidate.key}
        judge(patterns, weights, ((seen[n], tried[n], pairs[n].target) for n in numbers))
        kept = self._study.proposals = [one for one in candidates if one.good > one.harm]
        self._study.rejected = len(candidates) - len(kept)
        for proposal in kept:
            proposal.pairs = tuple(pairs[number][:2] for number in proposal.support[:_PAIRS_SHOWN])
            proposal.rivals = []

    def _with(self, proposals: Sequence[Proposal]) -> Conditions:
        text = "".join(proposal.text + "\n" for proposal in proposals if not proposal.key)
        costs = dict(self._usual.costs)
        for proposal in proposals:
            if proposal.key:
                costs[proposal.key] = costs.get(proposal.key, 0.0) + cost_of(proposal.weight)
        own = [file for file in self._usual.files if file.origin == "personal"]
        others = [file for file in self._usual.files if file.origin != "personal"]
        return Conditions((*own, SourceFile(ON_TRIAL, text, "learned"), *others), costs)

    def _weigh_wording(self, aside: Sequence[StoredPair]) -> Steps:
        """Finds how far to trust stored wording: much in forms and manuals, little in news."""
        recall = self._overlay.recall
        assert recall is not None and recall.book is not None
        book, earlier = recall.book, recall.book.grammar_cost
        totals = dict.fromkeys(_GRAMMAR_COSTS, 0.0)
        for done, pair in enumerate(aside, 1):
            parse = cache(partial(self._translator.parsed, pair.source))
            scores = cache(partial(likeness, reference=pair.target))
            for book.grammar_cost in totals:
                text = with_memory(self._overlay, pair.source, 1, False, parse).text
                totals[book.grammar_cost] += scores(text) * len(pair.target)
            progress.report("Weighing stored wording", done, len(aside))
            yield
        book.grammar_cost = max(totals, key=totals.__getitem__)
        self._study.trust = math.exp(earlier - book.grammar_cost)

    def _align_all(self) -> Steps:
        study = self._study
        parts = -(-study.read // _PAIRS_AT_ONCE)
        size = -(-study.read // parts)
        for first in range(1, study.read + 1, size):
            progress.report("Aligning words", first, study.read + 1)
            pairs = study.staged.pairs(first, size)
            examples = [example_of(p.source, p.target, self._overlay.languages) for p in pairs]
            align(examples, self._hints)
            study.staged.set_links(first, map(encode_links, examples))
            yield
        progress.report("Aligning words", 1, 1)


def _words(pair: StoredPair) -> int:
    return len(pair.source.split())


def _spread(numbers: Sequence[int]) -> list[int]:
    """In an order of which every beginning is spread over the whole file."""
    return sorted(numbers, key=lambda number: number * 0.6180339887 % 1)


def _within(numbers: Sequence[int], pairs: Sequence[StoredPair], words: int) -> list[int]:
    totals = accumulate(_words(pairs[number]) for number in numbers)
    return [number for number, total in zip(numbers, totals, strict=True) if total <= words]
