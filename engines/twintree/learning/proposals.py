"""What could be learned from a corpus, and the judgement of each candidate on that corpus."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Grammar
from twintree.core.rules import Rule
from twintree.core.teaching import Term
from twintree.learning.alignment import stem
from twintree.learning.examples import Example
from twintree.learning.observations import Observation, likeness
from twintree.learning.terms import Evidence, TermFinder

Kind = Literal["term", "sense", "frame", "collocation", "head pattern", "weight"]

_SMALL_CORPUS = 200
_LEAST_SHARE = 0.4
_MOST_PROPOSALS = 4000
_TRIED_ON = 3
_VOTES_FOR_STRUCTURE = 3
_WEIGHT_STEP = 0.5
_MOST_WEIGHT = 2.0


@dataclass
class Proposal:
    """A pattern, or with a `key` a new `weight` for that rule. `support` numbers its examples.

    `good` and `harm` count the sentences that it made better and worse in the trial.
    """

    kind: Kind
    text: str
    support: list[int]
    key: str = ""
    weight: float = 1.0
    rivals: list[int] = field(default_factory=list)
    """Examples in which it may apply though they do not support it."""
    good: int = 0
    harm: int = 0
    pairs: tuple[tuple[str, str], ...] = ()
    """A few of the supporting pairs, for the user to read."""


def line_of(term: Term, grammar: Grammar, backward: bool) -> str | None:
    """The term as a line that this grammar understands."""
    cited = grammar.cite(term)
    if cited is None:
        return None
    sides = (cited.target, cited.source) if backward else (cited.source, cited.target)
    sign = "<=" if backward else "=>"
    line = f"{sides[0]} {sign} {sides[1]}" + (f" {{{' '.join(cited.tags)}}}" if cited.tags else "")
    try:
        grammar.understand(line)
    except TwintreeError:
        return None
    return line


def term_proposals(
    examples: Sequence[Example],
    observations: Mapping[int, Observation],
    grammar: Grammar,
    languages: tuple[str, str],
    backward: bool,
) -> list[Proposal]:
    """For each source term its usual translation, where the grammar does not already give that."""
    by_source: dict[tuple[str, str, str], list[tuple[Term, Evidence]]] = {}
    for term, evidence in TermFinder(languages).evidence(examples).items():
        by_source.setdefault((term.word_class, *term.source[:2]), []).append((term, evidence))
    usual = {
        key: max(found, key=lambda one: len(one[1].places)) for key, found in by_source.items()
    }
    proposals: list[Proposal] = []
    for key, (term, evidence) in sorted(usual.items(), key=lambda one: -len(one[1][1].places)):
        support = list(dict.fromkeys(number for number, _, _ in evidence.places))
        everywhere = [number for _, other in by_source[key] for number, _, _ in other.places]
        seen = [place for place in evidence.places if place[0] in observations]
        wrong = [place for place in seen if not _is_given(place, examples, observations)]
        unknown = any(
            observations[n].is_unknown(examples[n].source[ours[0]]) for n, ours, _ in wrong
        )
        plain = " " not in term.source.words and term.word_class != "verb"
        least = 1 if len(examples) < _SMALL_CORPUS or (unknown and plain) else 2
        general = usual.get(("verb", term.source.words, "*"))
        if (
            len(support) < least
            or len(evidence.places) < _LEAST_SHARE * len(everywhere)
            or len(wrong) * 4 <= len(seen)
            or (":" in term.source.frame and general and general[0].target[0] == term.target[0])
        ):
            continue
        before = max(evidence.before, key=evidence.before.__getitem__, default="")
        line = line_of(term._replace(target=term.target._replace(before=before)), grammar, backward)
        if line is not None:
            support = list(dict.fromkeys([*(number for number, _, _ in wrong), *support]))
            rivals = sorted(set(everywhere).difference(support))
            proposals.append(Proposal(_kind(term, unknown), line, support, rivals=rivals))
        if len(proposals) == _MOST_PROPOSALS:
            break
    return proposals


def paired_proposals(observations: Mapping[int, Observation], size: int) -> Iterator[Proposal]:
    """Takeda's head-constrained patterns, and weights for the rules that the pairs prefer."""
    patterns: dict[str, list[int]] = {}
    votes: Counter[str] = Counter()
    voters: dict[str, list[int]] = {}
    users: dict[str, list[int]] = {}
    rules: dict[str, Rule] = {}
    for number, seen in observations.items():
        for line in seen.patterns:
            patterns.setdefault(line, []).append(number)
        for key in seen.rules:
            users.setdefault(key, []).append(number)
        for rule, vote in seen.votes:
            votes[rule.key] += vote
            voters.setdefault(rule.key, []).append(number)
            rules[rule.key] = rule
    yield from (Proposal("head pattern", line, support) for line, support in patterns.items())
    for key, vote in votes.items():
        least = 1 + (size >= _SMALL_CORPUS) if rules[key].lexical else _VOTES_FOR_STRUCTURE
        # A rule that is right in many sentences is not moved by a few in which it was wrong.
        if abs(vote) >= max(least, 0.05 * len(users.get(key, ()))):
            weight = math.exp(max(-_MOST_WEIGHT, min(_MOST_WEIGHT, _WEIGHT_STEP * vote)))
            rivals = sorted(set(users.get(key, ())).difference(voters[key]))
            yield Proposal("weight", rules[key].text, voters[key], key, round(weight, 2), rivals)


def trial_examples(proposals: Iterable[Proposal], observed: Mapping[int, Observation]) -> list[int]:
    """A few examples for and against each proposal. Those that serve most come first."""
    chosen: dict[int, int] = {}
    for proposal in proposals:
        for numbers in (proposal.support, proposal.rivals):
            usable = sorted((n for n in numbers if n in observed), key=lambda n: n not in chosen)
            for rank, number in enumerate(usable[:_TRIED_ON]):
                chosen[number] = min(rank, chosen.get(number, rank))
    return sorted(chosen, key=chosen.__getitem__)


def judge(
    patterns: Sequence[Proposal],
    weights: Mapping[str, Proposal],
    trials: Iterable[tuple[Observation, Observation, str]],
) -> None:
    """Counts good and harm from each sentence before and after, with its right translation.

    `patterns` are in the order of their lines in the file that was tried.
    """
    for before, after, reference in trials:
        change = likeness(after.text, reference) - likeness(before.text, reference)
        for line, span in after.tried:
            # Its own words tell most, since other proposals change the sentence too.
            own = [
                likeness(seen.words_for(span), reference, recall=False) for seen in (before, after)
            ]
            _count(
                patterns[line - 1],
                change if abs(own[1] - own[0]) < 0.1 or change < -0.1 else own[1] - own[0],
            )
        for key in (before.rules ^ after.rules) & weights.keys():
            _count(weights[key], change)


def _count(proposal: Proposal, change: float) -> None:
    proposal.good += change > 1e-6
    proposal.harm += change < -1e-6


def _is_given(
    place: tuple[int, range, range], examples: Sequence[Example], seen: Mapping[int, Observation]
) -> bool:
    number, _, theirs = place
    wanted = [stem(unit) for unit in examples[number].target[theirs.start : theirs.stop]]
    return f" {' '.join(wanted)} " in seen[number].stems


def _kind(term: Term, unknown: bool) -> Kind:
    if ":" in term.source.frame:
        return "collocation"
    if unknown or " " in term.source.words:
        return "term"
    return "frame" if " " in term.source.frame + term.target.frame else "sense"
