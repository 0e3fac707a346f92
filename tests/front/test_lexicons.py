import pytest

from twintree import open_grammar
from twintree.core.diagnostics import TwintreeError
from twintree.front import lexicons
from twintree.store import dictionaries
from twintree_workbench.cli import main

EDICT = """\
山嵐 [やまあらし] /(n) porcupine/
ヤマアラシ /(n) porcupine/(P)/
ワン公 /(n) dog/(P)/
耽る [ふける] /(v5r,vi) (uk) to wallow/
浄化 [じょうか] /(n,vs) purifying/
粗野 [そや] /(adj-na) boorish/
"""


@pytest.fixture
def file(tmp_path):
    def write(text, name="words.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def test_a_glossary_outranks_the_lexicon_and_inflects_both_ways(file):
    translator = open_grammar("en-fr")
    words = (
        "House,Baraque\nto blorp,blorper\nwidget,bidulation\ngizmo,une zorgue\nleave,délaisser\n"
    )
    lexicons.import_file(translator, file(words))
    assert translator.translate("She blorped the white houses.") == (
        "Elle a blorpé les baraques blanches."
    )
    assert translator.translate("A green widget. A green gizmo.") == (
        "Une bidulation verte. Une zorgue verte."
    )
    assert "message" in (kept := translator.translate("I left a message."))
    assert "délaissé" not in kept
    assert open_grammar("fr-en").translate("Nous blorpons.").startswith("We ")
    assert "blorp" in open_grammar("fr-en").translate("Nous blorpons.").replace("blorpons", "")


def test_the_newer_glossary_wins_and_a_typed_pattern_over_both(file):
    translator = open_grammar("en-ja")
    lexicons.import_file(translator, file("dog,ワン公\n"))
    lexicons.import_file(translator, file("dog,番犬\n", "more.csv"))
    assert translator.translate("dogs") == "番犬"
    translator.patterns.add("a dog = イヌ")
    assert translator.translate("dogs") == "イヌ"


def test_a_dictionary_only_fills_gaps_commonest_first(file):
    translator = open_grammar("en-ja")
    assert lexicons.import_file(translator, file(EDICT, "edict")).kind == "dictionary"
    assert translator.translate("Dogs like porcupines.") == "犬はヤマアラシが好きだ。"
    assert translator.translate("He wallowed.") == "彼はふけった。"
    assert translator.translate("He did not purify water.") == "彼は水を浄化しなかった。"
    assert translator.translate("He was boorish.") == "彼は粗野だった。"
    origins = {lexicons.origin_of(entry.rule) for entry in translator.grammar.entries()}
    assert origins == {"grammar", "edict"}


def test_a_guessed_category_never_rivals_a_listed_word(file):
    translator = open_grammar("en-ja")
    lexicons.import_file(translator, file("to dog,付け回す\nporcupine,針鼠\n"), "dictionary")
    assert translator.translate("porcupines") == "針鼠"
    assert "付け回" not in translator.translate("They dog her.")


def test_a_compiled_dictionary_is_not_read_again_until_it_changes(file, monkeypatch):
    translator = open_grammar("en-ja")
    made = lexicons.import_file(translator, file(EDICT, "edict")).made
    with monkeypatch.context() as patch:
        patch.setattr(dictionaries, "read_file", lambda *_: pytest.fail("it was read"))
        assert open_grammar("en-ja").translate("porcupines") == "ヤマアラシ"
    translator.overlay.additions.path(made.file).write_text("porcupine => 針鼠 {noun}\n", "utf-8")
    assert translator.translate("porcupines") == "針鼠"


def test_undo_and_redo_take_the_whole_import(file):
    translator = open_grammar("en-ja")
    path = file("dog,ワン公\ncat,ニャンコ\nx=y,z\n")
    imported = lexicons.import_file(translator, path)
    assert (imported.entries, imported.reading.faults[0].place.line) == (2, 3)
    assert lexicons.import_file(translator, path).made is None
    assert lexicons.undo(translator) == imported.made
    assert translator.translate("dogs and cats") == "犬と猫"
    with pytest.raises(TwintreeError, match="Nothing has been imported"):
        lexicons.undo(translator)
    lexicons.redo(translator, imported.made)
    assert translator.translate("dogs and cats") == "ワン公とニャンコ"


def test_shake_and_bake_takes_a_glossary(file):
    translator = open_grammar("en-es")
    lexicons.import_file(translator, file("house\tchoza (f)\n", "glossary.txt"))
    assert translator.translate("The red houses.") == "Las chozas rojas."


@pytest.mark.parametrize("name", ["out.csv", "out.tbx"])
def test_the_command_exports_what_it_can_import(file, tmp_path, capsys, name):
    def run(*arguments, status=0):
        assert main(["lexicon", *map(str, arguments), "-g", "en-ja"]) == status
        return capsys.readouterr()

    path = file("en,ja,class\ndaydream,ふける,vi godan\nleave,後にする,vt\nalone,,\n")
    assert "words.csv:4" in run("import", path).err
    assert run("list").out == "1\tglossary\twords.csv\n"
    assert run("export", tmp_path / name, "--own").out == "Exported 2 entries.\n"
    run("import", "--undo")
    run("import", tmp_path / name)
    translated = open_grammar("en-ja").translate("He daydreamed. He left Tokyo.")
    assert translated == "彼はふけった。彼は東京を後にした。"
    assert ".csv, .tsv, .tbx" in run("export", tmp_path / "out.doc", status=2).err
    assert "Cannot read it" in run("import", tmp_path / "absent.csv", status=2).err
