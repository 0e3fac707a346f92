"""The answers below a full one: fragments, and word by word."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from twintree.core.forest import Node
from twintree.core.rules import Rule, Use
from twintree.tree_pairs.chart import Chart, anchor_nodes
from twintree.tree_pairs.compiled import Compiled
from twintree.tree_pairs.instances import Passed
from twintree.tree_pairs.inventory import Sentence

_FRAGMENT = Use(Rule("fragment", "A piece by itself", origin="guess"), (("pieces", 10.0),))
_GLOSS = Use(Rule("gloss", "A word by itself", origin="guess"), (("pieces", 9.5),))
_BORROWED = Use(_GLOSS.rule, (("pieces", 11.0),))
_UNKNOWN = Use(Rule("unknown", "An unknown word", origin="guess"), (("unknown", 20.0),), Passed)

_Span = tuple[int, int, Node, Use]


def cover(sentence: Sentence, pairs: Iterable[Compiled], chart: Chart | None) -> tuple[Node, bool]:
    """The root of all ways to cover the sentence, and whether the chart gave any phrase."""
    phrases = list(_phrases(chart)) if chart else []
    ending: dict[int, list[_Span]] = defaultdict(list)
    for span in [*phrases, *_glosses(sentence, pairs)]:
        # A word that is only guessed to be a name is better shown as unknown.
        if not sentence.unknown.issuperset(range(span[0], span[1])):
            ending[span[1]].append(span)
    covered = [Node("no pieces")]
    covered[0].add(None)
    for end, place in enumerate(sentence.places, 1):
        so_far = Node("pieces", 0, place + 1)
        for start, _, piece, use in ending[end]:
            charge = Node(use.rule.text, piece.start, piece.end)
            charge.add(use)
            so_far.add(None, covered[start], piece, charge)
        if not any(start == end - 1 for start, *_ in ending[end]):
            passed = Node(sentence.tokens[place].text, place, place + 1)
            passed.add(_UNKNOWN)
            so_far.add(None, covered[-1], passed)
        covered.append(so_far)
    return covered[-1], any(end - start > 1 for start, end, *_ in phrases)


def _phrases(chart: Chart) -> Iterator[_Span]:
    for (_, start, end, gap, _), node in chart.wholes.items():
        if gap is None or gap[0] == gap[1]:
            yield start, end, node, _FRAGMENT


def _glosses(sentence: Sentence, pairs: Iterable[Compiled]) -> Iterator[_Span]:
    """The words of each pair that stand together, whatever else its trees ask for."""
    keys, places = sentence.keys, sentence.places
    starts = defaultdict(list)
    for start, key in enumerate(keys):
        starts[key].append(start)
    for pair in pairs:
        for start in starts[pair.words[0]] if pair.words else ():
            end = start + len(pair.words)
            if keys[start:end] == pair.words:
                node = Node(pair.category.source, places[start], places[end - 1] + 1)
                node.add(pair.use, *anchor_nodes(pair, node))
                yield start, end, node, _BORROWED if pair.pair.name else _GLOSS
