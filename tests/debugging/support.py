import shutil
from dataclasses import replace

from twintree.core.folders import shipped
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.front.catalogue import find_source
from twintree.front.testing import examined
from twintree.front.translator import Translator

ENGINES = ("patterns", "tree_pairs", "shake_and_bake", "topological", "vectors")


def starter(engine):
    return shipped("resources") / "starters" / engine


def copy_of(engine, tmp_path):
    return shutil.copytree(starter(engine), tmp_path / engine)


def edited(grammar, old, new):
    source = find_source(grammar)
    [file] = [file for file in source.files if old in file.text]
    return Translator(source.with_text(file.path, file.text.replace(old, new, 1)))


def extended(engine, lines, suffix=""):
    source = find_source(starter(engine))
    file = next(file for file in source.files if file.path.endswith(suffix))
    return Translator(source.with_text(file.path, f"{file.text}\n{lines}\n"))


def cfg(text):
    source = GrammarSource(Manifest("g", "patterns", pair="g"), (SourceFile("g.cfg", text),))
    return replace(examined(Translator(source)), split=True)
