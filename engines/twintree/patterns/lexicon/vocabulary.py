"""Everything that a grammar knows of one word form, worked out when the form is first met."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from twintree.core.diagnostics import TwintreeError
from twintree.core.rules import Costs, Rule
from twintree.patterns.lexicon.entries import Entry, Template
from twintree.patterns.lexicon.gaps import gap_rows
from twintree.patterns.lexicon.guesses import Guesser
from twintree.patterns.lexicon.index import RARE, Lexicon, Row
from twintree.patterns.lexicon.senses import Sense, SenseMaker
from twintree.patterns.notation.compiling import Compiler
from twintree.patterns.notation.lines import split_tags
from twintree.patterns.parsing.rules import WORD_SIGN, Pattern

PERSONAL = "personal"
"""The feature of what the user's own lines match."""
_SENSES_KEPT = 6
_RANK_COST = 0.9
_OWN_RANK_COST = 0.2
"""Small, so that a weight outranks the order of a user's lines."""
_RARE_COST = 2.0
_UNLIKELY = 4.0


@dataclass(eq=False)
class Listed:
    """A lexicon line, read. It is an entry, or else a pattern with no head word."""

    rule: Rule
    costs: Costs
    entry: Entry | None = None
    pattern: Pattern | None = None
    senses: dict[str, list[Sense]] = field(default_factory=dict)


@dataclass(eq=False)
class Form:
    keys: tuple[str, ...]
    """The words under which patterns may ask for it: itself, its lemmas and its classes."""
    spellings: tuple[str, ...]
    """The fixed words that it matches. Of its lemmas, only those of words that merely agree."""
    senses: list[Sense]
    """Those that need no other word."""
    cased: list[Listed]
    """Entries such as names, which depend on its capitals."""
    rows: list[Row]
    """Lines that it triggers, where their other words occur too."""
    phrases: list[tuple[Pattern, Sense]]
    structural: bool = False
    """Whether the grammar's own patterns name it, so that it needs no guess."""
    categories: str = ""
    likeliest: str = ""
    """The translation of its cheapest sense."""


