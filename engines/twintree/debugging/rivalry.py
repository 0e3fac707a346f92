"""The one reason why a derivation lost to another, and the weights that would turn it round."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from twintree.core.derivation import Derivation, Step, deciding_cost
from twintree.core.probing import Meaning
from twintree.debugging.findings import Cause, Mend, stretch

_SHARED = {
    "weight": Meaning("weight", "has the better weight"),
    "rule": Meaning("weight", "has the better weight"),
    "learned": Meaning("weight", "was given the better weight, by you or by learning"),
    "personal": Meaning("preference", "is yours, and your rules come first"),
    "guess": Meaning("preference", "needs no guess"),
    "unknown": Meaning("preference", "leaves fewer words unknown"),
    "pieces": Meaning("preference", "makes fewer or better pieces"),
}
_CLEAR_LEAD = 0.25
_LAST_RESORT = 3.0


def outscored(
    winner: Derivation, loser: Derivation, meanings: Mapping[str, Meaning]
) -> tuple[str, Cause]:
    """The sort of reason, and the cause. Its rule is the winner's that made the difference."""
    ours, theirs = _apart(winner, loser), _apart(loser, winner)
    name = deciding_cost(winner, loser)
    won, lost = _deciding(ours, theirs, name)
    shared = {step.rule for step in loser.steps}
    forced = lost is not None and lost.cost > _LAST_RESORT
    if won and not won.rule.lexical and (won.rule in shared or forced):
        # A word that only the winner has tells more than the general rule that carries it.
        own = (s for s in ours if s.rule.lexical and s.rule.place.file and s.rule not in shared)
        won = next(own, won)
    where = won or lost
    words = stretch(winner.tokens, where.start, where.end) if where else ""
    opening = f"For “{words}”, the winning reading" if words else "The winning reading"
    margin = loser.cost - winner.cost
    if name is None or margin < 1e-9:
        sort, reason = "tie", "costs the same and comes first in the grammar."
    else:
        meaning = meanings.get(name) or _SHARED.get(name)
        sort, praise = meaning or ("preference", f"costs less in ‘{name}’")
        reason = f"{praise} (a {sort}; ahead by {margin:.2f})."
    evidence = (("It beat", lost.rule),) if won and lost and won.rule != lost.rule else ()
    rule = where.rule if where else None
    return sort, Cause(
        "score", f"{opening} {reason}", rule, "", evidence, preferring(winner, loser)
    )


def preferring(winner: Derivation, loser: Derivation) -> Mend | None:
    """Favours the rules that only the loser uses; failing that, disfavours the winner's."""
    surplus = Counter(step.rule.key for step in loser.steps if _weighable(step))
    surplus.subtract(step.rule.key for step in winner.steps if _weighable(step))
    lexical = {step.rule.key for step in (*winner.steps, *loser.steps) if step.rule.lexical}
    # A word's weight disturbs fewer other sentences than a general rule's.
    for keys in (lexical, surplus):
        for sign in (1, -1):
            if chosen := {key: surplus[key] for key in sorted(keys) if surplus[key] * sign > 0}:
                share = (max(loser.cost - winner.cost, 0) + _CLEAR_LEAD) / sum(chosen.values())
                return Mend("Prefer this reading", costs=tuple((key, -share) for key in chosen))
    return None


def _weighable(step: Step) -> bool:
    return bool(step.rule.place.file) and not step.rule.shaping


def _apart(derivation: Derivation, other: Derivation) -> list[Step]:
    shared = Counter(other.steps)
    own = []
    for step in derivation.steps:
        shared[step] -= 1
        if shared[step] < 0:
            own.append(step)
    return own


def _deciding(
    ours: list[Step], theirs: list[Step], name: str | None
) -> tuple[Step | None, Step | None]:
    """The step that earns or pays most of the named cost, and its opposite number."""
    totals: dict[str, float] = defaultdict(float)
    for sign, steps in ((-1, ours), (1, theirs)):
        for step in steps:
            totals[step.rule.key] += sign * dict(step.costs).get(name or "", 0.0)
    keys = [{step.rule.key for step in steps} for steps in (ours, theirs)]

    def telling(step: Step) -> tuple[float, bool, bool, bool, int]:
        rule = step.rule
        alone = not all(rule.key in side for side in keys)
        return totals[rule.key], not rule.shaping, alone, rule.lexical, step.start - step.end

    written = [step for step in (*ours, *theirs) if step.rule.place.file]
    first = max(written or [*ours, *theirs], key=telling, default=None)
    if first is None:
        return None, None

    def likeness(step: Step) -> tuple[bool, bool, bool, int, bool]:
        apart = abs(step.start - first.start) + abs(step.end - first.end)
        rule = step.rule
        alone = not all(rule.key in side for side in keys)
        same_file = rule.place.file.rpartition(".")[2] == first.rule.place.file.rpartition(".")[2]
        return not rule.shaping, same_file, alone, -apart, rule.lexical == first.rule.lexical

    won = first in ours
    others = [step for step in (theirs if won else ours) if step in written]
    second = max(others, key=likeness, default=None)
    return (first, second) if won else (second, first)
