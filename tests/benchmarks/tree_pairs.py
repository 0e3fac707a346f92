"""Time per sentence on the paper's examples, and growth with the length of a sentence.

Run: python tests/benchmarks/tree_pairs.py
Times are CPU time, from the text of a sentence to the text of its translation.
"""

import math
import os
import re
import statistics
import tempfile
from pathlib import Path
from time import process_time

from twintree import open_grammar
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.core.words import split_tokens
from twintree.tree_pairs.engine import load

CASES = Path(__file__).resolve().parents[3] / "shared" / "cases" / "appointments.cases"
LENGTHS = (8, 16, 24, 32, 40)
AMBIGUOUS = """
pair word  (S@1 a) = (S@1 b)
pair wrap  (S@1 a (S@2 S*) a) = (S@1 b (S@2 S*) b)
pair grow  (S@1 S* a) = (S@1 b S*)
"""


def papers_examples():
    translators = {way: open_grammar("appointments", reverse=way) for way in (False, True)}
    times = []
    for line in CASES.read_text("utf-8").splitlines():
        if line.startswith("["):
            translator = translators["--reverse" in line]
            translator.configure(sections=re.findall(r"--section ([\w-]+)", line))
        elif " => " in line:
            started = process_time()
            translator.translate_sentence(line.partition(" => ")[0])
            times.append(1000 * (process_time() - started))
    median, worst = statistics.median(times), max(times)
    print(f"{len(times)} cases, each once: median {median:.2f} ms, slowest {worst:.1f} ms\n")


def growth(title, grammar, sentence_of):
    print(f"{title}\n words      work        ms  derivations")
    points = []
    for length in LENGTHS:
        tokens, budget = split_tokens(sentence_of(length)), Budget.unlimited()
        started = process_time()
        derivations = grammar.parse(tokens, budget, Options(exact=True)).forest.count()
        elapsed = 1000 * (process_time() - started)
        points.append((len(tokens), budget.spent))
        print(f"{len(tokens):6}{budget.spent:10,}{elapsed:10.1f}  {derivations:.3g}")
    (short, little), (long, much) = points[-2:]
    print(f"work grows as n^{math.log(much / little) / math.log(long / short):.1f}\n")


def main():
    if CASES.is_file():
        papers_examples()
    examples = shipped("grammars") / "examples"
    growth(
        "appointments: one more 'wunder-' each time",
        open_grammar("appointments").grammar,
        lambda n: "einen " + "wunder- " * (n - 4) + "schönen guten Tag",
    )
    growth(
        "aⁿbⁿcⁿdⁿ",
        open_grammar(examples / "abcd").grammar,
        lambda n: " ".join(letter for letter in "abcd" for _ in range(n // 4)),
    )
    growth("the copy language", open_grammar(examples / "copy").grammar, lambda n: "a " * n)
    source = GrammarSource(Manifest("ambiguous", "tree_pairs"), (SourceFile("", AMBIGUOUS),))
    growth("a hard case: wrapping trees that adjoin anywhere", load(source), lambda n: "a " * n)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TWINTREE_HOME"] = home
        main()
