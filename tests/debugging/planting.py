"""Plants single faults in the text of the shipped grammars, and asks the debugger about each.

The debugger gets the damaged grammar and its suite, and nothing else.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from twintree.core.best_first import best_first
from twintree.core.diagnostics import GrammarError
from twintree.core.folders import shipped
from twintree.debugging.findings import Cause
from twintree.debugging.outcomes import run_case
from twintree.debugging.suite import Case
from twintree.front.catalogue import find_source
from twintree.front.explaining import question
from twintree.front.suites import suite_of
from twintree.front.testing import Bench
from twintree.front.translator import Translator

KINDS = ("drop an entry", "flip a feature", "change a head", "cut a link", "swap a weight")
CASES_TRIED_FOR_A_FAULT = 6
ATTEMPTS_FOR_A_FAULT = 25


def swaps(*groups):
    """Edits that put another value of its group in a value's place."""
    return [
        (rf"(?<![\w@|-]){value}(?![\w|-])", other)
        for group in groups
        for value in group.split()
        for other in group.split()
        if other != value
    ]


def other_of(choices):
    return lambda match, random: random.choice([c for c in choices.split() if c != match[0]])


# For each suffix and kind: where in a rule's text to edit, and what to put there.
EDITS = {
    ".patterns": {
        "flip a feature": [
            (r"\+(?=[a-z])", "-"),
            (r"(?<=:\d)-(?=[a-z])", "+"),
            (r"(?<==[ >] )un(?= )|(?<== )un(?= )", "une"),
            (r"(?<==[ >] )une(?= )|(?<== )une(?= )", "un"),
        ],
        "change a head": [
            (r"(?<=-> )([A-Z]+):([12])", lambda m, _: f"{m[1]}:{3 - int(m[2])}"),
            (r"(?<= )[a-z]+(?=:\*.* =)", "giraffe"),
            (r"(?<=^to )[a-z]+|(?<=^a )[a-z]+", other_of("juggle tickle")),
        ],
        "cut a link": [(r" [A-Z]+:\d(?:[+-]\w+)*(?:@\w+)?(?= |$)(?!.*<-)", "")],
    },
    ".realisation": {"flip a feature": [(r"(?<= )\+(?=[a-z])", "-"), (r"(?<= )-(?=[a-z])", "+")]},
    ".trees": {
        "flip a feature": [
            (rf"(?<={name}=)[a-z]+(?=[] ])", other_of(values))
            for name, values in {
                "gender": "m f n",
                "case": "nom acc dat",
                "role": "about object when",
                "sort": "meeting person part",
                "definite": "yes no",
            }.items()
        ],
        "change a head": [
            (r"^([^(]*\()[A-Z]\w*", lambda m, r: m[1] + r.choice(["NP", "Time", "Statement"]))
        ],
        "cut a link": [(rf"(?s)@{n}\b(?:/SA\{{.*?\}}|/OA)?(.*)@{n}\b", r"\1") for n in "1234"],
    },
    ".signs": {
        "flip a feature": [
            (r" feminine\b", ""),
            (r"(?<== n)(?!.*(feminine|gender))(?= |$)", " feminine"),
            *swaps("3s 3p", "nom acc", "before after"),
        ],
    },
    ".bilingual": {
        "change a head": [
            (r"(?<= )\w+(?=\.n\b)", other_of("abeja abrazo bee")),
            (r"(?<= )\w+(?=\.vt\b)", other_of("romper pintar paint")),
            (r"^\w+(?=\.n\b)", "bee"),
        ],
        "cut a link": [(r"(?<=[(, ])[XYZF](?=[,)][^=]*$)", "_")],
    },
    ".fields": {
        "flip a feature": swaps("nom dat", "acc gen", "m f", "fin inf", "active passive"),
        "change a head": [
            (r"(?<=^pheno )[\w-]+", other_of("np pp adverbial")),
            (r"(?<=^tecto )[\w-]+", other_of("np pp adv")),
        ],
        "cut a link": [
            (r"(?<=-> )[\w/-]+(?: \+[\d.]+)? \| (?<!\| \| )", ""),
            (r" \| [\w/-]+(?: \+[\d.]+)?(?= \||$)", ""),
        ],
    },
    ".vectors": {
        "change a head": [(r"\b[A-Z]+(?= +->)", other_of("S NP F T P N"))],
        "cut a link": [(r"(?<=[\^\d])>[\w*]+", "")],
    },
}
# The same rule, made much dearer.
DEARER = {
    ".patterns": [
        (r" *\{[\d.-]+\}$", " {4}"),
        (r"(?<!\})$", " {cost 4}"),
        (r"(?<=[a-z])\}$", " cost 4}"),
    ],
    ".trees": [
        (r"\A((?:pair|template) \S+)(?: +cost \S+)?", r"\1 cost 4"),
        (r"\A( +\S.*=[^\[\n]*)\Z", r"\1 [cost=4]"),
        (r"\A( +\S.*?)(?: cost=[\d.]+)?\]\Z", r"\1 cost=4]"),
    ],
    ".bilingual": [(r"(?: cost \S+)?$", " cost 4")],
    ".fields": [(r"\A(pheno|tecto)(?: \+[\d.]+)?", r"\1 +4"), (r"(?<=[\w\]] )\+[\d.]+", "+6")],
    ".vectors": [(r"\Avector \S+", r"\g<0> +4")],
}
for _suffix, _edits in DEARER.items():
    EDITS[_suffix]["swap a weight"] = _edits


