from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.core.words import split_tokens
from twintree.topological.engine import load


def grammar_of(text):
    return load(GrammarSource(Manifest("test", "topological"), (SourceFile("g.fields", text),)))


def parse(grammar, sentence, **options):
    return grammar.parse(split_tokens(sentence), Budget.unlimited(), Options(**options))


def count(grammar, sentence):
    return parse(grammar, sentence, exact=True).forest.count()


def best(result):
    return result.derivation(next(best_first(result.forest)))
