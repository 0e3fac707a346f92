from itertools import islice

import pytest

from tests.shake_and_bake.toy import SIGNS, grammar_of, parsed_bags
from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.words import split_tokens
from twintree.shake_and_bake.categories import describe
from twintree.shake_and_bake.inflection import attach
from twintree.shake_and_bake.resolution import Resolution

SAME = "".join(f"{name} = {name}\n" for name in ("the.det", "cat.n", "sleeps.vi"))


def run(entries, sentence, **options):
    parse = grammar_of(entries=entries).parse(split_tokens(sentence), Budget(), Options(**options))
    texts = (" ".join(word.text for word in parse.words(c)) for c in best_first(parse.forest))
    return parse, list(dict.fromkeys(texts))


def test_every_cover_is_found_and_the_longer_entry_wins():
    entries = SAME + "red.adj = 0\nred.adj(X) cat.n(X) sleeps.vi(E, X) = dogs.n(X) sleep.vi(E, X)"
    assert run(entries, "the red cat sleeps")[1] == ["the dogs sleep", "the cat sleeps"]


def test_the_signs_of_an_entry_are_used_together_or_not_at_all():
    entries = SAME + "cat.n(X) => cat.n(X) red.adj(X)\ncat.n(X) => cat.n(X) big.adj(X)"
    phrases = {text[4:-7] for text in run(entries, "the cat sleeps", exact=True)[1]}
    assert phrases == {"cat", "red cat", "cat red", "big cat", "cat big"}


@pytest.mark.parametrize(
    ("condition", "applies"),
    [
        ("the.det(X:one)", True),
        ("the.det(X:many)", False),
        ("the.det(X) &cat.n(X)", True),
        ("the.det(X) &*.adj(X)", False),
        ("the.det(X) !cat.n(X)", False),
        ("the.det(X) !now.adv(_)", True),
    ],
)
def test_conditions_on_types_and_other_signs(condition, applies):
    _, texts = run(SAME + f"{condition} => a.det(X)", "the cat sleeps")
    assert ("a cat sleeps" in texts) == applies


def test_a_clash_is_named_with_both_values():
    parse, texts = run(SAME.replace("= cat.n", "= dogs.n"), "the cat sleeps")
    assert (parse.level, texts[0]) == ("words", "the dogs sleeps")
    assert "with 'sleeps.vi' left over" in parse.notes[0]
    assert "'agr' clashed: 'sleeps.vi' wants sg, but 'the.det', 'dogs.n' has pl" in parse.notes[0]


def test_a_sign_without_an_entry_is_named():
    parse, texts = run(SAME, "the red cat sleeps")
    assert parse.notes == ("No bilingual entry covers 'red.adj'.",)
    assert texts[0] == "the red cat sleeps"


def test_the_four_stages_are_linked(starter):
    (derivation,) = starter.parse("Mary likes the cats.")
    assert [view.kind for view in derivation.views] == ["tree", "bag", "bag", "tree"]
    nodes = {node.id: node for view in derivation.views for node in view.tree.walk()}
    onward = {link.first: link.second for link in derivation.links}
    like = next(node for node in nodes.values() if node.label.startswith("like.vt"))
    target = nodes[onward[like.id]]
    assert (like.label, target.label) == ("like.vt(x2, x1, x3)", "atraer.vt(x2, x3, x1)")
    assert nodes[onward[target.id]].children[0].label == "atraen"
    assert derivation.steps[target.step].rule.text == "like.vt(E, X, Y) = atraer.vt(E, Y, X)"
    assert "role(x2, agent, x1)" in dict(derivation.extras)["semantics"]


def test_the_chart_has_items_of_both_stages(starter):
    parse = starter.parse_tokens(starter.tokenize("The cat sleeps."))
    items = {str(node.item) for node in parse.chart()}
    assert {"np[agr: sg]: the cat", "np[agr: sg, gen: m, human: no] for {the, cat.n}"} <= items


@pytest.mark.parametrize("items", [0, 40, 400, 2000])
def test_an_answer_comes_under_any_budget(translators, items):
    translator = translators["en-es"]
    tokens = translator.tokenize("The old teacher gave the red book to my sister yesterday.")
    parse = translator.grammar.parse(tokens, Budget(items, 60), Options())
    assert "libro" in [word.text for word in parse.words(next(best_first(parse.forest)))]


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("en-es", "John gave the red book to Mary yesterday."),
        ("en-es", "We don't want to tell it to her."),
        ("en-es", "Where did the girls swim across the river?"),
        ("es-en", "¿Qué le compraste a tu hermana?"),
        ("es-en", "Creo que los niños no han visto la película."),
    ],
)
def test_shipped_grammars_parse_back_what_they_generate(translators, name, sentence):
    translator, other = translators[name], translators[name[3:] + "-" + name[:2]]
    tokens = translator.tokenize(sentence)
    parse = translator.parse_tokens(tokens)
    assert parse.level == "full"
    for choice in islice(best_first(parse.forest), 12):
        text = translator.spell(parse.words(choice), tokens).text
        meant = Resolution(choice.parts[1]).bag().key
        assert any(
            bag.key == meant for bag in parsed_bags(other.grammar, other.tokenize(text), 500)
        )


@pytest.mark.parametrize(
    ("parts", "word"),
    [
        ("dar +me", "darme"),
        ("dar +me +lo", "dármelo"),
        ("di +me", "dime"),
        ("di +se +lo", "díselo"),
        ("habla +me", "háblame"),
        ("cuida +lo", "cuídalo"),
        ("viendo +lo", "viéndolo"),
        ("oír +lo", "oírlo"),
        ("sentad +os", "sentaos"),
    ],
)
def test_clitics_keep_the_stress_in_place(parts, word):
    host, *clitics = parts.split()
    assert attach(host, clitics, "es") == word


def test_a_gap_in_a_paradigm_is_not_filled():
    signs = SIGNS + (
        "feature gen = m f\nmorpheme m with Gen=m\nmorpheme f with Gen=f\n"
        "morpheme sg with Agr=sg\nmorpheme pl with Agr=pl\n"
        'paradigm gapped\n  m sg\n  f sg = ">a"\n  m pl = ">s"\n'
        "category g: agr gen\nsign word inflects gapped\n  g[agr: Agr, gen: Gen]"
    )
    lexicon = grammar_of(signs).source
    described = [describe(sign.category) for sign in lexicon.signs(lexicon.lexemes["word"])]
    assert described == ["g[gen: m]", "g[agr: sg, gen: f]"]