class Vocabulary:
    def __init__(
        self,
        maker: SenseMaker,
        lexicons: Sequence[Lexicon],
        patterns: Sequence[Pattern],
        terminals: Collection[str],
    ) -> None:
        self._maker = maker
        self._reader = maker.reader
        self._lexicons = [one for one in lexicons if one.origin != "imported"]
        self._dictionaries = [one for one in lexicons if one.origin == "imported"]
        self._gap_costs: dict[tuple[Lexicon, int], float] = {}
        self._terminals = terminals
        self.topics = maker.reader.declarations.topics
        self._forms: dict[str, Form] = {}
        self._rows: dict[str, list[Row]] = {}
        self._listed: dict[tuple[Lexicon, int, int], Listed | None] = {}
        self._patterns: dict[str, list[Pattern]] = {}
        for pattern in patterns:
            for symbol in pattern.tests[0].symbols:
                self._patterns.setdefault(symbol.removeprefix(WORD_SIGN), []).append(pattern)
        self._silent: dict[str, list[Sense]] = {}
        self._read_silent_words()
        self.guesser = Guesser(maker, self._plain_entries)

    def __len__(self) -> int:
        return len(self._forms)

    def form(self, norm: str) -> Form:
        form = self._forms.get(norm)
        if form is None:
            form = self._forms[norm] = self._new_form(norm)
        return form

    def listed(self, row: Row) -> Listed | None:
        key = (row.lexicon, row.file, row.number)
        if key not in self._listed:
            self._listed[key] = self._read(row)
        return self._listed[key]

    def senses(self, listed: Listed, norm: str) -> list[Sense]:
        senses = listed.senses.get(norm)
        if senses is None:
            assert listed.entry is not None
            senses = self._maker.of_entry(listed.entry, listed.rule, listed.costs, norm)
            listed.senses[norm] = senses
        return senses

    def categories(self, lemma: str) -> list[str]:
        """Those that the shipped lexicon gives a word, the likeliest first."""
        senses = sorted(self.form(lemma).senses, key=_untuned_cost)
        shipped = (one for one in senses if one.head == lemma and one.use.rule.origin == "shipped")
        return list(dict.fromkeys(sense.category for sense in shipped))

    def may_go_unsaid(self, marker: Sequence[str]) -> bool:
        return self._reader.source.listed("unsaid").issuperset(marker)

    def _new_form(self, norm: str) -> Form:
        source = self._reader.source
        lemmas = [analysis.lemma.lower() for analysis in source.morphology.analyse(norm)]
        lemmas += [lemma for lexicon in self._lexicons for lemma in lexicon.lemmas(norm)]
        lemmas = lemmas or [lemma for one in self._dictionaries for lemma in one.lemmas(norm)]
        classes = (*source.alike.get(norm, ()), *source.hidden.get(norm, ()))
        keys = tuple(dict.fromkeys([norm, *lemmas, *classes]))
        agreeing = source.listed("agreeing")
        fixed = [one.lemma for one in source.morphology.analyse(norm) if one.category in agreeing]
        spellings = (norm, *fixed, *source.alike.get(norm, ()))
        form = Form(keys, spellings, list(self._silent.get(norm, ())), [], [], [])
        for pattern in self._patterns.get(norm, ()):
            sense = self._maker.of_pattern(pattern)
            if len(pattern.tests) == 1:
                form.senses.append(sense)
            else:
                form.phrases.append((pattern, sense))
        for row in (row for key in keys for row in self._rows_of(key)):
            self._take(form, row, norm)
        form.structural = WORD_SIGN + norm in self._terminals or any(
            isinstance(s.use.detail.target, Pattern) for s in form.senses
        )
        if self._dictionaries and not form.structural and norm not in self._silent:
            rows = [row for one in self._dictionaries for key in keys for row in one.rows(key)]
            for row, cost in gap_rows(rows, _categories(form), self._reader.declarations.roles):
                self._gap_costs[row.lexicon, row.number] = cost
                self._take(form, row, norm)
        if self._lexicons and norm.isalpha() and not form.structural and norm not in self._silent:
            form.senses += self.guesser.by_derivation(norm, _categories(form))
        form.categories = "+".join(
            sorted({sense.category for sense in form.senses if _untuned_cost(sense) < _UNLIKELY})
        )
        cheapest = min(form.senses, key=_untuned_cost, default=None)
        form.likeliest = (cheapest and cheapest.target_head) or norm
        return form

    def _take(self, form: Form, row: Row, norm: str) -> None:
        listed = None if row.required else self.listed(row)
        if listed is None or listed.entry is None or listed.entry.source.fixed_words:
            form.rows.append(row)
        elif not listed.entry.source.written_head.islower():
            form.cased.append(listed)
        elif listed.entry.source.heads:
            form.rows.append(row)
        else:
            form.senses += self.senses(listed, norm)

    def _rows_of(self, word: str) -> list[Row]:
        rows = self._rows.get(word)
        if rows is None:
            found = (row for lexicon in self._lexicons for row in lexicon.rows(word))
            rows = self._rows[word] = [row for row in found if row.rank < _SENSES_KEPT]
        return rows

    def _read(self, row: Row) -> Listed | None:
        reader, line = self._reader, row.line
        rule = row.lexicon.rule(line)
        try:
            tags = split_tags(line)[1]
            step = _OWN_RANK_COST if rule.origin == "personal" else _RANK_COST
            rare = _RARE_COST * (RARE in tags.names)
            rare += self._gap_costs.get((row.lexicon, row.number), 0.0)
            costs = (("sense", step * math.log2(row.rank + 1) + rare), ("weight", tags.cost))
            own = reader.declarations.features.bit(PERSONAL) * (rule.origin == "personal")
            if sides := row.lexicon.sides(row):
                return Listed(rule, costs, entry=reader.maker.entry(row.category, *sides))
            reading = reader.read(line)
            if reading.source.head:
                entry = reader.maker.entry(reading.category, reading.source, reading.target)
                return Listed(rule, costs, entry=replace(entry, mask=entry.mask | own))
            formal = reader.maker.as_formal(
                reading.short, reading.category, reading.source, reading.target
            )
            compiler = Compiler(reader.declarations, reader.source)
            pattern = compiler.compile(formal, rule, self._maker.worth)
        except TwintreeError:
            return None  # The index has reported it, or the grammar has changed under it.
        pattern.sets |= own
        pattern.costs += costs[:1] + personal_cost(rule, scale=2.0)
        return Listed(rule, (), pattern=pattern)

    def _plain_entries(self, lemma: str, category: str) -> list[Entry]:
        firsts = (row for row in self._rows_of(lemma) if not row.required and not row.rank)
        entries = [found.entry for found in map(self.listed, firsts) if found]
        return [entry for entry in entries if entry and entry.category == category]

    def _read_silent_words(self) -> None:
        declarations = self._reader.declarations
        for declaration in declarations.silent:
            category, line = declaration.names[0], declaration.line
            mask = declarations.features.mask(declaration.features())
            cost = sum(map(declaration.number, declaration.names[1:]))
            rule = Rule(line.text, line.text, line.place, lexical=True)
            for word in declaration.items:
                silence = Template(category, "", 0)
                sense = self._maker.plain(rule, (("weight", cost),), silence, category, mask)
                sense.head = word
                self._silent.setdefault(word, []).append(sense)


MARGINS = {"learned": 1.5, "glossary": 2.25, "personal": 3.0}
"""By how much the user's lines beat their rivals, in rising order of precedence."""


def personal_cost(rule: Rule, scale: float = 1.0) -> Costs:
    margin = MARGINS.get(rule.origin)
    return (("personal", -scale * margin),) if margin else ()


def _categories(form: Form) -> set[str]:
    cased = {one.entry.category for one in form.cased if one.entry}
    return cased | {sense.category for sense in form.senses}


def _untuned_cost(sense: Sense) -> float:
    return sum(cost for name, cost in sense.use.costs if name != "weight")
