import math
from itertools import islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twintree.core.best_first import best_first, distinct
from twintree.core.forest import Forest, Node
from twintree.core.rules import Rule, Use


def use(name, cost=0.0):
    return Use(Rule(name, name), (("weight", cost),))


@st.composite
def graphs(draw, cyclic):
    nodes = [Node(number) for number in range(draw(st.integers(1, 4)))]
    for number, node in enumerate(nodes):
        allowed = nodes if cyclic else nodes[:number]
        for edge in range(draw(st.integers(0, 3))):
            tails = draw(st.lists(st.sampled_from(allowed), max_size=2)) if allowed else []
            node.add(use(f"{number}.{edge}", draw(st.integers(-2, 5))), *tails)
    return nodes[-1]


def every_cost(node, above=()):
    if node in above:
        return []
    return [
        edge_use.cost + sum(parts)
        for edge_use, tails in node.edges
        for parts in product(*(every_cost(tail, (*above, node)) for tail in tails))
    ]


@given(graphs(cyclic=False))
def test_count_and_order_agree_with_listing_everything(root):
    expected = sorted(every_cost(root))
    forest = Forest(root)
    assert forest.count() == len(expected)
    assert [choice.cost for choice in islice(best_first(forest), 300)] == expected[:300]


@given(graphs(cyclic=True))
def test_ranking_never_nests_a_node_within_itself(root):
    expected = sorted(every_cost(root))
    assert [choice.cost for choice in islice(best_first(Forest(root)), 300)] == expected[:300]


def test_a_cycle_makes_the_count_infinite_only_if_it_derives_something():
    looping = Node("loop")
    looping.add(use("again"), looping)
    assert Forest(looping).count() == 0
    looping.add(use("again"), looping)
    looping.add(use("stop"))
    forest = Forest(looping)
    assert forest.count() == math.inf
    assert [node.item for node in forest.cycle] == ["loop"]


def test_a_deep_forest_is_counted_exactly_and_ranked_lazily():
    node = Node(0)
    node.add(use("start"))
    for depth in range(3000):
        above = Node(depth)
        above.add(use("cheap", 1), node)
        above.add(use("dear", 2), node)
        node = above
    forest = Forest(node)
    assert forest.count() == 2**3000
    assert [choice.cost for choice in islice(best_first(forest), 3)] == [3000, 3001, 3001]


@pytest.mark.parametrize(
    ("weights", "order"), [({}, "ab"), ({"a": 2.0}, "ba"), ({"a": math.inf}, "b")]
)
def test_weights_reorder_and_switch_off(weights, order):
    root = Node("root")
    root.add(use("a", 1))
    root.add(use("b", 2))
    forest = Forest(root, weights)
    assert "".join(choice.use.rule.key for choice in best_first(forest)) == order
    assert forest.count() == len(order)


def test_distinct_keeps_the_cheapest_derivation_of_each_text():
    root = Node("root")
    for name, cost in [("x", 3), ("y", 2), ("x", 1)]:
        root.add(use(name, cost))
    found = distinct(Forest(root), lambda choice: choice.use.rule.text)
    assert [(text, choice.cost) for text, choice in found] == [("x", 1), ("y", 2)]
