"""Why a one-line pattern that has the wanted words was not used."""

import re
from collections.abc import Iterator, Sequence

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.probing import Inquiry, Kind, Suspect
from twintree.core.rules import Rule
from twintree.core.sources import SourceFile
from twintree.patterns.lexicon.index import Lexicon
from twintree.patterns.lexicon.reading import LineReader, Reading
from twintree.patterns.lexicon.vocabulary import Vocabulary
from twintree.patterns.notation.lines import Line, lines_of
from twintree.patterns.notation.sides import Side

_SHORTEST_SOUGHT = 2
_MOST_SOUGHT = 8
_MOST_MENTIONS = 400


def words_of(side: Side) -> list[str]:
    """Its head and fixed words, then the heads that its slots ask for."""
    parts = [*side.complements, *filter(None, [side.subject])]
    words = [side.head, *side.before, *side.after, *(word for part in parts for word in part.words)]
    words += [part.slot.head for part in parts if part.slot]
    return [word.lower() for word in words if word]


class UnusedLines:
    def __init__(self, reader: LineReader, vocabulary: Vocabulary, inquiry: Inquiry) -> None:
        self._reader = reader
        self._inquiry = inquiry
        self._present = {
            key: token.text for token in inquiry.tokens for key in vocabulary.form(token.norm).keys
        }

    def suspects(self, lexicons: Sequence[Lexicon]) -> Iterator[Suspect]:
        inquiry, target = self._inquiry, self._reader.target
        used = {use.rule.key for _, use in inquiry.nearest.uses()} if inquiry.nearest else set()
        forms = [word for word in inquiry.missing if word not in target.listed("markers")]
        lemmas = {one.lemma for word in forms for one in target.morphology.analyse(word)}
        # Where a rule that was used has the lemma, only its form is wrong.
        lemmas -= {word for key in used for word in re.findall(r"\w+", key)}
        sought = sorted(lemmas, key=lambda word: (-len(word), word))[:_MOST_SOUGHT]
        for lexicon in lexicons:
            for line in dict.fromkeys(line for word in sought for line in _mentions(lexicon, word)):
                if self._present.keys().isdisjoint(re.findall(r"[\w-]+", line.text.lower())):
                    continue
                rule, reading = lexicon.rule(line), self._read(line)
                if reading and rule.key not in used and self._would_help(reading, lemmas):
                    yield self.suspect(rule, reading)

    def about(self, rule: Rule) -> Iterator[Suspect]:
        if reading := self._read(Line(rule.text, rule.place)):
            yield self.suspect(rule, reading)

    def suspect(self, rule: Rule, reading: Reading) -> Suspect:
        side = reading.source
        absent = self._absent(side)
        kind: Kind = "entry"
        doubt = 1.0
        if not reading.applies:
            message = "It holds only in the other direction."
        elif absent and absent[0] in _slot_heads(side):
            kind, doubt = "head", 0.0
            message = f"A slot of it needs the head “{absent[0]}”, and the sentence has another."
        elif absent:
            kind, message = "head", f"The sentence lacks its word “{absent[0]}”."
        else:
            kind, message = self._stalled(rule)
        return Suspect(kind, message, rule, None, doubt, self._present.get(side.head.lower(), ""))

    def _stalled(self, rule: Rule) -> tuple[Kind, str]:
        for node in self._inquiry.parse.chart():
            if any(use and use.rule.key == rule.key for use, _ in node.edges):
                if wanted := ", ".join(map(str, node.item.pending)):
                    return (
                        "link",
                        f"It matched, but no derivation fills its slots as needed: {wanted}.",
                    )
                return (
                    "link",
                    f"It matched as a {node.item.category},"
                    " but no derivation has a place for that.",
                )
        return "order", "Its words are there, but not in the order or form that it needs."

    def _would_help(self, reading: Reading, lemmas: set[str]) -> bool:
        """It has the wanted words, and differs from the sentence in a slot's head at most."""
        absent = self._absent(reading.source)
        target = reading.target
        helps = not lemmas.isdisjoint([target.head, *_slot_heads(target)])
        if reading.source.head.lower() not in self._present:
            return False
        return helps and len(absent) <= 1 and set(absent) <= set(_slot_heads(reading.source))

    def _absent(self, side: Side) -> list[str]:
        norms = (norm for word in words_of(side) for norm in self._reader.source.norms(word))
        unsaid = self._reader.source.listed("unsaid")
        return [norm for norm in norms if norm not in self._present and norm not in unsaid]

    def _read(self, line: Line) -> Reading | None:
        try:
            return None if line.is_formal or line.is_declaration else self._reader.read(line)
        except TwintreeError:
            return None


def _slot_heads(side: Side) -> list[str]:
    parts = [*side.complements, *filter(None, [side.subject])]
    return [part.slot.head.lower() for part in parts if part.slot and part.slot.head]


def _mentions(lexicon: Lexicon, word: str) -> list[Line]:
    """Lines are indexed by their source, so a target word is sought in the text itself."""
    if len(word) < _SHORTEST_SOUGHT:
        return []
    found: list[Line] = []
    pattern = re.compile(rf"{re.escape(word)}(?<!\w.{{{len(word)}}})\b")
    for file in lexicon.files:
        text, number, counted = file.text, 1, 0
        for match in pattern.finditer(text):
            start = text.rfind("\n", 0, match.start()) + 1
            number, counted = number + text.count("\n", counted, start), start
            written = SourceFile(file.path, text[start : start + 1000].partition("\n")[0])
            found += [Line(line.text, Place(file.path, number, 1)) for line in lines_of(written)]
            if len(found) > _MOST_MENTIONS:
                return found
    return found
