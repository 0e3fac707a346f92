"""The vector instances that a sentence's words allow, each told apart by its anchor word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from twintree.core.rules import Rule, Use
from twintree.core.words import Token
from twintree.morphology import forms
from twintree.vectors.model import ListEntry, VectorGrammar, VectorPair

_GUESS_COST = 2.0


@dataclass(frozen=True, eq=False)
class Instance:
    """`position` counts the words that are parsed. `word` is what its word list gave, if any."""

    number: int
    pair: VectorPair
    position: int
    lexeme: str
    use: Use
    word: Use | None

    def __str__(self) -> str:
        return self.lexeme


class Lexicon:
    def __init__(self, grammar: VectorGrammar, language: str) -> None:
        self._lists = grammar.lists
        self._language = language
        self._by_word: dict[str, list[VectorPair]] = {}
        self._by_list: dict[str, list[VectorPair]] = {}
        self._entries: dict[str, list[tuple[str, ListEntry]]] = {}
        self._fixed = {pair: _fixed_words(pair) for pair in grammar.pairs}
        self._all_fixed = frozenset[str]().union(*self._fixed.values())
        for pair in grammar.pairs:
            text, kind = pair.anchor[2]
            if kind == "list":
                self._by_list.setdefault(text, []).append(pair)
            else:
                self._by_word.setdefault(text.lower(), []).append(pair)
        for name, words in grammar.lists.items():
            for entry in words.entries:
                self._entries.setdefault(entry.source.lower(), []).append((name, entry))

    def instances(self, words: Sequence[Token]) -> list[Instance]:
        present = {token.norm for token in words}
        found: list[Instance] = []
        for position, token in enumerate(words):
            options: list[tuple[VectorPair, Use | None]]
            options = [(pair, None) for pair in self._by_word.get(token.norm, ())]
            for name, word in self.listed(token):
                options += [(pair, word) for pair in self._by_list.get(name, ())]
            for pair, entry in options:
                if self._fixed[pair] <= present:
                    use = Use(pair.rule, (("rule", pair.cost),) if pair.cost else ())
                    found.append(Instance(len(found), pair, position, token.text, use, entry))
        return found

    def knows(self, token: Token) -> bool:
        return token.norm in self._all_fixed or bool(self.listed(token))

    def listed(self, token: Token) -> list[tuple[str, Use]]:
        """The lists that have the word. Each use's detail is its translation."""
        lemmas = list(dict.fromkeys(self._lemmas(token)))
        found = [
            (name, Use(entry.rule, (), entry.target))
            for name, lemma in lemmas
            for listed_in, entry in self._entries.get(lemma.lower(), ())
            if listed_in == name
        ]
        if found or token.norm in self._all_fixed:
            return found
        guessed = [(name, lemma) for name, lemma in lemmas if self._may_guess(name, token)]
        return [(name, self._guess(name, lemma, token)) for name, lemma in guessed]

    def _lemmas(self, token: Token) -> Iterator[tuple[str, str]]:
        for name, words in self._lists.items():
            if not words.inflections:
                yield name, token.norm
            for category, features in words.inflections:
                for analysis in forms.load(self._language).analyse(token.norm):
                    if analysis.category == category and features <= analysis.features:
                        yield name, analysis.lemma

    def _may_guess(self, name: str, token: Token) -> bool:
        words = self._lists[name]
        return words.open and (bool(words.inflections) or token.text[:1].isupper())

    def _guess(self, name: str, lemma: str, token: Token) -> Use:
        words = self._lists[name]
        text = f"{token.text}, taken for a <{name}>"
        rule = Rule(f"{name}: {lemma}?", text, words.rule.place, "guess", True)
        return Use(rule, (("guess", _GUESS_COST),), lemma if words.inflections else token.text)


def _fixed_words(pair: VectorPair) -> frozenset[str]:
    terminals = (terminal for production in pair.source for terminal in production.terminals)
    return frozenset(text.lower() for text, kind in terminals if kind == "word")
