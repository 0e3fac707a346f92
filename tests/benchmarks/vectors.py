"""Counts the readings of sentences with more and more quantifiers."""

from time import perf_counter, process_time

from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.text.tokens import tokenize
from twintree.vectors.engine import load

PHRASES = ["every man", "some official", "a Norwegian", "no spy"]


def main():
    grammar = load(read_grammar(shipped("grammars") / "scope"))
    print("quantifiers  readings     forest nodes  seconds  CPU seconds")
    for size in (1, 3, 6, 8, 10, 12):
        phrases = [PHRASES[number % len(PHRASES)] for number in range(size)]
        tokens = tokenize(" thinks ".join(phrases) + " arrived", "en")
        wall, cpu = perf_counter(), process_time()
        forest = grammar.parse(tokens, Budget.unlimited(), Options(exact=True)).forest
        count = forest.count()
        wall, cpu = perf_counter() - wall, process_time() - cpu
        print(f"{size:>11}  {count:>11,}  {len(forest.nodes):>12,}  {wall:>7.3f}  {cpu:>11.3f}")


if __name__ == "__main__":
    main()
