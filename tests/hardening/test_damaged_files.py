"""Real files with slips in them give a result or a located error, and never a traceback."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

import pytest

from tests.hardening.damage import damaged
from twintree import GrammarError, Translator, TwintreeError, open_grammar
from twintree.core.folders import shipped
from twintree.core.sources import SourceFile
from twintree.debugging.suite import read_suite
from twintree.exchange.pairs import read_pairs
from twintree.exchange.reading import Reading
from twintree.exchange.terms.files import read_terms
from twintree.front.catalogue import find_source

STARTER = shipped("resources") / "starters" / "patterns"
WEIGHTS = "rule\tcat\t0.5\nafter the\tN\t-1\tV\t2\nwith chat\tvoit\t-0.25\n"
SMALL = """%start S
John -> N <- ジョン
hear -> V <- 聞く
N:1 -> NP:1 <- N:1
NP:1 should V:2 -> S:2 <- NP:1 V:2
"""
PAIRS = {
    "a.po": 'msgid ""\nmsgstr "Language: fr\\n"\n\n#, fuzzy\nmsgid "a"\nmsgstr "b"\n\n'
    'msgctxt "menu"\nmsgid "%d file"\nmsgid_plural "%d files"\n'
    'msgstr[0] "%d fichier"\nmsgstr[1] ""\n"%d \\303\\251t\\xe9s"',
    "a.xlf": '<xliff version="2.0" srcLang="en" trgLang="fr"><file>\n<unit><originalData>\n'
    '<data id="1">%s</data></originalData>\n<segment><source>Open <ph dataRef="1"/></source>\n'
    '<target>Ouvrir <cp hex="00E9"/></target></segment></unit></file></xliff>',
    "a.tmx": '<?xml version="1.0" encoding="latin1"?>\n<tmx><body><tu>\n'
    '<tuv xml:lang="en-US"><seg><bpt i="1">&lt;b></bpt>Summer</seg></tuv>\n'
    '<tuv xml:lang="fr"><seg>&#233;t&#xE9;</seg></tuv></tu></body></tmx>',
    "a.csv": 'sep=;\nid;English;French\n1;"He said ""no"".";Il a dit non.\n2;Summer;Été',
}
TERMS = {
    "b.csv": "en,fr,part of speech,gender\nbeach,plage,noun,f\nspy (vt),épier,,\nred,rouge,adj,",
    "b.tbx": '<martif><termEntry>\n<langSet xml:lang="en"><tig><term>beach</term></tig></langSet>\n'
    '<langSet xml:lang="fr"><tig><term>plage</term>\n'
    '<termNote type="partOfSpeech">noun</termNote></tig></langSet></termEntry></martif>',
    "edict": "猫 [ねこ] /(n) (1) cat/(2) (arch) lute/(P)/\n帰る [かえる] /(v5r,vi) to return/",
    "b.index": "00databaseshort\tA\tP\nbeach\tP\tY",
}
PAGE = (
    '<html lang="en"><head><meta charset="latin1"><title>The cat</title>\n'
    '<script>if (a < b) "</p>"</script></head>\n<p title="The cat">The <b>cat <i>sees</b></i>\n'
    'the&nbsp;dogs.<br/> <img alt="the dogs"> <span translate="no">the <b>cat</b></span>\n'
    "<!-- the cat --><ul><li>the <code>cat</code><li><a href='?a=1&b=2'>the cats</a>.</ul>"
)


def outcomes(text, use, rounds):
    """How many damaged versions of the text could be used. Every refusal must name its file."""
    used = 0
    for seed in range(rounds):
        try:
            use(damaged(text, Random(seed)))
        except TwintreeError as refusal:
            faults = refusal.diagnostics if isinstance(refusal, GrammarError) else [refusal]
            assert all(fault.place.file for fault in faults), (seed, str(refusal))
        else:
            used += 1
    return used


def exercise(source):
    translator = Translator(source)
    for sentence in source.manifest.examples[:2]:
        assert translator.translate_sentence(sentence, 2, derivations=True).translations


def exercise_with(source, path, text):
    exercise(source.with_text(path, text))


@pytest.mark.parametrize("suffix", [".patterns", ".realisation"])
def test_declarations_and_realisation_rules(suffix):
    """Without lexicons, which would be compiled anew for each slip."""
    source = find_source("en-ja")
    files = [file for file in source.files if "en-ja" not in Path(file.path).parts[-3:]]
    files = [file for file in files if "analysis" not in file.path or "features" in file.path]
    source = replace(source, files=(*files, SourceFile("own.patterns", SMALL)))
    exercise(source)
    used = [
        outcomes(file.text, partial(exercise_with, source, file.path), 5)
        for file in files
        if file.suffix == suffix
    ]
    assert 0 < sum(used) < 5 * len(used)


def test_weights(starter):
    source = find_source(starter())

    def use(text):
        files = (*source.files, SourceFile("tuned.weights", text))
        exercise(replace(source, files=files))

    assert outcomes(WEIGHTS, use, 40)


def test_manifests(starter):
    manifest = starter() / "grammar.toml"

    def use(text):
        manifest.write_text(text, "utf-8")
        exercise(find_source(manifest))

    more = '[settings]\nyou = ["vous", "tu"]\n[options]\nsteps = 0.2'
    assert 0 < outcomes(manifest.read_text("utf-8") + more, use, 150) < 150


@pytest.mark.parametrize("grammar", ["appointments", "scope", "en-es"])
def test_suites(grammar):
    text = (shipped("grammars") / grammar / "suite.tests").read_text("utf-8")

    def use(text):
        if faults := read_suite(SourceFile("suite.tests", text)).faults:
            assert all(fault.place.line for fault in faults)
            raise GrammarError(faults)

    assert 0 < outcomes(text, use, 60) < 60


@pytest.mark.parametrize("name", [*PAIRS, *TERMS])
def test_exchange_files(tmp_path, name):
    (tmp_path / "b.dict").write_text("English-French\nbeach\n1. plage <f>, rive\n", "utf-8")

    def use(text):
        (tmp_path / name).write_text(text, "utf-8")
        reading = Reading(tmp_path / name, "en", "ja" if name == "edict" else "fr")
        return list(read_pairs(reading) if name in PAIRS else read_terms(reading)[1])

    assert use((PAIRS | TERMS)[name])
    assert outcomes((PAIRS | TERMS)[name], use, 100)


def test_pages():
    translator = open_grammar(STARTER)
    assert outcomes(PAGE, lambda text: translator.translate(text, html=True), 60) == 60
