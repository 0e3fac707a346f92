"""Terms in dictionary form from aligned sentences: words, compounds, verb frames, collocations."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from twintree.core.teaching import Term, TermSide, WordClass
from twintree.learning.examples import COPIED, TAG_MARK, Example, word_of
from twintree.learning.phrases import boxes
from twintree.morphology.forms import Analysis, load
from twintree.text.language import table
from twintree.text.spelling import spell
from twintree.text.tokens import OPENING_QUOTE

_CLASSES: Mapping[str, WordClass] = {"N": "noun", "A": "adjective", "V": "verb", "ADV": "adverb"}
_NOUN, _ADJECTIVE, _VERB, _ADVERB = _CLASSES
_PLURAL, _PARTICIPLE = "pl", "participle"
_DEGREES = ("comparative", "superlative")
_LONGEST_COMPOUND = 4
_LONGEST_TRANSLATION = 8
_OBJECT_DISTANCE = 3


@dataclass
class Evidence:
    """Where a term was seen: the example's number, and the source's and the target's words."""

    places: list[tuple[int, range, range]] = field(default_factory=list)
    before: Counter[str] = field(default_factory=Counter)


class _Language:
    def __init__(self, code: str) -> None:
        self.code = code
        self.morphology = load(code)
        words = table(code, "terms")
        self.grammatical = frozenset(words["grammatical"].split())
        self.prepositions = frozenset(words["prepositions"].split())
        self.reflexives: Mapping[str, str] = words["reflexives"]
        self.head_last: bool = words["head_last"]
        self.readings = cache(self._readings)

    def is_content(self, unit: str) -> bool:
        if unit in COPIED or not unit[0].isalpha() or TAG_MARK in unit:
            return False
        return unit not in self.grammatical and unit not in self.prepositions

    def _readings(self, unit: str) -> dict[str, Analysis]:
        """By category. Of several, the dictionary form itself, or else the longest lemma."""
        found = sorted(
            self.morphology.analyse(unit.lower()), key=lambda a: (a.lemma == unit, len(a.lemma))
        )
        return {analysis.category: analysis for analysis in found if analysis.category in _CLASSES}

    def lemma(self, unit: str, category: str, plural: bool = False) -> str:
        if reading := self.readings(unit).get(category):
            return reading.lemma if unit.islower() else unit
        guesses = self.morphology.suppose(unit, category, [_PLURAL]) if plural else []
        return min(guesses, key=len, default=unit)

    def is_adverbial(self, units: Sequence[str]) -> bool:
        return units[0] in self.prepositions if units[1:] else _ADVERB in self.readings(units[0])

    def is_plural(self, unit: str) -> bool:
        reading = self.readings(unit).get(_NOUN)
        return reading is not None and _PLURAL in reading.features and reading.lemma != unit

    def singular(self, units: Sequence[str]) -> list[str]:
        """A noun phrase with its head, and the adjectives that agree with it, in the singular."""
        if self.head_last:
            return [*units[:-1], self.lemma(units[-1], _NOUN, plural=True)]
        words = list(units)
        for position, unit in enumerate(units):
            if not self.is_content(unit):
                break
            readings = self.readings(unit)
            reading = readings.get(_ADJECTIVE if position else _NOUN) or next(
                iter(readings.values()), None
            )
            if reading is None:
                words[position] = self.lemma(unit, _NOUN, plural=True)
            elif _PLURAL in reading.features:
                features = reading.features - {_PLURAL}
                words[position] = self.morphology.inflect(reading.lemma, reading.category, features)
        return words

    def written(self, units: Sequence[str]) -> str:
        return spell(list(map(word_of, units)), (), self.code).text


