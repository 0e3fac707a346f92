"""Applies one pattern to its daughters' states: features, agreement, heads and frames."""

from collections.abc import Iterable, Iterator, Sequence

from twintree.core.rules import Use
from twintree.patterns.notation.declarations import Declarations
from twintree.patterns.parsing.rules import (
    DISPLACED,
    FIXED,
    OPEN,
    Applied,
    Filling,
    Pattern,
    Slot,
    State,
)

_Frame = tuple[Slot, ...]
_Taken = tuple[Slot | None, ...]


class Combiner:
    """Makes and shares states. A state keeps only the features that some pattern may ask about."""

    def __init__(self, patterns: Sequence[Pattern], declarations: Declarations) -> None:
        self._features = declarations.features
        self._optional = frozenset(declarations.listed("optional"))
        self._late = self._optional | frozenset(declarations.listed("travelling"))
        self._open = self._features.bit(OPEN)
        self._frame_features = self._features.mask([OPEN, *self._late])
        self._displaced = self._features.bit(DISPLACED)
        self._movable = frozenset(declarations.listed("movable"))
        self._classes = self._features.mask(declarations.listed("classes"))
        self._reads: dict[Pattern, list[tuple[int, bool]]] = {}
        self._results: dict[tuple[object, ...], list[tuple[State, Use]]] = {}
        self._kept = _relevant_features(patterns, declarations)
        self._states: dict[tuple[str, int, _Frame, str, str], State] = {}
        self._rivals: dict[tuple[str, _Frame], int] = {}
        self._uses: dict[Applied, Use] = {}
        self._bits: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._states)

    def bit(self, symbol: str) -> int:
        bit = self._bits.get(symbol)
        if bit is None:
            bit = self._bits[symbol] = 1 << len(self._bits)
        return bit

    def state(
        self, category: str, mask: int = 0, frame: _Frame = (), head: str = "", target: str = ""
    ) -> State:
        mask &= self._kept.get(category, 0) & ~self._frame_features
        for slot in frame:
            mask |= self._features.bit(slot.kind) if slot.kind in self._late else self._open
        key = (category, mask, frame, head, target)
        state = self._states.get(key)
        if state is None:
            state = self._states[key] = State(key, self.bit(category), self._features)
            state.rivals = self._rivals.setdefault((category, frame), len(self._rivals))
        return state

    def viable(self, pattern: Pattern, seen: Sequence[State]) -> bool:
        """Whether the first daughters leave the pattern a chance."""
        for group, members in pattern.agreement:
            if not _agreed(group, [seen[index] for index in members if index < len(seen)]):
                return False
        if pattern.head is None or pattern.head >= len(seen):
            return True
        for filling in pattern.fillings:
            if filling.kind and filling.kind not in self._late:
                marker = filling.marker
                if isinstance(marker, int):
                    marker = seen[marker].head if marker < len(seen) else None
                if not any(_candidates(seen[pattern.head].pending, filling.kind, marker)):
                    return False
        return True

    def results(
        self, pattern: Pattern, daughters: Sequence[State], empty: tuple[int, ...]
    ) -> list[tuple[State, Use]]:
        """`combine`, remembered for all daughters that the pattern cannot tell apart."""
        reads = self._reads.get(pattern)
        if reads is None:
            reads = self._reads[pattern] = self._what_it_reads(pattern)
        key: list[object] = [pattern, empty]
        for state, (mask, head) in zip(daughters, reads, strict=True):
            key += (state.mask & mask, head and state.head, state.pending, state.target_head)
        found = self._results.get(alike := tuple(key))
        if found is None:
            found = self._results[alike] = list(self.combine(pattern, daughters, empty))
        return found

    def _what_it_reads(self, pattern: Pattern) -> list[tuple[int, bool]]:
        """For each daughter, the features that `combine` looks at, and whether also its head."""
        fillers = {filling.filler for filling in pattern.fillings}
        markers = {filling.marker for filling in pattern.fillings}
        reads = []
        for index, test in enumerate(pattern.tests):
            mask = test.carry | self._classes * (index in fillers)
            for group, members in pattern.agreement:
                mask |= group * (index in members)
            is_head = index == pattern.head
            reads.append((-1 if is_head else mask, is_head or index in fillers | markers))
        return reads

    def combine(
        self, pattern: Pattern, daughters: Sequence[State], empty: tuple[int, ...] = ()
    ) -> Iterator[tuple[State, Use]]:
        """`empty` lists the daughters that cover no tokens."""
        head = None if pattern.head is None else daughters[pattern.head]
        mask = head.mask & ~pattern.clears if head else 0
        frame = head.pending if head else ()
        violated = False
        for test, daughter in zip(pattern.tests, daughters, strict=True):
            if test.carry:
                mask = mask & ~test.replaces | daughter.mask & test.carry
            if test.open_kinds:
                frame += daughter.pending
            if test.target_heads and daughter.target_head not in test.target_heads:
                violated = True
        for group, members in pattern.agreement:
            agreed = _agreed(group, [daughters[index] for index in members])
            if not agreed:
                return
            if agreed != group and pattern.head in (None, *members):
                mask = mask & ~group | agreed
        mask = self._features.overlay(mask, pattern.sets)
        outcomes: list[tuple[_Frame, _Taken]] = [(frame, ())]
        for filling in pattern.fillings:
            outcomes = [
                (rest, (*taken, slot))
                for before, taken in outcomes
                for rest, slot in self._fill(before, filling, daughters)
            ]
        source_head = head.head if head else pattern.own_head * (not pattern.is_lexical)
        target_head = _target_head(pattern, daughters)
        for rest, taken in outcomes:
            late = [slot.kind for slot in rest if slot.kind in self._late] if rest else []
            if len(late) < 2 or len(set(late)) == len(late):
                moved = self._displaced if taken and self._out_of_turn(frame, taken) else 0
                state = self.state(pattern.category, mask | moved, rest, source_head, target_head)
                yield state, self._use(Applied(pattern, taken, empty, violated))

    def _out_of_turn(self, frame: _Frame, taken: _Taken) -> bool:
        """Whether fixed words that are no particle were found before a slot that precedes them."""
        return any(
            earlier.kind != FIXED
            for slot in taken
            if slot and slot.kind == FIXED and slot.marker not in self._movable and slot in frame
            for earlier in frame[: frame.index(slot)]
        )

    def _use(self, applied: Applied) -> Use:
        use = self._uses.get(applied)
        if use is None:
            pattern = applied.pattern
            penalty = (("violation", pattern.violation),) * applied.violated
            use = self._uses[applied] = Use(pattern.rule, pattern.costs + penalty, applied)
        return use

    def _fill(
        self, frame: _Frame, filling: Filling, daughters: Sequence[State]
    ) -> Iterator[tuple[_Frame, Slot | None]]:
        if not filling.kind:
            yield (*frame, Slot(filling.renamed)), None
            return
        marker = filling.marker
        if isinstance(marker, int):
            marker = daughters[marker].head
        filler = None if filling.filler is None else daughters[filling.filler]
        candidates = list(_candidates(frame, filling.kind, marker))
        if filling.kind in self._optional and all(slot.kind != filling.kind for slot in frame):
            yield frame, None
        for slot in candidates:
            index = frame.index(slot)
            rest = frame[:index] + frame[index + 1 :]
            if filling.renamed:
                later = renamed(slot, filling)
                # An optional slot that asks for nothing need not split states.
                needed = later != Slot(later.kind) or later.kind not in self._optional
                yield (*rest, later) if needed else rest, slot
            elif filler is None:
                if not slot.head and not slot.need:
                    yield rest, slot
            elif slot.head in ("", filler.head) and filler.mask & slot.need == slot.need:
                yield rest, slot


