"""Why this translation: the rules used, those that only matched, and why each rival lost."""

from collections.abc import Iterator, Sequence
from itertools import islice

from twintree.core.best_first import Choice, distinct
from twintree.core.diagnostics import TwintreeError
from twintree.core.engine import Parse
from twintree.core.rules import Rule
from twintree.core.words import Token
from twintree.debugging.findings import Account, Matched, Rival, Used, stretch
from twintree.debugging.rivalry import outscored
from twintree.debugging.subject import Subject, parsed
from twintree.debugging.survey import Fact, Survey, fact_of, facts_of

_MOST_RIVALS = 5
_LEVELS = {
    "full": "One derivation covers the sentence",
    "fragments": "No derivation covers the sentence, so it was translated in pieces",
    "words": "No phrase could be built, so the sentence was translated word by word",
}


def why(subject: Subject, sentence: str) -> Account:
    tokens, parse = parsed(subject, sentence)
    readings = distinct(parse.forest, lambda one: subject.spell(parse.words(one), tokens).text, 40)
    ranked = list(islice(readings, 1 + _MOST_RIVALS))
    if not ranked:
        raise TwintreeError("The grammar makes nothing of this sentence.")
    text, best = ranked[0]
    winner = parse.derivation(best)
    meanings = subject.grammar.probe().costs
    rivals = tuple(
        Rival(
            other, choice.cost - best.cost, *outscored(winner, parse.derivation(choice), meanings)
        )
        for other, choice in ranked[1:]
    )
    steps = [step for step in winner.steps if step.rule.place.file or step.cost]
    steps.sort(
        key=lambda step: (
            step.rule.shaping,
            not step.rule.lexical,
            step.end - step.start,
            step.start,
        )
    )
    count = len({step.rule.key for step in steps})
    summary = f"{_LEVELS.get(parse.level, parse.level)}, with {count} rule{'s' * (count != 1)}. "
    if rivals and rivals[0].sort == "tie":
        summary += "The nearest rival costs the same."
    elif rivals:
        summary += f"The nearest rival is {rivals[0].margin:.2f} behind."
    else:
        summary += "The grammar has no other translation."
    used = tuple(Used(step, stretch(tokens, step.start, step.end)) for step in steps)
    matched = tuple(_matched(parse, best, tokens))
    return Account(text, parse.level, best.cost, summary, used, rivals, matched, parse.notes)


def _matched(parse: Parse, best: Choice, tokens: Sequence[Token]) -> Iterator[Matched]:
    """Each rule once, where it came closest: those in other derivations first, then dead ends."""
    used = {key for key, _, _ in facts_of(best)}
    found: dict[str, tuple[float | None, Fact, Rule]] = {}
    for margin, node, (use, _) in sorted(Survey(parse.forest).ways(), key=lambda way: way.margin):
        if use:
            found.setdefault(use.rule.key, (max(margin, 0.0), fact_of(node, use), use.rule))
    for node in sorted(parse.chart(), key=lambda node: node.start - node.end):
        for use, _ in node.edges:
            if use:
                found.setdefault(use.rule.key, (None, fact_of(node, use), use.rule))
    for behind, (key, start, end), rule in found.values():
        if key not in used and rule.place.file:
            yield Matched(rule, stretch(tokens, start, end), behind)
