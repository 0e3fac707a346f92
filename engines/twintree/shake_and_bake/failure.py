"""Says why a bag would not bake: the signs left over, or the features that clashed."""

from collections.abc import Iterable

from twintree.shake_and_bake.baking import Item, TargetChart
from twintree.shake_and_bake.categories import clashes
from twintree.shake_and_bake.target_bag import TargetBag

_LARGEST_TRIED = 300


def missing_entries(bag: TargetBag) -> str:
    names = _listed(member.name for member in bag.untranslated())
    return f"No bilingual entry covers {names}." if names else ""


def why_not_baked(chart: TargetChart) -> str:
    if chart.exhausted:
        return "Baking ran out of its budget."
    items = sorted(
        (item for item in chart.items.values() if item.mask),
        key=lambda item: (-item.mask.bit_count(), item.cost),
    )
    if not items:
        return "Baking failed: the target grammar makes no word from these signs."
    left_over = _names(chart.bag, chart.bag.everything & ~items[0].mask)
    if not left_over:
        shape = items[0].category.shape.name
        return f"Baking failed: the signs make a {shape} that cannot stand alone."
    return f"Baking failed with {left_over} left over. {_nearest_clash(items, chart.bag)}".strip()


def _nearest_clash(items: list[Item], bag: TargetBag) -> str:
    """Of the pairs that fewest features keep apart, the one that would cover most."""
    best: tuple[int, int, float] | None = None
    message = ""
    for large in items[:_LARGEST_TRIED]:
        for small in items[-_LARGEST_TRIED:]:
            for functor, argument in ((large, small), (small, large)):
                if large.mask & small.mask or not _meant_for(functor, argument):
                    continue
                found = clashes(functor.category, argument.category)
                rank = (len(found), -(large.mask | small.mask).bit_count(), large.cost + small.cost)
                if found and (best is None or rank < best):
                    feature, wanted, offered = found[0]
                    best = rank
                    message = (
                        f"The feature '{feature.name}' clashed: {_names(bag, functor.mask)} "
                        f"wants {feature.show(wanted)}, but {_names(bag, argument.mask)} "
                        f"has {feature.show(offered)}."
                    )
    return message


def _meant_for(functor: Item, argument: Item) -> bool:
    wanted, head = functor.category.wanted_head, argument.category.head
    if functor.category.shape.argument is not argument.category.shape:
        return False
    if set(functor.indices).isdisjoint(filter(None, argument.indices)):
        return False
    return wanted is None or head is None or functor.indices[wanted] in (0, argument.indices[head])


def _names(bag: TargetBag, mask: int) -> str:
    """The first choice of target sign for each bit."""
    names = []
    for part in sorted(bag.parts, key=lambda part: part.match.use.cost):
        if part.mask and not part.mask & ~mask:
            mask &= ~part.mask
            names.append(part.member.name)
    return _listed(names)


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"'{name}'" for name in dict.fromkeys(names))
