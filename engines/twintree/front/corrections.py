"""What can be learned from one corrected translation."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import islice

from twintree.core.diagnostics import TwintreeError
from twintree.core.teaching import Term, TermSide
from twintree.core.words import Token
from twintree.front.results import Translation
from twintree.front.translator import Translator
from twintree.learning.alignment import stem
from twintree.learning.examples import Example, encode_links, example_of
from twintree.learning.observations import likeness
from twintree.learning.phrases import boxes
from twintree.learning.proposals import line_of
from twintree.learning.terms import TermFinder
from twintree.store.memory import Lesson, StoredPair, plain
from twintree.store.pattern_lines import with_added
from twintree.text.tokens import tokenize

_MOST_TRIED = 14
_MOST_OFFERED = 4
_LONGEST_PHRASE = 6
_CLEARLY_NEARER = 0.01


@dataclass(frozen=True)
class Suggestion:
    """Lines to add, and the sentence's translation with them. It is `exact` if that is the edit."""

    lines: tuple[str, ...]
    translation: str
    exact: bool


def suggest(translator: Translator, sentence: str, edited: str) -> list[Suggestion]:
    """The smallest patterns that explain an edit: exact ones first, then the nearest."""
    current = translator.translate_sentence(sentence).text
    if plain(current) == plain(edited) or not edited.strip():
        return []
    example, changed = _aligned(translator, sentence, edited)

    def nearness(suggestion: Suggestion) -> float:
        return likeness(suggestion.translation, edited) + suggestion.exact

    found: list[Suggestion] = []
    separate: list[str] = []
    covered: set[int] = set()
    fixed_phrases: list[Suggestion] = []
    for line, (term, span) in islice(
        _candidates(translator, example, changed).items(), _MOST_TRIED
    ):
        tried = _tried(translator, sentence, edited, (line,))
        is_new = tried.exact or all(tried.translation != one.translation for one in found)
        if is_new and nearness(tried) > likeness(current, edited) + _CLEARLY_NEARER:
            (fixed_phrases if term.word_class == "phrase" else found).append(tried)
            if term.word_class != "phrase" and covered.isdisjoint(span):
                separate.append(line)
                covered.update(span)
    if len(separate) > 1:  # Several separate changes need a pattern each.
        found.append(_tried(translator, sentence, edited, tuple(separate)))
    # A fixed phrase holds in the fewest other sentences, so among equals it comes last.
    return sorted(found + fixed_phrases, key=nearness, reverse=True)[:_MOST_OFFERED]


def remember(translator: Translator, sentence: str, edited: str) -> Lesson:
    """Store the sentence with its corrected translation."""
    sentence, edited = " ".join(sentence.split()), edited.strip()
    if not sentence or not edited:
        raise TwintreeError("Both the sentence and its translation are needed.")
    pair = StoredPair(sentence, edited, encode_links(_aligned(translator, sentence, edited)[0]))
    lesson = translator.overlay.memory.add("correction", sentence, [pair], {})
    assert lesson is not None
    translator.overlay.refresh(force=True)
    return lesson


def _tried(
    translator: Translator, sentence: str, edited: str, lines: tuple[str, ...]
) -> Suggestion:
    text = translator.patterns.read()
    for line in lines:
        text = with_added(text, line)
    with translator.overlay.trying(text):
        translation = translator.translate_sentence(sentence).text
    return Suggestion(lines, translation, plain(translation) == plain(edited))


def _aligned(translator: Translator, sentence: str, edited: str) -> tuple[Example, set[int]]:
    """The pair, linked by way of the translation that was edited; and the tokens concerned."""
    example = example_of(sentence, edited, translator.overlay.languages)
    result = translator.translate_sentence(sentence)
    ours = tokenize(sentence, translator.source_language)
    old = tokenize(result.text, translator.target_language)
    new = tokenize(edited, translator.target_language)
    origins = [_origins(token, result.translations[0], result.tokens, ours) for token in old]
    stems = [[stem(token.norm) for token in side] for side in (old, new)]
    is_content = TermFinder(translator.overlay.languages).target.is_content
    links = set(example.copies)
    changed: set[int] = set()
    opcodes = SequenceMatcher(None, stems[0], stems[1], autojunk=False).get_opcodes()
    gone = {n for kind, a, b, _, _ in opcodes if kind != "equal" for n in range(a, b)}
    for kind, a, b, c, d in opcodes:
        removed = [
            n for n in range(a, b) if is_content(old[n].norm) and stems[0][n] not in stems[1]
        ]
        added = [n for n in range(c, d) if is_content(new[n].norm) and stems[1][n] not in stems[0]]
        for position in range(c, d):
            if kind == "equal":
                sources = [a + position - c]
            elif position in added:
                sources = (
                    [removed[added.index(position)]] if len(added) == len(removed) else removed
                )
                # A word that was only inserted extends its neighbour.
                sources = sources or [
                    n for n in gone if stems[0][n] not in stems[1] and is_content(old[n].norm)
                ]
                sources = (
                    sources or [n for n in range(a - 1, -1, -1) if is_content(old[n].norm)][:1]
                )
            else:
                sources = [n for n in sorted(gone) if stems[0][n] == stems[1][position]][:1]
            linked = {source for n in sources for source in origins[n]}
            links.update((source, position) for source in linked)
            if kind != "equal" or new[position].norm != old[sources[0]].norm:
                changed |= linked
        if kind != "equal":
            changed.update(source for n in range(max(a - 1, 0), b) for source in origins[n])
    example.links = sorted(links)
    return example, changed


def _origins(
    token: Token, translation: Translation, fine: Sequence[Token], ours: Sequence[Token]
) -> list[int]:
    words = [
        word for word in translation.words if word.start < token.end and token.start < word.end
    ]
    starts = {fine[source].start for word in words for source in word.sources}
    return [n for n, one in enumerate(ours) if any(one.start <= s < one.end for s in starts)]


def _candidates(
    translator: Translator, example: Example, changed: set[int]
) -> dict[str, tuple[Term, range]]:
    """Lines about the words that changed, the shortest first."""
    finder = TermFinder(translator.overlay.languages)
    terms = [
        (term._replace(target=term.target._replace(before=example.target[theirs.start - 1])), ours)
        for term, ours, theirs in finder.terms(example)
    ]
    linked = {target for _, target in example.links}
    for start, end, left, right in boxes(example, _LONGEST_PHRASE):
        while left and left - 1 not in linked:
            left -= 1
        ours, theirs = example.source[start:end], example.target[left:right]
        is_adverbial = finder.source.is_adverbial(ours)
        if (is_adverbial or len(ours) > 1) and all(unit[0].isalpha() for unit in ours + theirs):
            sides = TermSide(finder.source.written(ours)), TermSide(finder.target.written(theirs))
            terms.append((Term("adverb" if is_adverbial else "phrase", *sides), range(start, end)))
    terms.sort(
        key=lambda one: (one[0].word_class == "phrase", len(one[1]), len(one[0].source.frame))
    )
    lines: dict[str, tuple[Term, range]] = {}
    for term, span in terms:
        line = line_of(term, translator.grammar, translator.overlay.backward)
        if line and not changed.isdisjoint(span):
            lines.setdefault(line, (term, span))
    return lines
