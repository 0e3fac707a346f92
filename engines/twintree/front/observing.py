"""Running the grammar, without the memory, over pairs whose translation is known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from twintree.core.best_first import Choice, best_first
from twintree.core.budget import Budget
from twintree.core.engine import Parse
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.core.words import Token, Word
from twintree.front.translator import Translator
from twintree.learning.alignment import stem
from twintree.learning.observations import Observation, likeness
from twintree.store.memory import plain
from twintree.text.tokens import tokenize

ON_TRIAL = "proposed.patterns"
_BIPARSE_ITEMS = 30_000
_RIVALS_READ = 3
_CLEARLY_BETTER = 0.02


@dataclass(frozen=True)
class Conditions:
    """The additions to observe under. With `pairing`, both sentences are parsed together too."""

    files: tuple[SourceFile, ...]
    costs: Mapping[str, float] = field(default_factory=dict)
    pairing: bool = False


def observe(
    conditions: Conditions, translator: Translator, pairs: Sequence[tuple[str, str]]
) -> list[Observation]:
    """The translator is left under these conditions, so it must be the caller's own."""
    translator.overlay.suppose(conditions.files, conditions.costs)
    return [_observed(translator, *pair, conditions.pairing) for pair in pairs]


def _observed(translator: Translator, source: str, target: str, pairing: bool) -> Observation:
    tokens = translator.tokenize(source)
    parse = translator.parse_tokens(tokens)
    best = next(best_first(parse.forest), None)
    words = parse.words(best) if best else ()
    uses = list(best.uses()) if best else []
    linked = [(tokens[n], word) for word in words for n in word.sources]
    seen = Observation(
        text=translator.spell(words, tokens).text,
        words=tuple((word.text, word.sources) for word in words),
        stems=f" {' '.join(stem(word.text) for word in words)} ",
        hints=frozenset((stem(token.norm), stem(word.text)) for token, word in linked),
        unknown=frozenset(t.norm for t, word in linked if word.tags & {"unknown", "guess"}),
        rules=frozenset(use.rule.key for _, use in uses),
        tried=tuple(
            (use.rule.place.line, range(node.start, node.end))
            for node, use in uses
            if use.rule.place.file == ON_TRIAL
        ),
    )
    if not pairing or best is None:
        return seen
    if plain(seen.text) == plain(target):
        return replace(seen, outcome="translates")

    def accepts(words: Sequence[Word]) -> bool:
        return plain(translator.spell(words, tokens).text) == plain(target)

    sentences = tokens, tokenize(target, translator.target_language)
    budget = Budget(_BIPARSE_ITEMS)
    if paired := translator.grammar.biparse(sentences, accepts, best, budget, translator.options):
        votes = _votes([use.rule for _, use in paired.choice.uses()], best)
        return replace(seen, outcome="paired", patterns=paired.patterns, votes=votes)
    better = _better(translator, parse, tokens, likeness(seen.text, target), target)
    return replace(seen, votes=_votes([u.rule for _, u in better.uses()], best)) if better else seen


def _better(
    translator: Translator, parse: Parse, tokens: Sequence[Token], score: float, target: str
) -> Choice | None:
    """Without a paired derivation, a close rival that is nearer to the target still teaches."""
    better = None
    for choice in islice(best_first(parse.forest), 1, _RIVALS_READ if parse.level == "full" else 1):
        rival = likeness(translator.spell(parse.words(choice), tokens).text, target)
        if rival > score + _CLEARLY_BETTER:
            better, score = choice, rival
    return better


def _votes(wanted: Sequence[Rule], best: Choice) -> tuple[tuple[Rule, int], ...]:
    right = {rule.key: rule for rule in wanted}
    used = {use.rule.key: use.rule for _, use in best.uses()}
    gained = [(rule, 1) for key, rule in right.items() if key not in used]
    lost = [(rule, -1) for key, rule in used.items() if key not in right]
    fixed = ("personal", "glossary", "guess")
    return tuple(vote for vote in gained + lost if vote[0].origin not in fixed)
