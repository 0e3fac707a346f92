"""What a one-line pattern means: its category, and each side's head, fixed words and slots."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.declarations import Declarations
from twintree.patterns.notation.short import Piece, Short, Wildcard, Written, wildcards

CLAUSE_TAG = "clause"


class Complement(NamedTuple):
    """A run of fixed words (no slot), or a slot with the words that mark it."""

    words: tuple[str, ...]
    slot: Wildcard | None = None


@dataclass(frozen=True)
class Side:
    """`before` and `after` stand next to the head; complements may stand anywhere in its phrase.

    A side with no head is a plain sequence of its complements.
    """

    head: str = ""
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    complements: tuple[Complement, ...] = ()
    subject: Complement | None = None
    features: tuple[str, ...] = ()


def side_of(cells: list[Any]) -> Side:
    """A side again, from what JSON made of its fields."""
    head, before, after, complements, subject, features = cells
    parts = tuple(map(_complement_of, complements))
    own = _complement_of(subject) if subject else None
    return Side(head, tuple(before), tuple(after), parts, own, tuple(features))


def _complement_of(cells: list[Any]) -> Complement:
    words, slot = cells
    if slot is None:
        return Complement(tuple(words))
    kind, head, need, number, offset = slot
    return Complement(tuple(words), Wildcard(kind, head, tuple(need), number, offset))


class Meaning(NamedTuple):
    category: str
    left: Side
    right: Side
    guessed: bool


@dataclass(frozen=True)
class Interpreter:
    """`closed_class` gives the category under which the grammar itself lists some words."""

    declarations: Declarations
    left: Citation
    right: Citation
    closed_class: Callable[[Citation, tuple[str, ...]], str | None]

    def interpret(self, short: Short) -> Meaning:
        roles, tags = self.declarations.roles, self.declarations.tags
        sides = ((self.left, short.left), (self.right, short.right))
        stated = [tags.get(name, name) for name in short.tags.names]
        category = next((name for name in stated if name.isupper()), "")
        verb = roles.get("verb", "")
        if verb and category in ("", verb):
            forced = CLAUSE_TAG in stated
            clauses = [_clause(citation, pieces, verb, forced) for citation, pieces in sides]
            if clauses[0] and clauses[1]:
                return self._tagged(Meaning(verb, clauses[0], clauses[1], False), short)
        guessed = False
        if not category:
            category = self._announced(short)
            guessed = not category
            category = category or self._guessed(short)
        left, right = (self._side(citation, pieces, category) for citation, pieces in sides)
        if left is None or right is None:
            if category not in (roles.get("adverb"), roles.get("preposition")) or not category:
                category = roles.get("phrase") or category or self.declarations.start
            else:
                category = roles.get("adverb", category)
            left, right = _sequence(short.left), _sequence(short.right)
        return self._tagged(Meaning(category, left, right, guessed), short)

    def _tagged(self, meaning: Meaning, short: Short) -> Meaning:
        """A tag holds for both sides, unless it names a language, as in `fr:before`."""
        if not short.tags.names:
            return meaning
        sides = []
        for citation, side in ((self.left, meaning.left), (self.right, meaning.right)):
            names = [tag.removeprefix(citation.language + ":") for tag in short.tags.names]
            names = [self.declarations.tags.get(name, name) for name in names if ":" not in name]
            features = (name for name in names if not name.isupper())
            sides.append(replace(side, features=(*side.features, *features)))
        return Meaning(meaning.category, sides[0], sides[1], meaning.guessed)

    def _announced(self, short: Short) -> str:
        """The category that `to` or an article gives, if the other side can be one too."""
        for role in ("verb", "noun"):
            category = self.declarations.roles.get(role, "")
            signed, plausible = [], []
            for citation, pieces in ((self.left, short.left), (self.right, short.right)):
                rest, features = _without_sign(citation, pieces, category)
                signed.append(features is not None)
                side = self._side(citation, pieces, category) if category else None
                plausible.append(
                    side is not None
                    and _plausible(citation, side.head, category, role, features is not None)
                    and (role == "noun" or not _opens_a_noun(citation, rest, self.declarations))
                )
            if any(signed) and all(plausible):
                return category
        return ""

    def _guessed(self, short: Short) -> str:
        roles = self.declarations.roles
        words = tuple(piece.text for piece in short.left if isinstance(piece, Written))
        slots = wildcards(short.left)
        if not slots and (listed := self.closed_class(self.left, words)):
            return listed
        first = short.left[0]
        if isinstance(first, Written) and first.text in self.left.listed("markers"):
            return roles.get("adverb", "")
        capitals = not slots and all(word[0].isupper() for word in words)
        if capitals and (len(words) > 1 or not self.left.morphology.analyse(words[0].lower())):
            return roles.get("name", "")
        if not all(word[0].isalnum() for word in words):
            return ""
        scores = {}
        order = ("verb", "adjective", "noun") if slots else ("noun", "adjective", "adverb", "verb")
        for category in filter(None, map(roles.get, order)):
            known = [
                side is not None and _known(citation, side.head, category)
                for citation, pieces in ((self.left, short.left), (self.right, short.right))
                for side in [self._side(citation, pieces, category)]
            ]
            if all(known) or (len(short.left) == 1 and any(known)):
                scores[category] = 3 * known[0] + 2 * known[1]
        if len(words) > 1 and (words[0][0].isupper() or self.closed_class(self.left, words[:1])):
            return ""
        default = roles.get("noun", "") if len(short.left) == 1 else ""
        return max(scores, key=scores.__getitem__, default=default)

    def _side(self, citation: Citation, pieces: tuple[Piece, ...], category: str) -> Side | None:
        """None where the pieces cannot be a head with a frame."""
        roles = self.declarations.roles
        pieces, features = _without_sign(citation, pieces, category)
        if citation.listed("postpositions") and wildcards(pieces):
            framed = category in (roles.get("verb"), roles.get("noun"), roles.get("adjective"))
            return _head_final(citation, pieces) if framed else None
        if category == roles.get("verb"):
            return _verb(citation, pieces, category)
        slots = wildcards(pieces)
        if not category or (slots and category not in (roles.get("noun"), roles.get("adjective"))):
            return None
        core = pieces[: pieces.index(slots[0])] if slots else pieces
        words = [piece.text for piece in core if isinstance(piece, Written)]
        kept = len(words) - (_marker_length(citation, words) if slots else 0)
        if not kept:
            return None
        inflects = category in (roles.get("noun"), roles.get("adjective"))
        index = _head_index(citation, words[:kept], category, roles) if inflects else 0
        return Side(
            head=words[index],
            before=tuple(words[:index]),
            after=tuple(words[index + 1 : kept]),
            complements=_complements(citation, pieces[kept:]),
            features=features or (),
        )


def _split_elided(citation: Citation, pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
    """`d'avoir` as `d'` and `avoir`, where the first piece starts with an elided word."""
    first = pieces[0] if pieces else None
    if (
        isinstance(first, Written)
        and "'" in first.text[:-1]
        and len(citation.norms(first.text)) > 1
    ):
        elided, _, rest = first.text.partition("'")
        after = Written(rest, first.offset + len(elided) + 1)
        return (Written(elided + "'", first.offset), after, *pieces[1:])
    return pieces


def _without_sign(
    citation: Citation, pieces: tuple[Piece, ...], category: str
) -> tuple[tuple[Piece, ...], tuple[str, ...] | None]:
    split = _split_elided(citation, pieces)
    if len(split) > 1 and isinstance(split[0], Written):
        features = citation.signs.get(category, {}).get(split[0].text.lower())
        if features is not None:
            return split[1:], features
    return pieces, None


def _opens_a_noun(citation: Citation, pieces: tuple[Piece, ...], declared: Declarations) -> bool:
    first = pieces[0]
    articles = citation.signs.get(declared.roles.get("noun", ""), {})
    is_article = isinstance(first, Written) and first.text in articles
    return is_article and first[0] not in citation.listed("clitics")


def _known(citation: Citation, word: str, category: str) -> bool:
    if not citation.morphology.lists_words:
        return bool(citation.morphology.properties(word, category))
    analyses = citation.morphology.analyse(word.lower())
    return any(analysis.category == category for analysis in analyses)


def _plausible(citation: Citation, head: str, category: str, role: str, signed: bool) -> bool:
    morphology = citation.morphology
    if morphology.knows(head.lower(), category) or not citation.signs.get(category):
        return True
    if role == "verb":
        inflects = len(morphology.paradigm(head.lower(), category)) > 1
        return inflects and (signed or not morphology.analyse(head.lower()))
    # Beside an article, "warming" is a noun; "beaucoup" is not.
    analyses = morphology.analyse(head.lower())
    return signed or _known(citation, head, category) or all(one.features for one in analyses)


def _head_index(citation: Citation, words: list[str], category: str, roles: dict[str, str]) -> int:
    if len(words) == 1:
        return 0
    markers = citation.listed("markers")
    # What follows a preposition is never the head: "board of directors", "pomme de terre".
    ends = (n for n, word in enumerate(words) if n and citation.norms(word)[0] in markers)
    end = next(ends, len(words))
    if category in citation.head_last:
        return end - 1
    morphology, adjective = citation.morphology, roles.get("adjective", "")
    for index, word in enumerate(words[: end - 1]):
        analyses = morphology.analyse(word.lower())
        leads = any(
            "before" in morphology.properties(analysis.lemma, adjective) for analysis in analyses
        )
        if category == adjective:
            leads = not _known(citation, word, adjective) and word not in markers
        if not leads:
            return index
    return end - 1


def _marker_length(citation: Citation, words: list[str]) -> int:
    """How many words at the end mark the slot that follows them."""
    markers = citation.listed("markers")
    for length in range(min(len(words), 3), 0, -1):
        if " ".join(norm for word in words[-length:] for norm in citation.norms(word)) in markers:
            return length
    return 0


def _complements(citation: Citation, pieces: tuple[Piece, ...]) -> tuple[Complement, ...]:
    complements = []
    run: list[str] = []
    for piece in pieces:
        if isinstance(piece, Written):
            run.append(piece.text)
            continue
        cut = len(run) - _marker_length(citation, run)
        if cut:
            complements.append(Complement(tuple(run[:cut])))
        marker = tuple(norm for word in run[cut:] for norm in citation.norms(word))
        complements.append(Complement(marker, piece))
        run = []
    return (*complements, Complement(tuple(run))) if run else tuple(complements)


def _head_final(citation: Citation, pieces: tuple[Piece, ...]) -> Side | None:
    """Slots, each with the marker that follows it, and then the head. No spaces are needed."""
    *rest, last = pieces
    if isinstance(last, Wildcard):
        return None
    complements: list[Complement] = []
    for piece in rest:
        if isinstance(piece, Wildcard):
            complements.append(Complement((), piece))
        elif complements and not complements[-1].words:
            complements[-1] = complements[-1]._replace(words=(piece.text,))
        else:
            complements.append(Complement((piece.text,)))
    head = last.text
    if complements and not complements[-1].words:
        # One letter alone is an ending, not a head, unless it is the copula.
        markers = [
            marker
            for marker in citation.listed("postpositions")
            if head.startswith(marker)
            and (len(head) > len(marker) + 1 or head[len(marker) :] in citation.listed("copulas"))
        ]
        if marker := max(markers, key=len, default=""):
            complements[-1] = complements[-1]._replace(words=(marker,))
            head = head.removeprefix(marker)
    return Side(head, complements=tuple(complements))


def _head_final_clause(citation: Citation, pieces: tuple[Piece, ...]) -> Side | None:
    """Such a clause needs no subject. A first slot is one if it has a subject's marker."""
    side = _head_final(citation, pieces)
    first = side.complements[0] if side and side.complements else None
    if side and first and first.slot and " ".join(first.words) in citation.listed("subjects"):
        return replace(side, subject=Complement((), first.slot), complements=side.complements[1:])
    return side


