"""Looking at a grammar as a whole, as it runs in the worker."""

from collections.abc import Iterator

from twintree.debugging.overview import Graph, graph
from twintree.front.explaining import sample
from twintree.front.testing import examined
from twintree_workbench.work.context import Context
from twintree_workbench.work.rows import Row


def categories(context: Context) -> Graph:
    return graph(context.translator.grammar.probe().outline())


def pairs(context: Context, seed: int, count: int) -> Iterator[list[Row]]:
    for pair in sample(examined(context.translator, cancelled=context.cancelled), seed):
        yield [Row(pair)] if pair else []
        count -= bool(pair)
        if not count:
            return
