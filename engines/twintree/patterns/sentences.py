"""One sentence's parse, and the words and trees of any derivation in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from twintree.core.best_first import Choice
from twintree.core.derivation import Derivation, Step
from twintree.core.engine import Level, Parse
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule
from twintree.core.words import Token, Word
from twintree.patterns.lexicon.context import Context
from twintree.patterns.lexicon.entries import EntryMaker
from twintree.patterns.lexicon.senses import summed
from twintree.patterns.parsing.chart import Chart
from twintree.patterns.target.building import Builder
from twintree.patterns.target.ordering import Orderer
from twintree.patterns.target.phrases import Phrase
from twintree.patterns.target.realising import Realiser
from twintree.patterns.target.trees import TreeMaker


@dataclass(frozen=True)
class Generator:
    """All that makes a target language's words."""

    maker: EntryMaker
    realiser: Realiser
    orderer: Orderer


@dataclass
class PatternParse(Parse):
    tokens: Sequence[Token]
    forest: Forest
    level: Level
    filled: Chart
    context: Context
    generator: Generator
    settings: int
    notes: tuple[str, ...] = ()

    def words(self, choice: Choice) -> list[Word]:
        generator = self.generator
        built = Builder(self.tokens, generator.maker, self.context.capitals).build(choice)
        root = generator.realiser.realise(built.phrase, self.settings)
        return [word for _, words in generator.orderer.words(root) for word in words]

    def derivation(self, choice: Choice) -> Derivation:
        generator = self.generator
        builder = Builder(self.tokens, generator.maker, self.context.capitals)
        built = builder.build(choice)
        steps = [self._step(step) for step in builder.steps]

        def fired(rule: Rule, phrase: Phrase) -> None:
            start = min(phrase.sources, default=0)
            steps.append(Step(rule, (), start, max(phrase.sources, default=-1) + 1))

        root = generator.realiser.realise(built.phrase, self.settings, fired)
        written = generator.orderer.words(root)
        views, links = TreeMaker(self.tokens, generator.orderer, written).views(built, root)
        words = tuple(word for _, words in written for word in words)
        return Derivation(tuple(self.tokens), words, views, links, tuple(steps))

    def chart(self) -> Iterable[Node]:
        return (node for column in self.filled.cells for cell in column for node in cell.values())

    def _step(self, choice: Choice) -> Step:
        assert choice.use is not None
        rule = choice.use.rule
        costs = summed((*choice.use.costs, ("learned", self.forest.weights.get(rule.key, 0.0))))
        return Step(rule, costs, choice.node.start, choice.node.end)