def _verb(citation: Citation, pieces: tuple[Piece, ...], category: str) -> Side | None:
    if category in citation.head_last:
        last = pieces[-1]
        if isinstance(last, Wildcard):
            return None
        return Side(last.text, complements=_complements(citation, pieces[:-1]))
    clitics: list[Complement] = []
    while True:
        pieces = _split_elided(citation, pieces)
        first = pieces[0]
        if isinstance(first, Wildcard):
            return None
        if len(pieces) == 1 or first.text.lower() not in citation.listed("clitics"):
            complements = (*clitics, *_complements(citation, pieces[1:]))
            return Side(first.text.lower(), complements=complements)
        clitics.append(Complement((first.text.lower(),)))
        pieces = pieces[1:]


def _clause(
    citation: Citation, pieces: tuple[Piece, ...], category: str, forced: bool
) -> Side | None:
    """A subject and then a finite verb, as in `*1 fancies *2` or `it rains`."""
    if citation.listed("postpositions"):
        return _head_final_clause(citation, pieces)
    pieces = _split_elided(citation, pieces)
    first = pieces[0]
    if isinstance(first, Wildcard):
        subject = Complement((), first)
    elif forced or first.text.lower() in citation.listed("subjects"):
        subject = Complement(citation.norms(first.text)[:1])
    else:
        return None
    side = _verb(citation, pieces[1:], category) if len(pieces) > 1 else None
    finite = citation.listed("finite")
    if side is None or not finite:
        return None
    analyses = citation.morphology.analyse(side.head)
    lemmas = [one.lemma for one in analyses if one.category == category and finite <= one.features]
    if not analyses and side.head not in citation.listed("markers"):
        lemmas = citation.morphology.suppose(side.head, category, finite)[:1]
    # Where a form belongs to two verbs, one of them is usually a rare defective one.
    usual = [lemma for lemma in lemmas if lemma in citation.listed("copulas")] or lemmas[::-1]
    return replace(side, head=usual[0], subject=subject) if lemmas else None


def _sequence(pieces: tuple[Piece, ...]) -> Side:
    return Side(
        complements=tuple(
            Complement((piece.text,)) if isinstance(piece, Written) else Complement((), piece)
            for piece in pieces
        )
    )
