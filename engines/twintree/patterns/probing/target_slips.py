"""Small changes to the target side of a derivation's rules. Trying one needs no new parse."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

from twintree.core.best_first import Choice
from twintree.core.budget import Budget
from twintree.core.derivation import Derivation
from twintree.core.engine import Options, Parse
from twintree.core.probing import Inquiry, Kind, Suspect, Trial
from twintree.core.rules import Rule, Use
from twintree.core.words import Token, Word
from twintree.patterns.lexicon.entries import Template
from twintree.patterns.lexicon.senses import Lexical
from twintree.patterns.loading import Loaded
from twintree.patterns.notation.formal import Symbol
from twintree.patterns.notation.realisation import Match, Rewrite
from twintree.patterns.parser import Parser
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN, Applied, Pattern
from twintree.patterns.sentences import Generator, PatternParse
from twintree.patterns.target.building import Builder
from twintree.patterns.target.stages import fits

_Change = tuple[Kind, str, float, Any]
"""Its kind, its description, the doubt, and what the changed thing becomes."""
_AWAY_FROM_TROUBLE = 0.5
_FIELDS_TRIED = 10
_WORK_OF_INDEXING_A_STAGE = 50


class _Retargeted(Parse):
    """A parse in which the uses of one rule have another detail."""

    def __init__(self, parse: Parse, rule: Rule, change: Callable[[Any], Any]) -> None:
        self.forest, self.level = parse.forest, parse.level
        self._parse, self._rule, self._change = parse, rule, change

    def words(self, choice: Choice) -> Sequence[Word]:
        return self._parse.words(self._changed(choice))

    def derivation(self, choice: Choice) -> Derivation:
        return self._parse.derivation(self._changed(choice))

    def _changed(self, choice: Choice) -> Choice:
        node, use, parts, cost = choice
        if use and use.rule.key == self._rule.key:
            use = Use(use.rule, use.costs, self._change(use.detail))
        return Choice(node, use, tuple(map(self._changed, parts)), cost)


class TargetSlips:
    def __init__(self, parser: Parser, loaded: Loaded, inquiry: Inquiry) -> None:
        self._parser = parser
        self._loaded = loaded
        self._inquiry = inquiry
        self._features = loaded.declarations.features
        rewrites = [one for stage in loaded.realisation.stages for one in stage.rewrites]
        tested = 0
        for match in (match for rewrite in rewrites for match in _matches(rewrite.match)):
            tested |= match.need | match.forbid | sum(match.either)
        names = [
            *parser.generator.maker.target.morphology.feature_names(),
            *loaded.declarations.listed("classes"),
        ]
        of_words = self._features.mask(name for name in names if name in self._features.bits)
        for mask in loaded.declarations.words.values():
            of_words |= mask
        self._of_words = tested & of_words

    def suspects(self) -> Iterator[Suspect]:
        inquiry = self._inquiry
        if inquiry.nearest is None:
            return
        seen = set()
        uses = sorted(
            inquiry.nearest.uses(), key=lambda one: not inquiry.troubles(one[0].start, one[0].end)
        )
        for node, use in uses:
            if use.rule.key in seen or not isinstance(use.detail, Applied | Lexical):
                continue
            seen.add(use.rule.key)
            near = inquiry.troubles(node.start, node.end)
            words = " ".join(token.text for token in inquiry.tokens[node.start : node.end])
            for kind, message, doubt, change in self._changes(use.detail, near):
                doubt += _AWAY_FROM_TROUBLE * (not near)
                word = words * use.rule.lexical
                yield Suspect(
                    kind, message, use.rule, change and self._trial(use.rule, change), doubt, word
                )
        yield from self._realisation(inquiry.nearest)

    def _changes(self, detail: Applied | Lexical, near: bool) -> Iterator[_Change]:
        pattern = detail.pattern if isinstance(detail, Applied) else detail.target
        if isinstance(detail, Lexical) and isinstance(pattern, Template):
            yield from self._of_entry(detail, pattern, near)
        elif isinstance(pattern, Pattern) and pattern.target is not None:
            if near and (lost := _unlinked_head(pattern)):
                yield "link", f"Its target has no link to its head, {lost}.", 0.2, None
            for kind, message, doubt, changed in self._of_pattern(pattern):
                name = "pattern" if isinstance(detail, Applied) else "target"
                yield kind, message, doubt, lambda old, new={name: changed}: old._replace(**new)

    def _of_entry(self, detail: Lexical, template: Template, near: bool) -> Iterator[_Change]:
        features = self._features
        mask = template.mask | detail.mask

        def toggled(bits: int) -> Callable[[Lexical], Lexical]:
            changed = template._replace(mask=(template.mask | detail.mask & bits) ^ bits)
            return lambda old: old._replace(target=changed, mask=old.mask & ~bits)

        word = f"“{template.lemma}”"
        for name in features.names(template.mask & ~detail.mask):
            bit = features.bit(name)
            for rival in features.names(features.rivals(bit) & ~mask):
                message = f"It makes {word} {name}, where {rival} is needed."
                yield "feature", message, 0.3, toggled(bit | features.bit(rival))
        for name in features.names(self._of_words):
            bit = features.bit(name)
            if not features.rivals(bit) & mask and (near or mask & bit):
                has, needs = "+-" if mask & bit else "-+"
                message = f"It makes {word} {has}{name}, where {needs}{name} is needed."
                yield "feature", message, 1.0 if mask & bit else 1.4, toggled(bit)
        slots = [n for n, child in enumerate(template.children) if child.slot is not None]
        for first, second in ((a, b) for a in slots for b in slots if a < b):
            children = list(template.children)
            children[first] = children[first]._replace(slot=template.children[second].slot)
            children[second] = children[second]._replace(slot=template.children[first].slot)
            crossed = template._replace(children=tuple(children))
            message = "Two of its slots are linked the wrong way round."
            yield "link", message, 0.6, lambda old, new=crossed: old._replace(target=new)

    def _of_pattern(self, pattern: Pattern) -> Iterator[_Change]:
        symbols = pattern.target or ()

        def edited(at: int, *new: Symbol, drop: int = 1) -> Pattern:
            head = pattern.target_head
            if head is not None and at + drop <= head:
                head += len(new) - drop
            return replace(
                pattern, target=(*symbols[:at], *new, *symbols[at + drop :]), target_head=head
            )

        for at, symbol in enumerate(symbols):
            for message, doubt, changed in self._of_symbol(symbol):
                yield "feature", message, doubt, edited(at, changed)
        for at, (first, second) in enumerate(pairwise(symbols)):
            heads = {at: at + 1, at + 1: at}.get(pattern.target_head or 0, pattern.target_head)
            swapped = replace(
                edited(at, second, first, drop=2),
                target_head=None if pattern.target_head is None else heads,
            )
            message = (
                f"It puts {_name(first)} before {_name(second)}, and the other order is needed."
            )
            yield "order", message, 1.2, swapped
        heard = {symbol.link for symbol in symbols}
        fillers = {n for f in pattern.fillings for n in (f.filler, f.marker)}
        for link, index in pattern.links.items():
            category = pattern.tests[index].symbols[0]
            if link not in heard and category[0] != WORD_SIGN and category != MARKER:
                message = f"Its target has no link to {category}:{link}, so those words are lost."
                for field in self._fields(category) if index not in fillers else ():
                    for at in {0, len(symbols)}:
                        linked = Symbol(category, link=link, field=field)
                        mended = edited(at, linked, drop=0)
                        if index == pattern.head and not field:
                            mended = replace(mended, target_head=at)
                        yield "link", message, 0.2, mended

    def _of_symbol(self, symbol: Symbol) -> Iterator[tuple[str, float, Symbol]]:
        features, name = self._features, _name(symbol)
        for feature in symbol.plus:
            rest = tuple(one for one in symbol.plus if one != feature)
            for rival in features.names(features.rivals(features.mask([feature]))):
                message = f"It makes {name} +{feature}, where +{rival} is needed."
                yield message, 0.6, replace(symbol, plus=(*rest, rival))
            message = f"It makes {name} +{feature}, where -{feature} is needed."
            yield message, 0.7, replace(symbol, plus=rest, minus=(*symbol.minus, feature))
        for feature in symbol.minus:
            rest = tuple(one for one in symbol.minus if one != feature)
            message = f"It makes {name} -{feature}, where +{feature} is needed."
            yield message, 0.5, replace(symbol, plus=(*symbol.plus, feature), minus=rest)

    def _fields(self, category: str) -> list[str]:
        """Where other patterns put such a phrase, the commonest first."""
        used = [
            s.field for p in self._parser.phrasal for s in p.target or () if s.category == category
        ]
        return sorted({"", *used}, key=lambda field: (-used.count(field), field))[:_FIELDS_TRIED]

    def _realisation(self, choice: Choice) -> Iterator[Suspect]:
        inquiry, generator = self._inquiry, self._parser.generator
        assert isinstance(inquiry.parse, PatternParse)
        top = Builder(inquiry.tokens, generator.maker).build(choice).phrase
        lemmas = {phrase.lemma for phrase in (top, *top.descendants())}
        fired: dict[Rule, bool] = {}

        def note(rule: Rule, phrase: Any) -> None:
            near = any(
                inquiry.trouble.intersection(one.sources) for one in (phrase, *phrase.children)
            )
            fired[rule] = fired.get(rule, False) or near

        top = generator.realiser.realise(top, inquiry.parse.settings, note)
        phrases = [top, *top.descendants()]
        lemmas.update(phrase.lemma for phrase in phrases)
        troubled = [one for one in phrases if inquiry.trouble.intersection(one.sources)]
        categories = {phrase.category for phrase in phrases}
        for number, stage in enumerate(self._loaded.realisation.stages):
            for rewrite in stage.rewrites:
                needed = list(_matches(rewrite.match, positive=True))
                if rewrite.rule in fired or not any(
                    (match.lemmas and lemmas.isdisjoint(match.lemmas))
                    or (match.categories and categories.isdisjoint(match.categories))
                    for match in needed
                ):
                    for message, inner, changed in self._of_rewrite(rewrite, rewrite.rule in fired):
                        if rewrite.rule in fired:
                            doubt = 1.5 if fired[rewrite.rule] else 2.2
                        else:
                            doubt = 1.7 if any(fits(inner, one) for one in troubled) else 2.4
                        trial = self._realised(number, rewrite, changed)
                        yield Suspect("feature", message, rewrite.rule, trial, doubt)

    def _of_rewrite(self, rewrite: Rewrite, fired: bool) -> Iterator[tuple[str, Match, Rewrite]]:
        verdict = "so it fired where it should not" if fired else "which kept it from firing"
        for old, inner, match in self._flips(rewrite.match):
            yield f"It tests for {old}, {verdict}.", inner, rewrite._replace(match=match)
        for at, action in enumerate(rewrite.actions if fired else ()):
            for old, inner, change in self._flips(action.change):
                actions = list(rewrite.actions)
                actions[at] = action._replace(change=change)
                message = f"It sets {old}, where the opposite is needed."
                yield message, inner, rewrite._replace(actions=tuple(actions))

    def _flips(self, match: Match) -> Iterator[tuple[str, Match, Match]]:
        """Each feature as written, then its part and the whole with it flipped."""
        for name in self._features.names(match.need | match.forbid):
            bit = self._features.bit(name)
            flipped = replace(match, need=match.need ^ bit, forbid=match.forbid ^ bit)
            yield ("+" if match.need & bit else "-") + name, flipped, flipped
        for at, relative in enumerate(match.relatives):
            for old, inner, whole in self._flips(relative.match):
                relatives = list(match.relatives)
                relatives[at] = relative._replace(match=whole)
                yield old, inner, replace(match, relatives=relatives)

    def _parse(self, tokens: Sequence[Token], budget: Budget, options: Options) -> PatternParse:
        inquiry = self._inquiry
        if tokens is inquiry.tokens and isinstance(inquiry.parse, PatternParse):
            return inquiry.parse
        return self._parser.parse(tokens, budget, options)

    def _trial(self, rule: Rule, change: Callable[[Any], Any]) -> Trial:
        return lambda *arguments: _Retargeted(self._parse(*arguments), rule, change)

    def _realised(self, number: int, old: Rewrite, new: Rewrite) -> Trial:
        generator, stage = self._parser.generator, self._loaded.realisation.stages[number]

        @cache
        def changed() -> Generator:
            rewrites = [new if one is old else one for one in stage.rewrites]
            realiser = generator.realiser.with_stage(number, replace(stage, rewrites=rewrites))
            return replace(generator, realiser=realiser)

        def trial(tokens: Sequence[Token], budget: Budget, options: Options) -> Parse:
            budget.spend(_WORK_OF_INDEXING_A_STAGE)
            return replace(self._parse(tokens, budget, options), generator=changed())

        return trial


def _matches(match: Match, positive: bool = False) -> Iterator[Match]:
    yield match
    for relative in match.relatives:
        if not (positive and relative.negated):
            yield from _matches(relative.match, positive)


def _unlinked_head(pattern: Pattern) -> str:
    """A head that may be any word, and of which the target says nothing."""
    heard = {symbol.link for symbol in pattern.target or ()}
    for link, index in pattern.links.items():
        if index == pattern.head and link not in heard and not pattern.tests[index].heads:
            return f"{pattern.tests[index].symbols[0]}:{link}"
    return ""


def _name(symbol: Symbol) -> str:
    return f"“{symbol.words[0]}”" if symbol.words else f"{symbol.category}:{symbol.link}"
