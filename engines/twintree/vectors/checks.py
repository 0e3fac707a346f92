"""What a SynchUVG-DL must satisfy (section 3), and what is probably a slip."""

from collections.abc import Iterator, Sequence

from twintree.core.diagnostics import Diagnostic, Place, did_you_mean
from twintree.vectors.model import Nonterminal, Production, VectorGrammar, VectorPair


def errors(grammar: VectorGrammar) -> Iterator[Diagnostic]:
    for pair in grammar.pairs:
        for side, vector in (("source", pair.source), ("target", pair.target)):
            yield from _vector_errors(pair, side, vector)
        yield from _link_errors(pair)
        yield from _word_errors(pair, grammar)


def below(vector: Sequence[Production], number: int) -> set[int]:
    """The productions that dominance links put under one, directly or not."""
    found: set[int] = set()
    stack = [number]
    while stack:
        for symbol in vector[stack.pop()].nonterminals:
            stack.extend(set(symbol.dominates) - found)
            found.update(symbol.dominates)
    return found


def _vector_errors(
    pair: VectorPair, side: str, vector: Sequence[Production]
) -> Iterator[Diagnostic]:
    marked = [production for production in vector if production.synchronous]
    if len(marked) != 1:
        yield Diagnostic(
            f"The {side} of '{pair.name}' needs exactly one synchronous production, marked '*';"
            f" it has {len(marked)}.",
            marked[1].place if marked else pair.rule.place,
        )
    if vector and not any(production.terminals for production in vector):
        message = f"The {side} of '{pair.name}' has no word, so the grammar is not lexicalised."
        yield Diagnostic(message, pair.rule.place)
    for number, production in enumerate(vector):
        heirs = [symbol for symbol in production.nonterminals if symbol.link is None]
        if production.synchronous and heirs:
            yield Diagnostic("A synchronous production has no heir.", heirs[0].place)
        elif not production.synchronous and len(heirs) != 1:
            message = "An asynchronous production needs exactly one heir, marked '^'."
            yield Diagnostic(message, production.place)
        if number in below(vector, number):
            message = "Dominance links put this production below itself."
            yield Diagnostic(message, production.place)


def _link_errors(pair: VectorPair) -> Iterator[Diagnostic]:
    ends: dict[str, dict[int, Nonterminal]] = {"source": {}, "target": {}}
    for side, vector in (("source", pair.source), ("target", pair.target)):
        for symbol in (symbol for production in vector for symbol in production.nonterminals):
            if symbol.link in ends[side]:
                message = f"Link {symbol.link} occurs twice in the {side}; links are one to one."
                yield Diagnostic(message, symbol.place)
            elif symbol.link is not None:
                ends[side][symbol.link] = symbol
    for side, other in (("source", "target"), ("target", "source")):
        for link, symbol in ends[side].items():
            if link not in ends[other]:
                yield Diagnostic(f"Link {link} has no other end in the {other}.", symbol.place)


def _word_errors(pair: VectorPair, grammar: VectorGrammar) -> Iterator[Diagnostic]:
    source_list = ""
    for production in pair.source:
        for text, kind in production.terminals:
            if kind == "variable":
                message = "A variable can be written but not read, so it cannot be in the source."
                yield Diagnostic(message, production.place)
            elif kind == "list":
                if source_list:
                    yield Diagnostic("A vector reads at most one word list.", production.place)
                if text not in grammar.lists:
                    message = f"There is no word list '{text}'."
                    yield Diagnostic(message + did_you_mean(text, grammar.lists), production.place)
                source_list = text
    for production in pair.target:
        for text, kind in production.terminals:
            if kind == "list" and text != source_list:
                yield Diagnostic(f"The source of this vector has no <{text}>.", production.place)


def warnings(grammar: VectorGrammar) -> Iterator[Diagnostic]:
    sources = [production for pair in grammar.pairs for production in pair.source]
    targets = [production for pair in grammar.pairs for production in pair.target]
    for side, start, productions in zip(
        ("source", "target"), grammar.start, (sources, targets), strict=True
    ):
        yield from _category_warnings(side, start, grammar.start_place, productions)
    read = {text for found in sources for text, kind in found.terminals if kind == "list"}
    for name, words in grammar.lists.items():
        if name not in read:
            yield Diagnostic(f"No vector reads <{name}>.", words.rule.place, "warning")
        seen: set[str] = set()
        for entry in words.entries:
            if entry.rule.key in seen:
                yield Diagnostic(f"'{entry.source}' is listed twice.", entry.rule.place, "warning")
            seen.add(entry.rule.key)
    shapes: dict[object, str] = {}
    for pair in grammar.pairs:
        first = shapes.setdefault((_shape(pair.source), _shape(pair.target)), pair.name)
        if first != pair.name:
            yield Diagnostic(f"This repeats the vector '{first}'.", pair.rule.place, "warning")


def _shape(vector: Sequence[Production]) -> tuple[object, ...]:
    return tuple(
        (found.category, found.synchronous, *(symbol[:3] for symbol in found.symbols))
        for found in vector
    )


def _category_warnings(
    side: str, start: str, start_place: Place, productions: list[Production]
) -> Iterator[Diagnostic]:
    daughters: dict[str, set[str]] = {}
    wanted = [(start, start_place)]
    for production in productions:
        symbols = production.nonterminals
        daughters.setdefault(production.category, set()).update(each.category for each in symbols)
        wanted += [(symbol.category, symbol.place) for symbol in symbols]
    for category, place in wanted:
        if category not in daughters:
            message = f"No {side} production rewrites '{category}'."
            yield Diagnostic(message + did_you_mean(category, daughters), place, "warning")
    reached, stack = {start}, [start]
    while stack:
        new = daughters.get(stack.pop(), set()) - reached
        reached |= new
        stack.extend(new)
    for production in productions:
        if production.category not in reached:
            message = f"'{production.category}' cannot be reached from '{start}'."
            hint = did_you_mean(production.category, reached)
            yield Diagnostic(message + hint, production.place, "warning")
