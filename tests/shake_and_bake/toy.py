"""Small grammars built from text, and ways into the engine's stages."""

from itertools import islice

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.forest import Forest
from twintree.core.rules import Rule, Use
from twintree.core.sources import GrammarSource, Manifest, SourceFile
from twintree.core.words import split_tokens
from twintree.shake_and_bake.analysis import SourceChart
from twintree.shake_and_bake.baking import TargetChart
from twintree.shake_and_bake.engine import load
from twintree.shake_and_bake.lookup import Match
from twintree.shake_and_bake.resolution import Bag, Member, Resolution
from twintree.shake_and_bake.target_bag import shake

# Shared values, agreement, free order, composition, an open case and a sign that means nothing.
SIGNS = r"""language toy
index i
feature agr = sg pl
case acc
category s: i acc
category np: i agr
category n: i agr
category clause: i
start s
trait one with Agr=sg
trait many with Agr=pl
template n(X)
  n[i: X, agr: Agr]
template det(X)
  np[i: X, agr: Agr] / n[i: X, agr: Agr]
template adj(X)
  n[*N, i: X] |< n[*N]
template vi(E, X)
  s[i: E] \ np[i: X, agr: Agr]
template vt(E, X, Y)
  s[i: E] \ np[i: X, agr: Agr] / np[i: Y]
template vcase(E, X, Y)
  s[i: E, +acc: Y] \ np[i: X, agr: Agr]
template adv(E)
  s[*S, i: E] | s[*S]
template aux(E)
  (s[i: E] \ np[*P]) // (s[i: E] \ np[*P])
sign to
  (s[*S, -acc] \ s[*S, +acc: Y]) / np[i: Y]
cat = n one
dogs = n many
the = det
a = det one
red = adj
big = adj
sleeps = vi one
sleep = vi many
sees = vt one
see = vt many
talks = vcase one
now = adv
may = aux
"""


def grammar_of(signs=SIGNS, entries="", language="toy"):
    manifest = Manifest("toy", "shake_and_bake", source=language, target=language)
    files = (
        SourceFile("toy.signs", signs),
        SourceFile("toy.bilingual", f"languages {language} {language}\n{entries}"),
    )
    return load(GrammarSource(manifest, files))


def bake(lexicon, signs, exact=True):
    """The chart and forest of a bag given as (name, indices) pairs."""
    members = tuple(Member(name, indices, lexicon.lexemes.get(name)) for name, indices in signs)
    matches = [Match(Use(Rule("", "")), (at,), (member,)) for at, member in enumerate(members)]
    bag = shake(Bag(members), matches, lexicon)
    chart = TargetChart(bag, lexicon.language, Budget.unlimited(), exact, float("inf"))
    return chart, Forest(chart.goal(lexicon.language.starts))


def strings(forest, language="toy"):
    return {" ".join(filter(None, Resolution(tree).forms(language))) for tree in best_first(forest)}


def parsed_bags(grammar, tokens, most=None):
    tokens = split_tokens(tokens) if isinstance(tokens, str) else tokens
    chart = SourceChart(grammar.direction.parser, tokens, Budget.unlimited())
    forest = Forest(chart.goal(0, len(chart.units), chart.language.starts))
    return (Resolution(tree).bag() for tree in islice(best_first(forest), most))
