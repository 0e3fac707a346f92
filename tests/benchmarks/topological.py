"""Scores and times the German grammar on a file of sentences with their field paths.

python tests/benchmarks/topological.py [FILE] [--every-third]
"""

import sys
from pathlib import Path
from statistics import median
from time import perf_counter, process_time

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.core.words import split_tokens
from twintree.topological.engine import load

CORPUS = Path(__file__).resolve().parents[3] / "shared/corpora/german-fields.dev.tsv"


def main(arguments):
    path = next((Path(name) for name in arguments if not name.startswith("--")), CORPUS)
    rows = [line.split("\t") for line in path.read_text("utf-8").splitlines()]
    grammar = load(read_grammar(shipped("grammars") / "german"))
    grammar.parse(split_tokens("Der Tagger wird geladen"), Budget.unlimited(), Options())
    right, baseline, full, times, cpu_times = [], [], [], [], []
    for sentence, paths in rows[2::3] if "--every-third" in arguments else rows:
        wall, cpu = perf_counter(), process_time()
        parse = grammar.parse(split_tokens(sentence), Budget(), Options())
        found = dict(parse.derivation(next(best_first(parse.forest))).extras)["fields"]
        times.append(perf_counter() - wall)
        cpu_times.append(process_time() - cpu)
        wanted = [path.rpartition("-")[2] for path in paths.split()]
        pairs = [pair for pair in zip(wanted, found, strict=True) if pair[0] != "_"]
        right += [field == path.rpartition("-")[2] for field, path in pairs]
        baseline += [field == "MF" for field, _ in pairs]
        # The file has no parts of speech; a left bracket is the sign of a finite verb.
        if "LK" in wanted:
            full.append(parse.level == "full")
    print(f"innermost field right  {sum(right) / len(right):.1%} of {len(right)} words")
    print(f"  calling all MF       {sum(baseline) / len(baseline):.1%}")
    print(f"both trees             {sum(full) / len(full):.1%} of {len(full)} with a finite verb")
    for name, seconds in (("time", times), ("CPU time", cpu_times)):
        print(f"{name:<22} median {median(seconds) * 1000:.0f} ms, most {max(seconds):.2f} s")


if __name__ == "__main__":
    main(sys.argv[1:])
