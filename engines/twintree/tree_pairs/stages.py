"""A derivation, one adjunction at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from twintree.core.derivation import Derivation
from twintree.tree_pairs.derived import Reading, instance_label
from twintree.tree_pairs.instances import Instance, Piece
from twintree.tree_pairs.inventory import Sentence
from twintree.tree_pairs.model import SOURCE, address_of


@dataclass(frozen=True)
class Stage:
    """A derivation with only its first adjunctions made. `caption` tells the last of them.

    Where `derivation` is another engine's, `pairs` is that of the tree pairs within it.
    """

    caption: str
    derivation: Derivation
    pairs: Derivation | None = None


def stages_of(
    pieces: Sequence[Piece], sentence: Sentence, whole: bool, weights: Mapping[str, float]
) -> list[Stage]:
    """The derivation before any adjunction, and after each: hosts first, then left to right."""
    made = [
        (guest, host, end)
        for top in pieces
        if isinstance(top, Instance)
        for host in top.walk()
        for link, end in host.pair.ends[SOURCE].items()
        if (guest := host.below[SOURCE].get(link)) and guest.pair.category.auxiliary
    ]
    captions = ["Initial trees, with their substitutions"] + [
        f"{instance_label(guest)} adjoins at {end.node.label} "
        f"({address_of(host.pair.trees[SOURCE], end.at)}) of {instance_label(host)}"
        for guest, host, end in made
    ]
    stages = []
    for done, caption in enumerate(captions):
        skipped = {guest for guest, _, _ in made[done:]}
        reading = Reading(pieces, sentence, whole, skipped)
        stages.append(Stage(caption, reading.derivation(weights)))
    return stages
