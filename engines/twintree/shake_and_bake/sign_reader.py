"""Reads `.signs` files: the declarations, templates and words of one language."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from twintree.core.diagnostics import Diagnostic, TwintreeError, did_you_mean
from twintree.core.rules import Origin, Rule
from twintree.core.sources import SourceFile
from twintree.shake_and_bake.categories import Category, Feature, Shape
from twintree.shake_and_bake.category_reader import (
    CLOSED,
    OPEN,
    expand,
    index_of_case,
    read_category,
    read_values,
)
from twintree.shake_and_bake.inflection import TABLES
from twintree.shake_and_bake.notation import Line, Piece, is_variable, lines
from twintree.shake_and_bake.signs import (
    Cell,
    Cue,
    Guess,
    Language,
    Morpheme,
    Paradigm,
    Proposition,
    Recipe,
    Template,
    Trait,
    Values,
    Variant,
    meet,
)
from twintree.shake_and_bake.word_reader import lexeme_of, read_definition, read_forms, read_word

KINDS_OF_TOKEN = ("capitalised", "number", "protected", "word")
OPTIONS = ("inflects", "forms", "with", "is", "means", "brings", "governed", "cost")


class _Reader:
    def __init__(self, language: Language, faults: list[Diagnostic]) -> None:
        self.language = language
        self.origin: Origin = "shipped"
        self._faults = faults
        self._macros: dict[str, list[Piece]] = {}
        self._block: Callable[[Line], None] | None = None
        self._statements: dict[str, Callable[[Line], None]] = {
            "feature": self._feature,
            "index": self._index,
            "case": self._case,
            "value": self._alias,
            "category": self._atom,
            "let": self._macro,
            "start": lambda line: language.starts.append(self._goal(line)),
            "piece": lambda line: language.pieces.append(self._goal(line)),
            "morpheme": self._morpheme,
            "paradigm": self._paradigm,
            "trait": self._trait,
            "template": lambda line: self._template(line, is_word=False),
            "sign": lambda line: self._template(line, is_word=True),
            "guess": self._guess,
            "cue": self._cue,
            "contract": self._contraction,
        }

    def read(self, line: Line) -> None:
        try:
            self._statement(line)
            line.finish()
        except TwintreeError as error:
            self._faults.append(error.diagnostic)
            if not line.indented:
                self._block = _skip

    def _statement(self, line: Line) -> None:
        if line.indented:
            if self._block is None:
                raise line.fault("An indented line belongs under a template, sign or paradigm.")
            self._block(line)
            return
        self._block = None
        if line.peek(1) != "=":
            self._statements[line.known("keyword", self._statements)](line)
            return
        for lexeme in read_word(line, self.language, self.origin):
            if earlier := self.language.lexemes.get(lexeme.name):
                message = f"'{lexeme.name}' is already defined at {earlier.rule.place}."
                raise TwintreeError(message, line.place)
            self.language.lexemes[lexeme.name] = lexeme

    def _rule(self, line: Line, key: str, lexical: bool = False) -> Rule:
        return Rule(f"{self.language.code}:{key}", line.text, line.place, self.origin, lexical)

    def _new(self, line: Line, what: str, taken: Iterable[str]) -> str:
        name = line.name(f"a name for the {what}")
        if name in taken:
            raise line.fault(f"There is already a {what} '{name}'.", 1)
        return name

    def _new_features(self, line: Line) -> list[str]:
        names = [self._new(line, "feature", self.language.features)]
        while line.at_name():
            names.append(self._new(line, "feature", self.language.features))
        return names

    def _feature(self, line: Line) -> None:
        names = self._new_features(line)
        line.expect("=")
        feature = Feature(names[0], tuple(dict.fromkeys(line.names("a value", ["default"]))))
        if line.accept("default"):
            default = feature.mask(read_values(line, self.language, feature))
            feature = replace(feature, default=default)
        self.language.features.update({name: replace(feature, name=name) for name in names})

    def _index(self, line: Line) -> None:
        self.language.features.update({name: Feature(name) for name in self._new_features(line)})

    def _case(self, line: Line) -> None:
        names = self._new_features(line)
        further = line.names("a state") if line.accept("=") else []
        for name in names:
            self.language.cases.append(name)
            self.language.features[name] = Feature(name, (CLOSED, OPEN, *further), 1)
            self.language.features[index_of_case(name)] = Feature(index_of_case(name))

    def _alias(self, line: Line) -> None:
        name = self._new(line, "value", self.language.aliases)
        line.expect("=")
        self.language.aliases[name] = read_values(line, self.language)

    def _atom(self, line: Line) -> None:
        name = self._new(line, "category", self.language.atoms)
        names: list[str] = []
        if line.accept(":"):
            while line.peek():
                names.append(line.known("feature", self.language.features))
                if names[-1] in self.language.cases:
                    names.append(index_of_case(names[-1]))
        features = tuple(self.language.features[feature] for feature in dict.fromkeys(names))
        self.language.atoms[name] = Shape(name, features)

    def _macro(self, line: Line) -> None:
        name = self._new(line, "abbreviation", self._macros)
        line.expect("=")
        expand(line, self._macros)
        self._macros[name] = line.pieces[line.at :]
        _skip(line)

    def _goal(self, line: Line) -> tuple[Category, float]:
        expand(line, self._macros)
        outline = read_category(line, self.language)
        calculus = self.language.calculus
        return calculus.category(outline.shape, outline.variables, outline.domains), line.cost()

    def _values(self, line: Line) -> Values:
        values = {}
        while is_variable(line.peek()):
            name = line.take()
            line.expect("=")
            values[name] = read_values(line, self.language)
            line.accept(",")
        return values

    def _morpheme(self, line: Line) -> None:
        name = self._new(line, "morpheme", self.language.morphemes)
        arguments = line.variables()
        if len(arguments) > 1:
            raise line.fault("A morpheme has one index at most: that of its stem.", 2)
        values = self._values(line) if line.accept("with") else {}
        rule = self._rule(line, f"morpheme {name}")
        self.language.morphemes[name] = Morpheme(rule, name, bool(arguments), values)

    def _paradigm(self, line: Line) -> None:
        name = self._new(line, "paradigm", self.language.paradigms)
        paradigm = self.language.paradigms[name] = Paradigm(-1 if line.accept("last") else 0)
        self._block = lambda row: paradigm.cells.append(self._cell(row))

    def _cell(self, line: Line) -> Cell:
        morphemes: list[Morpheme] = []
        values: Values = {}
        while not morphemes or line.at_name():
            known = self.language.morphemes
            morphemes.append(known[line.known("morpheme", known)])
            both = meet(values, morphemes[-1].values)
            if both is None:
                raise line.fault("This morpheme contradicts those before it.", 1)
            values = both
        endings, table = [], []
        if line.accept("="):
            if line.accept("@"):
                table = [line.known("table", TABLES), *line.names("a form's name", ["cost"])]
            expand(line, self._macros)
            while line.at_quoted():
                old, arrow, new = line.quoted().partition(">")
                if not arrow:
                    raise line.fault('Expected a change of ending, such as "y>ies" or ">s".', 1)
                endings.append((old, new))
        return Cell(tuple(morphemes), values, Recipe(tuple(endings), tuple(table)), line.cost())

    def _trait(self, line: Line) -> None:
        name = self._new(line, "trait", self.language.traits)
        implied = self._implied(line) if line.accept("is") else Trait(frozenset(), {})
        values = self._values(line) if line.accept("with") else {}
        self.language.traits[name] = Trait(implied.sorts | {name}, {**implied.values, **values})

    def _implied(self, line: Line) -> Trait:
        known = self.language.traits
        traits = [known[line.known("trait", known)]]
        while line.at_name() and line.peek() not in OPTIONS:
            traits.append(known[line.known("trait", known)])
        values = {name: value for trait in traits for name, value in trait.values.items()}
        return Trait(frozenset().union(*(trait.sorts for trait in traits)), values)

    def _template(self, line: Line, is_word: bool) -> None:
        language, what = self.language, "sign" if is_word else "template"
        name = self._new(line, what, language.lexemes if is_word else language.templates)
        template = Template(self._rule(line, f"{what} {name}"), name, line.variables())
        template.title = line.quoted() if line.at_quoted() else ""
        if not is_word:
            # Known from here on, so that a fault in this line is not repeated at each of its words.
            language.templates[name] = template
        while line.peek():
            self._option(line, template)
        if is_word:
            rule = self._rule(line, name, lexical=True)
            language.lexemes[name] = replace(lexeme_of(name, template, [], rule), name=name)
        self._block = lambda row: template.variants.append(self._variant(row, template))

    def _option(self, line: Line, template: Template) -> None:
        paradigms = self.language.paradigms
        match line.known("option", OPTIONS[:-1]):
            case "inflects":
                template.paradigm = paradigms[line.known("paradigm", paradigms)]
            case "forms":
                template.forms = read_forms(line, template.paradigm)
            case "with":
                template.values = {**template.values, **self._values(line)}
            case "is":
                implied = self._implied(line)
                template.sorts |= implied.sorts
                template.values = {**template.values, **implied.values}
            case "means":
                template.semantics = self._semantics(line)
            case "brings":
                template.brings = tuple(line.names("a word", OPTIONS))
            case _:
                template.governed = True

    def _semantics(self, line: Line) -> tuple[Proposition, ...]:
        propositions: list[Proposition] = []
        while not propositions or line.accept(","):
            predicate = _term(line, "a predicate")
            line.expect("(")
            arguments = [_term(line, "an index or a role")]
            while line.accept(","):
                arguments.append(_term(line, "an index or a role"))
            line.expect(")")
            propositions.append(Proposition(predicate, tuple(arguments)))
        return tuple(propositions)

    def _variant(self, line: Line, template: Template) -> Variant:
        spelling = " ".join(line.quoted().split()) if line.at_quoted() else None
        expand(line, self._macros)
        outline = read_category(line, self.language)
        for name in template.arguments:
            if name in outline.slots and outline.shape.features[outline.slots[name]].values:
                raise TwintreeError(f"{name} must be the value of an index.", line.place)
        values = self._values(line) if line.accept("with") else {}
        # The key leaves the features out, so that it survives the commonest edits.
        stem = f"{template.name} {'' if spelling is None else repr(spelling)}{outline.shape.name}"
        twins = sum(f":{stem} " in variant.rule.key for variant in template.variants)
        rule = self._rule(line, f"{stem} {twins + 1}")
        return Variant(rule, spelling, outline, values, line.cost())

    def _guess(self, line: Line) -> None:
        kind = line.known("kind of token", KINDS_OF_TOKEN)
        ending = line.quoted() if line.at_quoted() else ""
        morphemes = []
        while line.at_name():
            morphemes.append(line.known("morpheme", self.language.morphemes))
        line.expect("=")
        for model in read_definition(line, "*", self.language, "guess"):
            key = f"{self.language.code}:guess {kind} {ending}{model.name}"
            model = replace(model, rule=replace(model.rule, key=key))
            self.language.guesses.append(Guess(kind, ending, model, frozenset(morphemes)))

    def _cue(self, line: Line) -> None:
        frames = [line.quoted()]
        while line.at_quoted():
            frames.append(line.quoted())
        if any(frame.count("_") != 1 for frame in frames):
            raise line.fault("A cue needs one '_', where the word stands.", 1)
        line.expect("=")
        start = line.at
        model = read_definition(line, "*", self.language, "guess")[0]
        words = [piece.text for piece in line.pieces[start:]]
        definition = " ".join(words).partition(" cost ")[0]
        self.language.cues += [
            Cue(frame, definition, model.template.name, model.cost) for frame in frames
        ]

    def _contraction(self, line: Line) -> None:
        words = line.quoted().split()
        if len(words) != 2:
            raise line.fault("A contraction joins two words.", 1)
        line.expect("=")
        self.language.contractions[words[0], words[1]] = line.quoted()


def _term(line: Line, what: str) -> str:
    return line.take() if line.peek() == "$" else line.name(what)


def _skip(line: Line) -> None:
    line.at = len(line.pieces)


def read_languages(files: Iterable[SourceFile], faults: list[Diagnostic]) -> dict[str, Language]:
    """Each file opens by naming its language, and adds to what earlier files declared."""
    readers: dict[str, _Reader] = {}
    for file in files:
        reader = None
        for line in lines(file):
            if reader is not None:
                reader.read(line)
                continue
            try:
                if not line.accept("language"):
                    hint = did_you_mean(line.peek(), ["language"])
                    raise line.fault("A file of signs begins with a line 'language CODE'." + hint)
                code = line.name("a language code")
                line.finish()
            except TwintreeError as error:
                faults.append(error.diagnostic)
                break
            reader = readers.setdefault(code, _Reader(Language(code, line.place), faults))
            reader.origin = file.origin
            reader.language.files.append(file.path)
    return {code: reader.language for code, reader in readers.items()}
