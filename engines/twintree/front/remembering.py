"""Where the memory enters the translation of a sentence."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from twintree.core.engine import Level
from twintree.core.words import Token, Word
from twintree.front.overlay import Overlay
from twintree.front.results import Parsed, Result, Translation
from twintree.learning.recall import Recall, Recollection
from twintree.text.tokens import tokenize


def with_memory(
    overlay: Overlay, sentence: str, k: int, derivations: bool, parse: Callable[[], Parsed]
) -> Result:
    """`parse` is called only if the grammar is needed."""
    recall: Recall | None = overlay.recall
    assert recall is not None
    tokens = tuple(tokenize(sentence, overlay.languages[0]))

    def translation(found: Recollection, cost: float) -> Translation:
        derivation = found.derivation(tokens, cost) if derivations else None
        return Translation(found.spelled.text, cost, found.spelled.words, derivation)

    def without_grammar(found: Sequence[Recollection], level: Level) -> Result:
        others = _over(parse().result, tokens).translations if len(found) < k else ()
        cost = min([0.0, *(other.cost for other in others)])
        ranked = (*(translation(one, cost) for one in found), *others)
        return Result(sentence, level, _distinct(ranked, k), tokens, notes=(found[0].note,))

    if stored := list(islice(recall.stored(sentence, tokens), k)):
        return without_grammar(stored, "memory")
    search = recall.search(tokens)
    if search is None:
        return parse().result
    is_enough = recall.suffices(search) and not overlay.has_own_rules
    if is_enough and (found := recall.reworded(search, tokens, (), ())):
        return without_grammar([found], "full" if found.is_match else "fragments")
    parsed = parse()
    moved = _positions(parsed.result.tokens, tokens)
    fixed = [
        range(moved[node.start], moved[node.end - 1] + 1)
        for node, use in (parsed.choice.uses() if parsed.choice else ())
        if node.start < node.end
        and (use.rule.origin in ("personal", "glossary") or use.rule.key in overlay.preferred)
    ]
    found = recall.reworded(search, tokens, whole_words(parsed, tokens), fixed)
    if found is None or found.spelled.text == parsed.result.text:
        return parsed.result
    result = _over(parsed.result, tokens)
    ranked = (translation(found, result.translations[0].cost - found.gain), *result.translations)
    # A near match is a single pattern for the whole sentence. Anything else is as whole as the
    # grammar's analysis of it.
    level: Level = "full" if found.is_match or result.level == "full" else "fragments"
    return replace(result, level=level, translations=_distinct(ranked, k), notes=(found.note,))


def whole_words(parsed: Parsed, tokens: Sequence[Token]) -> list[Word]:
    """The grammar's words, aligned to these tokens."""
    moved = _positions(parsed.result.tokens, tokens)
    return [word._replace(sources=_moved(word.sources, moved)) for word in parsed.words]


def _distinct(translations: Sequence[Translation], k: int) -> tuple[Translation, ...]:
    by_text: dict[str, Translation] = {}
    for translation in translations:
        by_text.setdefault(translation.text, translation)
    return tuple(by_text.values())[:k]


def _positions(fine: Sequence[Token], tokens: Sequence[Token]) -> Sequence[int]:
    """For each of the grammar's tokens, which may be parts of compounds, the whole token."""
    if len(fine) == len(tokens):
        return range(len(tokens))
    positions: list[int] = []
    starts = [token.start for token in tokens]
    for number, token in enumerate(fine):
        position = bisect_right(starts, token.start) - 1
        # The parts of a contraction share their offsets.
        position -= sum(other.start == token.start for other in fine[number + 1 : number + 3])
        positions.append(position)
    return positions


def _moved(sources: tuple[int, ...], positions: Sequence[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys([positions[source] for source in sources]))


def _over(result: Result, tokens: tuple[Token, ...]) -> Result:
    """The grammar's result, with its words aligned to whole tokens."""
    if len(result.tokens) == len(tokens):
        return result
    moved = _positions(result.tokens, tokens)
    translations = tuple(
        replace(one, words=tuple(w._replace(sources=_moved(w.sources, moved)) for w in one.words))
        for one in result.translations
    )
    return replace(result, translations=translations, tokens=tokens)
