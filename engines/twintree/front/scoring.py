"""How near a translator comes to reference translations."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from twintree.core import progress
from twintree.core.engine import Level
from twintree.exchange.reading import Pair
from twintree.front.jobs import translate_blocks
from twintree.front.translator import Translator
from twintree.store.memory import StoredPair
from twintree.text.blocks import Translated
from twintree.text.language import table
from twintree.text.sentences import Sentence


@dataclass(frozen=True)
class Scores:
    """`levels` and `cut_short` are shares of the sentences; a pair may hold several."""

    pairs: int
    chrf: float
    bleu: float
    levels: dict[str, float]
    cut_short: float


class _Segment:
    """The source of one pair, as a single block."""

    def __init__(self, translator: Translator, text: str) -> None:
        self._blocks = list(translator.blocks(text, lines=True))
        self.sentences: list[Sentence] = [s for block in self._blocks for s in block.sentences]

    def render(self, results: Sequence[Translated]) -> str:
        remaining = iter(results)
        return "".join(
            block.render([next(remaining) for _ in block.sentences]) for block in self._blocks
        )


def score(translator: Translator, pairs: Sequence[Pair | StoredPair], jobs: int = 1) -> Scores:
    """sacreBLEU's chrF2 and BLEU, with both apostrophes read as one."""
    from sacrebleu.metrics.bleu import BLEU
    from sacrebleu.metrics.chrf import CHRF

    outputs = []
    levels: Counter[str] = Counter()
    cut_short = 0
    segments = (_Segment(translator, pair.source) for pair in pairs)
    for segment, results in translate_blocks(translator, segments, jobs=jobs):
        outputs.append(segment.render(results).replace("’", "'"))
        levels.update(result.level for result in results)
        cut_short += sum(result.cut_short for result in results)
        progress.report("Scoring", len(outputs), len(pairs))
    references = [[pair.target.replace("’", "'") for pair in pairs]]
    has_spaces = table(translator.target_language, "typography")["space"]
    bleu = BLEU(tokenize="13a" if has_spaces else "char", force=True)
    sentences = max(levels.total(), 1)
    return Scores(
        len(pairs),
        CHRF().corpus_score(outputs, references).score,
        bleu.corpus_score(outputs, references).score,
        {level: levels[level] / sentences for level in get_args(Level)},
        cut_short / sentences,
    )
