"""The tree-pair engine: isomorphic synchronous tree-adjoining grammars."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import partial

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.diagnostics import Diagnostic, GrammarError, Place, TwintreeError, did_you_mean
from twintree.core.engine import Entry, Grammar, Level, Options, Parse, Understanding
from twintree.core.forest import Forest, Node
from twintree.core.probing import Probe
from twintree.core.rules import Rule
from twintree.core.sources import GrammarSource, SourceFile
from twintree.core.words import Token, Word
from twintree.tree_pairs import checks, dynamic, notation
from twintree.tree_pairs.chart import Chart
from twintree.tree_pairs.derived import Reading
from twintree.tree_pairs.faults import document_faults
from twintree.tree_pairs.instances import pieces_of
from twintree.tree_pairs.inventory import Inventory, Sentence, norms_in, word_rule
from twintree.tree_pairs.model import SOURCE, SUFFIX, TARGET, Document
from twintree.tree_pairs.overlay import lay_over
from twintree.tree_pairs.personal import Anchoring
from twintree.tree_pairs.pieces import cover
from twintree.tree_pairs.stages import Stage, stages_of


def load(source: GrammarSource) -> "TreePairGrammar":
    document = notation.read(source.files)
    if faults := document_faults(document):
        raise GrammarError(faults)
    return TreePairGrammar(source, document)


class TreePairParse(Parse):
    def __init__(
        self, forest: Forest, level: Level, sentence: Sentence, items: Iterable[Node] = ()
    ) -> None:
        self.forest = forest
        self.level = level
        self._sentence = sentence
        self._items = items

    def words(self, choice: Choice) -> Sequence[Word]:
        return Reading(pieces_of(choice), self._sentence, self.level == "full").words

    def derivation(self, choice: Choice) -> Derivation:
        reading = Reading(pieces_of(choice), self._sentence, self.level == "full")
        return reading.derivation(self.forest.weights)

    def chart(self) -> Iterable[Node]:
        return list(self._items) or self.forest.nodes

    def stages(self, choice: Choice) -> list[Stage]:
        return stages_of(
            pieces_of(choice), self._sentence, self.level == "full", self.forest.weights
        )


class TreePairGrammar(Grammar):
    def __init__(self, source: GrammarSource, document: Document) -> None:
        self._source = source
        self._shipped = document
        self._use(document)

    def _use(self, document: Document) -> None:
        manifest, reverse = self._source.manifest, self._source.reversed
        self._document = document
        language = manifest.target if reverse else manifest.source
        self._inventory = Inventory(document, partial(norms_in, language), reverse)
        self._dynamic = {
            name: Rule(f"dynamic {name}", f"dynamic {name}", place)
            for name, place in document.dynamic.items()
        }
        self.sections = tuple(document.sections)

    def parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> TreePairParse:
        self._check_sections(options.sections)
        sentence = self._inventory.sentence(tokens)
        pairs = self._inventory.pairs_for(sentence, options.sections)
        if options.ceiling == "words" and not options.exact:
            root, _ = cover(sentence, pairs, None)
            return TreePairParse(Forest(root, options.weights), "words", sentence)

        unifier = self._inventory.context.unifier
        trees = [pair for pair in pairs if pair.pair.name]
        whole = options.exact or options.ceiling != "fragments"
        searching = whole and bool(self._dynamic)
        chart = Chart(sentence.keys, sentence.places, trees, unifier, searching)
        chart.fill(budget)
        if whole:
            forest = self._full_forest(chart, sentence, budget, options)
            if forest or options.exact:
                return TreePairParse(forest, "full", sentence, chart.wholes.values())
        if searching:
            chart = Chart(sentence.keys, sentence.places, trees, unifier)
        chart.allow_empty_feet()
        chart.fill(budget)
        root, has_phrases = cover(sentence, pairs, chart)
        forest = Forest(root, options.weights)
        if not forest:  # The user switched off every rule for some word.
            forest, has_phrases = Forest(cover(sentence, (), None)[0]), False
        level: Level = "fragments" if has_phrases else "words"
        parse = TreePairParse(forest, level, sentence, chart.wholes.values())
        if whole and sentence.keys:
            parse.notes = (_why_in_pieces(sentence, budget),)
        return parse

    def _full_forest(
        self, chart: Chart, sentence: Sentence, budget: Budget, options: Options
    ) -> Forest:
        root = Node("sentence", 0, len(sentence.tokens))
        for (category, start, end, gap, _), node in chart.wholes.items():
            spanning = gap is None and (start, end) == (0, len(sentence.keys))
            if spanning and category[:2] in self._inventory.starts:
                root.add(None, node)
        forest = Forest(root if root.edges else None, options.weights)
        if not self._dynamic or not forest:
            return forest
        unifier = self._inventory.context.unifier
        settled = Forest(
            dynamic.settle(forest, self._dynamic, unifier, budget, options.exact), options.weights
        )
        settled.cycle = forest.cycle
        return settled

    def _check_sections(self, sections: frozenset[str]) -> None:
        for name in sorted(sections.difference(self.sections)):
            listing = f" It has: {', '.join(self.sections)}." if self.sections else " It has none."
            hint = did_you_mean(name, self.sections) or listing
            raise TwintreeError(f"This grammar has no section '{name}'.{hint}")
        if empty := self._inventory.empty_trees(sections):
            what = f"Section {', '.join(sorted(sections))}" if sections else "This grammar"
            trees = "".join(f"\n  {rule.place}: {rule.key}" for rule in empty)
            able = [s for s in self.sections if not self._inventory.empty_trees(frozenset({s}))]
            advice = f"\nThese sections can be reversed: {', '.join(able)}." if able else ""
            raise TwintreeError(
                f"{what} cannot be reversed, because these trees would be empty source trees:"
                f"{trees}{advice}"
            )

    def rules(self) -> Iterable[Rule]:
        return [*self._inventory.rules, *self._dynamic.values()]

    def check(self) -> list[Diagnostic]:
        from twintree.tree_pairs.outline import warnings

        return [*checks.warnings(self._document), *warnings(self._document)]

    def probe(self) -> Probe:
        from twintree.tree_pairs.probing import TreeProbe

        def using(inventory: Inventory) -> Grammar:
            twin = copy(self)
            twin._inventory = inventory
            return twin

        return TreeProbe(self._document, self._source.reversed, self._inventory, using)

    def set_personal(self, files: Sequence[SourceFile]) -> list[Diagnostic]:
        if not any(file.text.strip() for file in files):
            if self._document is not self._shipped:
                self._use(self._shipped)
            return []
        document, faults = lay_over(self._shipped, [f for f in files if f.suffix == SUFFIX])
        anchoring = Anchoring(document)
        for file in (file for file in files if file.suffix != SUFFIX):
            for number, line in enumerate(file.text.split("\n"), 1):
                try:
                    entries = anchoring.read(line, Place(file.path, number))
                except TwintreeError as error:
                    faults.append(error.diagnostic)
                else:
                    document.word_pairs += [replace(one, origin=file.origin) for one in entries]
        self._use(document)
        return faults

    def understand(self, line: str) -> Understanding:
        return Anchoring(self._document).understand(line)

    def entries(self) -> Iterable[Entry]:
        source, target = (TARGET, SOURCE) if self._source.reversed else (SOURCE, TARGET)
        for entry in self._document.word_pairs:
            words = " ".join(entry.words[source]), " ".join(entry.words[target])
            yield Entry(word_rule(entry), *words, ", ".join(entry.templates) or "gloss")


def _why_in_pieces(sentence: Sentence, budget: Budget) -> str:
    if budget.stopped:
        return "The search was stopped before it found a derivation of the whole sentence."
    unknown = [sentence.tokens[sentence.places[at]].text for at in sorted(sentence.unknown)]
    listing = f" No tree has: {', '.join(dict.fromkeys(unknown))}." if unknown else ""
    return "No derivation covers the whole sentence." + listing
