"""Turns formal lines into the parser's patterns, and joins named rules with their targets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from twintree.core.rules import Costs, Origin, Rule
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.declarations import Declarations
from twintree.patterns.notation.formal import Formal, Symbol
from twintree.patterns.notation.lines import Tags, split_tags
from twintree.patterns.parsing.rules import WORD_SIGN, Filling, Pattern, Test

MERGED = "merged"
"""The field of a daughter that has no words in the target, and gives the head its features."""


def attach(source: Formal, attachment: Formal) -> Formal:
    """A named source rule with a pair's target, and the pair's further conditions."""
    symbols = list(source.source)
    for condition in attachment.source:
        index = next((n for n, old in enumerate(symbols) if old.link == condition.link), None)
        if index is None or not condition.link:
            message = f"A condition needs the link of a symbol in the rule '{source.name}'."
            raise attachment.line.fault(message, condition.offset)
        old = symbols[index]
        symbols[index] = replace(
            old,
            words=condition.words or old.words,
            plus=old.plus + condition.plus,
            minus=old.minus + condition.minus,
        )
    tags = Tags(source.tags.names + attachment.tags.names, source.tags.cost + attachment.tags.cost)
    return replace(attachment, source=tuple(symbols), mother=source.mother, tags=tags)


def rule_of(formal: Formal, origin: Origin, named: Formal | None = None) -> Rule:
    """An attachment is shown with the source rule that it names."""
    key = " ".join(split_tags(formal.line)[0].split())
    text = key
    if named is not None:
        text = " ".join(split_tags(named.line)[0].split()) + key.removeprefix(named.name)
    lexical = bool(formal.source) and not any(symbol.category for symbol in formal.source)
    return Rule(key, text, formal.line.place, origin, lexical)


@dataclass(frozen=True)
class Compiler:
    declarations: Declarations
    source: Citation

    def compile(self, formal: Formal, rule: Rule, worth: Mapping[str, float]) -> Pattern:
        """`worth` gives the cost of each of Takeda's preferences."""
        mother = formal.mother
        assert mother is not None
        features = self.declarations.features
        symbols = [single for symbol in formal.source for single in self._tokenised(symbol)]
        links = _links(formal, symbols)
        if mother.link and mother.link not in links:
            raise formal.line.fault(f"No symbol has the link {mother.link}.", mother.offset)
        head = links.get(mother.link)
        target_heads = {
            symbol.link: frozenset(symbol.words)
            for symbol in formal.target or ()
            if symbol.category and symbol.link
        }
        sets = features.mask(mother.plus)
        phrasal = head is not None and symbols[head].category
        return Pattern(
            rule=rule,
            category=mother.category,
            tests=tuple(
                self._test(symbol, index == head, target_heads.get(symbol.link, frozenset()))
                for index, symbol in enumerate(symbols)
            ),
            costs=_costs(formal, symbols, worth),
            head=head if phrasal else None,
            own_head="" if phrasal else _own_head(mother, symbols, head),
            sets=sets,
            clears=features.mask(mother.minus) | features.rivals(sets) | features.local,
            agreement=self._agreement(formal, symbols),
            fillings=tuple(_fillings(formal, symbols, links)),
            links=links,
            target=formal.target,
            target_category=(formal.target_mother or mother).category,
            target_head=_target_head(formal, symbols, links),
            placeholder_features=features.mask(formal.placeholder_features),
            violation=worth["violation"],
            formal=formal,
        )

    def _tokenised(self, symbol: Symbol) -> Iterator[Symbol]:
        """A terminal such as `later,` is two tokens."""
        if symbol.category:
            yield symbol
        elif (
            len(symbol.words) > 1
            or not symbol.words[0][0].isalnum()
            or symbol.words[0] in self.source.cited
        ):
            yield replace(symbol, words=tuple(word.lower() for word in symbol.words))
        else:
            for number, norm in enumerate(self.source.norms(symbol.words[0])):
                yield replace(symbol, words=(norm,), link="" if number else symbol.link)

    def _test(self, symbol: Symbol, is_head: bool, target_heads: frozenset[str]) -> Test:
        if not symbol.category:
            return Test(tuple(WORD_SIGN + word for word in symbol.words))
        features = self.declarations.features
        kinds = frozenset(name for name in symbol.carry if name.isupper())
        carried = [name for name in symbol.carry if name not in kinds]
        several = [name for name in symbol.plus if "|" in name or name in features.groups]
        return Test(
            symbols=(symbol.category,),
            need=features.mask(name for name in symbol.plus if name not in several),
            forbid=features.mask(symbol.minus),
            either=tuple(features.mask(name.split("|")) for name in several),
            heads=frozenset(word.lower() for word in symbol.words),
            target_heads=target_heads,
            carry=features.mask(carried),
            replaces=features.mask(name for name in carried if name in features.groups),
            open_kinds=None if is_head else kinds,
        )

    def _agreement(
        self, formal: Formal, symbols: list[Symbol]
    ) -> tuple[tuple[int, tuple[int, ...]], ...]:
        members: dict[str, list[int]] = {}
        for index, symbol in enumerate(symbols):
            for group in symbol.agree:
                if group not in self.declarations.features.groups:
                    message = f"No %agreement declares '{group}'."
                    raise formal.line.fault(message, symbol.offset)
                members.setdefault(group, []).append(index)
        groups = self.declarations.features.groups
        return tuple((groups[group], tuple(indices)) for group, indices in members.items())


