"""The engine for topological grammars."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.diagnostics import Diagnostic, GrammarError, Place, TwintreeError
from twintree.core.engine import Grammar, Level, Options, Parse
from twintree.core.forest import Forest, Node
from twintree.core.probing import Probe
from twintree.core.rules import Rule
from twintree.core.sources import MANIFEST, GrammarSource
from twintree.core.words import Token, Word
from twintree.topological import checks, notation
from twintree.topological.fragments import fragments
from twintree.topological.lexicon import Lexicon
from twintree.topological.model import Costed, TopologicalGrammar
from twintree.topological.pheno_chart import PhenoChart, marks_between
from twintree.topological.pheno_nodes import pheno_nodes
from twintree.topological.sponsors import Sponsors
from twintree.topological.structure import Structure
from twintree.topological.tecto_chart import Search
from twintree.topological.topology import Topology
from twintree.topological.trees import Analysis, Sentence

_MOST_WORDS = 200
_EFFORTS = (1.0, 4.0)
_EFFORT_FOR_PIECES = 0.5
_TECTO_ITEMS_PER_WORD = 600
_PIECE = Rule("fragment", "A region that stands alone, as a fragment.")


def load(source: GrammarSource) -> Grammar:
    manifest = Place(str(source.manifest.folder / MANIFEST))
    if source.reversed:
        raise TwintreeError("A topological grammar analyses, and has no reverse.", manifest)
    grammar, faults = notation.read(source.files)
    if not faults and not grammar.start_region:
        place = Place(source.files[0].path, 1, 1) if source.files else manifest
        faults.append(Diagnostic("The grammar has no line like 'start clause s'.", place))
    faults += checks.errors(grammar, source.manifest.source)
    if faults:
        raise GrammarError(sorted(dict.fromkeys(faults), key=lambda fault: fault.place))
    return _Topological(grammar, source.manifest.source)


class _TopologicalParse(Parse):
    def __init__(self, sentence: Sentence, pheno: PhenoChart) -> None:
        self.sentence = sentence
        self.pheno = pheno
        self.tecto: list[Node] = []
        self.forest = Forest(None)
        self.level: Level = "full"

    def words(self, choice: Choice) -> Sequence[Word]:
        return Analysis(self.sentence, choice).words()

    def derivation(self, choice: Choice) -> Derivation:
        return Analysis(self.sentence, choice).derivation()

    def chart(self) -> Iterator[Node]:
        yield from pheno_nodes(self.pheno, self.sentence.positions)
        yield from self.tecto


class _Topological(Grammar):
    """The debugger parses with many grammars that are `like` one another but for a statement.

    Those share what they can. They use no fallback rules, which would take most of
    the time and show nothing about the statement.
    """

    def __init__(
        self, grammar: TopologicalGrammar, language: str, like: "_Topological | None" = None
    ) -> None:
        self._grammar = grammar
        self._language = language
        self._is_trial = like is not None

        def differs(*parts: str) -> bool:
            theirs = like._grammar if like else None
            return any(getattr(grammar, part) is not getattr(theirs, part) for part in parts)

        self._lexicon: Lexicon
        self._structures: Callable[[bool], Structure]
        self._topologies: Callable[[bool], Topology]
        if like is None or differs("words", "tag_rules", "refinements"):
            self._lexicon = Lexicon(grammar, language, like._lexicon if like else None)
        else:
            self._lexicon = like._lexicon
        if like is None or differs("tecto_rules", "signature"):
            self._structures = cache(lambda lenient: Structure(grammar, fallback=lenient))
        else:
            self._structures = like._structures
        if like is None or differs("pheno_rules", "linkages"):
            self._topologies = cache(lambda lenient: Topology(grammar, fallback=lenient))
        else:
            self._topologies = like._topologies
        self._shown = grammar.shown or {name: name for name in grammar.fields}
        sponsors = [found.labels for found in grammar.constraints if found.kind == "matched_by"]
        drawn = [grammar.start_region] if grammar.shown else grammar.regions
        self._drawn = frozenset(drawn).union(*sponsors)
        self._pieces = grammar.fragments or dict.fromkeys(
            sorted(grammar.regions), Costed(_PIECE, 1)
        )
        self.diagnostics = () if like else tuple(checks.warnings(grammar))

    def rules(self) -> Iterable[Rule]:
        return sorted(self._grammar.rules, key=lambda rule: rule.place)

    def check(self) -> list[Diagnostic]:
        from twintree.topological.probing.outline import warnings

        unknown = checks.unknown_tags(self._grammar, self._language)
        return [*self.diagnostics, *unknown, *warnings(self._grammar)]

    def probe(self) -> Probe:
        from twintree.topological.probing.probe import TopologicalProbe

        language = self._language
        return TopologicalProbe(
            self._grammar, self._lexicon, lambda one: _Topological(one, language, self)
        )

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
        positions = [at for at, token in enumerate(tokens) if self._lexicon.is_word(token)]
        too_long = len(positions) > _MOST_WORDS
        if too_long and options.exact:
            raise TwintreeError(f"A sentence may have at most {_MOST_WORDS} words.")
        functions = options.settings.get("brackets") == "functions"
        sentence = Sentence(
            tuple(tokens), positions, self._shown, self._drawn, options.weights, functions
        )
        readings = self._lexicon.readings(tokens, positions)
        marks = marks_between(self._grammar, tokens, positions)
        pheno = PhenoChart(self._topologies(False), readings, marks, options.weights)
        result = _TopologicalParse(sentence, pheno)
        if options.exact or (options.ceiling not in ("fragments", "words") and not too_long):
            pheno.fill(budget)
            self._parse_whole(result, budget, options.exact)
        if not result.forest and not options.exact:
            self._parse_pieces(result, budget, options.ceiling != "words" and not too_long)
        return result

    def _search(self, result: _TopologicalParse, budget: Budget, effort: float) -> Search:
        positions = result.sentence.positions
        if effort < math.inf:
            budget = _Share(budget, _TECTO_ITEMS_PER_WORD * (len(positions) + 10))
        structure = self._structures(result.pheno.topology.fallback)
        return Search(structure, budget, result.pheno.cost_of, positions, effort)

    def _parse_whole(self, result: _TopologicalParse, budget: Budget, exact: bool) -> None:
        top = result.pheno.spanning(self._grammar.start_region)
        if top is None:
            result.notes = ("The words fit no arrangement of fields.",)
            return
        describes, start = self._grammar.signature.describes, self._grammar.start_category
        for effort in (math.inf,) if exact else _EFFORTS:
            search = self._search(result, budget, effort)
            sponsors = Sponsors(search)
            root = search.node("sentence", (1 << top.end) - 1)
            for node in sponsors.over(top):
                if not node.item.frozen and describes(start, node.item.name, node.item.values):
                    root.add(None, node)
            result.tecto = sponsors.complete
            result.forest = Forest(root if root.edges else None, result.sentence.weights)
            if result.forest or search.budget.stopped:
                break
        if not result.forest:
            result.notes = ("The words fit the fields, but no tecto tree was found for them.",)

    def _parse_pieces(self, result: _TopologicalParse, budget: Budget, with_rules: bool) -> None:
        strict, sentence = result.pheno, result.sentence
        if with_rules and not budget.stopped and not self._is_trial:
            result.pheno = PhenoChart(
                self._topologies(True), strict.readings, strict.marks, sentence.weights
            )
            result.pheno.fill(budget)
            if budget.stopped and any(strict.edges):
                result.pheno = strict
        search = self._search(result, budget, _EFFORT_FOR_PIECES)
        if self._is_trial:
            search.budget.cancel()
        sponsors = Sponsors(search)
        root = Node("pieces", 0, len(sentence.tokens))
        root.add(None, *fragments(result.pheno, self._pieces, search, sponsors))
        result.tecto = result.tecto or sponsors.complete
        result.forest = Forest(root, sentence.weights)
        result.level = "fragments" if any(result.pheno.edges) else "words"
        pairs = zip(sentence.positions, strict.readings, strict=True)
        if unknown := [f"'{sentence.tokens[at].text}'" for at, found in pairs if not found]:
            result.notes = (f"The grammar lacks {', '.join(unknown)}.",)


class _Share(Budget):
    """A part of a budget, so that a hopeless search leaves enough for the fallback."""

    def __init__(self, whole: Budget, items: int) -> None:
        super().__init__(items, math.inf)
        self._whole = whole
        self.stopped = whole.stopped

    def spend(self, items: int = 1) -> bool:
        self.spent += items
        if not self._whole.spend(items) or self.spent > self.items:
            self.stopped = self._whole.stopped or "work"
        return self.stopped is None
