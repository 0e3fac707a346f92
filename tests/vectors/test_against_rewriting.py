import random
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.vectors import rewriting
from tests.vectors.support import grammar_of, readings
from twintree.core.sources import SourceFile
from twintree.vectors import notation

SENTENCES = [words for length in (1, 2, 3) for words in product("ab", repeat=length)]


def random_side(chance, side, word, links):
    def category():
        return chance.choice("SSSSSSSSSA")

    productions = [[]]
    if chance.random() < 0.5:
        productions.append([f"{category()}^"])
    for symbol in [word, *(f"{category()}:{link}" for link in range(1, links + 1))]:
        chance.choice(productions).append(symbol)
    upper = chance.randrange(len(productions))
    lines = []
    for number, symbols in enumerate(productions):
        chance.shuffle(symbols)
        nonterminals = [at for at, symbol in enumerate(symbols) if symbol != word]
        if len(productions) == 2 and number == upper and nonterminals and chance.random() < 0.6:
            symbols[chance.choice(nonterminals)] += f">p{1 - number}"
        star = "" if number else "*"
        lines.append(f"  {side} p{number}: {star} {category()} -> {' '.join(symbols)}")
    return lines


def random_grammar(chance):
    lines = ["start S = S"]
    for number, links in enumerate([0, chance.choice([1, 2]), chance.choice([0, 1, 2])]):
        lines += [f"vector v{number}", *random_side(chance, "source", "aba"[number], links)]
        lines += random_side(chance, "target", f"t{number}", links)
    return "\n".join(lines)


def compare(text, sentences=SENTENCES, most_productions=9):
    grammar, (model, _) = grammar_of(text), notation.read([SourceFile("", text)])
    total = 0
    size = {pair.anchor[2].text: 0 for pair in model.pairs}
    for pair in model.pairs:
        word = pair.anchor[2].text
        size[word] = max(size[word], len(pair.source) + len(pair.target))
    for words in sentences:
        if sum(size[word] for word in words) > most_productions:
            continue
        expected = rewriting.translations(model, words)
        assert readings(grammar, " ".join(words)) == expected, (text, words)
        total += expected.total()
    return total


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_the_forest_holds_exactly_what_rewriting_gives(seed):
    compare(random_grammar(random.Random(seed)))


def test_the_random_grammars_derive_something():
    totals = [compare(random_grammar(random.Random(seed))) for seed in range(10)]
    assert sum(total > 1 for total in totals) >= 3


def test_synchronous_productions_cannot_be_applied_in_opposite_orders():
    text = """start S = S
vector a
  source * S -> a
  target * S -> x
vector b
  source * S -> b S:1
  target * S -> y S:1
vector c
  source * S -> c S:1
  source   S -> S^ S:2
  target * S -> z S:1
  target   S -> S^ S:2
"""
    assert compare(text, ["cbaa", "bcaa", "caba"], 10) > 0
