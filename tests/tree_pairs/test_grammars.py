import re
from itertools import product

import pytest

from twintree import open_grammar
from twintree.core.diagnostics import TwintreeError
from twintree.core.folders import shipped

EXAMPLES = shipped("grammars") / "examples"
FOLDERS = [
    shipped("grammars") / "appointments",
    *(EXAMPLES / name for name in ("doctor", "abcd", "copy")),
    shipped("resources") / "starters" / "tree_pairs",
]


def cases(path):
    """Each case, with a translator set as its heading says."""
    translators = {way: open_grammar("appointments", reverse=way) for way in (False, True)}
    for line in path.read_text("utf-8").splitlines():
        if line.startswith("["):
            translator = translators["--reverse" in line]
            translator.configure(sections=re.findall(r"--section ([\w-]+)", line))
        elif " => " in line:
            yield translator, *line.split(" => ")


def pattern(expected):
    return re.escape(expected).replace(r"\{", "(").replace(r"\|", "|").replace(r"\}", ")")


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_examples_parse_and_check_finds_nothing(folder):
    translator = open_grammar(folder)
    assert translator.grammar.check() == []
    assert all(translator.count(example) for example in translator.manifest.examples)


def test_the_papers_examples(shared):
    def loose(text):
        return " ".join(re.findall(r"\w+", text.lower()))

    wrong = [
        f"{source}: {result.text} ({result.level})"
        for translator, source, expected in cases(shared / "cases/appointments.cases")
        if (result := translator.translate_sentence(source)).level != "full"
        or not re.fullmatch(pattern(expected.lower()), loose(result.text))
    ]
    assert not wrong, "\n".join(wrong)


def test_the_sections_that_reverse_are_those_of_the_paper():
    translator = open_grammar("appointments", reverse=True, sections=["introduction"])
    with pytest.raises(TwintreeError, match=r"(?s)pair wunder.*: agreement, proposal-reaction\.$"):
        translator.translate("Hello, how are you?")


def test_every_day_of_the_month_has_its_suffix():
    translator = open_grammar("appointments", sections=["proposal"])
    suffixes = {1: "st", 2: "nd", 3: "rd", 21: "st", 22: "nd", 23: "rd", 31: "st"}
    for day, ending in product(range(1, 32), (".", "-ten")):
        text = translator.translate(f"Wie wäre es am {day}{ending} Mai?")
        assert text == f"What about May the {day}{suffixes.get(day, 'th')}?"


def test_every_verb_goes_with_every_body_part_both_ways():
    forward, backward = (open_grammar(EXAMPLES / "doctor", reverse=way) for way in (False, True))
    verbs = [("soigne", "treats"), ("examine", "examines"), ("lave", "washes")]
    parts = [("les dents", "teeth"), ("le bras", "arm"), ("la main", "hand")]
    for verb, part in product(verbs, parts):
        french = f"Le docteur lui {verb[0]} {part[0]}."
        english = f"The doctor {verb[1]} his {part[1]}."
        assert (forward.translate(french), backward.translate(english)) == (english, french)
    source, target = (view.tree for view in forward.parse(french)[0].views[2:])
    assert (len(source.children), len(target.children)) == (3, 2)


def test_words_split_only_at_spaces_count_like_ordinary_text():
    translator = open_grammar(EXAMPLES / "doctor")
    assert translator.count("l'infirmière m'examine le bras", split=True) == 1


def accepted(name, words):
    translator = open_grammar(EXAMPLES / name)
    return {word: n for word in words if (n := translator.count(" ".join(word), split=True))}


def test_the_copy_grammar_accepts_exactly_its_language():
    words = ["".join(letters) for size in range(1, 9) for letters in product("ab", repeat=size)]
    assert accepted("copy", words) == {w * 2: 1 for w in words if len(w) <= 4}


def test_the_counting_grammar_accepts_exactly_its_language():
    words = ["".join(letters) for size in range(1, 6) for letters in product("abcd", repeat=size)]
    words += ["a" * a + "b" * b + "c" * c + "d" * d for a, b, c, d in product(range(5), repeat=4)]
    words += ["a" + "".join(middle) + "dd" for middle in product("abc", repeat=5)]
    assert accepted("abcd", words) == {"".join(c * n for c in "abcd"): 1 for n in range(1, 5)}
