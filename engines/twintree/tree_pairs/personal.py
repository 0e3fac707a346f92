"""The user's one-line word pairs, which become anchors of the grammar's templates."""

import re
from collections import defaultdict
from dataclasses import replace

from twintree.core.diagnostics import Place, TwintreeError, did_you_mean
from twintree.core.engine import Understanding
from twintree.tree_pairs.brackets import symbols
from twintree.tree_pairs.faults import word_pair_faults
from twintree.tree_pairs.model import SOURCE, TARGET, Document, WordPair
from twintree.tree_pairs.notation import read_word_pair

_TEMPLATE = re.compile(r"\s*([\w-]+):\s")
_ARROW = re.compile(r"(?<![<=\s])(?:<=|=>|=)|(?:<=|=>|=)(?![>\s])")


class Anchoring:
    """Finds the templates for a line such as `Sonnabend = Saturday` or `noun: Treffen = meeting`.

    Unless the line names one, it takes those of a listed word that it shares. Failing that it takes
    all open templates, and the sentence decides.
    """

    def __init__(self, document: Document) -> None:
        self._ignored = document.ignored
        self._templates = {pair.name: pair for pair in document.pairs if pair.template}
        self._listed: dict[tuple[int, str], list[WordPair]] = defaultdict(list)
        for entry in document.word_pairs:
            for side, words in enumerate(entry.words):
                self._listed[side, _spelt(words)].append(entry)

    def read(self, line: str, place: Place) -> list[WordPair]:
        """The anchors that a line adds; none for a blank line or a comment."""
        named = _TEMPLATE.match(line)
        rest = " " * named.end() + line[named.end() :] if named else line
        if not re.search(r"\s(<=|=>|=)(\s|$)", rest):
            rest = _ARROW.sub(r" \g<0> ", rest, count=1)
        run = list(symbols(rest, place))
        if not run:
            return []
        for symbol in run:
            if re.fullmatch(r"(\S+:)?\*\d*", symbol.text):
                message = "This grammar takes word pairs without slots. Draw a tree pair for this."
                raise TwintreeError(message, symbol.place)
        entry = read_word_pair(run)
        if not all(entry.words):
            raise TwintreeError("Write a word on each side of '='.", entry.place)
        if named and named[1] not in self._templates:
            message = f"There is no template '{named[1]}'." + did_you_mean(
                named[1], self._templates
            )
            raise TwintreeError(message, replace(place, column=named.start(1) + 1))
        entries = [replace(entry, templates=(named[1],))] if named else self._guess(entry)
        for anchor in entries:
            for fault in word_pair_faults(anchor, self._templates, self._ignored):
                raise TwintreeError(fault.message, fault.place)
        return entries

    def understand(self, line: str) -> Understanding:
        entries = self.read(line, Place(line=1))
        if not entries:
            raise TwintreeError("Write a word and its translation: Treffen = meeting.")
        names = dict.fromkeys(name for entry in entries for name in entry.templates)
        notes = ("Start the line with one of these and a colon to choose it.",) * (len(names) > 1)
        summary = "anchors " + ", ".join(names) if names else "used word by word only"
        return Understanding(line.strip(), summary, (" ".join(entries[0].words[SOURCE]),), notes)

    def _guess(self, entry: WordPair) -> list[WordPair]:
        source, target = entry.words
        if len(source) > 1 and len(target) > 1 and self._is_article(source[0], target[0]):
            entry = replace(entry, words=(source[1:], target[1:]))
        opened = tuple(name for name, template in self._templates.items() if template.open)
        for side in (SOURCE, TARGET):
            models = self._listed.get((side, _spelt(entry.words[side])), [])
            # Features such as gender belong to the source word, so only it can lend them.
            kinds = dict.fromkeys(
                (model.templates, entry.features or (model.features if side == SOURCE else ()))
                for model in models
                if model.templates
            )
            found = [replace(entry, templates=names, features=own) for names, own in kinds]
            if any(set(names) & set(opened) for names, _ in kinds) or (found and side == SOURCE):
                return found
        return [*found, replace(entry, templates=opened)]

    def _is_article(self, source: str, target: str) -> bool:
        """Whether the two are listed in a closed class, as in `eine Reise = a trip`."""
        return any(
            _spelt(model.words[TARGET]) == target.casefold()
            and model.templates
            and not any(self._templates[name].open for name in model.templates)
            for model in self._listed.get((SOURCE, source.casefold()), ())
        )


def _spelt(words: tuple[str, ...]) -> str:
    return " ".join(words).casefold()
