"""The engine for synchronous vector grammars (SynchUVG-DL)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.diagnostics import Diagnostic, GrammarError, Place, TwintreeError
from twintree.core.engine import Entry, Grammar, Level, Options, Parse
from twintree.core.forest import Forest, Node
from twintree.core.probing import Probe
from twintree.core.rules import Rule
from twintree.core.sources import MANIFEST, GrammarSource
from twintree.core.words import Token, Word
from twintree.text.spelling import spell
from twintree.vectors import checks, notation
from twintree.vectors.chart import Chart, Search, may_deadlock
from twintree.vectors.instances import Lexicon
from twintree.vectors.model import VectorGrammar
from twintree.vectors.reading import LeftOver, Reading, Sentence
from twintree.vectors.translation import gather, pieces, translations

_MOST_WORDS = 200
_ITEMS_FOR_A_LAST_RESORT = 30_000


def load(source: GrammarSource) -> Grammar:
    grammar, faults = notation.read(source.files)
    if not faults and not grammar.start[0]:
        file = source.files[0].path if source.files else str(source.manifest.folder / MANIFEST)
        faults.append(Diagnostic("The grammar has no line like 'start S = S'.", Place(file, 1, 1)))
    faults += checks.errors(grammar)
    if source.reversed and not faults:
        grammar = grammar.swapped()
        if (obstacle := next(checks.errors(grammar), None)) is not None:
            message = f"This grammar cannot be reversed. {obstacle.message}"
            raise TwintreeError(message, obstacle.place)
    if faults:
        raise GrammarError(sorted(faults, key=lambda fault: fault.place))
    return _Vectors(grammar, source.manifest.source, source.manifest.target)


class _VectorParse(Parse):
    def __init__(self, sentence: Sentence, language: str) -> None:
        self.sentence = sentence
        self.forest = Forest(None)
        self.level: Level = "full"
        self.source_items: Iterable[Node] = ()
        self._language = language

    def words(self, choice: Choice) -> Sequence[Word]:
        return Reading(self.sentence, choice).words

    def derivation(self, choice: Choice) -> Derivation:
        reading = Reading(self.sentence, choice)
        tokens = self.sentence.tokens
        group = tuple(spell(words, tokens, self._language).text for words in reading.group())
        return reading.derivation((("group", group),) if len(group) > 1 else ())

    def chart(self) -> Iterable[Node]:
        return self.source_items


class _Vectors(Grammar):
    def __init__(self, grammar: VectorGrammar, source: str, target: str) -> None:
        self._grammar = grammar
        self._lexicon = Lexicon(grammar, source)
        self._source = source
        self._target = target
        self._commutes = any(pair.commutes for pair in grammar.pairs)
        self._nesting = any(
            may_deadlock(pair.source) or may_deadlock(pair.target) for pair in grammar.pairs
        )
        self.diagnostics = tuple(checks.warnings(grammar))

    def rules(self) -> Iterator[Rule]:
        yield from (pair.rule for pair in self._grammar.pairs)
        yield from (entry.rule for entry in self.entries())

    def check(self) -> list[Diagnostic]:
        from twintree.vectors.probing import warnings

        return [*self.diagnostics, *warnings(self._grammar)]

    def probe(self) -> Probe:
        from twintree.vectors.probing import VectorProbe

        languages = self._source, self._target
        return VectorProbe(self._grammar, self._source, lambda other: _Vectors(other, *languages))

    def entries(self) -> Iterator[Entry]:
        for name, words in self._grammar.lists.items():
            for source, target, rule in words.entries:
                yield Entry(rule, source, target, name)

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
        sentence = self._sentence(tokens, options)
        words = [tokens[position] for position in sentence.positions]
        too_long = len(words) > _MOST_WORDS
        if too_long and options.exact:
            raise TwintreeError(f"A sentence may have at most {_MOST_WORDS} words.")
        result = _VectorParse(sentence, self._target)
        instances = [] if too_long or options.ceiling == "words" else self._lexicon.instances(words)
        search = Search(budget, self._nesting)
        source = Chart(instances, search, [token.norm for token in words])
        result.source_items = list(source.complete.values())
        if options.ceiling != "fragments":
            self._translate(result, source, search, options)
        if not result.forest and not options.exact:
            self._fall_back(result, source, words, search)
        positions = [*sentence.positions, len(tokens)]
        for node in {*result.source_items, *result.forest.nodes}:
            if node.end > node.start:
                node.start, node.end = positions[node.start], positions[node.end - 1] + 1
            else:
                node.start = node.end = positions[node.start]
        return result

    def _sentence(self, tokens: Sequence[Token], options: Options) -> Sentence:
        grammar = self._grammar
        passed_over = grammar.dropped | grammar.copied
        positions = [at for at, token in enumerate(tokens) if token.norm not in passed_over]
        after = range(positions[-1] + 1 if positions else 0, len(tokens))
        copied = [at for at in after if tokens[at].norm in grammar.copied]
        tags = frozenset(["verbatim"] if grammar.verbatim else [])
        return Sentence(tuple(tokens), positions, copied, grammar.variables, tags, options.weights)

    def _translate(
        self, result: _VectorParse, source: Chart, search: Search, options: Options
    ) -> None:
        whole = (self._grammar.start[0], 0, len(result.sentence.positions))
        parses = [node for item, node in source.complete.items() if item[:3] == whole]

        def forest(how: Search) -> Forest:
            found = list(translations(source, parses, self._grammar.start[1], how))
            return Forest(gather("sentence", found) if found else None, options.weights)

        result.forest = forest(search)
        if options.exact:
            return
        if search.budget.stopped and parses:
            result.forest = result.forest or forest(replace(_last_resort(search), narrow=True))
            result.notes = ("The budget ran out before every reading was found.",)
        elif self._commutes and (readings := result.forest.count()) > 1:
            grouped = forest(replace(search, grouped=True))
            if grouped and not search.budget.stopped:
                result.forest, groups = grouped, grouped.count()
                result.notes = (f"{readings:,} readings in {groups:,} group{'s' * (groups > 1)}.",)
            else:
                result.notes = (f"{readings:,} readings, too many to group within the budget.",)

    def _fall_back(
        self, result: _VectorParse, source: Chart, words: Sequence[Token], search: Search
    ) -> None:
        found = pieces(source, len(words), _last_resort(search))
        weights = result.sentence.weights
        for attempt in (found, list(range(len(words)))):
            root = Node("pieces", 0, len(words))
            root.add(None, *(self._piece(piece, words) for piece in attempt))
            result.forest = Forest(root, weights)
            result.level = "words" if all(isinstance(p, int) for p in attempt) else "fragments"
            if result.forest:
                break
        else:
            result.forest = Forest(root)
        unknown = [f"'{token.text}'" for token in words if not self._lexicon.knows(token)]
        reason = f"The grammar lacks {', '.join(unknown)}." if unknown else ""
        result.notes = (reason or "No pair of derivations covers the whole sentence.",)

    def _piece(self, piece: Node | int, words: Sequence[Token]) -> Node:
        if isinstance(piece, Node):
            return piece
        token = words[piece]
        word = next((use for _, use in self._lexicon.listed(token)), None)
        node = Node(LeftOver(piece, token.text, word, self._lexicon.knows(token)), piece, piece + 1)
        node.add(word)
        return node


def _last_resort(search: Search) -> Search:
    items = 0 if search.budget.stopped == "cancelled" else _ITEMS_FOR_A_LAST_RESORT
    return replace(search, budget=Budget(items))
