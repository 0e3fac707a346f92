import random
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.topological import definitions
from tests.topological.support import count, grammar_of, parse
from twintree.core.sources import SourceFile
from twintree.topological import notation

LABELS = ["top", "r", "f", "g", "h"]
LEVELS = ["s", "p", "x", "y"]


def random_tecto_rule(chance, mother):
    def category(names):
        return chance.choice(names) + chance.choice(["", "", "", "[=k]", "[=k]", "[one]"])

    size = chance.choice([1, 2, 2, 2, 3])
    lower = LEVELS[LEVELS.index(mother) + 1 :]
    daughters, single = [], []
    for number in range(1, size + 1):
        # A rule recurses only beside another obligatory daughter, so that counts are finite.
        shape = chance.choice(["{}", "{}", "{}", "{{{}}}", "({})*", "({})+"])
        shape = "{}" if number == 1 and size > 1 else shape
        may_recur = number > 1 and shape == "{}"
        body = " | ".join(
            category(LEVELS if may_recur else lower) for _ in range(chance.randint(1, 2))
        )
        daughters.append(shape.format(body))
        single += [number] if "(" not in shape else []
    label, one = chance.choice(LABELS), chance.randint(1, size)
    options = [f"{one} covers {label}", f"{one} matches {label}", f"<{chance.randint(0, size)}>"]
    options += [f"{label} matched_by {number}" for number in single[:1]]
    if size > 1:
        options += ["{} < {}".format(*chance.sample(range(1, size + 1), 2))] * 2
    if len(single) > 1:
        options.append("{} << {}".format(*chance.sample(single, 2)))
    constraints = "".join(f" ; {c}" for c in chance.sample(options, chance.choice([0, 0, 1])))
    arrow = chance.choice(["->", "->", "->", "=>"])
    return f"tecto {category([mother])} {arrow} {', '.join(daughters)}{constraints}"


def random_constraint(chance):
    category = " | ".join(chance.sample(LEVELS, chance.randint(1, 2))) + chance.choice(
        ["", "", "[one]"]
    )
    labels = " | ".join(chance.sample(LABELS, chance.randint(1, 2)))
    relation = chance.choice(["covers", "matches", "<->", "<=>"])
    return chance.choice(
        [
            f"{category} {relation} {labels}",
            f"{labels} covered_by {category}",
            f"{chance.choice(LABELS)} matched_by {category}",
            chance.choice(["r matched_by p", "r matched_by p | s | x", "p <=> r"]),
            chance.choice([f"<{category}>", f"{category} implies s[two] | p | x[two] | y"]),
        ]
    )


def random_grammar(chance):
    def descriptors(fields):
        return " ".join(chance.choice(["{}", "{{{}}}", "{}*", "{}+"]).format(f) for f in fields)

    lines = [
        "feature k = one two",
        "start top s",
        f"pheno top -> {descriptors('fg')}",
        f"pheno r -> {chance.choice(['h+', 'h {g}', 'h g*', 'h f'])}",
        "link f -> r | x | y",
        chance.choice(["link g -> x | y", "link g -> r | y", "link g -> r | x\nlink r <- g"]),
        chance.choice(["link h -> x | y", "link h -> x"]),
        "word a = x",
        "word b = y[one] | x[two]",
        *(random_tecto_rule(chance, mother) for mother in "sspp"),
        *(random_constraint(chance) for _ in range(chance.choice([0, 1, 1, 2]))),
    ]
    return "\n".join(lines)


def compare(seed):
    chance = random.Random(seed)
    text = random_grammar(chance)
    grammar, (model, _) = grammar_of(text), notation.read([SourceFile("", text)])
    counts = []
    for length in (1, 2, 2, 3, 3, 4):
        words = chance.choices("ab", k=length)
        with suppress(definitions.TooManyTrees):
            counts.append(definitions.count(model, words))
            assert count(grammar, " ".join(words)) == counts[-1], (text, words)
            assert counts[-1] or parse(grammar, " ".join(words)).level != "full"
    return counts


@settings(max_examples=50)
@given(st.integers(0, 10**6))
def test_the_parser_counts_what_the_definitions_allow(seed):
    compare(seed)


def test_the_random_grammars_accept_and_refuse():
    counts = [found for seed in range(10) for found in compare(seed)]
    assert sum(found > 1 for found in counts) > 7
    assert counts.count(0) > 7
