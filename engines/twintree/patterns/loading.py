"""Reads a pattern grammar's files, and gathers all their faults in one pass."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from twintree.core.diagnostics import Diagnostic, Place, TwintreeError, did_you_mean
from twintree.core.rules import Rule
from twintree.core.sources import MANIFEST, GrammarSource, SourceFile
from twintree.exchange import nltk_grammars
from twintree.patterns.lexicon import weights
from twintree.patterns.notation import realisation
from twintree.patterns.notation.compiling import Compiler, attach, rule_of
from twintree.patterns.notation.declarations import PREFERENCES, Declarations
from twintree.patterns.notation.formal import Formal, read_formal
from twintree.patterns.notation.lines import Declaration, lines_of, read_declaration
from twintree.patterns.parsing.rules import WORD_SIGN, Pattern, Test

_Worth = Mapping[str, float]


@dataclass
class Loaded:
    """`backward` is true where one-line patterns have the target language on their left."""

    languages: tuple[str, str]
    backward: bool
    declarations: Declarations = field(default_factory=Declarations)
    worth: dict[str, float] = field(default_factory=lambda: dict(PREFERENCES))
    patterns: list[Pattern] = field(default_factory=list)
    realisation: "realisation.Realisation" = field(default_factory=realisation.Realisation)
    lexicon_files: list[SourceFile] = field(default_factory=list)
    weight_files: list[SourceFile] = field(default_factory=list)
    faults: list[Diagnostic] = field(default_factory=list)
    keeps_case: bool = False
    """NLTK's grammars tell `I` from `i`."""

    @property
    def compiler(self) -> Compiler:
        return Compiler(self.declarations, self.declarations.citation(self.languages[0]))


def load_files(source: GrammarSource) -> Loaded:
    manifest = source.manifest
    languages = (manifest.source, manifest.target)[:: -1 if source.reversed else 1]
    second_of_pair = bool(manifest.reverse) and manifest.pair == manifest.reverse
    loaded = Loaded((languages[0], languages[1]), source.reversed != second_of_pair)
    _read_options(loaded, source)
    formals: list[tuple[Formal, SourceFile, _Worth]] = []
    for file in source.files:
        if file.suffix == ".cfg":
            _read_nltk(loaded, file)
        elif file.suffix == weights.SUFFIX:
            loaded.weight_files.append(file)
        elif file.suffix != realisation.SUFFIX:
            formals += _read_patterns(loaded, file, manifest.source)
    for file in source.files:
        if file.suffix == realisation.SUFFIX:
            loaded.faults += loaded.realisation.read(file, loaded.declarations.features)
    _compile(loaded, formals, source.reversed)
    if not loaded.declarations.start and loaded.patterns:
        loaded.declarations.start = loaded.patterns[0].category
    if not loaded.declarations.start and not loaded.faults:
        place = Place(
            source.files[0].path if source.files else str(manifest.folder / MANIFEST), 1, 1
        )
        loaded.faults.append(Diagnostic("The grammar has no patterns with '->'.", place))
    return loaded


def may_hold_formal_lines(file: SourceFile) -> bool:
    """Spares a lexicon of thousands of lines from being read line by line at every start."""
    text = file.text
    return text.startswith("%") or any(sign in text for sign in ("\n%", "->", "<-", "→", "←"))


def _read_options(loaded: Loaded, source: GrammarSource) -> None:
    place = Place(str(source.manifest.folder / MANIFEST))
    for name, value in source.manifest.options.items():
        if name not in PREFERENCES:
            message = f"Unknown option '{name}'." + did_you_mean(name, PREFERENCES)
            loaded.faults.append(Diagnostic(message, place))
        elif isinstance(value, int | float) and abs(value) <= 1000:
            loaded.worth[name] = float(value)
        else:
            loaded.faults.append(Diagnostic(f"The option '{name}' must be a number.", place))


