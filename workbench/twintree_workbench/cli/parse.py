"""`twintree parse`"""

import json
from argparse import ArgumentParser, Namespace
from itertools import islice
from typing import Any

from twintree.core.best_first import best_first
from twintree.core.derivation import Derivation, Tree
from twintree.core.words import split_tokens
from twintree_workbench.cli import arguments as shared


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_grammar(parser)
    shared.add_input(parser)
    shared.add_split(parser)
    add = parser.add_argument
    add("-n", type=shared.positive, default=1, metavar="K", help="the K best derivations")
    add("--json", action="store_true", help="one JSON object for each line")


def run(arguments: Namespace) -> int:
    translator = shared.open_translator(arguments)
    for number, line in enumerate(shared.read_lines(arguments, translator.source_language), 1):
        tokens = split_tokens(line) if arguments.tokens else translator.tokenize(line)
        if not tokens:
            continue
        parse = translator.parse_tokens(tokens)
        choices = islice(best_first(parse.forest), arguments.n)
        derivations = [parse.derivation(choice) for choice in choices]
        if arguments.json:
            texts = [translator.spell(each.words, tokens).text for each in derivations]
            record = {
                "source": line,
                "level": parse.level,
                "tokens": [token.text for token in tokens],
                "translations": [
                    {"text": text, "cost": round(each.cost, 4), "trees": _trees(each)}
                    for text, each in zip(texts, derivations, strict=True)
                ],
            }
            extras = dict(derivations[0].extras) if derivations else {}
            print(json.dumps(record | extras, ensure_ascii=False))
            continue
        if parse.level != "full":
            shared.say(f"line {number} has no full derivation. {' '.join(parse.notes)}".rstrip())
        for derivation in derivations:
            for name, tree in _trees(derivation).items():
                print(f"{name}: {tree}" if len(derivation.views) > 1 else tree)
        print()
    return 0


def _trees(derivation: Derivation) -> dict[str, Any]:
    return {view.name: _bracketed(view.tree) for view in derivation.views}


def _bracketed(tree: Tree) -> str:
    parts = []
    stack: list[Tree | None] = [tree]
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
            continue
        label = {"(": "-LRB-", ")": "-RRB-"}.get(node.label, node.label)
        if node.children:
            parts.append(f" ({label}")
            stack += [None, *reversed(node.children)]
        else:
            parts.append(f" {label}" if node.position is not None else f" ({label})")
    return "".join(parts).lstrip()