def _links(formal: Formal, symbols: list[Symbol]) -> dict[str, int]:
    links: dict[str, int] = {}
    for index, symbol in enumerate(symbols):
        if symbol.link in links:
            raise formal.line.fault(f"The link {symbol.link} stands twice.", symbol.offset)
        if symbol.link:
            links[symbol.link] = index
    used: set[str] = set()
    for symbol in formal.target or ():
        for link in (symbol.link, symbol.under):
            if link and link not in links:
                raise formal.line.fault(f"The source has no link {link}.", symbol.offset)
        if symbol.link in used:
            raise formal.line.fault(f"The link {symbol.link} stands twice.", symbol.offset)
        if symbol.category and not symbol.link and not symbol.words:
            message = f"{symbol.category} needs a link, as in {symbol.category}:1, or quotes."
            raise formal.line.fault(message, symbol.offset)
        if symbol.category and not symbol.words and not any(one.category for one in symbols):
            message = f"The link {symbol.link} leads to a word. Write its translation here."
            raise formal.line.fault(message, symbol.offset)
        used.update([symbol.link] if symbol.link else [])
    return links


def _own_head(mother: Symbol, symbols: list[Symbol], head: int | None) -> str:
    if mother.words:
        return mother.words[0].lower()
    if head is not None:
        return symbols[head].words[0]
    if any(symbol.category for symbol in symbols):
        return ""
    return " ".join(symbol.words[0] for symbol in symbols)


def _costs(formal: Formal, symbols: list[Symbol], worth: Mapping[str, float]) -> Costs:
    terminals = sum(not symbol.category for symbol in symbols)
    # Every token is some pattern's terminal, so a plain word entry earns nothing.
    earning = terminals - (0 < terminals == len(symbols))
    heads = sum(bool(symbol.category and symbol.words) for symbol in symbols)
    costs = (
        ("heads", -heads * worth["heads"]),
        ("words", -earning * worth["words"]),
        ("steps", worth["steps"]),
        ("weight", formal.tags.cost),
    )
    return tuple(cost for cost in costs if cost[1])


def _fillings(formal: Formal, symbols: list[Symbol], links: dict[str, int]) -> Iterator[Filling]:
    assert formal.mother is not None
    for filler, symbol in [*enumerate(symbols), (None, formal.mother)]:
        for kind, written, renamed in symbol.fills:
            marker: str | int | None = None if written == "*" else written
            if written.isdecimal():
                if written not in links:
                    raise formal.line.fault(f"No symbol has the link {written}.", symbol.offset)
                marker = links[written]
            yield Filling(kind, marker, filler, renamed)


def _target_head(formal: Formal, symbols: list[Symbol], links: dict[str, int]) -> int | None:
    """The symbol linked to the mother; or else the first phrase or word that has no field."""
    assert formal.mother is not None
    free = [(n, symbol) for n, symbol in enumerate(formal.target or ()) if not symbol.field]
    link = (formal.target_mother or formal.mother).link
    for index, symbol in free:
        if link and symbol.link == link:
            return index
    if not link and any(symbol.category for symbol in symbols) and len(free) > 1:
        return None
    return next((index for index, symbol in free if symbol.category), free[0][0] if free else None)
