"""Lays the user's own `.trees` files over a grammar."""

from collections.abc import Sequence
from dataclasses import replace

from twintree.core.diagnostics import Diagnostic
from twintree.core.sources import SourceFile
from twintree.tree_pairs import notation
from twintree.tree_pairs.faults import document_faults, pair_faults, word_pair_faults
from twintree.tree_pairs.model import Document


def lay_over(base: Document, files: Sequence[SourceFile]) -> tuple[Document, list[Diagnostic]]:
    """A new document without the statements that have faults, and those faults.

    A pair of the user's replaces the grammar's pair of the same name, in its sections.
    """
    own = notation.read(files)
    merged = Document(
        starts=base.starts | own.starts,
        sections=base.sections | own.sections,
        dynamic=base.dynamic | own.dynamic,
        listed=own.listed,
        unreadable=own.unreadable,
        ignored=base.ignored | own.ignored,
        spellings=base.spellings | own.spellings,
        faults=own.faults,
    )
    replaced = {pair.name for pair in own.pairs}
    merged.pairs = [pair for pair in base.pairs if pair.name not in replaced] + own.pairs
    merged.word_pairs = own.word_pairs
    faults = document_faults(merged)

    names = {pair.name for pair in merged.pairs}
    pairs = {pair.name: pair for pair in base.pairs}
    for pair in reversed(own.pairs):
        if not any(pair_faults(pair, names, merged.dynamic, merged.ignored)):
            replacing = pair.name in pairs and not pair.sections
            sections = pairs[pair.name].sections if replacing else pair.sections
            pairs[pair.name] = replace(pair, sections=sections)
    merged.pairs = list(pairs.values())
    templates = {name: pair for name, pair in pairs.items() if pair.template}
    merged.word_pairs = [
        entry
        for entry in base.word_pairs + own.word_pairs
        if templates.keys() >= set(entry.templates)
        and not any(word_pair_faults(entry, templates, merged.ignored))
    ]
    return merged, faults
