"""Times baking as bags grow, and scores the shipped grammars on a file of pairs.

python tests/benchmarks/shake_and_bake.py [ENGLISH_SPANISH_PAIRS.tsv]
"""

import statistics
import sys
import time
from pathlib import Path

from sacrebleu import corpus_chrf

from twintree import open_grammar
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.forest import Forest
from twintree.shake_and_bake.baking import TargetChart
from twintree.shake_and_bake.resolution import Resolution
from twintree.shake_and_bake.target_bag import shake

# With the number of their modifiers: adjectives, adverbs and prepositional phrases.
SENTENCES = [
    ("Mary visited Madrid.", 0),
    ("The tall teacher bought the red books.", 2),
    ("The tall young teacher bought the red books in the markets.", 4),
    ("The tall young teacher bought the old red books in the markets of the village yesterday.", 7),
    (
        "The tall young teacher bought the old red books in the small markets of the village "
        "with her sisters yesterday.",
        9,
    ),
    ("The tall young rich strong polite honest famous lazy teacher bought the books.", 8),
]
REPEATS = 7
SHORT = 8


def bake(direction, bag, exact):
    """CPU milliseconds for look-up, baking and the best sentence, and the items made."""
    started = time.process_time()
    budget, language = Budget.unlimited(), direction.target.language
    shaken = shake(bag, direction.dictionary.matches(bag, {}, budget), direction.target)
    chart = TargetChart(shaken, language, budget, exact, float("inf"))
    Resolution(next(best_first(Forest(chart.goal(language.starts))))).forms(language.code)
    return (time.process_time() - started) * 1000, len(chart.items)


def time_baking():
    translator = open_grammar("en-es", seconds=60)
    print(
        "signs  modifiers  first ms  median ms  items  | without beam or modifier order: ms  items"
    )
    for sentence, modifiers in SENTENCES:
        parse = translator.parse_tokens(translator.tokenize(sentence))
        bag = next(best_first(parse.forest)).use.detail.bag
        # Another load has met none of these categories, so its first bake also unifies them.
        fresh = open_grammar("en-es").grammar.direction
        runs = [bake(fresh, bag, exact=False) for _ in range(1 + REPEATS)]
        median = statistics.median(milliseconds for milliseconds, _ in runs[1:])
        whole, items = bake(fresh, bag, exact=True)
        print(
            f"{len(bag.members):5}  {modifiers:9}  {runs[0][0]:8.0f}  {median:9.0f}  {runs[0][1]:5}"
            f"  | {whole:34.0f}  {items:5}"
        )


def score(name, pairs):
    translator = open_grammar(name, seconds=2)

    def translate(text, ceiling="full"):
        sentences = translator.sentences(text)
        results = [translator.translate_sentence(s.text, ceiling=ceiling) for s in sentences]
        whole = all(result.level == "full" for result in results)
        known = not any("unknown" in word.tags for result in results for word in result.words)
        return " ".join(result.text for result in results), whole, known

    def chrf(texts, references):
        plain = [[text.replace("’", "'") for text in side] for side in (texts, references)]
        return corpus_chrf(plain[0], [plain[1]]).score

    started = time.process_time()
    rows = [(source, reference, *translate(source)) for source, reference in pairs]
    seconds = time.process_time() - started
    short = [row for row in rows if len(row[0].split()) <= SHORT]
    full = [row for row in rows if row[3]]
    references = [row[1] for row in full]
    print(
        f"{name}: chrF2 {chrf([row[2] for row in rows], [row[1] for row in rows]):.1f}; "
        f"full, up to {SHORT} words: {sum(row[3] for row in short) / len(short):.0%} "
        f"({sum(row[3] and row[4] for row in short) / len(short):.0%} with no unknown word); "
        f"on full sentences {chrf([row[2] for row in full], references):.1f}, against "
        f"{chrf([translate(row[0], 'words')[0] for row in full], references):.1f} word by word; "
        f"{sum(len(row[0].split()) for row in rows) / seconds:.0f} words a second"
    )


if __name__ == "__main__":
    time_baking()
    for path in sys.argv[1:]:
        pairs = [line.split("\t") for line in Path(path).read_text("utf-8").splitlines()]
        score("en-es", pairs)
        score("es-en", [pair[::-1] for pair in pairs])
