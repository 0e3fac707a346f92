import re

import pytest

from twintree import open_grammar
from twintree.core.folders import shipped

GRAMMARS = shipped("grammars")
FOLDERS = [
    GRAMMARS / "en-es",
    GRAMMARS / "es-en",
    GRAMMARS / "examples" / "es-fr",
    shipped("resources") / "starters" / "shake_and_bake",
]


def choices(text):
    found = re.search(r"\{([^{}]*)\}", text)
    if found is None:
        return [text]
    filled = (text[: found.start()] + one + text[found.end() :] for one in found[1].split("|"))
    return [choice for one in filled for choice in choices(one)]


def fails(translator, case):
    source, sign, expected = re.split(r" (=>|!=|##) ", case)
    if sign == "##":
        return translator.count(source) != int(expected)
    result = translator.translate_sentence(source, k=5 if sign == "!=" else 1)
    texts = [translation.text.replace("’", "'") for translation in result.translations]
    if sign == "!=":
        return expected in texts
    return result.level != "full" or texts[0] not in choices(expected)


def cases(path):
    return [line for line in path.read_text("utf-8").splitlines() if line and line[0] != "#"]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_suite(folder, translators):
    translator = translators.get(folder.name) or open_grammar(folder, seconds=60)
    assert translator.diagnostics == ()
    failed = []
    for case in cases(folder / "suite.tests"):
        if case.startswith("["):
            translator = open_grammar(folder, reverse="--reverse" in case, seconds=60)
        elif fails(translator, case):
            failed.append(case)
    assert failed == []


def test_shared_cases(shared, translators):
    failed = []
    for case in cases(shared / "cases" / "spanish.cases"):
        if case.startswith("["):
            translator = translators[case[1:6]]
        elif fails(translator, case):
            failed.append(case)
    assert failed == []


def test_every_shipped_word_has_a_sign_and_no_entry_repeats(translators):
    assert translators["en-es"].grammar.check() == []


def test_french_joins_with_the_very_same_spanish_files(translators):
    def spanish(translator):
        return [file for file in translator.source.files if file.text.startswith("language es")]

    assert spanish(open_grammar(FOLDERS[2])) == spanish(translators["es-en"]) != []
