"""New patterns from old: with the heads of one derivation (Takeda, section 4), or from a term."""

import re
from collections.abc import Iterator
from dataclasses import replace

from twintree.core.best_first import Choice
from twintree.core.teaching import Cited, Term, TermSide
from twintree.core.words import Word
from twintree.patterns.lexicon.reading import LineReader
from twintree.patterns.lexicon.senses import Lexical
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.formal import Formal, Symbol
from twintree.patterns.parsing.rules import Applied, Pattern
from twintree.patterns.sentences import PatternParse
from twintree.patterns.target.building import Builder, Built
from twintree.text.spelling import spell

_MOST_PATTERNS = 3


def head_constrained(
    parse: PatternParse, paired: Choice, best: Choice, source: Citation, tags: tuple[str, ...]
) -> tuple[str, ...]:
    """Where the paired derivation departs from the best, its lowest pattern that joins two heads.

    Every phrase in it gets the head that it has here, on both sides.
    """
    usual = {(node.start, node.end, use.rule.key) for node, use in best.uses()}
    lines: list[str] = []

    def visit(built: Built) -> bool:
        """Whether something below is still waiting for a pattern."""
        node, use = built.choice.node, built.choice.use
        if use is None:
            return False
        waiting = [visit(daughter) for daughter in built.daughters]
        if not any(waiting) and (node.start, node.end, use.rule.key) in usual:
            return False
        if not isinstance(use.detail, Applied) or len(built.daughters) < 2:
            return True
        if formal := use.detail.pattern.formal:
            heads = {
                link: (
                    _source_head(built.daughters[n], parse, source),
                    built.daughters[n].phrase.lemma,
                )
                for link, n in use.detail.pattern.links.items()
            }
            narrowed = _with_heads(formal, heads)
            # With a phrase left free, it would hold far beyond its evidence.
            if all(symbol.words for symbol in narrowed.source):
                lines.append(_written(narrowed, tags))
        return False

    visit(Builder(parse.tokens, parse.generator.maker).build(paired))
    return tuple(dict.fromkeys(lines))[:_MOST_PATTERNS]


def cite(term: Term, reader: LineReader) -> Cited | None:
    """A term in the short notation, as far as the grammar declares one."""
    declarations = reader.declarations
    category = declarations.roles.get(term.word_class)
    if category is None:
        return None
    sides = [
        _cited(side, citation, category)
        for side, citation in ((term.source, reader.source), (term.target, reader.target))
    ]
    announced = all(category in citation.signs for citation in (reader.source, reader.target))
    names = (tag for tag, meaning in declarations.tags.items() if meaning == category)
    return Cited(sides[0], sides[1], () if announced else (next(names, category),))


def _cited(side: TermSide, citation: Citation, category: str) -> str:
    """The side after the word that announces its category: the one that fits its gender."""
    words = side.words.split()
    signs = citation.signs.get(category, {})
    if signs:
        known = (citation.morphology.properties(word, category) for word in words)
        features = set(next(filter(None, known), ()))
        if not features.intersection(feature for given in signs.values() for feature in given):
            given = (table.get(side.before, ()) for table in citation.signs.values())
            features = set(next(filter(None, given), ()))
        words.insert(0, max(signs, key=lambda sign: len(features.intersection(signs[sign]))))
    spelled = spell([Word(word) for word in words], (), citation.language).text
    return f"{spelled} {side.frame}".strip().replace("\u00a0", " ")


def _source_head(built: Built, parse: PatternParse, citation: Citation) -> str:
    while built.choice.use is not None and isinstance(built.choice.use.detail, Applied):
        pattern = built.choice.use.detail.pattern
        if pattern.head is None:
            return pattern.own_head
        built = built.daughters[pattern.head]
    node, use = built.choice.node, built.choice.use
    if use is None or not isinstance(use.detail, Lexical) or use.detail.target is None:
        return ""
    if isinstance(use.detail.target, Pattern):
        return use.detail.target.own_head
    norms = [token.norm for token in parse.tokens[node.start : node.end]]
    norm = norms[-1 if use.detail.category in citation.head_last else 0]
    analyses = [
        one for one in citation.morphology.analyse(norm) if one.category == use.detail.category
    ]
    listed = re.findall(r"[\w'-]+", use.rule.text)
    return next((one.lemma for one in analyses if one.lemma in listed), norm)


def _with_heads(formal: Formal, heads: dict[str, tuple[str, str]]) -> Formal:
    def constrained(symbol: Symbol, side: int) -> Symbol:
        head = heads.get(symbol.link, ("", ""))[side]
        is_free = symbol.category and not symbol.words and heads.get(symbol.link, ("",))[0]
        return replace(symbol, words=(head,)) if head and is_free else symbol

    source = tuple(constrained(symbol, 0) for symbol in formal.source)
    return replace(
        formal, source=source, target=tuple(constrained(s, 1) for s in formal.target or ())
    )


def _written(formal: Formal, tags: tuple[str, ...]) -> str:
    mothers = filter(None, (formal.mother, formal.target_mother))
    marks = ["[+" + "+".join(formal.placeholder_features) + "]"] * bool(formal.placeholder_features)
    parts = [*map(_symbol, formal.source), "->", *map(_symbol, mothers), "<-"]
    tags += (f"cost {formal.tags.cost:g}",) * bool(formal.tags.cost)
    braces = ["{" + " ".join(tags) + "}"] * bool(tags)
    return " ".join([*parts, *map(_symbol, formal.target or ()), *marks, *braces])


def _symbol(symbol: Symbol) -> str:
    words = "|".join(
        word if word.isalpha() and word.islower() else f'"{word}"' for word in symbol.words
    )
    text = ":".join(filter(None, (words, symbol.category, symbol.link)))
    return text + "".join(_suffixes(symbol))


def _suffixes(symbol: Symbol) -> Iterator[str]:
    signed = zip("+-*^", (symbol.plus, symbol.minus, symbol.agree, symbol.carry), strict=True)
    yield from (sign + name for sign, names in signed for name in names)
    for kind, marker, renamed in symbol.fills:
        marked = f":{marker.replace(' ', '_')}" if marker else ""
        yield f"[{kind}{marked}{'>' * bool(renamed)}{renamed}]"
    if symbol.field:
        yield f"@{symbol.field}{'/' * bool(symbol.under)}{symbol.under}"
