"""Reads `.bilingual` files: entries that put sets of signs into correspondence."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from twintree.core.diagnostics import Diagnostic, Place, TwintreeError, did_you_mean
from twintree.core.rules import Origin, Rule
from twintree.core.sources import SourceFile
from twintree.shake_and_bake.lexicon import Lexicon
from twintree.shake_and_bake.notation import Line, is_variable, lines

ARROWS = ("=", "=>", "<=")
ANY = "*."
_MOST_SIGNS = 12


class Argument(NamedTuple):
    """`sorts` are semantic types, of which the index must have one."""

    variable: str
    sorts: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.variable + (":" + "|".join(self.sorts) if self.sorts else "")


class Pointer(NamedTuple):
    """Names a sign. With `role` "&" the sign must be in the bag and stays there; with "!", not."""

    name: str
    arguments: tuple[Argument, ...] | None
    role: str = ""
    place: Place = Place()

    def __str__(self) -> str:
        listed = f"({', '.join(map(str, self.arguments))})" if self.arguments else ""
        return self.role + self.name + listed

    def argument(self, position: int) -> Argument:
        """A pointer without a list ties its indices in order; a short list leaves the rest."""
        if self.arguments is None:
            return Argument(f"Arg{position}")
        return self.arguments[position] if position < len(self.arguments) else Argument("_")


@dataclass(frozen=True)
class Correspondence:
    rule: Rule
    left: tuple[Pointer, ...]
    arrow: str
    right: tuple[Pointer, ...]
    cost: float = 0.0

    def __str__(self) -> str:
        left, right = (" ".join(map(str, side)) or "0" for side in (self.left, self.right))
        cost = f" cost {self.cost:.2f}".rstrip("0").rstrip(".") if self.cost else ""
        return f"{left} {self.arrow} {right}{cost}"

    def turned(self) -> "Correspondence":
        arrow = {"=>": "<=", "<=": "=>"}.get(self.arrow, "=")
        return Correspondence(self.rule, self.right, arrow, self.left, self.cost)


def read_entry(line: Line, origin: Origin) -> Correspondence:
    left = _side(line)
    if line.peek() not in ARROWS:
        raise line.expected("a sign, '=', '=>' or '<='")
    arrow = line.take()
    right = _side(line)
    if not any(not pointer.role for pointer in left + right):
        raise TwintreeError("An entry needs a sign on one side at least.", line.place)
    entry = Correspondence(Rule("", ""), left, arrow, right)
    rule = Rule(str(entry), line.text, line.place, origin, lexical=True)
    entry = Correspondence(rule, left, arrow, right, line.cost())
    line.finish()
    return entry


def _side(line: Line) -> tuple[Pointer, ...]:
    pointers: list[Pointer] = []
    empty = line.accept("0")
    while line.peek() not in (*ARROWS, "cost", "") or not (pointers or empty):
        role = line.take() if line.peek() in ("&", "!") else ""
        place = line.here()
        if len(pointers) == _MOST_SIGNS:
            raise line.fault(f"A side of an entry may have at most {_MOST_SIGNS} signs.")
        if line.accept("*"):
            line.expect(".")
            name = ANY + line.name("a template")
        else:
            name = line.name("a sign, or 0 for none")
        pointers.append(Pointer(name, _arguments(line) if line.accept("(") else None, role, place))
    return tuple(pointers)


def _arguments(line: Line) -> tuple[Argument, ...]:
    arguments: list[Argument] = []
    while not arguments or line.accept(","):
        if not is_variable(line.peek()):
            raise line.expected("an index, which begins with a capital, or '_'")
        variable = line.take()
        sorts: list[str] = []
        while line.accept("|" if sorts else ":"):
            sorts.append(line.name("a semantic type"))
        arguments.append(Argument(variable, tuple(sorts)))
    line.expect(")")
    return tuple(arguments)


def read_entries(
    file: SourceFile, source: str, target: str, faults: list[Diagnostic]
) -> Iterator[tuple[Correspondence, bool]]:
    """Each entry with the source on its left, and whether it had to be turned for that."""
    turned = None
    for line in lines(file):
        try:
            if turned is not None:
                entry = read_entry(line, file.origin)
                yield entry.turned() if turned else entry, turned
                continue
            codes = line.names("two language codes") if line.accept("languages") else []
            if codes not in ([source, target], [target, source]):
                message = f"A bilingual lexicon begins with the line 'languages {source} {target}'."
                faults.append(Diagnostic(message, line.place))
                return
            turned = codes != [source, target]
        except TwintreeError as error:
            faults.append(error.diagnostic)
            if turned is None:
                return


def arity(name: str, lexicon: Lexicon) -> int | None:
    """How many indices the named sign has; None where there is no such sign."""
    language = lexicon.language
    if name.startswith(ANY):
        template = language.templates.get(name.removeprefix(ANY))
        return len(template.arguments) if template else None
    if lexeme := lexicon.lexemes.get(name):
        return len(lexeme.template.arguments)
    morpheme = language.morphemes.get(name)
    return 1 if morpheme and morpheme.meaningful else None


def faults_of(entry: Correspondence, source: Lexicon, target: Lexicon) -> Iterator[Diagnostic]:
    """A missing sign is a warning: its entry sleeps until the sign is written."""
    sorts: Mapping[str, object] | None = None
    for side, lexicon in ((entry.left, source), (entry.right, target)):
        for pointer in side:
            count = arity(pointer.name, lexicon)
            if count is None:
                message = f"The grammar '{lexicon.language.code}' has no sign '{pointer.name}'."
                yield Diagnostic(message + _hint(pointer.name, lexicon), pointer.place, "warning")
            elif len(pointer.arguments or ()) > count or not count:
                indices = "1 index" if count == 1 else f"{count} indices"
                yield Diagnostic(f"'{pointer.name}' has {indices}.", pointer.place)
            for argument in pointer.arguments or ():
                for sort in argument.sorts:
                    sorts = sorts or {**source.language.traits, **target.language.traits}
                    if sort not in sorts:
                        message = f"Unknown semantic type '{sort}'." + did_you_mean(sort, sorts)
                        yield Diagnostic(message, pointer.place)


def _hint(name: str, lexicon: Lexicon) -> str:
    return did_you_mean(name, (known for known in lexicon.lexemes if known[:2] == name[:2]))
