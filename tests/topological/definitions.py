"""Section 3 of the paper, read literally: list all pheno and tecto trees, and test each pair."""

from functools import cache
from itertools import combinations, pairwise, product
from typing import NamedTuple


class Tecto(NamedTuple):
    name: str
    values: int
    words: frozenset
    rule: object = None
    daughters: tuple = ()

    def walk(self):
        yield self
        for _, daughter in self.daughters:
            yield from daughter.walk()


class TooManyTrees(Exception):
    pass


def count(grammar, words):
    """The grammar must have no cycle of unary rules."""
    entries = [
        [(c.names[0], c.values) for e in grammar.words if word in e.forms for c in e.categories]
        for word in words
    ]
    total = 0
    for categories in product(*entries):
        phenos = _pheno_trees(grammar, categories)
        tectos = _tecto_trees(grammar, categories) if phenos else []
        total += sum(_agree(grammar, pheno, tecto) for pheno in phenos for tecto in tectos)
    return total


def _is(grammar, descriptions, name, values):
    features = grammar.signature.bits.values()
    return any(
        name in d.names and all(values & d.values & f for f in features) for d in descriptions
    )


def _sequences(parts, length):
    """Each way to give `length` daughters to a rule's parts, as the parts' numbers."""
    for sizes in product(*(range(not p.optional, length + 1 if p.repeats else 2) for p in parts)):
        if sum(sizes) == length:
            yield [number for number, size in enumerate(sizes) for _ in range(size)]


def _pheno_trees(grammar, categories):
    """A tree is the list of its nodes, each a label and a yield."""

    @cache
    def trees(label, start, end):
        below = []
        for rule in (rule for rule in grammar.pheno_rules if rule.region == label):
            for size in range(1, end - start + 1):
                for cuts, numbers in product(
                    combinations(range(start + 1, end), size - 1),
                    _sequences(rule.descriptors, size),
                ):
                    spans = zip(numbers, pairwise([start, *cuts, end]), strict=True)
                    daughters = [trees(rule.descriptors[n].field, *span) for n, span in spans]
                    below += [
                        [node for tree in each for node in tree] for each in product(*daughters)
                    ]
        held = [link.content for link in grammar.linkages if link.field == label]
        for region in grammar.regions & set(held):
            only = [
                link.field for link in grammar.linkages if link.exclusive and link.content == region
            ]
            if not only or label in only:
                below += trees(region, start, end)
        words = [content for content in held if not isinstance(content, str)]
        for found in grammar.constraints:
            if found.kind == "matches" and label in found.labels - grammar.regions:
                words += found.categories
        if end == start + 1 and _is(grammar, words, *categories[start]):
            below.append([])
        if len(below) > 300:
            raise TooManyTrees
        return [[(label, frozenset(range(start, end))), *nodes] for nodes in below]

    return trees(grammar.start_region, 0, len(categories))


def _partitions(words, size):
    for owners in product(range(size), repeat=len(words)):
        if len(set(owners)) == size:
            pairs = list(zip(sorted(words), owners, strict=True))
            yield [frozenset(word for word, owner in pairs if owner == n) for n in range(size)]


def _tecto_trees(grammar, categories):
    signature = grammar.signature

    def definite(name, values):
        named = [
            d for c in grammar.constraints for d in (*c.categories, *c.implied) if name in d.names
        ]
        return signature.split(values, {f for d in named for f in signature.narrowed_by(d.values)})

    def mothers(rule, chosen):
        """Try every value of every variable, and collect what the mother may be."""
        options = [[1 << at for at in range(b.bit_length()) if b >> at & 1] for b in rule.bindings]
        possible = 0
        for assignment in product(*options):

            def fixed(description, assignment=assignment):
                values = description.values
                for variable, feature in description.variables:
                    values &= ~feature | assignment[variable]
                return description._replace(values=values)

            mother = fixed(rule.mother)
            if all(_is(grammar, [fixed(d)], t.name, t.values) for d, t in chosen) and _is(
                grammar, [mother], mother.names[0], mother.values
            ):
                possible |= mother.values
        return definite(rule.mother.names[0], possible) if possible else []

    @cache
    def trees(name, words):
        found = []
        if len(words) == 1 and categories[min(words)][0] == name:
            found += [Tecto(name, v, words) for v in definite(*categories[min(words)])]
        for rule in (rule for rule in grammar.tecto_rules if rule.mother.names[0] == name):
            for size in range(1, len(words) + 1):
                for numbers, yields in product(
                    _sequences(rule.daughters, size), _partitions(words, size)
                ):
                    placed = list(zip(numbers, yields, strict=True))
                    if any(m == n and min(a) > min(b) for (m, a), (n, b) in pairwise(placed)):
                        continue
                    options = [
                        [
                            (d, t)
                            for d in rule.daughters[n].alternatives
                            for t in trees(d.names[0], part)
                        ]
                        for n, part in placed
                    ]
                    for chosen in product(*options):
                        daughters = tuple(zip(numbers, (t for _, t in chosen), strict=True))
                        found += [
                            Tecto(name, v, words, rule, daughters) for v in mothers(rule, chosen)
                        ]
                        if len(found) > 300:
                            raise TooManyTrees
        return found

    everything = frozenset(range(len(categories)))
    tops = [tree for found in grammar.start_category for tree in trees(found.names[0], everything)]
    return [tree for tree in tops if _is(grammar, grammar.start_category, tree.name, tree.values)]


def _compact(words):
    return max(words) - min(words) + 1 == len(words)


def _agree(grammar, pheno, tecto):
    nodes = list(tecto.walk())
    for _, kind, categories, labels, implied in grammar.constraints:
        described = [node for node in nodes if _is(grammar, categories, node.name, node.values)]
        spans = [span for label, span in pheno if label in labels]
        holds = {
            "covers": all(any(span <= n.words for span in spans) for n in described),
            "matches": all(n.words in spans for n in described),
            "covered_by": all(any(span <= n.words for n in described) for span in spans),
            "matched_by": all(any(span == n.words for n in described) for span in spans),
            "compact": all(_compact(n.words) for n in described),
            "implies": all(_is(grammar, implied, n.name, n.values) for n in described),
        }
        if not holds[kind]:
            return False
    return all(_rule_holds(node, pheno) for node in nodes if node.rule)


def _rule_holds(node, pheno):
    yields = [daughter.words for _, daughter in node.daughters]
    if node.rule.ordered and [w for words in yields for w in sorted(words)] != list(
        range(min(node.words), max(node.words) + 1)
    ):
        return False
    for kind, first, second, labels, _ in node.rule.constraints:
        ones = [d.words for n, d in node.daughters if n == first] if first >= 0 else [node.words]
        others = [d.words for n, d in node.daughters if n == second]
        spans = [span for label, span in pheno if label in labels]
        own = [s for s in spans if s <= node.words and not any(s < words for words in yields)]
        holds = {
            "<": all(max(a) < min(b) for a in ones for b in others),
            "<<": all(max(a) + 1 == min(b) for a in ones for b in others),
            "compact": all(map(_compact, ones)),
            "covers": all(any(span <= words for span in spans) for words in ones),
            "matches": all(words in spans for words in ones),
            "matched_by": all(span in ones for span in own),
        }
        if not holds[kind]:
            return False
    return True
