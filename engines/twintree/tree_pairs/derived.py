"""Derived trees and target words, built only for the derivations that are asked for."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from twintree.core.derivation import Derivation, Link, Mark, Side, Step, Tree, View
from twintree.core.rules import Use
from twintree.core.words import Word
from twintree.tree_pairs.instances import Instance, Passed, Piece
from twintree.tree_pairs.inventory import Sentence
from twintree.tree_pairs.model import SOURCE, TARGET, address_of

_SIDES: tuple[Side, Side] = ("source", "target")
_VERBATIM = frozenset({"verbatim"})
_UNKNOWN = frozenset({"unknown", "verbatim"})
_MARKS: dict[str, Mark] = {"foot": "foot", "substitution": "substitution"}

_Visit = tuple[Instance, int, int | None, "_Visit | None"]
"""A node, how many of its links are still to be looked at, and the visit that its foot resumes."""


class Row(NamedTuple):
    """A node of a tree in reading order. `at` is its index in its owner's elementary tree."""

    depth: int
    label: str
    owner: Instance | None = None
    at: int = -1
    mark: Mark = ""
    position: int | None = None


def derive(top: Instance, side: int, skipped: Collection[Instance]) -> Iterator[Row]:
    stack: list[tuple[int, _Visit]] = [(0, (top, 0, None, None))]
    while stack:
        depth, (instance, index, waiting, resume) = stack.pop()
        node, below = instance.pair.trees[side][index], instance.below[side]
        for level in reversed(range(len(node.links) if waiting is None else waiting)):
            guest = below.get(node.links[level])
            if guest is not None and guest not in skipped:
                stack.append((depth, (guest, 0, None, (instance, index, level, resume))))
                break
        else:
            if node.kind == "foot" and resume is not None:
                stack.append((depth, resume))
                continue
            mark = "word" if node.kind == "word" else _MARKS.get(node.kind, "")
            yield Row(depth, node.label, instance, index, mark)
            daughters = instance.pair.daughters[side][index]
            stack += [(depth + 1, (instance, at, None, resume)) for at in reversed(daughters)]


