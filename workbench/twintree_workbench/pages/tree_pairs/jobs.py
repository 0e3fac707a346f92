"""The page's work in the background process."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.diagnostics import Diagnostic
from twintree.core.engine import Level
from twintree.front.joined import JoinedGrammar
from twintree.tree_pairs import notation
from twintree.tree_pairs.brackets import write_tree
from twintree.tree_pairs.engine import TreePairParse
from twintree.tree_pairs.model import PERSONAL_FILE, SUFFIX, Pair, WordPair
from twintree.tree_pairs.stages import Stage
from twintree_workbench.work.context import Context
from twintree_workbench.work.rows import Row

_LEVELS: tuple[Level, ...] = ("words", "fragments", "full")


class Address(NamedTuple):
    path: Path
    name: str


@dataclass(frozen=True)
class Listing:
    """The grammar's pairs, and what it takes to judge one of them alone."""

    rows: tuple[Row, ...] = ()
    names: frozenset[str] = frozenset()
    dynamic: frozenset[str] = frozenset()
    ignored: frozenset[str] = frozenset()
    categories: frozenset[str] = frozenset()
    faults: tuple[Diagnostic, ...] = ()


class Attempt(NamedTuple):
    text: str
    level: Level
    stages: list[Stage]
    notes: tuple[str, ...]


def list_pairs(context: Context) -> Listing:
    translator, loaded = context.translator, context.loaded
    own = translator.overlay.additions.source_file(PERSONAL_FILE, "personal")
    files = [file for file in (loaded.source or translator.source).files if file.suffix == SUFFIX]
    document = notation.read([own, *files])
    faults = [*loaded.errors, *translator.diagnostics]
    if files:
        faults += translator.grammar.check()
    broken = [fault.place for fault in faults if fault.severity == "error"]
    anchors: dict[str, list[WordPair]] = defaultdict(list)
    for entry in document.word_pairs:
        for name in entry.templates:
            anchors[name].append(entry)
    rows: dict[str, Row] = {}
    for pair in document.pairs:
        entries = anchors[pair.name]
        listed = (word for entry in entries for side in entry.words for word in side)
        searched = " ".join([*map(write_tree, pair.trees), *pair.sections, *listed])
        last = pair.trees[1][-1].place.line
        faulty = any(
            p.file == pair.place.file and pair.place.line <= p.line <= last for p in broken
        )
        address = Address(Path(pair.place.file).resolve(), pair.name)
        row = Row((pair.name, _leaves(pair, entries), searched), address)
        if faulty or pair.origin == "personal":
            row = row._replace(tone="error" if faulty else "good")
        rows.setdefault(pair.name, row)
    nodes = (node for pair in document.pairs for tree in pair.trees for node in tree)
    return Listing(
        tuple(rows.values()),
        frozenset(rows.keys() | document.unreadable),
        frozenset(document.dynamic),
        frozenset(document.ignored),
        frozenset(node.label for node in nodes if node.kind not in ("word", "anchor")),
        tuple(faults),
    )


def _leaves(pair: Pair, entries: list[WordPair]) -> str:
    """A template is shown with its first word."""
    marks = {"word": "", "substitution": "↓", "foot": "*"}
    anchors = [" ".join(words) for words in entries[0].words] if entries else ["◇", "◇"]
    source, target = (
        " ".join(
            anchor if node.kind == "anchor" else node.label + marks[node.kind]
            for node in tree
            if node.kind != "inner"
        )
        for tree, anchor in zip(pair.trees, anchors, strict=True)
    )
    return f"{source} {pair.arrow} {target}"


def try_sentence(context: Context, sentence: str) -> Iterator[Attempt]:
    """Word by word, then in fragments, then whole: each answer as soon as there is one."""
    translator = context.translator
    tokens = translator.tokenize(sentence)
    for ceiling in _LEVELS if tokens else ():
        options = replace(translator.options, ceiling=ceiling)
        parse = translator.grammar.parse(tokens, Budget(cancelled=context.cancelled), options)
        for choice in best_first(parse.forest):
            if ceiling == "full" and isinstance(parse, TreePairParse):
                stages = parse.stages(choice)
            elif ceiling == "full" and isinstance(translator.grammar, JoinedGrammar):
                stages = translator.grammar.stages(parse.derivation(choice))
            else:
                stages = [Stage("", parse.derivation(choice))]
            text = translator.spell(parse.words(choice), tokens).text
            yield Attempt(text, parse.level, stages, parse.notes)
            break
