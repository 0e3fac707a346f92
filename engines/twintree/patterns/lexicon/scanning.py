"""The scan (Takeda, section 3): finds the entries and patterns whose words a sentence has."""

import math
from collections.abc import Collection, Mapping, Sequence

from twintree.core.forest import Node
from twintree.core.rules import Costs, Rule, Use
from twintree.core.words import Token
from twintree.patterns.lexicon.context import Context
from twintree.patterns.lexicon.entries import Entry
from twintree.patterns.lexicon.senses import Lexical, Sense
from twintree.patterns.lexicon.vocabulary import MARGINS, Listed, Vocabulary
from twintree.patterns.lexicon.weights import Weights
from twintree.patterns.parsing.automaton import Automaton
from twintree.patterns.parsing.chart import Scan
from twintree.patterns.parsing.rules import MARKER, WORD_SIGN, Pattern, State
from twintree.patterns.target.phrases import WORD

_REACH = 9
"""How many tokens from its head a frame's fixed words may start."""
_WRONG_CASE = 3.0
_COPY = Rule("copy", "A token that no pattern translates is copied", lexical=True)
_COPY_COST = 8.0


class Found:
    """A sense at a place in the sentence, with the costs that it has only there."""

    __slots__ = ("costs", "end", "position", "sense", "start", "total")

    def __init__(self, sense: Sense, start: int, end: int, position: int) -> None:
        self.sense = sense
        self.start = start
        self.end = end
        self.position = position
        self.costs: Costs = ()
        self.total = sense.use.cost

    def charge(self, name: str, cost: float) -> None:
        if cost:
            self.costs += ((name, cost),)
            self.total += cost


