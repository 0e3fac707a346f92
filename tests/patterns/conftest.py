from pathlib import Path

import pytest

from twintree import open_grammar
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.patterns.engine import load


def toy(text, realisation="", languages=("", ""), reverse=False):
    files = [SourceFile("toy.patterns", text), SourceFile("toy.realisation", realisation)]
    manifest = Manifest("toy", "patterns", Path(), source=languages[0], target=languages[1])
    return load(GrammarSource(manifest, tuple(files), reverse))


@pytest.fixture
def english_french():
    return open_grammar("en-fr")