@dataclass(frozen=True)
class Planted:
    grammar: str
    engine: str
    kind: str
    before: str
    after: str
    case: Case
    cause: Cause | None
    named: bool

    def __str__(self):
        cause = self.cause
        said = cause and f"{cause.message} [{cause.rule.text if cause.rule else cause.word}]"
        return (
            f"{self.grammar}, {self.kind}: {self.before!r} ->"
            f" {self.after!r}\n  {self.case}\n  {said}"
        )


class Garden:
    """One healthy grammar, with the passing cases that rest on each of its rules."""

    def __init__(self, name):
        self.name = name
        self.source = find_source(shipped("grammars") / name)
        self.translator = Translator(self.source)
        cases = [case for case in suite_of(self.translator).cases if not case.setup.reverse]
        outcomes = [one for one in Bench(self.translator).run(cases, all_rules=True) if one.passed]
        self.cases = [outcome.case for outcome in outcomes]
        self.uses = {}
        for outcome in outcomes:
            for key in outcome.rules:
                self.uses.setdefault(key, []).append(outcome.case)
        rules = [r for r in self.translator.grammar.rules() if r.place.line]
        self.starts = {(rule.place.file, rule.place.line) for rule in rules}
        self.rules = [rule for rule in rules if rule.key in self.uses]
        self.texts = {file.path: file.text for file in self.source.files}

    def plant(self, kind, count, seed):
        random = Random(f"{seed} {self.name} {kind}")
        rules = random.sample(self.rules, len(self.rules))
        damages = ((rule, self.damage(rule, kind, random)) for rule in rules)
        attempts = count * ATTEMPTS_FOR_A_FAULT
        for rule, damage in (one for one in damages if one[1]):
            if not count or not attempts:
                return
            if kind == "swap a weight" and not self.has_close_rival(rule):
                continue
            attempts -= 1
            if planted := self.examine(kind, rule, *damage):
                count -= 1
                yield planted

    def has_close_rival(self, rule):
        """Only spares loading a grammar in which the weight could break nothing."""
        for case in self.uses[rule.key][:2]:
            subject = Bench(self.translator).subject(case.setup)
            dearer = replace(subject, options=replace(subject.options, weights={rule.key: 4.0}))
            if not run_case(dearer, case).passed:
                return True
        return False

    def damage(self, rule, kind, random):
        """The lines of a rule's statement, and their new text, with as many lines."""
        lines = self.texts[rule.place.file].split("\n")
        first = last = rule.place.line - 1
        while (
            re.match(r"\s+[^\s#]", "".join(lines[last + 1 : last + 2]))
            and (rule.place.file, last + 2) not in self.starts
        ):
            last += 1
        before = "\n".join(lines[first : last + 1])
        suffix = Path(rule.place.file).suffix
        if kind == "drop an entry":
            if not rule.lexical or (suffix == ".signs" and " = " not in before):
                return None
            after = "\n" * (last - first)
            if suffix == ".vectors":
                at = rule.place.column - 1
                after = (before[:at] + re.sub(r"^[^,]*,? ?", "", before[at:])).rstrip(", ")
        else:
            if suffix == ".fields" and kind == "cut a link" and not before.startswith("link"):
                return None
            options = [
                (match, new)
                for pattern, new in EDITS[suffix].get(kind, ())
                for match in re.finditer(pattern, before)
            ]
            if not options:
                return None
            match, new = random.choice(options)
            new = new(match, random) if callable(new) else match.expand(new)
            after = before[: match.start()] + new + before[match.end() :]
        text = "\n".join([*lines[:first], after, *lines[last + 1 :]])
        return (range(first + 1, last + 2), before, after, text) if after != before else None

    def examine(self, kind, rule, lines, before, after, text):
        try:
            damaged = Translator(self.source.with_text(rule.place.file, text))
        except GrammarError:
            return None  # The loader has named it, which is not what is being measured.
        bench = Bench(damaged)
        outcomes = bench.run(self.uses[rule.key][:CASES_TRIED_FOR_A_FAULT])
        case = next((outcome.case for outcome in outcomes if not outcome.passed), None)
        if case is None:
            return None
        causes = question(bench.subject(case.setup), case.source, self.cases).about(case).causes
        cause = causes[0] if causes else None
        named = cause is not None and self.is_named(cause, kind, rule, lines, case, bench)
        engine = self.source.manifest.engine
        return Planted(self.name, engine, kind, before, after, case, cause, named)

    def is_named(self, cause, kind, rule, lines, case, bench):
        """Whether the culprit is the damaged rule, its word, or the rival that took its place."""
        blamed = cause.rule
        if (
            blamed
            and kind != "drop an entry"
            and blamed.place.file == rule.place.file
            and blamed.place.line in lines
        ):
            return True
        tokens, healthy = self.steps(Bench(self.translator), case)
        spans = [(step.start, step.end) for step in healthy if step.rule.key == rule.key]
        if rule.lexical and cause.word:
            words = {token.norm for start, end in spans for token in tokens[start:end]}
            if not words.isdisjoint(t.norm for t in self.translator.tokenize(cause.word)):
                return True
        if blamed is None or cause.kind not in ("score", "pruning", "entry"):
            return False
        usual = {(step.rule.key, step.start, step.end) for step in healthy}
        return any(
            step.rule.key == blamed.key
            and (blamed.key, step.start, step.end) not in usual
            and any(step.start < end and start < step.end for start, end in spans)
            for step in self.steps(bench, case)[1]
        )

    def steps(self, bench, case):
        subject = bench.subject(case.setup)
        tokens = subject.tokenize(case.source)
        parse = subject.grammar.parse(tokens, subject.budget(), subject.options)
        return tokens, parse.derivation(next(best_first(parse.forest))).steps


# How many faults of each kind, in the order of KINDS. Vector grammars have no features, and no
# case of theirs rests on a weight or a link. Nor does one of en-es on a link.
QUOTAS = {
    "en-fr": (3, 4, 3, 4, 4),
    "appointments": (7, 8, 7, 11, 6),
    "examples/doctor": (1, 2, 1, 0, 0),
    "en-es": (2, 2, 2, 0, 3),
    "examples/es-fr": (2, 2, 2, 0, 0),
    "german": (2, 3, 2, 3, 3),
    "scope": (5, 0, 4, 0, 0),
    "examples/scrambling": (4, 0, 4, 0, 0),
}


def plant_all(seed):
    for name, counts in QUOTAS.items():
        garden = Garden(name)
        for kind, count in zip(KINDS, counts, strict=True):
            yield from garden.plant(kind, count, seed)