def renamed(slot: Slot, filling: Filling) -> Slot:
    """A marker that the pattern names is used up; one that it passes over goes with the slot."""
    return slot._replace(kind=filling.renamed, marker=slot.marker * (filling.marker is None))


def _candidates(frame: _Frame, kind: str, marker: str | None) -> Iterator[Slot]:
    """Slots that are alike in kind and marker are filled from left to right."""
    markers = []
    for slot in frame:
        if slot.kind == kind and marker in (None, slot.marker) and slot.marker not in markers:
            markers.append(slot.marker)
            yield slot


def _agreed(group: int, states: Iterable[State]) -> int:
    """The values that all allow. A state with no value of the group is unbound."""
    agreed = group
    for state in states:
        agreed &= state.mask & group or group
    return agreed


def _target_head(pattern: Pattern, daughters: Sequence[State]) -> str:
    if pattern.target is None or pattern.target_head is None:
        return ""
    symbol = pattern.target[pattern.target_head]
    if symbol.category and symbol.link:
        return daughters[pattern.links[symbol.link]].target_head
    return symbol.words[0] if pattern.target_head_asked else ""


def _relevant_features(patterns: Sequence[Pattern], declarations: Declarations) -> dict[str, int]:
    classes = declarations.features.mask(declarations.listed("classes"))
    kept: dict[str, int] = {}
    flows: set[tuple[str, str, int]] = set()
    for condition, _ in declarations.fragments:
        known = kept.get(condition.category, 0)
        kept[condition.category] = known | condition.need | condition.forbid
    for pattern in patterns:
        for index, test in enumerate(pattern.tests):
            asked = test.need | test.forbid
            for mask in test.either:
                asked |= mask
            for group, members in pattern.agreement:
                asked |= group * (index in members)
            if any(filling.filler == index for filling in pattern.fillings):
                asked |= classes
            if asked:
                kept[test.symbols[0]] = kept.get(test.symbols[0], 0) | asked
            passed = ~(pattern.clears | pattern.sets) if index == pattern.head else test.carry
            if passed:
                flows.add((test.symbols[0], pattern.category, passed))
    changed = True
    while changed:
        changed = False
        for daughter, mother, passed in flows:
            if wanted := kept.get(mother, 0) & passed & ~kept.get(daughter, 0):
                kept[daughter] = kept.get(daughter, 0) | wanted
                changed = True
    return kept
