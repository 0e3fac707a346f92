"""A grammar so small that each test can tell exactly what it should give."""

from twintree.exchange.reading import Reading
from twintree.front.studying import study_file
from twintree.front.teaching import accept

MANIFEST = """
engine = "patterns"
source = "en"
target = "fr"
files = ["*.patterns"]
[settings]
you = ["vous", "tu"]
"""

PATTERNS = """
%start T
S:1 . -> T:1 T:1 <- S:1 .
NP:1 VP:2 -> S:2 S:2 <- NP:1 VP:2
V:1 NP:2 -> VP:1 VP:1 <- V:1 NP:2
V:1 NP:2 -> VP:1 VP:1 <- V:1 à NP:2 {cost 1}
the N:1 -> NP:1 NP:1 <- le N:1
NP:1 and NP:2 -> NP:1 NP:1 <- NP:1 et NP:2
cat -> N <- chat
dog -> N <- chien
bird -> N <- oiseau
letter -> N <- courrier
letter -> N <- caractère {cost 1}
sees -> V <- voit
reads -> V <- lit
answers -> V <- répond
"""


def write_grammar(parent):
    folder = parent / "tiny"
    folder.mkdir()
    (folder / "grammar.toml").write_text(MANIFEST, encoding="utf-8")
    (folder / "tiny.patterns").write_text(PATTERNS, encoding="utf-8")
    return folder


def write_pairs(path, pairs):
    path.write_text("".join(f"{source}\t{target}\n" for source, target in pairs), encoding="utf-8")
    return path


def study(translator, folder, pairs, name="pairs.tsv"):
    languages = translator.source_language, translator.target_language
    return study_file(translator, Reading(write_pairs(folder / name, pairs), *languages))


def learn(translator, folder, pairs, name="pairs.tsv"):
    return accept(translator, study(translator, folder, pairs, name))
