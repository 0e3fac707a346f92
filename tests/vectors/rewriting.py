"""SynchUVG-DL by its definition: rewrite two sentential forms, step by step, in every way."""

from collections import Counter
from itertools import product

from twintree.vectors.model import Nonterminal

ROOT = "root"


def translations(grammar, words):
    """Each target string with its number of derivations. Every vector must have one source word."""
    found = Counter()
    choices = [[pair for pair in grammar.pairs if pair.anchor[2].text == word] for word in words]
    for pairs in product(*choices):
        sides = [[pair.source for pair in pairs], [pair.target for pair in pairs]]
        for source, target, parents in _derivations(grammar.start, sides):
            if (
                [instance for instance, _ in _words(source, sides[0])] == list(range(len(words)))
                and _dominance_holds(source, sides[0])
                and _dominance_holds(target, sides[1])
                and _all_reach_the_root(dict(parents))
            ):
                found[" ".join(text for _, text in _words(target, sides[1]))] += 1
    return found


def _derivations(start, sides):
    """A side's state is what was applied where, and the open nonterminals with their links."""
    sizes = [sum(map(len, vectors)) for vectors in sides]
    first = (*((frozenset(), frozenset([(ROOT, name, ROOT)])) for name in start), frozenset())
    seen, stack = {first}, [first]
    while stack:
        source, target, parents = stack.pop()
        if not source[1] and not target[1] and [len(source[0]), len(target[0])] == sizes:
            yield dict(source[0]), dict(target[0]), parents
        left, right = list(_steps(source, sides[0])), list(_steps(target, sides[1]))
        following = [(state, target, parents) for state, linked in left if not linked]
        following += [(source, state, parents) for state, linked in right if not linked]
        following += [
            (one, other, parents | {linked})
            for (one, linked), (other, counterpart) in product(left, right)
            if linked and linked == counterpart
        ]
        stack.extend(set(following) - seen)
        seen.update(following)


def _steps(state, vectors):
    applied, open_symbols = state
    used = {which for _, which in applied}
    for address, category, link in open_symbols:
        for instance, vector in enumerate(vectors):
            for number, production in enumerate(vector):
                if production.category != category or (instance, number) in used:
                    continue
                new = {
                    (
                        (instance, number, at),
                        symbol.category,
                        (instance, symbol.link) if symbol.link else link,
                    )
                    for at, symbol in enumerate(production.symbols)
                    if isinstance(symbol, Nonterminal)
                }
                after = applied | {(address, (instance, number))}
                remaining = open_symbols - {(address, category, link)} | new
                yield (after, remaining), (instance, link) if production.synchronous else None


def _words(tree, vectors, address=ROOT):
    instance, number = tree[address]
    for at, symbol in enumerate(vectors[instance][number].symbols):
        if isinstance(symbol, Nonterminal):
            yield from _words(tree, vectors, (instance, number, at))
        else:
            yield instance, symbol.text


def _dominance_holds(tree, vectors):
    def below(address):
        yield tree[address]
        for lower in tree:
            if lower[:2] == tree[address]:
                yield from below(lower)

    return all(
        (address[0], number) in set(below(address))
        for address in tree
        if address != ROOT
        for number in vectors[address[0]][address[1]].symbols[address[2]].dominates
    )


def _all_reach_the_root(links):
    reached = set()
    for _ in links:
        reached |= {child for child, link in links.items() if link == ROOT or link[0] in reached}
    return len(reached) == len(links)
