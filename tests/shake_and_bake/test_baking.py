from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.shake_and_bake import shift_reduce
from tests.shake_and_bake.toy import bake, grammar_of, parsed_bags, strings

GRAMMAR = grammar_of()
LEXICON = GRAMMAR.source
LARGEST = 6


@st.composite
def bags(draw, largest=LARGEST):
    """Most are sentences. Some lack a sign, disagree, or have an index that nothing shares."""
    verb = draw(st.sampled_from(["sleeps.vi", "sleep.vi", "sees.vt", "see.vt", "talks.vcase"]))
    entities = (2,) if verb.endswith("vi") else draw(st.permutations((2, 3)))
    signs = [(verb, (1, *entities))]
    for entity in entities:
        signs.append((draw(st.sampled_from(["cat.n", "cat.n", "dogs.n"])), (entity,)))
        signs.append((draw(st.sampled_from(["the.det", "the.det", "a.det"])), (entity,)))
    extras = [("now.adv", (1,)), ("may.aux", (1,)), ("red.adj", (2,)), ("big.adj", (2,))]
    room = largest - len(signs) - verb.endswith("vcase")
    signs += draw(st.lists(st.sampled_from([*extras, ("red.adj", (3,))]), max_size=room))
    if draw(st.integers(0, 9)) == 5:
        del signs[draw(st.integers(1, len(signs) - 1))]
    return draw(st.permutations(signs))


@given(bags())
def test_the_chart_and_shift_reduce_give_the_same_strings(signs):
    # The reference adds nothing by itself, so it is offered the meaningless word as well.
    offers = [signs, [*signs, ("to", ())]] if len(signs) < LARGEST else [signs]
    expected = set().union(*(shift_reduce.generate(LEXICON, offer) for offer in offers))
    assert strings(bake(LEXICON, signs)[1]) == expected


@settings(max_examples=25)
@given(bags(largest=8))
def test_all_that_is_generated_parses_back_to_the_same_semantics(signs):
    renamings = [
        sorted((name, tuple(order[index - 1] for index in indices)) for name, indices in signs)
        for order in permutations((1, 2, 3))
    ]
    for sentence in strings(bake(LEXICON, signs)[1]):
        assert any(sorted(bag.key) in renamings for bag in parsed_bags(GRAMMAR, sentence))


@given(bags(largest=9))
def test_pruning_keeps_a_cheapest_sentence_and_invents_none(signs):
    pruned, whole = bake(LEXICON, signs, exact=False)[1], bake(LEXICON, signs)[1]
    assert pruned.best_cost == whole.best_cost
    assert strings(pruned) <= strings(whole)


def test_the_reference_finds_the_free_orders():
    signs = [("sleeps.vi", (1, 2)), ("the.det", (2,)), ("cat.n", (2,)), ("red.adj", (2,))]
    assert shift_reduce.generate(LEXICON, signs) == {"the red cat sleeps", "the cat red sleeps"}


def test_modifiers_do_not_multiply():
    def items(count):
        signs = [("sleeps.vi", (1, 2)), ("the.det", (2,)), ("cat.n", (2,))]
        chart, forest = bake(LEXICON, signs + [("red.adj", (2,))] * count, exact=False)
        assert forest
        return len(chart.items)

    assert items(12) - items(8) == items(8) - items(4)