def _read_patterns(
    loaded: Loaded, file: SourceFile, language: str
) -> Iterator[tuple[Formal, SourceFile, _Worth]]:
    if not may_hold_formal_lines(file):
        loaded.lexicon_files.append(file)
        return
    worth: _Worth = loaded.worth
    for line in lines_of(file):
        try:
            if line.is_declaration:
                declaration = read_declaration(line)
                if declaration.keyword == "language":
                    language = declaration.name(0, "a language code")
                elif declaration.keyword == "cost":
                    worth = {**worth, **_costs(declaration)}
                else:
                    loaded.declarations.declare(declaration, language)
            elif line.is_formal:
                yield read_formal(line), file, worth
            elif not loaded.lexicon_files or loaded.lexicon_files[-1] is not file:
                loaded.lexicon_files.append(file)
        except TwintreeError as fault:
            loaded.faults.append(fault.diagnostic)


def _costs(declaration: Declaration) -> dict[str, float]:
    name = declaration.name(0, "a preference")
    if name not in PREFERENCES:
        raise declaration.fault(f"Expected one of {', '.join(PREFERENCES)}, not '{name}'.")
    return {name: declaration.number(declaration.item("a number"))}


def _compile(
    loaded: Loaded, formals: list[tuple[Formal, SourceFile, _Worth]], swapped: bool
) -> None:
    named: dict[str, tuple[Formal, _Worth]] = {}
    for formal, _, worth in formals:
        if formal.mother is not None and formal.name:
            if formal.name in named:
                message = (
                    f"'{formal.name}' already names the rule at {named[formal.name][0].line.place}."
                )
                loaded.faults.append(Diagnostic(message, formal.line.place))
            named.setdefault(formal.name, (formal, worth))
    if swapped and (targets := [formal for formal, _, _ in formals if formal.mother is None]):
        message = "This grammar translates one way only: its targets are attached to named rules."
        loaded.faults.append(Diagnostic(message, targets[0].line.place))
        return
    compiler = loaded.compiler
    attached = {formal.name for formal, _, _ in formals if formal.mother is None}
    one_sided = all(formal.target is None for formal, _, _ in formals)
    for formal, file, worth in formals:
        try:
            rule = rule_of(formal, file.origin)
            if formal.mother is None:
                if formal.name not in named:
                    message = f"No rule is named '{formal.name}'." + did_you_mean(
                        formal.name, named
                    )
                    raise formal.line.fault(message)
                source, worth = named[formal.name]
                rule = rule_of(formal, file.origin, source)
                loaded.patterns.append(_attached(compiler, source, formal, rule, worth, swapped))
                continue
            if formal.target is None and formal.name and not one_sided:
                if formal.name not in attached:
                    compiler.compile(formal, rule, worth)
                continue  # It waits for a pair to attach a target.
            if swapped and formal.target is not None:
                formal = formal.swapped()
            loaded.patterns.append(compiler.compile(formal, rule, worth))
        except TwintreeError as fault:
            loaded.faults.append(fault.diagnostic)


def _attached(
    compiler: Compiler, source: Formal, target: Formal, rule: Rule, worth: _Worth, swapped: bool
) -> Pattern:
    joined = attach(source, target)
    try:
        return compiler.compile(joined.swapped() if swapped else joined, rule, worth)
    except TwintreeError:
        # A fault of the named rule is reported at its own line.
        compiler.compile(source, rule, worth)
        raise


def _read_nltk(loaded: Loaded, file: SourceFile) -> None:
    start, productions = nltk_grammars.read(file)
    loaded.keeps_case = True
    loaded.declarations.start = loaded.declarations.start or start
    tests: dict[nltk_grammars.Daughter, Test] = {}
    costs = (("steps", loaded.worth["steps"]),)
    for production in productions:
        for daughter in production.daughters:
            if daughter not in tests:
                tests[daughter] = Test((WORD_SIGN * daughter.is_word + daughter.name,))
        text = str(production)
        lexical = all(daughter.is_word for daughter in production.daughters)
        rule = Rule(text, text, production.place, file.origin, lexical)
        wanted = tuple(tests[daughter] for daughter in production.daughters)
        mother = production.mother
        loaded.patterns.append(Pattern(rule, mother, wanted, costs, target_category=mother))


def with_costs(patterns: Iterable[Pattern], rule_costs: Mapping[str, float]) -> list[Pattern]:
    """Adds fitted weights. Lexical patterns get theirs with the rest of the lexicon."""
    return [
        replace(pattern, costs=(*pattern.costs, ("weight", rule_costs[pattern.rule.key])))
        if pattern.rule.key in rule_costs and not pattern.is_lexical
        else pattern
        for pattern in patterns
    ]