class Scanner:
    """Scans one sentence. `heads` and `target_heads` are those that the grammar always asks for."""

    def __init__(
        self,
        tokens: Sequence[Token],
        vocabulary: Vocabulary,
        automaton: Automaton,
        weights: Weights,
        heads: tuple[Collection[str], Collection[str]],
    ) -> None:
        self._tokens = tokens
        self._vocabulary = vocabulary
        self._automaton = automaton
        self._always_asked, self._target_heads = heads
        self._forms = [vocabulary.form(token.norm) for token in tokens]
        self._inner = _where_capitals_tell(tokens)
        self.context = Context(tokens, self._forms, self._inner, weights)
        self.lead = 0.0
        """The most by which a line of the user's was favoured."""
        self._has_weights = bool(weights)
        self._places: dict[str, list[int]] = {}
        self._found: list[Found] = []
        self._asked: set[str] = set()
        self._markers: set[tuple[str, ...]] = set()
        self._active: list[Pattern] = []

    def scan(self, beam: float, adjustments: Mapping[str, float]) -> Scan:
        """Readings more than `beam` worse than a token's best are dropped."""
        for position, form in enumerate(self._forms):
            for key in form.keys:
                self._places.setdefault(key, []).append(position)
        for position in range(len(self._tokens)):
            self._look_up(position)
        for row in {id(row): row for form in self._forms for row in form.rows}.values():
            present = all(map(self._places.__contains__, row.required))
            if present and (listed := self._vocabulary.listed(row)):
                self._activate(listed)
        if self._has_weights:
            self._charge_context()
        if self._vocabulary.topics:
            self._charge_topics()
        self._favour_the_user()
        return self._items(self._plausible(beam, adjustments))

    def copies(self) -> list[Node]:
        """A last resort for each token."""
        combiner = self._automaton.combiner
        nodes = []
        for position, token in enumerate(self._tokens):
            node = Node(combiner.state(WORD), position, position + 1)
            is_word = token.kind == "word"
            node.cost = _COPY_COST * is_word
            detail = Lexical(None, WORD, 0, (), "unknown" * is_word)
            node.add(Use(_COPY, (("guess", node.cost),) * is_word, detail))
            nodes.append(node)
        return nodes

    def _look_up(self, position: int) -> None:
        form, token = self._forms[position], self._tokens[position]
        found = self._found
        before = len(found)
        if token.kind != "protected":
            found += [Found(sense, position, position + 1, position) for sense in form.senses]
            for listed in form.cased:
                self._add(listed, position)
        known = form.structural or any(
            one.sense.use.rule.origin != "guess" for one in found[before:]
        )
        for sense in self._vocabulary.guesser.by_shape(token, known, self._inner[position]):
            found.append(Found(sense, position, position + 1, position))
        for pattern, sense in form.phrases:
            tokens = self._tokens[position : position + len(pattern.tests)]
            if len(tokens) == len(pattern.tests) and all(
                WORD_SIGN + token.norm in test.symbols
                for token, test in zip(tokens, pattern.tests, strict=True)
            ):
                found.append(Found(sense, position, position + len(tokens), position))

    def _activate(self, listed: Listed) -> None:
        if listed.pattern is not None:
            self._active.append(listed.pattern)
            self._asked.update(head for test in listed.pattern.tests for head in test.heads)
        elif listed.entry is not None:
            source = listed.entry.source
            for position in self._places.get(source.words[source.head_at], ()):
                if self._stands_at(source.words, position - source.head_at, position):
                    self._add(listed, position)

    def _stands_at(self, words: Sequence[str], start: int, head: int = -1) -> bool:
        forms = self._forms
        inside = start >= 0 and start + len(words) <= len(forms)
        return inside and all(
            at == head or word in forms[at].spellings for at, word in enumerate(words, start)
        )

    def _add(self, listed: Listed, position: int) -> None:
        entry = listed.entry
        assert entry is not None
        source = entry.source
        penalty = self._case_cost(entry, position)
        senses = self._vocabulary.senses(listed, self._tokens[position].norm)
        if penalty == math.inf or not senses:
            return
        for run in source.runs:
            starts = self._places.get(run[0], ())
            # A single word may be hidden in another, as a preposition is in a clitic.
            near = any(
                abs(at - position) <= _REACH and (len(run) == 1 or self._stands_at(run, at))
                for at in starts
            )
            if not near and not self._vocabulary.may_go_unsaid(run):
                return
        self._markers.update(source.runs)
        self._asked.update(source.heads)
        start = position - source.head_at
        for sense in senses:
            self._found.append(Found(sense, start, start + len(source.words), position))
            self._found[-1].charge("context", penalty)

    def _case_cost(self, entry: Entry, position: int) -> float:
        """`US` is never `us`; a name in lower case is unlikely."""
        written, text = entry.source.written_head, self._tokens[position].text
        if written.islower() or written == text:
            return 0.0
        if written.isupper() and len(written) > 1 and len(entry.source.words) == 1:
            return 0.0 if text.isupper() else math.inf
        return _WRONG_CASE * (written[0].isupper() and text[:1].islower())

    def _charge_context(self) -> None:
        context = self.context
        for found in self._found:
            sense = found.sense
            found.charge("context", context.category_cost(found.start, found.end, sense.tag))
            if sense.target_head:
                company = context.company_cost(found.start, found.end, sense.target_head)
                found.charge("company", company)

    def _charge_topics(self) -> None:
        topics, places = self._vocabulary.topics, self._places
        for found in self._found:
            for cues, bonus in topics.get(found.sense.target_head, ()):
                where = (at for cue in cues.intersection(places) for at in places[cue])
                if any(not found.start <= at < found.end for at in where):
                    found.charge("topic", -bonus)

    def _favour_the_user(self) -> None:
        """A user's line beats its rivals by a margin, except those with more fixed words."""
        for origin, margin in MARGINS.items():
            owned = [found for found in self._found if found.sense.use.rule.origin == origin]
            gains: dict[Found, float] = {}
            for own in owned:
                weight = dict(own.sense.use.costs).get("weight", 0.0)
                rivals = [
                    other for other in self._found if other not in owned and _compete(own, other)
                ]
                lesser = [one for one in rivals if one.sense.fixed_words <= own.sense.fixed_words]
                plain = own.total - weight - dict(own.sense.use.costs).get("sense", 0.0)
                gain = margin + max(0.0, plain - min([one.total for one in lesser], default=plain))
                gains[own] = gain
                for other in rivals:
                    if other not in lesser:
                        lead = max(0.0, other.total - plain + margin / 2)
                        gains[other] = max(gains.get(other, 0.0), gain + min(lead, margin))
            for found, gain in gains.items():
                found.charge("personal", -gain)
            if origin != "learned":
                self.lead = max([self.lead, *gains.values()])

    def _plausible(self, beam: float, adjustments: Mapping[str, float]) -> list[Found]:
        if adjustments:
            for found in self._found:
                found.total += adjustments.get(found.sense.use.rule.key, 0.0)
        best = [math.inf] * len(self._tokens)
        for found in self._found:
            sense = found.sense
            sets_standard = not sense.fixed_words and sense.use.rule.origin not in MARGINS
            if sets_standard and found.total < best[found.position]:
                best[found.position] = found.total
        return [f for f in self._found if f.total <= best[f.position] + beam and f.total < math.inf]

    def _items(self, plausible: list[Found]) -> Scan:
        combiner = self._automaton.combiner
        nodes: dict[tuple[State, int, int], Node] = {}
        for found in plausible:
            sense = found.sense
            state = sense.state
            if state is None or sense.head in self._asked:
                state = self._state(sense)
            node = nodes.get((state, found.start, found.end))
            if node is None:
                node = nodes[state, found.start, found.end] = Node(state, found.start, found.end)
            use = sense.use
            node.edges.append(
                (Use(use.rule, use.costs + found.costs, use.detail) if found.costs else use, ())
            )
            node.cost = min(node.cost, found.total)
        scan = Scan(len(self._tokens), list(nodes.values()))
        scan.roots = [self._automaton.root_of(pattern) for pattern in self._active]
        own = {symbol for one in self._active for test in one.tests for symbol in test.symbols}
        for position, token in enumerate(self._tokens):
            word = WORD_SIGN + token.norm
            if word in self._automaton.words or word in own:
                scan.nodes.append(_bare(combiner.state(word), position, position + 1))
        for run in sorted(self._markers):
            for start in self._places.get(run[0], ()):
                if self._stands_at(run, start):
                    state = combiner.state(MARKER, head=" ".join(run))
                    scan.nodes.append(_bare(state, start, start + len(run)))
        return scan

    def _state(self, sense: Sense) -> State:
        asked = sense.head in self._asked
        head = sense.head if asked or sense.head in self._always_asked else ""
        target = sense.target_head if sense.target_head in self._target_heads else ""
        state = self._automaton.combiner.state(
            sense.category, sense.mask, sense.frame, head, target
        )
        if not asked:
            sense.state = state
        return state


def _compete(own: Found, other: Found) -> bool:
    if own.position == other.position and own.sense.category == other.sense.category:
        return own.sense.tag == other.sense.tag or other.sense.use.detail.target is None
    return own.end - own.start > 1 and (own.start, own.end) == (other.start, other.end)


def _bare(state: State, start: int, end: int) -> Node:
    node = Node(state, start, end)
    node.add(None)
    node.cost = 0.0
    return node


def _where_capitals_tell(tokens: Sequence[Token]) -> list[bool]:
    """Not at the start of a sentence or quotation, and not in a title or a shout."""
    words = [token.text for token in tokens if token.kind == "word"]
    long = [word for word in words if len(word) > 3]
    titled = len(long) > 3 and all(word[0].isupper() for word in long)
    if titled or (len(words) > 1 and all(word.isupper() for word in words)):
        return [False] * len(tokens)
    inner = []
    opening = True
    for token in tokens:
        inner.append(not opening)
        if token.kind != "punctuation":
            opening = False
        elif token.norm in (":", "“", ".", "!", "?"):
            opening = True
    return inner
