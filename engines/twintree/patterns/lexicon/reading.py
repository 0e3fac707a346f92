"""Reads one-line patterns for one direction of a pair."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from twintree.patterns.lexicon.entries import EntryMaker
from twintree.patterns.notation.citation import Citation
from twintree.patterns.notation.declarations import Declarations
from twintree.patterns.notation.lines import Line
from twintree.patterns.notation.short import Piece, Short, Wildcard, Written, read_short, wildcards
from twintree.patterns.notation.sides import Interpreter, Side
from twintree.patterns.parsing.rules import SUBJECT


class Reading(NamedTuple):
    """A line with its sides in the order of translation. It may not `apply` in this direction."""

    short: Short
    category: str
    source: Side
    target: Side
    guessed: bool
    applies: bool


class LineReader:
    """`backward` is true where lines have the target language on their left."""

    def __init__(
        self,
        declarations: Declarations,
        languages: tuple[str, str],
        backward: bool,
        categories: Collection[str],
        closed_class: Callable[[Citation, tuple[str, ...]], str | None],
    ) -> None:
        self.source, self.target = map(declarations.citation, languages)
        self.backward = backward
        self.declarations = declarations
        self.maker = EntryMaker(declarations, self.source, self.target)
        self.left, self.right = (self.source, self.target)[:: -1 if backward else 1]
        self._interpreter = Interpreter(declarations, self.left, self.right, closed_class)
        self._verb = declarations.roles.get("verb", "")
        declared = {*self.source.slots, *self.target.slots} - {SUBJECT}
        aliases = {name for name in declarations.tags if name.isupper()}
        self._kinds = declared | aliases | {self._verb} if declared else set(categories)

    def short(self, line: Line) -> Short:
        return read_short(line, self._kinds, self.declarations.listed("classes"))

    def read(self, line: Line) -> Reading:
        short = self._with_plain_verbs(self.short(line))
        category, left, right, guessed = self._interpreter.interpret(short)
        if self.backward:
            return Reading(short, category, right, left, guessed, short.backward)
        return Reading(short, category, left, right, guessed, short.forward)

    def _with_plain_verbs(self, short: Short) -> Short:
        """`leave:V:*` is the verb itself, in any form."""
        verbs = [slot for slot in wildcards(short.left + short.right) if slot.kind == self._verb]
        if not verbs or not self._verb:
            return short
        numbers = {slot.number for slot in verbs}

        def plain(piece: Piece) -> Piece:
            if not isinstance(piece, Wildcard) or piece.number not in numbers:
                return piece
            if not piece.head:
                message = f"A {self._verb} slot needs its verb. For any verb, write VP:*."
                raise short.line.fault(message, piece.offset)
            return Written(piece.head, piece.offset)

        return short._replace(
            left=tuple(map(plain, short.left)),
            right=tuple(map(plain, short.right)),
            tags=short.tags._replace(names=(self._verb, *short.tags.names)),
        )