class TermFinder:
    def __init__(self, languages: tuple[str, str]) -> None:
        self.source, self.target = map(_Language, languages)

    def evidence(self, examples: Sequence[Example]) -> dict[Term, Evidence]:
        found: dict[Term, Evidence] = {}
        for number, example in enumerate(examples):
            for term, ours, theirs in self.terms(example):
                evidence = found.setdefault(term, Evidence())
                evidence.places.append((number, ours, theirs))
                evidence.before.update(example.target[max(theirs.start - 1, 0) : theirs.start])
        return found

    def terms(self, example: Example) -> Iterator[tuple[Term, range, range]]:
        for start, end, left, right in boxes(example, _LONGEST_COMPOUND):
            # Articles and auxiliaries that were linked to a word are not part of it.
            while left < right and not self.target.is_content(example.target[left]):
                left += 1
            while left < right and not self.target.is_content(example.target[right - 1]):
                right -= 1
            ours, theirs = example.source[start:end], example.target[left:right]
            if not 0 < len(theirs) <= _LONGEST_TRANSLATION or not all(
                map(self.source.is_content, (ours[0], ours[-1]))
            ):
                continue
            if not all(
                unit[0].isalpha() and unit not in COPIED and TAG_MARK not in unit
                for unit in ours + theirs
            ):
                continue
            category = self._category(ours, theirs)
            spans = range(start, end), range(left, right)
            if category == _VERB:
                yield from ((term, *spans) for term in self._verbs(example, *spans))
            elif category == _NOUN:
                yield from ((term, *spans) for term in self._nouns(ours, theirs))
            elif category and not self._is_compared(ours[0], category):
                sides = self.source.lemma(ours[0], category), self._modifier(theirs, category)
                yield Term(_CLASSES[category], *map(TermSide, sides)), *spans

    def _category(self, ours: Sequence[str], theirs: Sequence[str]) -> str | None:
        heads = [
            language.readings(units[-1 if language.head_last else 0])
            for language, units in ((self.source, ours), (self.target, theirs))
        ]
        if len(ours) > 1:
            words = (
                self.source.readings(unit) for unit in ours if unit not in self.source.prepositions
            )
            nominal = all(not found or found.keys() & {_NOUN, _ADJECTIVE} for found in words)
            plain = not self.source.grammatical.intersection(ours)
            if self.source.head_last:  # A plural inside a compound is more likely a verb.
                plain = plain and not any(map(self.source.is_plural, ours[:-1]))
            linked = not self.source.head_last or not self.source.prepositions.intersection(ours)
            return (
                _NOUN
                if nominal and plain and linked and all(not h or _NOUN in h for h in heads)
                else None
            )
        if len(theirs) > 1:
            heads[1] = (
                self.target.readings(theirs[0])
                if _VERB in heads[0] and self.target.head_last
                else heads[1]
            )
        common = [one for one in _CLASSES if all(not head or one in head for head in heads)]
        if not heads[0] and not heads[1] and ours == theirs:
            return None
        participles = [_VERB in head and _PARTICIPLE in head[_VERB].features for head in heads]
        if all(participles) or (participles[0] and _VERB in common and _NOUN not in heads[0]):
            return _VERB
        if _NOUN in common and _ADJECTIVE in common and not heads[0]:
            return _ADJECTIVE
        if common[:1] == [_VERB] and not heads[0]:
            return None  # The dictionary form of an unknown verb is too uncertain.
        return common[0] if common else None

    def _is_compared(self, unit: str, category: str) -> bool:
        """`greater` says little about how to translate `great`."""
        reading = self.source.readings(unit).get(category)
        return reading is not None and not reading.features.isdisjoint(_DEGREES)

    def _nouns(self, ours: Sequence[str], theirs: Sequence[str]) -> Iterator[Term]:
        sides = ((self.source, ours), (self.target, theirs))
        plural = [
            language.is_plural(units[-1 if language.head_last else 0]) for language, units in sides
        ]
        source = self.source.singular(ours) if any(plural) else ours
        # A singular with a plural translation keeps it, as in `information = des informations`.
        target = self.target.singular(theirs) if tuple(source) != ours else theirs
        is_stuck = tuple(source) != ours and tuple(target) == theirs
        if not is_stuck or self.target.readings(theirs[-1 if self.target.head_last else 0]):
            words = self.source.written(source), self.target.written(target)
            yield Term("noun", TermSide(words[0]), TermSide(words[1]))

    def _modifier(self, theirs: Sequence[str], category: str) -> str:
        return self.target.written([self.target.lemma(theirs[0], category), *theirs[1:]])

    def _verbs(self, example: Example, ours: range, theirs: range) -> Iterator[Term]:
        source, target = example.source, example.target
        verb = self.source.lemma(source[ours.start], _VERB)
        words = [
            self.target.lemma(target[theirs.start], _VERB),
            *target[theirs.start + 1 : theirs.stop],
        ]
        if _VERB not in self.target.readings(target[theirs.start]):
            words[0] = self.target.morphology.suppose(target[theirs.start], _VERB)[0]
        if theirs.start and target[theirs.start - 1] in self.target.reflexives:
            words.insert(0, self.target.reflexives[target[theirs.start - 1]])
        translation = self.target.written(words)

        def term(source_frame: str, target_frame: str) -> Term:
            return Term("verb", TermSide(verb, source_frame), TermSide(translation, target_frame))

        after = source[ours.stop] if ours.stop < len(source) else "."
        linked = [t for s, t in example.links if s == ours.stop]
        following = target[theirs.stop] if theirs.stop < len(target) else "."
        marker = f"{following} " if following in self.target.prepositions else ""
        reading = self.target.readings(target[theirs.start]).get(_VERB)
        ends = not after[0].isalnum() and after not in COPIED and after != OPENING_QUOTE
        if _ADVERB in self.source.readings(after) and self.source.is_content(after):
            yield term("", "")
        if (
            reading
            and _PARTICIPLE in reading.features
            and (ends or after in self.source.prepositions)
        ):
            yield term("*", "*")  # Most likely a passive.
        elif after in self.source.prepositions:
            if linked or not marker:
                yield term("", "")
            if marker:
                yield term(f"{after} *", f"{marker}*")
        elif ends:
            yield term("", "")
        else:
            yield term("*", "*")
            if marker:
                yield term("*", f"{marker}*")
            elif heads := self._object(example, ours.stop):
                yield term(f"{heads[0]}:*", f"{heads[1]}:*")

    def _object(self, example: Example, start: int) -> tuple[str, str] | None:
        """The noun that follows a verb, and its translation."""
        for position in range(start, min(start + _OBJECT_DISTANCE, len(example.source))):
            unit, rest = example.source[position], example.source[position + 1 : position + 2]
            if unit in self.source.prepositions or not unit[0].isalpha():
                return None
            goes_on = self.source.head_last and any(map(self.source.is_content, rest))
            if self.source.is_content(unit) and _NOUN in self.source.readings(unit) and not goes_on:
                targets = (example.target[t] for s, t in example.links if s == position)
                nouns = [
                    t
                    for t in targets
                    if self.target.is_content(t) and _NOUN in self.target.readings(t)
                ]
                if len(nouns) == 1:
                    return self.source.lemma(unit, _NOUN), self.target.lemma(nouns[0], _NOUN)
        return None
