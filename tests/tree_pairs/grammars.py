"""Small grammars from text, and their results as plain strings."""

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.core.words import split_tokens
from twintree.tree_pairs.engine import load


def grammar_of(text, reverse=False):
    files = (SourceFile("test.trees", text),)
    return load(GrammarSource(Manifest("test", "tree_pairs"), files, reverse))


def parse(grammar, sentence, budget=None, **options):
    return grammar.parse(split_tokens(sentence), budget or Budget.unlimited(), Options(**options))


def texts(result):
    return [" ".join(w.text for w in result.words(choice)) for choice in best_first(result.forest)]


def translations(grammar, sentence, **options):
    """One text for each derivation, cheapest first."""
    return texts(parse(grammar, sentence, exact=True, **options))
