"""Counts the sentences in which the German grammar finds every subject and object, and no other.

python tests/benchmarks/german_functions.py [FILE...] [--errors]

A file has a tokenised sentence on each line, with its arguments in brackets:

    [OBJ Das Buch] hat [SUBJ der Lehrer] versucht , [OBJ? [IOBJ ihr] zu geben] .

A bracket holds the core of a phrase, without the prepositional phrases, appositions and relative
clauses after it. The grammar's phrase must have the same function, and include that core and no
other of its clause. An argument marked `?` may be left out.
"""

import sys
from pathlib import Path
from typing import NamedTuple

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.folders import shipped
from twintree.core.sources import read_grammar
from twintree.core.words import split_tokens
from twintree.topological.engine import load

SENTENCES = Path(__file__).with_name("german")
FUNCTIONS = ("SUBJ", "OBJ", "IOBJ", "GOBJ")


class Argument(NamedTuple):
    function: str
    words: frozenset
    optional: bool = False


def read_labelled(line):
    """The sentence without its brackets, and its arguments."""
    tokens, opened, arguments = [], [], []
    for text in line.split():
        if text[1:].rstrip("?") in FUNCTIONS and text.startswith("["):
            opened.append((text[1:], len(tokens)))
            continue
        closing = min(len(opened), len(text) - max(1, len(text.rstrip("]"))))
        tokens.append(text[: len(text) - closing])
        for _ in range(closing):
            label, start = opened.pop()
            words = [at for at in range(start, len(tokens)) if any(map(str.isalnum, tokens[at]))]
            arguments.append(Argument(label.rstrip("?"), frozenset(words), label.endswith("?")))
    return " ".join(tokens), arguments


def found_in(derivation):
    return [
        Argument(function, frozenset(leaf.position for leaf in node.leaves()))
        for node in derivation.views[1].tree.walk()
        if (function := node.label.partition(":")[0]) in FUNCTIONS
    ]


def differences(wanted, found):
    """The arguments that were missed, and those that were made up."""
    missed, spare = [], sorted(found, key=lambda argument: len(argument.words))
    for argument in sorted(wanted, key=lambda argument: (argument.optional, len(argument.words))):
        nearest = next((one for one in spare if argument.words <= one.words), None)
        if nearest and nearest.function == argument.function:
            spare.remove(nearest)
        elif not argument.optional:
            missed.append(argument)
    return missed, spare


def labelled_lines(path):
    lines = path.read_text("utf-8").splitlines()
    return [line for line in lines if line.strip() and not line.startswith("#")]


def faults(grammar, line):
    sentence, wanted = read_labelled(line)
    parse = grammar.parse(split_tokens(sentence), Budget(), Options())
    missed, spare = differences(wanted, found_in(parse.derivation(next(best_first(parse.forest)))))
    tokens = sentence.split()
    return [
        f"{kind} {one.function} '{' '.join(tokens[at] for at in sorted(one.words))}'"
        for kind, arguments in (("missed", missed), ("made up", spare))
        for one in arguments
    ]


def main(arguments):
    paths = [Path(name) for name in arguments if not name.startswith("--")]
    grammar = load(read_grammar(shipped("grammars") / "german"))
    for path in paths or sorted(SENTENCES.glob("*.txt")):
        results = [(line, faults(grammar, line)) for line in labelled_lines(path)]
        wrong = [(line, found) for line, found in results if found]
        for line, found in wrong if "--errors" in arguments else ():
            print(line, *found, sep="\n    ")
        right = len(results) - len(wrong)
        print(f"{path.name:<24} {right} of {len(results)} right, {right / len(results):.1%}")


if __name__ == "__main__":
    main(sys.argv[1:])
