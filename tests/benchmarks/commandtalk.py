"""Builds CommandTalk's forests beside NLTK's left-corner chart parser, and checks the counts.

Usage: python tests/benchmarks/commandtalk.py FOLDER, where FOLDER holds commandtalk.cfg and
commandtalk_sentences.txt. Loading the grammar is left out on both sides. Twintree's pass is its
first, so it pays for all that it works out on the way.
"""

import sys
from contextlib import suppress
from pathlib import Path
from time import process_time

import nltk

from twintree import open_grammar
from twintree.core.words import split_tokens


def main(folder):
    lines = (folder / "commandtalk_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(" : ") for line in lines if " : " in line and not line.startswith("#")]
    translator = open_grammar(folder / "commandtalk.cfg")
    started = process_time()
    counts = [translator.parse_tokens(split_tokens(s), exact=True).forest.count() for _, s in cases]
    ours = process_time() - started
    right = sum(count == int(expected) for count, (expected, _) in zip(counts, cases, strict=True))
    print(f"Twintree: {ours:.2f} s, {right} of {len(cases)} counts right")
    del translator
    grammar = nltk.CFG.fromstring((folder / "commandtalk.cfg").read_text("latin-1"))
    peer = nltk.LeftCornerChartParser(grammar)
    started = process_time()
    for _, sentence in cases:
        with suppress(ValueError):  # NLTK refuses a word that the grammar lacks.
            peer.chart_parse(sentence.split())
    theirs = process_time() - started
    print(f"NLTK: {theirs:.2f} s, which is {theirs / ours:.1f} times as long")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
