"""What was wanted of a sentence, as a distance that is 0 once a parse gives it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from twintree.core.best_first import Choice, best_first
from twintree.core.engine import Parse
from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.debugging import wording
from twintree.debugging.subject import Subject, plain
from twintree.debugging.survey import INSISTED, Fact, Survey, Way, facts_of
from twintree.debugging.words import pieces

_IN_PIECES = 1.5
_PLAIN_BEST = 10
_WAYS_A_ROUND = 50
_WAYS_IN_ALL = 130


class Reached(NamedTuple):
    distance: float
    choice: Choice | None


class Goal(ABC):
    progress = 0.7
    """A change that explains only a part must leave at most this share of the distance."""

    @abstractmethod
    def measure(self, parse: Parse) -> Reached: ...


class Whole(Goal):
    """Any derivation of the whole sentence. Fewer pieces are closer to it."""

    progress = 0.99

    def measure(self, parse: Parse) -> Reached:
        best = next(best_first(parse.forest), None)
        if best is None:
            return Reached(math.inf, None)
        return Reached(0 if parse.level == "full" else len(pieces(parse.derivation(best))), best)


class Count(Goal):
    def __init__(self, count: float) -> None:
        self._count = count

    def measure(self, parse: Parse) -> Reached:
        right = parse.forest.count() == self._count
        return Reached(float(not right), next(best_first(parse.forest), None))


class Firing(Goal):
    """A derivation of the whole sentence that uses a rule."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule

    def is_rule(self, rule: Rule) -> bool:
        """A rule on trial may have another key, but keeps its place."""
        ours = self._rule
        return rule.key == ours.key or (rule.text, rule.place) == (ours.text, ours.place)

    def measure(self, parse: Parse) -> Reached:
        survey = Survey(parse.forest)
        ways = [way for way in survey.ways() if way.edge[0] and self.is_rule(way.edge[0].rule)]
        if ways:
            choice = survey.through(min(ways, key=lambda way: way.margin))
            return Reached(float(parse.level != "full"), choice)
        steps = parse.derivation(survey.best).steps if survey.best else ()
        return Reached(float(not any(self.is_rule(step.rule) for step in steps)), survey.best)


class Wording(Goal):
    """One of some texts. `steer` looks for it in a forest, and `measure` then looks there too."""

    def __init__(self, subject: Subject, tokens: Sequence[Token], texts: Sequence[str]) -> None:
        self._subject = subject
        self._tokens = tokens
        self._texts = {plain(text): wording.words_of(text) for text in texts}
        self._distances: dict[str, float] = {}
        self._bias: dict[Fact, float] = {}
        self._steered: tuple[Parse, Choice] | None = None
        self._ways_left = 0
        self.wanted = texts[0]

    def aim(self, found: str) -> None:
        """Of all the texts, measure against the one nearest to this."""
        words = wording.words_of(found)
        self.wanted = min(
            islice(self._texts, 200), key=lambda text: wording.distance(words, self._texts[text])
        )
        self._distances.clear()

    def text(self, parse: Parse, choice: Choice) -> str:
        return self._subject.spell(parse.words(choice), self._tokens).text

    def distance(self, parse: Parse, choice: Choice) -> float:
        text = plain(self.text(parse, choice))
        if text in self._texts:
            return 0.0
        if text not in self._distances:
            apart = wording.distance(wording.words_of(text), self._texts[plain(self.wanted)])
            self._distances[text] = max(apart, 0.1)
        return self._distances[text] + _IN_PIECES * (parse.level != "full")

    def measure(self, parse: Parse) -> Reached:
        if self._steered and parse.forest is self._steered[0].forest:
            choices: list[Choice | None] = [self._steered[1]]
        else:
            choices = [next(best_first(parse.forest), None)]
            choices += [Survey(parse.forest, self._bias).best] if self._bias else []
        found = [Reached(self.distance(parse, one), one) for one in choices if one]
        return min(found, key=lambda one: one.distance, default=Reached(math.inf, None))

    def steer(self, parse: Parse, remember: bool = True) -> Reached:
        """Climbs towards the text, one departure from the best derivation at a time.

        A plain walk down the ranking would spend itself on the parts that are already right.
        """
        first = [
            Reached(self.distance(parse, c), c)
            for c in islice(best_first(parse.forest), _PLAIN_BEST)
        ]
        if not first:
            return Reached(math.inf, None)
        reached = min(first, key=lambda one: one.distance)
        assert first[0].choice and reached.choice
        usual = facts_of(first[0].choice)
        self._ways_left = _WAYS_IN_ALL if remember else _WAYS_IN_ALL // 4
        while self._ways_left > 0:
            assert reached.choice
            bias = dict.fromkeys(facts_of(reached.choice) - usual, INSISTED)
            better = self._step(parse, reached, Survey(parse.forest, bias))
            if better is None:
                break
            reached = better
        assert reached.choice
        if remember:
            self._bias = dict.fromkeys(facts_of(reached.choice) - usual, INSISTED)
            self._steered = (parse, reached.choice)
        return reached

    def start_from(self, parse: Parse, choice: Choice) -> None:
        """Forget where steering led."""
        self._bias, self._steered = {}, (parse, choice)

    def differences(self, parse: Parse, choice: Choice) -> list[tuple[wording.Hunk, set[int]]]:
        """Where the text is wrong, with the source tokens behind each place."""
        text, words = self._subject.spell(parse.words(choice), self._tokens)
        found = []
        for hunk in wording.hunks(text, self.wanted):
            tokens = {
                source
                for word in words
                if word.start < hunk.end and hunk.start < word.end
                for source in word.sources
            }
            if not tokens:
                before = [word for word in words if word.end <= hunk.start and word.sources]
                after = [word for word in words if word.start >= hunk.end and word.sources]
                tokens = {source for word in before[-1:] + after[:1] for source in word.sources}
            found.append((hunk, tokens))
        return found

    def _step(self, parse: Parse, reached: Reached, survey: Survey) -> Reached | None:
        if not reached.distance or reached.choice is None:
            return None
        trouble = {token for _, found in self.differences(parse, reached.choice) for token in found}
        taken = {(node, use) for node, use in reached.choice.uses()}
        ways: dict[object, Way] = {}
        for way in sorted(survey.ways(), key=lambda way: way.margin):
            node, (use, tails) = way.node, way.edge
            near = node.start == node.end or not trouble.isdisjoint(range(node.start, node.end))
            if near and (node, use) not in taken and (use or len(node.edges) > 1):
                ways.setdefault((use or tails, node.start, node.end), way)
        ordered = sorted(ways.values(), key=lambda w: not (w.edge[0] and w.edge[0].rule.lexical))
        best = reached
        for way in ordered[: min(_WAYS_A_ROUND, self._ways_left)]:
            self._ways_left -= 1
            choice = survey.through(way)
            if (distance := self.distance(parse, choice)) < best.distance:
                best = Reached(distance, choice)
                if not distance or (
                    way.edge[0] and way.edge[0].rule.lexical and distance <= reached.distance - 1
                ):
                    break  # A right word needs no rival.
        return None if best is reached else best