class Reading:
    """The two derived trees of some pieces.

    `whole` says that the one piece is a full derivation; otherwise the source's own punctuation
    stands between the pieces. Adjunctions in `skipped` are left undone.
    """

    def __init__(
        self,
        pieces: Sequence[Piece],
        sentence: Sentence,
        whole: bool,
        skipped: Collection[Instance] = (),
    ) -> None:
        self.words: list[Word] = []
        self._pieces = pieces
        self._sentence = sentence
        self._whole = whole
        self._skipped = skipped
        self._rows: tuple[list[Row], list[Row]] = ([], [])
        self._tokens: dict[Instance, list[int]] = defaultdict(list)
        self._passed: list[tuple[Passed, int]] = []
        self._read = 0
        if not whole:
            for rows in self._rows:
                rows.append(Row(-1, "pieces", mark="technical"))
        for piece in pieces:
            self._copy_punctuation()
            if isinstance(piece, Passed):
                self._passed.append((piece, sentence.places[self._read]))
                self._copy(sentence.places[self._read], unknown=True)
                self._read += 1
            else:
                self._source(piece)
                self._target(piece)
        self._copy_punctuation()

    def _copy_punctuation(self) -> None:
        if not self._whole:
            bounds = [-1, *self._sentence.places, len(self._sentence.tokens)]
            for place in range(bounds[self._read] + 1, bounds[self._read + 1]):
                self._copy(place, unknown=False)

    def _copy(self, place: int, unknown: bool) -> None:
        token = self._sentence.tokens[place]
        unknown &= token.kind == "word"
        mark: Mark = "unknown" if unknown else "word"
        self._rows[SOURCE].append(Row(0, token.text, mark=mark, position=place))
        self._rows[TARGET].append(Row(0, token.text, mark=mark, position=len(self.words)))
        if token.kind == "punctuation":
            self.words.append(Word(token.norm, (place,)))
        else:
            self.words.append(Word(token.text, (place,), _UNKNOWN if unknown else _VERBATIM))

    def _source(self, top: Instance) -> None:
        sentence = self._sentence
        places: dict[tuple[Instance | None, int], Sequence[int]] = {}
        rows = list(derive(top, SOURCE, ()))
        for row in rows:
            if row.mark == "word" and row.owner:
                start, self._read = self._read, self._read + len(row.owner.pair.keys[row.at])
                places[row.owner, row.at] = sentence.places[start : self._read]
                self._tokens[row.owner] += sentence.places[start : self._read]
        for row in derive(top, SOURCE, self._skipped) if self._skipped else rows:
            if row.mark != "word":
                self._rows[SOURCE].append(row)
            for place in places.get((row.owner, row.at), ()):
                label = sentence.tokens[place].text
                self._rows[SOURCE].append(row._replace(label=label, position=place))

    def _target(self, top: Instance) -> None:
        rows = list(derive(top, TARGET, self._skipped))
        words = [(at, row.label) for at, row in enumerate(rows) if row.mark == "word"]
        marks = self._sentence.ignored
        kept = _without_spare_marks(words, marks, self._whole)
        for at, row in enumerate(rows):
            if row.mark != "word" or not row.owner:
                self._rows[TARGET].append(row)
            elif at in kept:
                sources = () if row.label in marks else tuple(self._tokens[row.owner])
                tags = _VERBATIM if row.label == row.owner.pair.copied else frozenset()
                for text in row.label.split():
                    self._rows[TARGET].append(row._replace(label=text, position=len(self.words)))
                    self.words.append(Word(text, sources, tags))

    def derivation(self, weights: Mapping[str, float]) -> Derivation:
        steps, numbers = self._steps(weights)
        ids = count()
        views: list[View] = []
        links: list[Link] = []
        derivation_trees = [self._derivation_rows(side) for side in (SOURCE, TARGET)]
        for suffix, sides in (("", self._rows), (" derivation", derivation_trees)):
            found: list[dict[tuple[Instance | None, int], int]] = [{}, {}]
            for side, rows, nodes in zip(_SIDES, sides, found, strict=True):
                tree = _assemble(rows, ids, numbers, nodes)
                views.append(View(side.capitalize() + suffix, side, tree))
            for instance in numbers:
                joined = {(0, 0)} | {
                    (site.source.at, site.target.at)
                    for link, site in instance.pair.sites.items()
                    if site.target and link in instance.below[SOURCE]
                }
                for ends in sorted(joined):
                    first, second = (found[at].get((instance, ends[at])) for at in (SOURCE, TARGET))
                    if first is not None and second is not None:
                        links.append(Link(first, second))
        tokens = tuple(self._sentence.tokens)
        return Derivation(tokens, tuple(self.words), tuple(views), tuple(links), tuple(steps))

    def _steps(self, weights: Mapping[str, float]) -> tuple[list[Step], dict[Instance, int]]:
        instances = [one for top in self._pieces if isinstance(top, Instance) for one in top.walk()]
        spans: dict[Instance, tuple[int, int]] = {}
        for instance in reversed(instances):
            bounds = [(place, place + 1) for place in self._tokens[instance]]
            bounds += [spans[guest] for guest in instance.below[SOURCE].values()]
            bounds = bounds or [(0, 0)]  # A pair whose nodes are all left open has no words.
            spans[instance] = min(bounds)[0], max(end for _, end in bounds)
        used: list[tuple[Use, int, int]] = []
        numbers = {}
        for instance in instances:
            # A word says more than its template, so the nodes point to the word.
            numbers[instance] = len(used) + (instance.pair.entry is not None)
            used += [(use, *spans[instance]) for use in instance.uses]
        used += [(passed.use, place, place + 1) for passed, place in self._passed]
        steps = []
        for use, start, end in used:
            adjustment = weights.get(use.rule.key)
            costs = (*use.costs, ("preference", adjustment)) if adjustment else use.costs
            steps.append(Step(use.rule, costs, start, end))
        return steps, numbers

    def _derivation_rows(self, side: int) -> list[Row]:
        rows = [] if self._whole else [Row(-1, "pieces", mark="technical")]
        stack = [(0, top, "") for top in reversed(self._pieces) if isinstance(top, Instance)]
        while stack:
            depth, instance, address = stack.pop()
            pair = instance.pair
            rows.append(Row(depth, instance_label(instance, side) + address, instance, 0))
            for link, end in reversed(pair.ends[side].items()):
                guest = instance.below[side].get(link)
                if guest is not None and guest not in self._skipped:
                    at = address_of(pair.trees[side], end.at)
                    stack.append((depth + 1, guest, f" ({at})"))
        return rows


def _without_spare_marks(
    words: list[tuple[int, str]], marks: Collection[str], whole: bool
) -> set[int]:
    """Of marks that meet, the last stands. None opens a result, and none closes a fragment."""
    kept: set[int] = set()
    pending: list[int] = []
    for at, word in words:
        if word not in marks:
            kept.update([*pending, at])
            pending = []
        elif kept:
            pending = [at]
    return kept.union(pending) if whole else kept


def instance_label(instance: Instance, side: int = SOURCE) -> str:
    """α for an initial tree or β for an auxiliary one, the pair's name, and its anchor."""
    pair = instance.pair
    label = f"{'β' if pair.category.auxiliary else 'α'} {pair.pair.name or 'gloss'}"
    anchor = " ".join(pair.entry.detail.words[side]) if pair.entry else ""
    return f"{label}: {anchor}" if anchor else label


def _assemble(
    rows: Sequence[Row],
    ids: Iterator[int],
    steps: Mapping[Instance, int],
    found: dict[tuple[Instance | None, int], int],
) -> Tree:
    """Build the tree of `rows`, and note in `found` the id of each elementary node."""
    built: list[tuple[int, Tree]] = []
    for row in reversed(rows):
        children = []
        while built and built[-1][0] > row.depth:
            children.append(built.pop()[1])
        number = found[row.owner, row.at] = next(ids)
        step = steps[row.owner] if row.owner else None
        mark = "fragment" if rows[0].depth < 0 == row.depth and not row.mark else row.mark
        built.append(
            (row.depth, Tree(number, row.label, tuple(children), row.position, step, mark))
        )
    return built[0][1]
