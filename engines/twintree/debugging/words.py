"""Causes that the words alone show: one is unknown, or no entry gives what was wanted."""

from collections.abc import Iterator, Sequence

from twintree.core.derivation import Derivation, Step
from twintree.debugging.findings import Cause, Mend, stretch
from twintree.debugging.wording import Hunk, akin, words_of

_SHORT = 3
"""Words of this length come and go with their neighbours, and show no change of order."""
Difference = tuple[Hunk, set[int]]


def unknown_words(
    derivation: Derivation, known: set[int] | None, differences: Sequence[Difference], wanted: str
) -> Iterator[Cause]:
    """With a `wanted` text, a word that was copied or guessed is no fault if it came out right."""
    tokens = derivation.tokens
    passed = {at for word in derivation.words if "unknown" in word.tags for at in word.sources}
    unknown = passed if known is None else set(range(len(tokens))) - known
    kept = set(words_of(wanted))
    for position in sorted(unknown, key=lambda at: (tokens[at].text[:1].isupper(), at)):
        word = tokens[position].text
        hunk = next((hunk for hunk, sources in differences if position in sources), None)
        if wanted:
            at_fault = (hunk or position in passed) and word.lower() not in kept
        else:
            at_fault = position in passed or word.islower()
        if at_fault and tokens[position].kind == "word":
            message = f"The grammar has no entry for “{word}” that applies here."
            yield Cause("word", message, word=word, mend=_draft(word, hunk))


def copied_words(derivation: Derivation, differences: Sequence[Difference]) -> Iterator[Cause]:
    """Words that the grammar knows, but not in the part that they play here."""
    for step in derivation.steps:
        guessed = step.rule.origin == "guess" or dict(step.costs).get("guess", 0) > 0
        if guessed and step.rule.lexical and step.end == step.start + 1:
            token = derivation.tokens[step.start]
            for hunk, sources in differences:
                if step.start in sources and token.text.islower() and token.norm in hunk.found:
                    message = f"No entry for “{token.text}” fits its place here, so it was copied."
                    yield Cause("word", message, word=token.text, mend=_draft(token.text, hunk))


def wrong_words(
    derivation: Derivation, differences: Sequence[Difference], whole: bool
) -> Iterator[Cause]:
    """Blames the narrowest rule behind each difference, the gravest first."""
    gone = [word for hunk, _ in differences for word in hunk.found]
    come = [word for hunk, _ in differences for word in hunk.wanted]

    def gravity(difference: Difference) -> int:
        hunk = difference[0]
        sides = ((hunk.found, come), (hunk.wanted, gone))
        return sum(
            len(w) for own, other in sides for w in own if not any(akin(w, o) for o in other)
        )

    only_order = sorted(gone) == sorted(come)
    moved = [word for word in come if word in gone and (only_order or len(word) > _SHORT)]
    if moved and whole:  # Pieces keep the source's order, whatever the rules would do.
        sources = {token for _, tokens in differences for token in tokens}
        step = _covering([s for s in derivation.steps if not s.rule.lexical], sources)
        opening = "The words are right, but no" if only_order else "No"
        message = f"{opening} derivation puts “{max(moved, key=len)}” in the place that you want."
        message += " This is the narrowest rule that could." * bool(step)
        yield Cause("order", message, step.rule if step else None)
        return
    for hunk, sources in sorted(differences, key=gravity, reverse=True):
        silent = _untranslated(derivation, sources) if len(hunk.wanted) > len(hunk.found) else []
        step = _responsible(derivation, hunk, set(silent) or sources)
        word = (
            stretch(derivation.tokens, step.start, step.end) if step and step.rule.lexical else ""
        )
        about = f" for “{word}”" if word else ""
        if not hunk.found:
            message = f"No rule gives “{hunk.wanted_text}”{about}."
        elif not hunk.wanted:
            message = f"No derivation does without “{hunk.found_text}”{about}."
        else:
            message = (
                f"No rule gives “{hunk.wanted_text}”{about}; this one gives “{hunk.found_text}”."
            )
        mend = _draft(word, hunk) if word else None
        yield Cause("entry", message, step.rule if step else None, word, mend=mend)


def pieces(derivation: Derivation) -> tuple[str, ...]:
    """The widest steps that lie side by side, and the tokens between them."""
    length = len(derivation.tokens)
    ends = list(range(1, length + 1))
    for step in derivation.steps:
        if step.rule.place.file and not step.rule.shaping and step.start < step.end:
            ends[step.start] = max(ends[step.start], step.end)
    source = next((view.tree for view in derivation.views if view.side == "source"), None)
    for piece in source.children if source else ():
        places = [leaf.position for leaf in piece.leaves() if leaf.position is not None]
        if places and max(places) - min(places) + 1 < length:
            ends[min(places)] = max(ends[min(places)], max(places) + 1)
    found, start = [], 0
    while start < length:
        found.append(stretch(derivation.tokens, start, ends[start]))
        start = ends[start]
    return tuple(found)


def _draft(word: str, hunk: Hunk | None) -> Mend:
    target = hunk.wanted_text if hunk else ""
    return Mend("Add the word", (f"{word} = {target}",), draft=True)


def _untranslated(derivation: Derivation, near: set[int]) -> list[int]:
    heard = {source for word in derivation.words for source in word.sources}
    return [
        at
        for at, token in enumerate(derivation.tokens)
        if at not in heard and token.kind == "word" and near & {at - 1, at + 1}
    ]


def _covering(steps: Sequence[Step], sources: set[int]) -> Step | None:
    return min(
        (
            step
            for step in steps
            if step.rule.place.file
            and not step.rule.shaping
            and all(step.start <= token < step.end for token in sources)
        ),
        key=lambda step: step.end - step.start,
        default=None,
    )


def _responsible(derivation: Derivation, hunk: Hunk, sources: set[int]) -> Step | None:
    """Best is a rule that is written with both a wrong word and its source."""
    norms = [derivation.tokens[at].norm for at in sources]
    wrong = [word for word in hunk.found if not any(akin(word, other) for other in hunk.wanted)]

    def fitness(step: Step) -> tuple[bool, float, bool, int]:
        written = [part for word in words_of(step.rule.text) for part in word.split("_")]
        target, source = (
            max((len(one) for one in side if any(akin(one, w) for w in written)), default=0)
            for side in (wrong or hunk.found, norms)
        )
        score = target + source / 2 + 2 * step.rule.lexical
        return not step.rule.shaping, score, step.rule.lexical, step.start - step.end

    near = [
        step
        for step in derivation.steps
        if step.rule.place.file and not sources.isdisjoint(range(step.start, step.end))
    ]
    return max(near, key=fitness, default=None)
