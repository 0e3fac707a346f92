"""Applies a target language's realisation rules to the phrases that the patterns have built."""

from collections.abc import Callable, Iterable
from copy import copy

from twintree.core.rules import Rule
from twintree.patterns.lexicon.entries import EntryMaker
from twintree.patterns.notation.realisation import (
    ANY_CHILD,
    ANY_DESCENDANT,
    PARENT,
    ROOT,
    Action,
    Match,
    Realisation,
    Relative,
    Stage,
)
from twintree.patterns.target.phrases import WORD, Phrase
from twintree.patterns.target.stages import IndexedStage, fits

_MOST_VISITS = 20_000
"""Rules that add a phrase to every phrase would otherwise never end."""

Names = dict[str, Phrase]
Fired = Callable[[Rule, Phrase], None]


class Realiser:
    def __init__(self, realisation: Realisation, maker: EntryMaker) -> None:
        self._maker = maker
        self._features = maker.declarations.features
        self._stages = [IndexedStage(stage) for stage in realisation.stages]

    def with_stage(self, number: int, stage: Stage) -> "Realiser":
        """A twin for the debugger's trials. The other stages keep what they have worked out."""
        twin = copy(self)
        twin._stages = [*self._stages[:number], IndexedStage(stage), *self._stages[number + 1 :]]
        return twin

    def realise(self, phrase: Phrase, settings: int, fired: Fired | None = None) -> Phrase:
        """`settings` are features that every phrase gets. Returns the root, which may change."""
        holder = Phrase("")
        holder.add(phrase, "root")
        if settings:
            for below in holder.descendants():
                below.mask |= settings
        for stage in self._stages:
            if stage.upward:
                for below in reversed(list(holder.descendants())):
                    self._rewrite(below, stage, fired)
            else:
                self._walk_down(holder, stage, fired)
        return holder.children[0] if len(holder.children) == 1 else holder

    def _walk_down(self, holder: Phrase, stage: IndexedStage, fired: Fired | None) -> None:
        stack = list(holder.children)
        for _ in range(_MOST_VISITS):
            if not stack:
                return
            stack += self._rewrite(stack.pop(), stage, fired).children[::-1]

    def _rewrite(self, phrase: Phrase, stage: IndexedStage, fired: Fired | None) -> Phrase:
        candidates = stage.candidates(phrase)
        while candidates and phrase.parent is not None:
            lowest = candidates & -candidates
            candidates ^= lowest
            rewrite, first, others = stage.rewrites[lowest.bit_length() - 1]
            # A rule applies once for each phrase that its first named relative can be.
            for relative in list(_related(first, phrase)) if first else (None,):
                names = {ROOT: phrase}
                if relative and first and not _matches(first.match, relative, names):
                    continue
                if _all_hold(others, phrase, names) and fits(rewrite.match, phrase):
                    if fired:
                        fired(rewrite.rule, phrase)
                    phrase = self._act(rewrite.actions, names)
                    candidates = stage.candidates(phrase) & -(lowest << 1)
        return phrase

    def _act(self, actions: Iterable[Action], names: Names) -> Phrase:
        """Returns the phrase that now stands where the rule's root stood."""
        root = names[ROOT]
        for verb, subject_name, change, other_name, mask in actions:
            subject, other = names[subject_name], names.get(other_name, root)
            if verb == "edit":
                self._edit(subject, change, names)
            elif verb == "takes":
                subject.mask = self._features.overlay(subject.mask & ~mask, other.mask & mask)
                if change.lemmas:
                    subject.lemma, subject.category = other.lemma, other.category
            elif verb == "add":
                added = Phrase(WORD, sources=subject.sources)
                subject.add(added, change.fields[0])
                self._edit(added, change, names)
                names[change.name or "_"] = added
            elif verb == "drop":
                subject.detach()
            elif verb == "stands":
                subject.head_field = change.fields[0]
            elif verb == "move":
                for child in [one for one in subject.children if one.field in change.fields]:
                    _move(child, other, child.field)
            elif verb == "fills" and not subject.contains(other):
                subject.fill(other, self._features)
                root = subject if other is root else root
            elif verb == "heads" and not subject.contains(root):
                _promote(subject, root, change.fields[0])
                root = subject
        return root

    def _edit(self, phrase: Phrase, change: Match, names: Names) -> None:
        if change.categories:
            phrase.category = change.categories[0]
        if change.lemmas:
            phrase.lemma = change.lemmas[0]
            own = self._maker.word_features(self._maker.target, phrase.category, phrase.lemma)
            phrase.mask = self._features.overlay(phrase.mask, own)
        phrase.mask = self._features.overlay(phrase.mask & ~change.forbid, change.need)
        if change.fields:
            owner = names[change.under] if change.under else phrase.parent
            if owner is not None:
                _move(phrase, owner, change.fields[0])


def _matches(match: Match, phrase: Phrase, names: Names) -> bool:
    if not fits(match, phrase) or (
        match.relatives and not _all_hold(match.relatives, phrase, names)
    ):
        return False
    if match.name:
        names[match.name] = phrase
    return True


def _all_hold(relatives: Iterable[Relative], phrase: Phrase, names: Names) -> bool:
    for relative in relatives:
        match = relative.match
        found = False
        for other in _related(relative, phrase):
            taken = match.name and other is not phrase.parent and other in names.values()
            if not taken and _matches(match, other, names):
                found = True
                break
        if found == relative.negated:
            return False
    return True


def _related(relative: Relative, phrase: Phrase) -> Iterable[Phrase]:
    fields = relative.fields
    if fields[0] == PARENT:
        return () if phrase.parent is None else (phrase.parent,)
    if fields[0] == ANY_CHILD:
        return phrase.children
    if fields[0] == ANY_DESCENDANT:
        return phrase.descendants()
    return [child for child in phrase.children if child.field in fields]


def _move(phrase: Phrase, owner: Phrase, field: str) -> None:
    if not phrase.contains(owner):
        phrase.detach()
        owner.add(phrase, field)


def _promote(new: Phrase, old: Phrase, field: str) -> None:
    """A dependent becomes the head, and takes over the steps from the one that brought it."""
    level = new.level
    new.take_place_of(old)
    new.level = old.level
    new.steps += [step for step in old.steps if step[0] >= level >= 0]
    old.steps = [step for step in old.steps if not step[0] >= level >= 0]
    new.add(old, field, level)
