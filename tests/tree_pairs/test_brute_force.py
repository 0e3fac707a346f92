"""The parser against an enumerator that builds every derivation of a random grammar."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import count, product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tree_pairs.grammars import grammar_of, parse, texts

LONGEST = 4
FOOT = "*"


@dataclass
class Node:
    label: str
    mark: str = ""
    daughters: list = field(default_factory=list)
    links: list = field(default_factory=list)
    constraint: str = ""
    selection: list = field(default_factory=list)
    top: str = ""
    bottom: str = ""

    def walk(self):
        yield self
        for daughter in self.daughters:
            if isinstance(daughter, Node):
                yield from daughter.walk()

    def __str__(self):
        text = self.label + self.mark + "".join(f"@{link}" for link in self.links)
        text += f"/{self.constraint}" * bool(self.constraint)
        text += f"{{{' '.join(self.selection)}}}" * bool(self.selection)
        halves = [f"{h}.f={v}" for h, v in (("top", self.top), ("bottom", self.bottom)) if v]
        text += f"[{' '.join(halves)}]" * bool(halves)
        return text if self.mark else f"({text} {' '.join(map(str, self.daughters))})"


def random_tree(rng, label, leaves, links):
    root = Node(label)
    inner = [root]
    for _ in range(rng.randrange(3)):
        inner.append(Node(rng.choice("SSSA")))
        rng.choice(inner[:-1]).daughters.append(inner[-1])
    for leaf in leaves:
        daughters = rng.choice(inner).daughters
        daughters.insert(rng.randint(0, len(daughters)), leaf)
    for link in rng.sample(links, len(links)):
        rng.choice(inner).links.append(link)
    return root


def random_grammar(rng):
    names = [f"p{number}" for number in range(rng.randint(4, 7))]
    pairs = {}
    for number, name in enumerate(names):
        auxiliary = number == 1 or (number > 1 and rng.random() < 0.5)
        slots = range(rng.choice([0, 0, 0, 1, 2]) if number else 0)
        links = list(range(5, 5 + rng.choice([0, 1, 1, 2, 3]) + (not number)))
        trees = []
        for words in (rng.choices("ab", k=rng.choice([1, 1, 2])), [name] * rng.randrange(3)):
            label = rng.choice("SSSSA") if number > 1 else "S"
            leaves = [*words, *(Node(rng.choice("SSSSA"), "!", links=[slot]) for slot in slots)]
            trees.append(random_tree(rng, label, leaves + [Node(label, FOOT)] * auxiliary, links))
        for node in (node for tree in trees for node in tree.walk()):
            if node.links and not node.mark and rng.random() < 0.2:
                node.constraint = rng.choice(["NA", "OA", "SA"])
                node.selection = rng.sample(names, 2) * (node.constraint == "SA")
            if rng.random() < 0.3:
                node.top, node.bottom = rng.choices(["", "", "x", "y", "x|y", "?v", "?v"], k=2)
        pairs[name] = trees
    return pairs


@dataclass
class Built:
    """A derivation: its pair, its two yields, and the equations that its features must meet."""

    name: str
    number: int
    yields: list
    equations: list
    size: int


def fits(node, tree, name):
    auxiliary = any(below.mark == FOOT for below in tree.walk())
    allowed = node.constraint != "NA" and (not node.selection or name in node.selection)
    return allowed and node.label == tree.label and auxiliary == (node.mark != "!")


def spell_out(node, guests, side, number, path, equations):
    """The yield of a node. Its top is named `path`, and its bottom `path` with a star."""
    top, bottom = (number, side, path), (number, side, path + "*")
    for name, value in ((top, node.top), (bottom, node.bottom)):
        if value:
            equations.append((name, (number, value) if "?" in value else set(value.split("|"))))
    words = [FOOT] * (node.mark == FOOT)
    if node.mark == FOOT:
        equations.append((top, (number, side, "foot")))
    for index, daughter in enumerate(node.daughters):
        if isinstance(daughter, Node):
            words += spell_out(daughter, guests, side, number, f"{path}.{index}", equations)
        else:
            words.append(daughter)
    for guest in filter(None, map(guests.get, node.links)):
        theirs = guest.yields[side]
        if node.mark == "!":
            words = theirs
            equations.append((top, (guest.number, side, "0")))
        else:
            words = theirs[: theirs.index(FOOT)] + words + theirs[theirs.index(FOOT) + 1 :]
            equations.append((bottom, (guest.number, side, "foot")))
            bottom = (guest.number, side, "0")
    equations.append((top, bottom))
    return words


def derivations(pairs, name, room, numbers):
    trees = pairs[name]
    own = sum(isinstance(d, str) for node in trees[0].walk() for d in node.daughters)
    ends = [{link: node for node in tree.walk() for link in node.links} for tree in trees]

    def fillings(links, room):
        if not links:
            yield {}
            return
        link, *others = links
        if ends[0][link].mark != "!":
            yield from fillings(others, room)
        for guest_name, guest_trees in pairs.items():
            if all(fits(ends[side][link], guest_trees[side], guest_name) for side in (0, 1)):
                for guest in derivations(pairs, guest_name, room, numbers):
                    yield from ({link: guest} | f for f in fillings(others, room - guest.size))

    for guests in fillings(list(ends[0]), room - own) if own <= room else ():
        nodes = [node for tree in trees for node in tree.walk()]
        if any(n.constraint == "OA" and not guests.keys() & set(n.links) for n in nodes):
            continue
        number = next(numbers)
        equations = [equation for guest in guests.values() for equation in guest.equations]
        yields = [spell_out(trees[side], guests, side, number, "0", equations) for side in (0, 1)]
        for side, tree in enumerate(trees):
            feet = [node for node in tree.walk() if node.mark == FOOT]
            if feet and not (tree.top or tree.bottom or feet[0].top or feet[0].bottom):
                equations.append(((number, side, "0*"), (number, side, "foot")))
        yield Built(name, number, yields, equations, own + sum(g.size for g in guests.values()))


def satisfiable(equations):
    allowed = defaultdict(lambda: {"x", "y"})
    changed = True
    while changed:
        changed = False
        for name, other in equations:
            sets = [allowed[name], set(other) if isinstance(other, set) else allowed[other]]
            common = sets[0] & sets[1]
            changed |= common != sets[0] or (not isinstance(other, set) and common != sets[1])
            for values in sets:
                values &= common
    return all(allowed.values())


def enumerate_language(pairs):
    language = defaultdict(Counter)
    for name, trees in pairs.items():
        if all(fits(Node("S", "!"), tree, name) for tree in trees):
            for built in derivations(pairs, name, LONGEST, count()):
                if satisfiable(built.equations):
                    language[" ".join(built.yields[0])][" ".join(built.yields[1])] += 1
    return language


@settings(max_examples=120)
@given(st.integers(0, 10**6))
def test_counts_and_translations_agree_with_brute_force(seed):
    pairs = random_grammar(random.Random(seed))
    text = "\n".join(f"pair {name} {source} = {target}" for name, (source, target) in pairs.items())
    grammar, language = grammar_of(text), enumerate_language(pairs)
    for length in range(1, LONGEST + 1):
        for sentence in map(" ".join, product("ab", repeat=length)):
            result = parse(grammar, sentence, exact=True)
            assert result.forest.count() == language[sentence].total(), (text, sentence)
            assert Counter(texts(result)) == language[sentence], (text, sentence)


def test_the_random_grammars_are_not_trivial():
    languages = [enumerate_language(random_grammar(random.Random(seed))) for seed in range(30)]
    assert sum(any(c.total() > 1 for c in language.values()) for language in languages) >= 10
