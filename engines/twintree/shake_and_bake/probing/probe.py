"""Small changes to the signs and bilingual entries that a sentence meets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from random import Random
from typing import TYPE_CHECKING, ClassVar

from twintree.core.best_first import best_first
from twintree.core.budget import Budget
from twintree.core.engine import Options
from twintree.core.forest import Forest
from twintree.core.outline import Outline
from twintree.core.probing import Inquiry, Meaning, Probe, Suspect
from twintree.core.words import Token
from twintree.shake_and_bake.analysis import Leaf, Parser, Phrase, SourceChart
from twintree.shake_and_bake.baking import Item
from twintree.shake_and_bake.bilingual import Argument, Correspondence, arity, faults_of
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.probing import clashes, outline
from twintree.shake_and_bake.probing.clashes import Clash, Value
from twintree.shake_and_bake.probing.trials import with_entries, with_sign
from twintree.shake_and_bake.resolution import Bag, Resolution
from twintree.shake_and_bake.signs import Lexeme, Variant
from twintree.shake_and_bake.signs import Outline as Written
from twintree.shake_and_bake.target_bag import shake

if TYPE_CHECKING:
    from twintree.shake_and_bake.engine import ShakeAndBake


class SignProbe(Probe):
    costs: ClassVar[Mapping[str, Meaning]] = {
        "entry": Meaning("weight", "uses an entry that costs less"),
        "order of entries": Meaning("preference", "uses an entry that is listed earlier"),
        "longer entry": Meaning("preference", "uses an entry that covers more signs"),
        "more specific entry": Meaning("preference", "uses an entry with more conditions"),
        "origin": Meaning("preference", "uses an entry of yours"),
        "source grammar": Meaning("weight", "is the likelier analysis of the source"),
        "target grammar": Meaning("weight", "is the likelier wording of the target"),
        "word order": Meaning("preference", "keeps the preferred word order"),
        "no entry": Meaning("constraint", "uses only signs that have a bilingual entry"),
        "fragments": Meaning("preference", "makes fewer pieces"),
    }
    effort = 40_000

    def __init__(self, grammar: "ShakeAndBake") -> None:
        self._grammar = grammar

    def outline(self) -> Outline:
        return outline.outline(self._grammar.source.language)

    def sentences(
        self, random: Random, options: Options, usage: Mapping[str, int]
    ) -> Iterator[Sequence[str]]:
        return outline.sentences(self._grammar.source, random, usage)

    def known(self, tokens: Sequence[Token], options: Options) -> set[int]:
        lexicon = self._grammar.source
        units = lexicon.units(tokens)
        listed = (one for one in lexicon.readings(tokens, units) if not one.sign.lexeme.copied)
        return {unit.token for reading in listed for unit in units[reading.start : reading.end]}

    def suspects(self, inquiry: Inquiry) -> Iterator[Suspect]:
        grammar = self._grammar
        # Here a word with no entry is not held back, so that the likeliest reading shows it.
        chart = SourceChart(Parser(grammar.source, lambda _: True), inquiry.tokens, Budget())
        top = chart.goal(0, len(chart.units), chart.language.starts)
        tree = next(best_first(Forest(top)), None)
        bag = Resolution(tree).bag() if tree else None
        whole = inquiry.parse.level == "full"
        nodes = list(inquiry.parse.chart())
        spoken = [node for node in nodes if isinstance(node.item, Phrase)]
        found = clashes.in_source(spoken, grammar.source.silent, len(inquiry.tokens))
        yield from self._clashes(found, True, 0.6 if bag is None else 1.6, inquiry)
        if bag is not None:
            yield from self._entries(bag, inquiry)
            found = clashes.in_target(node for node in nodes if isinstance(node.item, Item))
            yield from self._clashes(found, False, 1.5 if whole else 1.1, inquiry)
        leaves = (
            [u.detail for _, u in inquiry.nearest.uses() if isinstance(u.detail, Leaf)]
            if inquiry.nearest
            else []
        )
        for lexeme, leaf in {leaf.sign.lexeme: leaf for leaf in leaves}.items():
            yield from self._traits(lexeme, leaf, inquiry)
        if inquiry.rule and (entry := grammar.correspondence(inquiry.rule.key)):
            yield self._unused(entry, bag)

    def _unused(self, entry: Correspondence, bag: Bag | None) -> Suspect:
        names = {member.name for member in bag.members} if bag else set()
        absent = [p.name for p in entry.left if p.role != "!" and p.name not in names]
        if entry.arrow == "<=":
            return Suspect("entry", "It holds only in the other direction.", entry.rule)
        if bag is None:
            return Suspect("entry", "The source has no parse, so no bag was looked up.", entry.rule)
        if absent:
            return Suspect("head", f"The source bag has no sign ‘{absent[0]}’.", entry.rule)
        matches = self._grammar.direction.dictionary.matches(bag, {}, Budget())
        if any(match.use.rule == entry.rule for match in matches):
            return Suspect(
                "link", "It applies, but its target signs bake into no sentence.", entry.rule
            )
        return Suspect(
            "feature", "Its signs are there, but not with its indices and types.", entry.rule
        )

    def _entries(self, bag: Bag, inquiry: Inquiry) -> Iterator[Suspect]:
        grammar = self._grammar
        direction = grammar.direction
        members = {member.name: member for member in bag.members}
        listed: dict[str, list[Correspondence]] = {}
        for entry in grammar.correspondences:
            first = next((pointer.name for pointer in entry.left if not pointer.role), "")
            if first in members and entry.arrow != "<=":
                listed.setdefault(first, []).append(entry)
        shaken = shake(bag, direction.dictionary.matches(bag, {}, Budget()), grammar.target)
        for member in shaken.untranslated():
            if not member.tokens or inquiry.trouble.intersection(member.tokens):
                word = " ".join(inquiry.tokens[at].text for at in member.tokens)
                faults = [
                    (e, f)
                    for e in listed.get(member.name, ())
                    for f in faults_of(e, grammar.source, grammar.target)
                ]
                rule, message = (
                    (faults[0][0].rule, faults[0][1].message)
                    if faults
                    else (None, f"No bilingual entry covers ‘{member.name}’.")
                )
                yield Suspect("entry", message, rule, None, 0.0, word)
        sorts = bag.sorts()
        for name, entries in listed.items():
            near = 0.5 * inquiry.trouble.isdisjoint(members[name].tokens or inquiry.trouble)
            for entry in entries:
                if any(
                    p.name not in members for p in entry.left if p.role != "!" and p.name[0] != "*"
                ):
                    continue
                for message, doubt, new in self._relinked(entry):
                    trial = with_entries(
                        direction, [new if one is entry else one for one in entries]
                    )
                    yield Suspect("link", message, entry.rule, trial, doubt + near)
                for pointer in (pointer for pointer in entry.left if pointer.name in members):
                    for argument, index in zip(
                        pointer.arguments or (), members[pointer.name].indices, strict=False
                    ):
                        if argument.sorts and sorts.get(index, frozenset()).isdisjoint(
                            argument.sorts
                        ):
                            yield from self._sorts(bag, index, argument.sorts[0], entry, near)

    def _sorts(
        self, bag: Bag, index: int, sort: str, entry: Correspondence, doubt: float
    ) -> Iterator[Suspect]:
        for member in bag.members:
            if (
                (lexeme := member.lexeme)
                and member.indices[:1] == (index,)
                and lexeme.template.paradigm
            ):
                new = replace(lexeme, sorts=lexeme.sorts | {sort})
                trial = with_sign(self._grammar.direction, True, lexeme, new)
                message = f"A semantic type clashes: “{lexeme.lemma}” is not {sort}."
                yield Suspect(
                    "feature",
                    message,
                    lexeme.rule,
                    trial,
                    doubt + 1.0,
                    lexeme.lemma,
                    sort,
                    (entry.rule,),
                )

    def _relinked(self, entry: Correspondence) -> Iterator[tuple[str, float, Correspondence]]:
        """The entry with a loose index tied to the other side, or two of them crossed."""
        grammar = self._grammar
        sides = [
            [[p.argument(at) for at in range(arity(p.name, lexicon) or 0)] for p in pointers]
            for pointers, lexicon in ((entry.left, grammar.source), (entry.right, grammar.target))
        ]
        names = [{a.variable for arguments in side for a in arguments} - {"_"} for side in sides]

        def edited(side: int, number: int, changes: Mapping[int, Argument]) -> Correspondence:
            pointers = list((entry.left, entry.right)[side])
            arguments = tuple(changes.get(at, a) for at, a in enumerate(sides[side][number]))
            pointers[number] = pointers[number]._replace(arguments=arguments)
            return (
                replace(entry, right=tuple(pointers))
                if side
                else replace(entry, left=tuple(pointers))
            )

        for side, pointers in enumerate((entry.left, entry.right)):
            for number, arguments in enumerate(sides[side]):
                name, own = pointers[number].name, {argument.variable for argument in arguments}
                for at, argument in enumerate(arguments):
                    for variable in (
                        sorted(names[1 - side] - own)
                        if argument.variable not in names[1 - side]
                        else ()
                    ):
                        message = (
                            f"A link is missing: index {at + 1} of"
                            f" ‘{name}’ is not tied to {variable}."
                        )
                        doubt = 0.4 + 0.4 * (variable in names[side])
                        yield (
                            message,
                            doubt,
                            edited(side, number, {at: argument._replace(variable=variable)}),
                        )
                for first, second in combinations(range(1, len(arguments)), 2) if side else ():
                    message = (
                        f"Indices {first + 1} and {second + 1} of"
                        f" ‘{name}’ are tied the wrong way round."
                    )
                    yield (
                        message,
                        1.2,
                        edited(side, number, {first: arguments[second], second: arguments[first]}),
                    )

    def _traits(self, lexeme: Lexeme, leaf: Leaf, inquiry: Inquiry) -> Iterator[Suspect]:
        """A word's value that others only agree with gives no clash, just wrong forms."""
        in_source = self._grammar.source.lexemes.get(lexeme.name) is lexeme
        language = self._lexicon(in_source).language
        around = {at + step for at in leaf.tokens for step in (-2, -1, 0, 1, 2)}
        doubt = 0.7 + 0.6 * in_source + 0.5 * inquiry.trouble.isdisjoint(around)
        doubt += 0.6 * (inquiry.parse.level != "full")
        options = [lexeme.template.values, *(trait.values for trait in language.traits.values())]
        for name, values in dict.fromkeys(item for option in options for item in option.items()):
            ours = lexeme.values.get(name)
            if ours and ours.isdisjoint(values) and name in leaf.sign.variant.outline.slots:
                new = replace(lexeme, values={**lexeme.values, name: values})
                has, needs = ("|".join(sorted(one)) for one in (ours, values))
                message = f"It gives “{lexeme.lemma}” {name}={has}, where {needs} is needed."
                trial = with_sign(self._grammar.direction, in_source, lexeme, new)
                yield Suspect(
                    "feature", message, lexeme.rule, trial, doubt, lexeme.lemma * in_source
                )

    def _clashes(
        self, found: Iterator[Clash], in_source: bool, base: float, inquiry: Inquiry
    ) -> Iterator[Suspect]:
        lexicon = self._lexicon(in_source)
        best: dict[tuple[object, ...], tuple[float, Clash, Value, Value]] = {}
        missed: dict[Lexeme, bool] = {}
        for clash in found:
            values = (clash.wanted, clash.offered)
            for lexeme in (value.sign.lexeme for value in values):
                if lexeme not in missed:
                    missed[lexeme] = not in_source and not set(inquiry.missing).isdisjoint(
                        lexicon.forms(lexeme)
                    )
            doubt = base + 0.5 * (1 - clash.size) + 0.2 * sum(value.sign.cost for value in values)
            doubt -= 0.6 * any(missed[value.sign.lexeme] for value in values)
            doubt += 0.3 * any(value.sign.silent for value in values)
            for ours, theirs in (values, values[::-1]):
                key = (ours.sign.lexeme, ours.sign.variant, ours.slot, theirs.mask)
                if key not in best or doubt < best[key][0]:
                    best[key] = (doubt, clash, ours, theirs)
        for doubt, clash, ours, theirs in best.values():
            if change := _giving_way(ours, theirs.mask):
                show, lexeme = clash.feature.show, ours.sign.lexeme
                message = (
                    f"The feature ‘{clash.feature.name}’ clashes: ‘{lexeme.name}’ has"
                    f" {show(ours.mask)}, where {show(theirs.mask)} is needed."
                )
                other = _giving_way(theirs, ours.mask)
                origin = other[0].rule if other else theirs.sign.lexeme.rule
                trial = with_sign(self._grammar.direction, in_source, *change)
                word = lexeme.lemma * (in_source and change[0] is lexeme)
                doubt -= 0.3 * (change[0] is lexeme)
                yield Suspect(
                    "feature",
                    message,
                    change[0].rule,
                    trial,
                    doubt,
                    word,
                    show(theirs.mask),
                    (origin,),
                )

    def _lexicon(self, in_source: bool) -> Lexicon:
        return self._grammar.source if in_source else self._grammar.target


def _giving_way(value: Value, needed: int) -> tuple[Lexeme | Variant, Lexeme | Variant] | None:
    """The line that states the value, and that line with the needed one. Inflection has neither."""
    lexeme, variant = value.sign.lexeme, value.sign.variant
    written = variant.outline
    variable, feature = written.variables[value.slot], written.shape.features[value.slot]
    if not written.domains[value.slot] & needed:
        domains = tuple(
            needed if one == variable else d
            for one, d in zip(written.variables, written.domains, strict=True)
        )
        return variant, replace(
            variant, outline=Written(written.shape, written.variables, domains, written.slots)
        )
    values = frozenset(feature.show(needed).split("|"))
    for name in (
        name for name, slot in written.slots.items() if written.variables[slot] == variable
    ):
        for owner in (variant, lexeme):
            if values.isdisjoint(owner.values.get(name, values)):
                return owner, replace(owner, values={**owner.values, name: values})
    return None
