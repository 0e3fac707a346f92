"""Why not that: the nearest cause of a wrong translation, a wrong count or a rule left unused."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from twintree.core.best_first import Choice, best_first, distinct
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Parse
from twintree.core.forest import Forest
from twintree.core.probing import Inquiry, Suspect
from twintree.core.rules import Rule
from twintree.debugging import words
from twintree.debugging.findings import Cause, Diagnosis, stretch
from twintree.debugging.goals import Count, Firing, Goal, Reached, Whole, Wording
from twintree.debugging.rivalry import outscored
from twintree.debugging.subject import Subject, parsed, plain
from twintree.debugging.suite import Case
from twintree.debugging.trials import Court, Witness, cause_of, untried_cause
from twintree.debugging.wording import words_of

_MOST_CAUSES = 4
_FAR_BEHIND = 3.0
_MOST_TOKENS_WITHOUT_BEAMS = 14
_HINT = 1.0
"""The doubt from which a suspect with no trial is only a hint."""
_HANDICAP = 12.0
"""A cost that is wider than any engine's beam."""


class Question:
    """One sentence, parsed once. `witnesses` are the grammar's cases in the same direction."""

    def __init__(self, subject: Subject, sentence: str, witnesses: Sequence[Witness] = ()) -> None:
        self._subject = subject
        self._probe = subject.grammar.probe()
        self._tokens, self._parse = parsed(subject, sentence)
        best = next(best_first(self._parse.forest), None)
        if best is None:
            raise TwintreeError("The grammar makes nothing of this sentence.")
        self._best = best
        self._winner = self._parse.derivation(best)
        self._whole = self._parse.level == "full"
        self._notes = list(self._parse.notes)
        own = set(words_of(sentence))
        self._witnesses = sorted(
            (witness for witness in witnesses if witness[1].source != sentence),
            key=lambda witness: -sum(map(len, own.intersection(words_of(witness[1].source)))),
        )

    def about(self, case: Case) -> Diagnosis:
        if case.sign == "##":
            return self.count(case.count)
        return (self.text if case.sign == "=>" else self.forbidden)(case.wordings)

    def text(self, wordings: Sequence[str]) -> Diagnosis:
        """Why the translation is none of these."""
        goal = Wording(self._subject, self._tokens, wordings)
        goal.aim(goal.text(self._parse, self._best))
        if not goal.distance(self._parse, self._best):
            return Diagnosis("That is the translation.")
        distance, nearest = goal.steer(self._parse)
        assert nearest is not None
        summary = "No derivation gives that translation."
        lesser = [] if distance else [self._outscored(self._parse, nearest)]
        far_fetched = nearest.cost - self._best.cost > _FAR_BEHIND
        if lesser and self._whole:
            summary = "The grammar allows that translation, but another wins."
            if not far_fetched:
                return self._answer(summary, lesser)
        elif lesser:
            summary = "Other pieces would give that translation, but no derivation of the whole."
        # A derivation that is far behind may be right by accident, and would mislead the search.
        if lesser or far_fetched:
            distance, nearest = goal.distance(self._parse, self._best), self._best
            goal.start_from(self._parse, nearest)
        derivation = self._parse.derivation(nearest)
        differences = goal.differences(self._parse, nearest)
        wrong = frozenset(token for _, tokens in differences for token in tokens)
        missing = (t.norm for t in self._subject.tokenize_target(goal.wanted))
        found = {t.norm for t in self._subject.tokenize_target(goal.text(self._parse, nearest))}
        inquiry = replace(
            self._inquiry(self._parse, nearest, wrong),
            missing=tuple(word for word in missing if word not in found),
        )
        unknown = list(words.unknown_words(derivation, self._known(), differences, goal.wanted))
        unknown += words.copied_words(derivation, differences) if self._whole else ()
        if not unknown and not lesser and (pruned := self._pruned(goal, nearest, wrong)):
            summary = "The grammar allows that translation, but it was pruned."
            lesser = [pruned]
        certain, suspects = self._suspects(inquiry)
        sure, partial = (
            ([], []) if unknown else self._tried(inquiry, goal, suspects, distance, bool(lesser))
        )
        if lesser and self._whole:
            return self._answer(summary, [*unknown, *sure, *lesser])
        facts = [cause for cause, doubt in certain if doubt < _HINT]
        hints = [cause for cause, doubt in certain if doubt >= _HINT]
        blamed = islice(words.wrong_words(derivation, differences, self._whole), 2)
        # In a whole derivation, a change that mends only a part mostly does so by accident.
        telling = [cause for cause in partial if cause.kind == "link" or not self._whole]
        causes = [*unknown, *sure, *facts, *telling, *lesser, *blamed, *hints, *partial]
        return self._answer(summary, causes)

    def forbidden(self, wordings: Sequence[str]) -> Diagnosis:
        """Why the translation is one of these."""
        banned = set(map(plain, wordings))
        spell, parse = self._subject.spell, self._parse
        readings = distinct(parse.forest, lambda c: plain(spell(parse.words(c), self._tokens).text))
        for rank, (text, choice) in enumerate(islice(readings, len(banned) + 1)):
            if text not in banned:
                if not rank:
                    return Diagnosis("That is not the translation.")
                summary = f"The forbidden translation wins over “{text}”."
                return self._answer(summary, [self._outscored(parse, choice)])
        return self._answer("The grammar has no other translation.", self._excess(parse, 0))

    def whole(self) -> Diagnosis:
        """Why no derivation covers the sentence."""
        if self._whole:
            return Diagnosis("One derivation covers the sentence.")
        inquiry = self._inquiry(self._parse, self._best, frozenset())
        return self._answer("No derivation covers the sentence.", self._joining(inquiry, Whole()))

    def count(self, count: float) -> Diagnosis:
        """Why the sentence has another number of derivations."""
        options = replace(self._subject.options, exact=True)
        parse = self._subject.grammar.parse(self._tokens, self._subject.budget(True), options)
        found = parse.forest.count()
        summary = f"The sentence has {found:,} derivation{'s' * (found != 1)}"
        if found == count:
            return Diagnosis(f"{summary}, as it should.")
        inquiry = self._inquiry(parse, next(best_first(parse.forest), None), frozenset())
        inquiry = replace(inquiry, options=options, excess=found > count)
        causes = self._joining(inquiry, Count(count))
        causes += self._excess(parse, count) if found > count else []
        return self._answer(f"{summary}, not {count:,}.", causes)

    def rule(self, rule: Rule) -> Diagnosis:
        """Why a rule was not used."""
        goal = Firing(rule)
        for step in self._winner.steps:
            if goal.is_rule(step.rule):
                where = stretch(self._tokens, step.start, step.end)
                return Diagnosis("The rule was used" + f", for “{where}”" * bool(where) + ".")
        weights = self._subject.options.weights
        if weights.get(rule.key) == math.inf:
            return self._answer(
                "The rule cannot be used.", [Cause("score", "You switched it off.", rule)]
            )
        distance, choice = goal.measure(self._parse)
        if choice and not distance:
            cause = self._outscored(self._parse, choice)
            return self._answer("The rule matched, but a derivation without it wins.", [cause])
        favoured = self._weighted({rule.key: -_HANDICAP})
        distance, choice = goal.measure(favoured)
        if choice and not distance:
            return self._answer(
                "The rule matched, but was pruned.", [self._pruning(favoured, choice)]
            )
        matches = [
            node
            for node in favoured.chart()
            if any(use and goal.is_rule(use.rule) for use, _ in node.edges)
        ]
        widest = max(matches, key=lambda node: node.end - node.start, default=None)
        span = frozenset(range(widest.start, widest.end) if widest else ())
        inquiry = replace(self._inquiry(favoured, self._best, span), rule=rule)
        certain, suspects = self._suspects(inquiry)
        causes = [*self._tried(inquiry, goal, suspects, 1.0)[0], *(c for c, _ in certain)]
        if widest is None:
            return self._answer("The rule matched nowhere in the sentence.", causes)
        where = stretch(self._tokens, widest.start, widest.end)
        message = (
            f"No derivation of the whole sentence has a place for what it makes: {widest.item}."
        )
        causes.append(Cause("link", message, rule))
        return self._answer(f"The rule matched “{where}”, but led nowhere.", causes)

    def _inquiry(self, parse: Parse, nearest: Choice | None, wrong: frozenset[int]) -> Inquiry:
        everywhere = frozenset(range(len(self._tokens)))
        trouble = wrong if wrong and self._whole else everywhere
        return Inquiry(self._tokens, self._subject.options, parse, nearest, trouble)

    def _known(self) -> set[int] | None:
        return self._probe.known(self._tokens, self._subject.options)

    def _suspects(self, inquiry: Inquiry) -> tuple[list[tuple[Cause, float]], list[Suspect]]:
        """Those that need no trial, with their doubts, and those that do."""
        suspects = sorted(self._probe.suspects(inquiry), key=lambda suspect: suspect.doubt)
        certain = [(untried_cause(one), one.doubt) for one in suspects if one.trial is None]
        return certain, [suspect for suspect in suspects if suspect.trial]

    def _tried(
        self,
        inquiry: Inquiry,
        goal: Goal,
        suspects: list[Suspect],
        distance: float,
        wary: bool = False,
    ) -> tuple[list[Cause], list[Cause]]:
        """The causes that explain everything, and those that explain a part."""
        court = Court(self._subject, inquiry, goal, self._probe.effort, wary and self._whole)
        found = court.hear(court.convict(suspects, distance), self._witnesses)
        if court.exhausted:
            self._notes.append(
                "Only the likeliest causes were tried. A shorter sentence may tell more."
            )
        sure = [one for one in found if not one.reached.distance][: 2 * _MOST_CAUSES]
        causes = [cause_of(one, found) for one in sure or found[:2]]
        return (causes, []) if sure else ([], causes)

    def _joining(self, inquiry: Inquiry, goal: Goal) -> list[Cause]:
        unknown = (
            [] if inquiry.excess else list(words.unknown_words(self._winner, self._known(), (), ""))
        )
        certain, suspects = self._suspects(inquiry)
        sure, partial = self._tried(inquiry, goal, suspects, goal.measure(inquiry.parse).distance)
        passed = [cause for cause in unknown if cause.word.islower() or not sure]
        return [*passed, *sure, *(cause for cause, _ in certain), *unknown, *partial]

    def _excess(self, parse: Parse, count: float) -> list[Cause]:
        """The rule without which the count would be nearest to the right one."""
        forest = parse.forest
        rules = {
            use.rule: n for n in forest.nodes for use, _ in n.edges if use and use.rule.place.file
        }
        total = forest.count()
        scored: list[tuple[float, bool, int, int, Rule]] = []
        for rule, node in rules.items():
            left = Forest(forest.root, {**forest.weights, rule.key: math.inf}).count()
            if count <= left < total:
                scored.append((left, rule.lexical, node.start - node.end, len(scored), rule))
        Forest(forest.root, forest.weights)  # Counting has left other costs in the nodes.
        if not scored:
            return []
        left, *_, rule = min(scored)
        return [Cause("excess", f"Without this rule there would be {left:,}.", rule)]

    def _weighted(self, costs: dict[str, float], exact: bool = False) -> Parse:
        options = self._subject.options
        weights = {**options.weights}
        weights.update({key: weights.get(key, 0.0) + cost for key, cost in costs.items()})
        budget = self._subject.budget()
        budget.items = min(budget.items, self._probe.effort / 5)
        options = replace(options, weights=weights, exact=exact)
        return self._subject.grammar.parse(self._tokens, budget, options)

    def _pruned(self, goal: Wording, nearest: Choice, wrong: frozenset[int]) -> Cause | None:
        """Looks beyond the beams: with the wrong words' entries held back, and with no beams."""
        held = {
            use.rule.key: _HANDICAP
            for node, use in nearest.uses()
            if use.rule.lexical and wrong.intersection(range(node.start, node.end))
        }
        is_short = len(self._tokens) <= _MOST_TOKENS_WITHOUT_BEAMS
        for costs, exact in [({}, True)] * is_short + [(held, False)]:
            try:
                parse = self._weighted(costs, exact)
            except TwintreeError:
                continue
            if parse.level == "full":
                parse.forest = Forest(parse.forest.root, self._subject.options.weights)
                reached: Reached = goal.steer(parse, remember=False)
                if reached.choice and not reached.distance:
                    return self._pruning(parse, reached.choice)
        return None

    def _pruning(self, parse: Parse, choice: Choice) -> Cause:
        parse.forest = Forest(parse.forest.root, self._subject.options.weights)
        cause = self._outscored(parse, choice)
        message = "It was dropped early, as too costly beside its rivals."
        if parse.derivation(choice).cost >= self._winner.cost:
            message += f" {cause.message}"
        return replace(cause, kind="pruning", message=message)

    def _outscored(self, parse: Parse, choice: Choice) -> Cause:
        return outscored(self._winner, parse.derivation(choice), self._probe.costs)[1]

    def _answer(self, summary: str, causes: Sequence[Cause]) -> Diagnosis:
        first: dict[object, Cause] = {}
        for cause in causes:
            first.setdefault(cause.rule or cause.word or cause.message, cause)
        if not first:
            self._notes.append("No single change to one rule was found that would mend it.")
        pieces = () if self._whole else words.pieces(self._winner)
        return Diagnosis(summary, tuple(first.values())[:_MOST_CAUSES], pieces, tuple(self._notes))
