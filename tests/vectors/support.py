from collections import Counter

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.core.words import split_tokens
from twintree.vectors.engine import load


def grammar_of(text):
    return load(GrammarSource(Manifest("test", "vectors"), (SourceFile("g.vectors", text),)))


def readings(grammar, sentence, exact=True):
    parse = grammar.parse(split_tokens(sentence), Budget.unlimited(), Options(exact=exact))
    choices = best_first(parse.forest)
    return Counter(" ".join(word.text for word in parse.words(choice)) for choice in choices)
