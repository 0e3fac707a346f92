"""The rival translations of a sentence, with what sets each apart and how good it is."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from twintree.core.best_first import Choice, distinct
from twintree.core.forest import Forest, Node
from twintree.core.rules import Use
from twintree.core.words import Word
from twintree.morphology.forms import Morphology
from twintree.patterns.lexicon.senses import Lexical, target_head
from twintree.patterns.lexicon.weights import COMPANY, RULES
from twintree.patterns.parsing.fragments import PIECE
from twintree.patterns.sentences import PatternParse

Feature = tuple[str, str]
_RIVALS, _HOPEFULS, _PATIENCE = 5, 2, 4
_HOPE = 3.0
_LONGEST_GRAM = 6
_LETTERS_IN_A_WORD = 5
_MOST_GAIN = 2.0


class Rival(NamedTuple):
    """Everything is relative to the present winner. `gain` is roughly in words got right."""

    cost: float
    gain: float
    features: dict[Feature, int]


Contest = list[Rival]


class _Reference:
    """Scores by character n-grams as chrF does, but with no extra reward for length."""

    def __init__(self, text: str) -> None:
        self._grams = _grams(text)
        self._size = self._grams.total()

    def words_right(self, text: str) -> float:
        grams = _grams(text)
        shared = (grams & self._grams).total()
        agreement = 2 * shared / max(self._size + grams.total(), 1)
        return agreement * self._size / _LONGEST_GRAM / _LETTERS_IN_A_WORD


def contests(
    parse: PatternParse,
    spell: Callable[[Sequence[Word]], str],
    reference: str,
    reference_words: Sequence[str],
) -> Iterator[Contest]:
    """One contest among whole derivations, and one among the senses of each word in the best."""
    judge = _Reference(reference)

    def read(choice: Choice) -> str:
        return spell(parse.words(choice))

    found = dict(islice(distinct(parse.forest, read, _PATIENCE), _RIVALS))
    if not found:
        return
    text, best = next(iter(found.items()))
    standard, usual = judge.words_right(text), _features(parse, best)

    def rival(text: str, choice: Choice) -> Rival:
        features = _features(parse, choice)
        features.subtract(usual)
        cost = sum(use.cost for _, use in choice.uses()) - best.cost
        gain = max(-_MOST_GAIN, min(judge.words_right(text) - standard, _MOST_GAIN))
        return Rival(cost, gain, {name: count for name, count in features.items() if count})

    winner = Rival(0.0, 0.0, {})
    lemmas = _lemmas(reference_words, parse.generator.maker.target.morphology)
    for node, use in best.uses():
        # Where the reference has none of a word's senses, it says nothing about them.
        if (
            isinstance(use.detail, Lexical)
            and len(node.edges) > 1
            and any(_attested(other, lemmas) for other, _ in node.edges)
        ):
            others = [
                other for other, tails in node.edges if other and other is not use and not tails
            ]
            swapped = [_with_use(best, node, other) for other in others]
            yield [winner, *(rival(read(choice), choice) for choice in swapped)]
    hopeful = Forest(parse.forest.root, _hopes(parse.forest, lemmas))
    for text, choice in islice(distinct(hopeful, read, _PATIENCE), _HOPEFULS):
        found.setdefault(text, choice)
    yield [rival(text, choice) for text, choice in found.items()]


def _grams(text: str) -> Counter[str]:
    letters = "".join(text.replace("’", "'").split())
    sizes = range(1, _LONGEST_GRAM + 1)
    return Counter([letters[at : at + n] for n in sizes for at in range(len(letters) - n + 1)])


def _lemmas(words: Sequence[str], morphology: Morphology) -> set[str]:
    return {*words, *(analysis.lemma for word in words for analysis in morphology.analyse(word))}


def _attested(use: Use | None, lemmas: set[str]) -> bool:
    if use is None or not isinstance(use.detail, Lexical):
        return False
    words = target_head(use.detail.target).lower().replace("'", " ").split()
    return bool(words) and max(words, key=len) in lemmas


def _hopes(forest: Forest, lemmas: set[str]) -> dict[str, float]:
    """Discounts for the entries whose translation the reference has, however unlikely they are."""
    return {
        use.rule.key: -_HOPE
        for node in forest.nodes
        for use, _ in node.edges
        if use and _attested(use, lemmas)
    }


def _features(parse: PatternParse, choice: Choice) -> Counter[Feature]:
    features: list[Feature] = []
    for node, use in choice.uses():
        if use.rule is not PIECE and use.rule.origin == "shipped":
            features.append((RULES, use.rule.key))
        if isinstance(use.detail, Lexical):
            groups = parse.context.groups(node.start, node.end)
            features += [(group, use.detail.tag) for group in groups]
            if word := target_head(use.detail.target):
                company = parse.context.company(node.start, node.end)
                features += [(f"{COMPANY} {word}", other) for other in company]
    return Counter(features)


def _with_use(choice: Choice, node: Node, use: Use) -> Choice:
    if choice.node is node:
        return choice._replace(use=use)
    if choice.node.start > node.start or choice.node.end < node.end:
        return choice
    return choice._replace(parts=tuple([_with_use(part, node, use) for part in choice.parts]))
