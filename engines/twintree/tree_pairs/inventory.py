"""A grammar's pairs and words for one direction, and the few of them that a sentence can use."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from twintree.core.rules import Costs, Origin, Rule, Use
from twintree.core.words import Token
from twintree.text.tokens import tokenize
from twintree.tree_pairs.compiled import Compiled, Context
from twintree.tree_pairs.faults import is_empty
from twintree.tree_pairs.model import (
    SOURCE,
    TARGET,
    Document,
    ElementaryTree,
    Pair,
    TreeNode,
    WordPair,
)
from twintree.tree_pairs.notation import write_pair, write_word_pair
from twintree.tree_pairs.word_classes import CLASS_WORD, stem_of

_ORIGIN_COSTS: dict[Origin, float] = {
    "personal": -4.0,
    "glossary": -3.0,
    "learned": -2.0,
    "imported": 1.0,
}
_GUESSED_NAME = 1.0
_COMPILED_KEPT = 4096
_GLOSS_TREE = (TreeNode("word"), TreeNode("<>", 1, "anchor"))
_GLOSS = Pair("", (_GLOSS_TREE, _GLOSS_TREE), template=True)
_GLOSS_RULE = Rule("glossary", "A word of the glossary", origin="guess")


@dataclass(frozen=True)
class Sentence:
    """`keys` spell the tokens that count, and `places` index them in `tokens`.

    `unknown` holds the positions of the keys that are words of no tree.
    """

    tokens: Sequence[Token]
    keys: tuple[str, ...]
    places: tuple[int, ...]
    unknown: frozenset[int]
    ignored: Collection[str]


class _Candidate(NamedTuple):
    """A pair or a template, with the word pair that anchors it."""

    pair: Pair
    rule: Rule
    entry: WordPair | None = None
    entry_rule: Rule | None = None

    def belongs(self, sections: frozenset[str]) -> bool:
        ours = [self.pair.sections, self.entry.sections if self.entry else frozenset()]
        return not sections or bool(sections.intersection(*filter(None, ours)))


def pair_rule(pair: Pair) -> Rule:
    return Rule(f"pair {pair.name}", write_pair(pair, one_line=True), pair.place, pair.origin)


def word_rule(entry: WordPair) -> Rule:
    key = f"{' '.join(entry.templates) or 'glossary'}: {write_word_pair(replace(entry, cost=0.0))}"
    return Rule(key, write_word_pair(entry), entry.place, entry.origin, lexical=True)


def norms_in(language: str, word: str) -> list[str]:
    # At the end of a text, the ordinal "3." would lose its full stop.
    return [token.norm for token in tokenize(f"{word} x", language)[:-1]]


class Inventory:
    """Pairs are indexed by a source word, and compiled when a sentence first needs them.

    `norms` splits a word of a tree into the tokens that it must match.
    """

    def __init__(
        self, document: Document, norms: Callable[[str], Sequence[str]], reverse: bool = False
    ) -> None:
        self.rules: list[Rule] = []
        self.starts = [start[::-1] if reverse else start for start in document.starts]
        self.starts = self.starts or [("S", "S")]
        self._norms = norms
        self._spellings = str.maketrans(document.spellings)
        self._ignored = frozenset(document.ignored)
        self._keys = lru_cache(_COMPILED_KEPT)(self._keys_of)
        self._compiled = lru_cache(_COMPILED_KEPT)(self._compile)
        self._candidates: list[_Candidate] = []
        self._by_word: dict[str, list[tuple[int, frozenset[str]]]] = defaultdict(list)
        self._classes: list[tuple[int, str, str]] = []
        self.vocabulary: set[str] = set()
        self._empty: list[_Candidate] = []

        templates = {"": _Candidate(_GLOSS, _GLOSS_RULE)}
        pairs = [pair.mirrored() if reverse else pair for pair in document.pairs]
        for written, pair in zip(document.pairs, pairs, strict=True):
            self.rules.append(rule := pair_rule(written))
            if pair.arrow != "<=" and pair.template:
                templates[pair.name] = _Candidate(pair, rule)
            elif pair.arrow != "<=":
                self._index(_Candidate(pair, rule))
        for listed in document.word_pairs:
            self.rules.append(rule := word_rule(listed))
            entry = listed.mirrored() if reverse else listed
            for name in entry.templates or ("",):
                if entry.arrow != "<=" and name in templates:
                    self._index(templates[name]._replace(entry=entry, entry_rule=rule))
        self.context = self._context(pairs, frozenset(document.dynamic))

    def sentence(self, tokens: Sequence[Token]) -> Sentence:
        spelt = [(at, key) for at, token in enumerate(tokens) for key in self._token_keys(token)]
        places, keys = tuple(at for at, _ in spelt), tuple(key for _, key in spelt)
        unknown = frozenset(
            position
            for position, place in enumerate(places)
            if keys[position] not in self.vocabulary and tokens[place].text[:1].isalpha()
        )
        return Sentence(tokens, keys, places, unknown, self._ignored)

    def fold(self, word: str) -> str:
        return word.lower().translate(self._spellings)

    def pairs_for(
        self, sentence: Sentence, sections: frozenset[str], also: Iterable[str] = ()
    ) -> list[Compiled]:
        """The pairs whose source words are all in the sentence or in `also`, in their order."""
        present = {*sentence.keys, *also}
        chosen: list[tuple[int, str, str]] = [
            (number, "", "")
            for key in ("", *present)
            for number, words in self._by_word.get(key, ())
            if words <= present and self._candidates[number].belongs(sections)
        ]
        classes = [one for one in self._classes if self._candidates[one[0]].belongs(sections)]
        caseless = all(token.text == token.text.lower() for token in sentence.tokens)
        for place, key in zip(sentence.places, sentence.keys, strict=True):
            token = sentence.tokens[place]
            chosen += self._class_members(token, classes, key in self.vocabulary, caseless)
        # One key may be spelt two ways in a sentence; a second pair for it would count twice.
        distinct = {
            (number, self.fold(word)): (number, word, stem) for number, word, stem in chosen
        }
        return [self._compiled(*choice) for choice in sorted(distinct.values())]

    def empty_trees(self, sections: frozenset[str]) -> list[Rule]:
        """What prevents these sections from being used in this direction."""
        found = (one.entry_rule or one.rule for one in self._empty if one.belongs(sections))
        return list(dict.fromkeys(found))

    def _token_keys(self, token: Token) -> tuple[str, ...]:
        """Input that was split only at spaces may have as one token what the trees have as two."""
        key = self.fold(token.norm)
        if token.norm in self._ignored:
            return ()
        if key not in self.vocabulary and token.kind == "word":
            parts = self._keys(token.norm)
            if len(parts) > 1 and self.vocabulary.issuperset(parts):
                return parts
        return (key,)

    def _keys_of(self, word: str) -> tuple[str, ...]:
        if word in self._ignored:
            return ()
        norms = self._norms(word)
        return tuple(self.fold(norm) for norm in norms if norm not in self._ignored) or (word,)

    def _index(self, candidate: _Candidate) -> None:
        tree = candidate.pair.trees[SOURCE]
        anchor = candidate.entry.words[SOURCE] if candidate.entry else ()
        if is_empty(tree, self._ignored, anchor):
            if candidate.pair is not _GLOSS:
                self._empty.append(candidate)
            return
        number = len(self._candidates)
        self._candidates.append(candidate)
        word_class = CLASS_WORD.fullmatch(anchor[0]) if anchor else None
        words = [*(() if word_class else anchor), *(n.label for n in tree if n.kind == "word")]
        keys = [key for word in words for key in self._keys(word)]
        self.vocabulary.update(keys)
        if word_class:
            self._classes.append((number, word_class[1], word_class[2]))
        else:
            self._by_word[keys[0] if keys else ""].append((number, frozenset(keys)))

    def _class_members(
        self, token: Token, classes: list[tuple[int, str, str]], known: bool, caseless: bool
    ) -> Iterator[tuple[int, str, str]]:
        """Of a template's classes that take the token, those with the longest ending."""
        found = []
        longest: dict[str, int] = defaultdict(int)
        for number, word_class, ending in classes:
            stem = stem_of(token, word_class, ending, known, caseless)
            if stem is not None:
                template = self._candidates[number].pair.name
                longest[template] = max(longest[template], len(ending))
                found.append((number, stem, template, len(ending)))
        for number, stem, template, length in found:
            if length == longest[template]:
                yield number, token.text, stem

    def _compile(self, number: int, member: str, stem: str) -> Compiled:
        pair, rule, entry, entry_rule = self._candidates[number]
        if entry is None or entry_rule is None:
            compiled = Compiled(pair, rule, self.context)
            compiled.use = Use(rule, _costs(pair.cost, pair.origin), compiled)
            return compiled
        costs = _costs(entry.cost, entry.origin)
        if member:
            copied = stem + entry.words[TARGET][0].partition("}")[2]
            entry = replace(entry, words=((member,), (copied,)))
            costs += (("guess", _GUESSED_NAME),) if stem[:1].isalpha() else ()
        source, target = map(_anchored, pair.trees, entry.words)
        anchored = replace(pair, trees=(source, target))
        compiled = Compiled(
            anchored, rule, self.context, Use(entry_rule, costs, entry), entry.features
        )
        compiled.copied = entry.words[TARGET][0] if member else None
        return compiled

    def _context(self, pairs: list[Pair], dynamic: frozenset[str]) -> Context:
        features: dict[tuple[int, str], set[str]] = defaultdict(set)
        selected: set[str] = set()
        for pair in pairs:
            for side, tree in enumerate(pair.trees):
                for node in tree:
                    selected.update(node.selection)
                    for feature in node.features:
                        features[side, node.label].add(feature.name)
        ordered = {key: tuple(sorted(names)) for key, names in features.items()}
        return Context(ordered, frozenset(selected), dynamic, self._keys)


def _costs(weight: float, origin: Origin) -> Costs:
    terms = (("weight", weight), (origin, _ORIGIN_COSTS.get(origin, 0.0)))
    return tuple(term for term in terms if term[1])


def _anchored(tree: ElementaryTree, words: tuple[str, ...]) -> ElementaryTree:
    nodes: list[TreeNode] = []
    for node in tree:
        if node.kind == "anchor":
            nodes += [TreeNode(word, node.depth, "word") for word in words]
        else:
            nodes.append(node)
    return tuple(nodes)
