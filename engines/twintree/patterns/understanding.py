"""Says how a one-line pattern was read, before it is saved."""

import re
from collections.abc import Iterator
from itertools import cycle

from twintree.core.engine import Understanding
from twintree.patterns.lexicon.reading import LineReader, Reading
from twintree.patterns.lexicon.vocabulary import Vocabulary
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.lines import Line, with_tag
from twintree.patterns.notation.short import Piece, Written, turned_round
from twintree.patterns.notation.sides import Complement, Side

_FORM = re.compile(r"~([\w+]*)")
_WIDE_SIGNS = str.maketrans("＊＝＜＞｛｝１２３", "*=<>{}123")
"""What an input method types for the notation's signs."""
_NUMBERS = ("no", "one", "two", "three")


def understand(line: Line, reader: LineReader, vocabulary: Vocabulary) -> Understanding:
    """The line comes back in the pair's order, whichever language was typed first."""
    line = Line(line.text.translate(_WIDE_SIGNS), line.place)
    short = reader.short(line)
    as_stored = _fit(reader.left, short.left) + _fit(reader.right, short.right)
    as_turned = _fit(reader.right, short.left) + _fit(reader.left, short.right)
    # Against the order that the open grammar suggests, the evidence has to be clear.
    if as_turned - as_stored > (-1 if reader.backward else 2):
        line = Line(turned_round(line), line.place)
    reading = reader.read(line)
    if tag := _better_guess(reading, reader, vocabulary):
        line = with_tag(line, tag)
        reading = reader.read(line)._replace(guessed=True)
    examples = tuple(_examples(reading, reader.source)) if reading.applies else ()
    notes = tuple(_notes(reading, reader))
    return Understanding(line.text.strip(), _summary(reading, reader), examples, notes)


def written(side: Side, head: str, clitics: set[str], fillers: Iterator[str] | None = None) -> str:
    """A side as text, with `head` for its head. Without fillers, slots are stars."""
    leading = [part for part in side.complements if not part.slot and part.words[0] in clitics]
    words = [word for part in leading for word in part.words]
    words += [*side.before, head, *side.after]
    for part in side.complements:
        if part not in leading:
            words += [*part.words, *([next(fillers) if fillers else "*"] if part.slot else [])]
    return " ".join(filter(None, words)).replace("' ", "'").replace(" ,", ",")


def _better_guess(reading: Reading, reader: LineReader, vocabulary: Vocabulary) -> str:
    """The tag of the category that the lexicon finds usual for a lone word, if it is another."""
    source, target = reading.source, reading.target
    if (
        not reading.guessed
        or not source.head
        or source.before
        or source.after
        or source.complements
    ):
        return ""
    possible = {one.category for one in reader.target.morphology.analyse(target.head.lower())}
    usual = vocabulary.categories(source.head.lower())
    category = min(usual, key=lambda one: one not in possible, default=reading.category)
    tags = [tag for tag, meaning in reader.declarations.tags.items() if meaning == category]
    return tags[0] if tags and category != reading.category else ""


def _fit(citation: Citation, pieces: tuple[Piece, ...]) -> int:
    """How much the pieces look like this language."""
    words = [piece.text.lower() for piece in pieces if isinstance(piece, Written)]
    signs = {sign for by_category in citation.signs.values() for sign in by_category}
    opening = bool(words) and (words[0] in signs or words[0].partition("'")[0] + "'" in signs)
    known = sum(
        bool(citation.morphology.analyse(norm)) or norm in citation.listed("markers")
        for word in words
        for norm in citation.norms(word)[-1:]
    )
    lettered = citation.letters is not None and any(map(citation.letters.search, words))
    return 2 * opening + known + 4 * lettered


def _role(reading: Reading, reader: LineReader) -> str:
    roles = reader.declarations.roles
    return next((role for role in roles if roles[role] == reading.category), reading.category)


def _summary(reading: Reading, reader: LineReader) -> str:
    source = reading.source
    parts = ["clause" if source.subject else _role(reading, reader)]
    parts[0] += " (a guess)" * reading.guessed
    slots = [part.slot for part in source.complements if part.slot]
    objects = parts[0] == "verb" and not any(slot.kind for slot in slots)
    if slots or objects:
        number = _NUMBERS[len(slots)] if len(slots) < len(_NUMBERS) else str(len(slots))
        parts.append(f"{number} {'object' if objects else 'slot'}{'s' * (len(slots) > 1)}")
    parts += [f"only with “{slot.head}”" for slot in slots if slot.head]
    if not (reading.short.forward and reading.short.backward):
        parts.append("one way only" if reading.applies else "only in the other direction")
    return ", ".join(parts)


def _notes(reading: Reading, reader: LineReader) -> Iterator[str]:
    role = _role(reading, reader)
    if reading.guessed and reading.source.head:
        tags = [
            f"{{{tag}}}" for tag, meaning in reader.declarations.tags.items() if meaning.isupper()
        ]
        choices = ", ".join(tag for tag in tags if tag.islower())
        yield f"The category is a guess. To set it, end the line with one of {choices}."
    for citation, side in ((reader.source, reading.source), (reader.target, reading.target)):
        head = side.head.lower()
        is_new = citation.morphology.lists_words and not citation.morphology.analyse(head)
        if role in ("verb", "noun") and head and is_new:
            yield f"“{side.head}” is a new word. It will inflect like others of its shape."


def _examples(reading: Reading, citation: Citation) -> Iterator[str]:
    side = reading.source
    clitics = citation.listed("clitics")
    if not side.head:
        yield written(side, "", set(), _fillers(side.complements, citation))
        return
    if side.subject:
        subject = " ".join(side.subject.words) or next(_fillers((side.subject,), citation))
        templates: tuple[str, ...] = (f"{subject} ~{'+'.join(sorted(citation.listed('finite')))}.",)
    else:
        templates = citation.examples.get(reading.category, ("~",))
    for template in templates:
        form = _FORM.search(template)
        if form:
            head = citation.morphology.inflect(side.head, reading.category, form[1].split("+"))
            phrase = written(side, head, clitics, _fillers(side.complements, citation))
            sentence = template[: form.start()] + phrase + template[form.end() :]
            yield sentence[0].upper() + sentence[1:]


def _fillers(parts: tuple[Complement, ...], citation: Citation) -> Iterator[str]:
    plain = cycle(citation.samples.get("NP", ("…",)))
    for slot in (part.slot for part in parts if part.slot):
        if slot.head:
            yield citation.samples.get("HEAD", ("~",))[0].replace("~", slot.head)
        elif slot.kind in citation.samples and slot.kind != "NP":
            yield citation.samples[slot.kind][0]
        else:
            yield next(plain)
