"""All the target bags of one source bag at once, as words that each claim some bits of a mask.

Every source sign has a bit, so words whose masks are disjoint and complete come from one cover.
An entry with several target signs gives each further sign a bit of its own, which its rivals claim
too: its signs are thus used all together or not at all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.lookup import Match
from twintree.shake_and_bake.resolution import Bag, Member
from twintree.shake_and_bake.signs import Lexeme, Sign


class Part(NamedTuple):
    """One target sign of a match. The first of them pays for the entry."""

    member: Member
    mask: int
    match: Match
    first: bool


class Ingredient(NamedTuple):
    """A word to bake: `indices` are the values of its category's indices, 0 where still open."""

    sign: Sign
    mask: int
    indices: tuple[int, ...]
    parts: tuple[Part, ...]


@dataclass
class TargetBag:
    """`needs` has, for each index, the bits that cannot be claimed once it is out of reach."""

    source: Bag
    everything: int
    ingredients: list[Ingredient]
    omissions: list[tuple[int, Match]]
    needs: dict[int, int]
    parts: list[Part]

    def untranslated(self) -> list[Member]:
        claimed = 0
        for mask in (*(part.mask for part in self.parts), *(mask for mask, _ in self.omissions)):
            claimed |= mask
        return [member for at, member in enumerate(self.source.members) if not claimed >> at & 1]


def shake(source: Bag, matches: Sequence[Match], lexicon: Lexicon) -> TargetBag:
    size = len(source.members)
    further: list[list[int]] = []
    at_source = [1 << position for position in range(size)]
    for match in matches:
        count = max(len(match.targets) - 1, 0) if match.covers else 0
        further.append([1 << bit for bit in range(size, size + count)])
        size += count
        if count:
            at_source[match.covers[0]] |= sum(further[-1])
    parts, omissions = [], []
    for match, own in zip(matches, further, strict=True):
        claim = sum(at_source[position] for position in match.covers) - sum(own)
        if match.covers and not match.targets:
            omissions.append((claim, match))
        masks = [claim, *own] if match.covers else [0] * len(match.targets)
        for number, (member, mask) in enumerate(zip(match.targets, masks, strict=False)):
            parts.append(Part(member, mask, match, number == 0))
    ingredients = list(_ingredients(parts, lexicon))
    everything = (1 << size) - 1
    needs = _needs(ingredients, omissions, everything)
    return TargetBag(source, everything, ingredients, omissions, needs, parts)


def _ingredients(parts: Sequence[Part], lexicon: Lexicon) -> Iterator[Ingredient]:
    morphemes: dict[str, list[Part]] = {}
    stems: list[tuple[Lexeme, Part | None]] = []
    for part in parts:
        if part.member.lexeme:
            stems.append((part.member.lexeme, part))
        else:
            morphemes.setdefault(part.member.name, []).append(part)
    brought = {word for lexeme, _ in stems for word in lexeme.brings}
    stems += [
        (lexeme, None)
        for lexeme in lexicon.free
        if not lexeme.template.governed or lexeme.lemma in brought
    ]
    for lexeme, stem in stems:
        for sign in lexicon.signs(lexeme):
            for affixes in product(*(morphemes.get(meaning, ()) for meaning in sign.meanings)):
                if word := _word(sign, stem, affixes):
                    yield word


def _word(sign: Sign, stem: Part | None, affixes: tuple[Part, ...]) -> Ingredient | None:
    given = [(sign.own_slot, affix.member.indices[0]) for affix in affixes]
    if stem:
        arguments = list(zip(sign.argument_slots, stem.member.indices, strict=True))
        if any(slot is None and index for slot, index in arguments[1:]):
            return None  # This category has no place for an index that other signs share.
        given += arguments
    indices = [0] * sign.category.indices
    for slot, index in given:
        if slot is not None and index:
            number = -sign.category.variables[slot] - 1
            if indices[number] not in (0, index):
                return None
            indices[number] = index
    parts = (stem, *affixes) if stem else affixes
    mask = 0
    for part in parts:
        if mask & part.mask:
            return None
        mask |= part.mask
    return Ingredient(sign, mask, tuple(indices), parts)


def _needs(
    ingredients: Sequence[Ingredient], omissions: Sequence[tuple[int, Match]], everything: int
) -> dict[int, int]:
    required = everything
    for mask, _ in omissions:
        required &= ~mask
    needs = dict.fromkeys((index for word in ingredients for index in word.indices), required)
    for word in ingredients:
        for index in needs.keys() - set(word.indices):
            needs[index] &= ~word.mask
    needs[0] = 0
    return needs
