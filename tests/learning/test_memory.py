import os
import subprocess
import sys

import pytest

from tests.front.tiny import learn, study, write_grammar, write_pairs
from twintree import TwintreeError, open_grammar
from twintree.front import corrections, teaching
from twintree.store.memory import Memory

NIGHT = ("Good night, all.", "Bonne nuit à tous.")
ANSWER = ("The cat answers the dog.", "Le chat répond au chien.")
AWKWARD = [
    ("It failed. Try again.", "Échec ; réessayez."),
    ("- a list item", "— un élément"),
    ("left | right", "gauche ou droite"),
    ("It’s “done” 🎉", "C'est fait !"),
    ("!!!", "¡¡¡"),
]


@pytest.fixture
def grammar(tmp_path):
    return write_grammar(tmp_path)


@pytest.fixture
def translator(grammar):
    return open_grammar(grammar)


def test_every_learned_source_gives_its_translation(translator, tmp_path):
    learn(translator, tmp_path, AWKWARD)
    sources, targets = ("\n".join(side) for side in zip(*AWKWARD, strict=True))
    assert translator.translate(sources, lines=True) == targets
    assert translator.translate('It\'s  "done" 🎉') == "C'est fait !"
    assert translator.translate("Cat. It failed. Try again.") == "Chat. Échec ; réessayez."


def test_a_stored_sentence_matches_inside_markup_and_backwards(translator, grammar, tmp_path):
    learn(translator, tmp_path, [("The cat sees the dog.", "Le chien, le chat le voit.")])
    page = translator.translate("<p>The <b>cat</b> sees\nthe dog.</p>", html=True)
    assert page == "<p>Le chien, le <b>chat</b> le voit.</p>"
    backwards = open_grammar(grammar, reverse=True)
    assert backwards.translate("Le chien, le chat le voit.") == "The cat sees the dog."


def test_a_near_match_is_reused_with_its_difference_translated(translator, tmp_path):
    stored = ("Ann gave the cat 3 pills today.", "Ann administra ce jour 3 cachets au chat.")
    learn(translator, tmp_path, [stored])
    result = translator.translate_sentence("Bob gave the dog 12 pills today.", derivations=True)
    assert result.text == "Bob administra ce jour 12 cachets au chien."
    derivation = result.translations[0].derivation
    assert derivation.cost == pytest.approx(result.translations[0].cost)
    assert any("administra" in step.rule.text for step in derivation.steps)


def test_a_personal_pattern_outranks_stored_wording(translator, tmp_path):
    learn(
        translator,
        tmp_path,
        [("The cat sees the dog on day 3.", "Le chat épie le chien au jour 3.")],
    )
    translator.patterns.add("cat -> N <- matou")
    assert (
        translator.translate("The cat sees the dog on day 4.")
        == "Le matou épie le chien au jour 4."
    )


def test_undoing_keeps_what_another_import_also_taught(translator, tmp_path, home):
    first = learn(translator, tmp_path, [NIGHT, ANSWER])
    assert learn(translator, tmp_path, [ANSWER, NIGHT]) is None
    learn(translator, tmp_path, [NIGHT, AWKWARD[0]])
    teaching.undo(translator, first.number)
    assert translator.translate(NIGHT[0]) == NIGHT[1]
    assert translator.translate(ANSWER[0]) == "Le chat répond le chien."
    assert not list(home.glob(f"pairs/tiny/learned/{first.number}.*"))
    assert len(list(home.glob("backups/pairs/tiny/memory.sqlite/*"))) == 2


def test_only_the_accepted_proposals_are_saved(translator, tmp_path, home):
    studied = study(translator, tmp_path, [ANSWER])
    assert studied.proposals
    teaching.accept(translator, studied, [])
    assert not list(home.glob("pairs/tiny/learned/*"))


def test_a_correction_outranks_an_import_until_it_is_undone(translator, tmp_path):
    learn(translator, tmp_path, [NIGHT])
    lesson = corrections.remember(translator, NIGHT[0], "Dormez bien.")
    assert translator.translate(NIGHT[0]) == "Dormez bien."
    teaching.undo(translator, lesson.number)
    assert translator.translate(NIGHT[0]) == NIGHT[1]


@pytest.mark.parametrize(
    ("killed_after", "is_saved"),
    [("Memory._insert", False), ("UserFolder.write", False), ("Memory.add", True)],
)
def test_a_killed_import_leaves_the_old_state_or_the_new(grammar, tmp_path, killed_after, is_saved):
    learn(open_grammar(grammar), tmp_path, [NIGHT])
    program = f"""
import os
from twintree.store.folder import UserFolder
from twintree.store.memory import Memory
from twintree_workbench.cli import main
step = {killed_after}
{killed_after} = lambda *given, **named: (step(*given, **named), os._exit(9))
main()"""
    file = write_pairs(tmp_path / "more.tsv", [ANSWER])
    command = [sys.executable, "-c", program, "learn", "-g", grammar, file]
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(tmp_path))
    assert subprocess.run(command, env=environment, check=False).returncode == 9
    translator = open_grammar(grammar)
    assert translator.translate(NIGHT[0]) == NIGHT[1]
    assert (translator.translate_sentence(ANSWER[0]).level == "memory") == is_saved
    assert ("au chien" in translator.translate("The bird answers the dog.")) == is_saved
    learn(translator, tmp_path, [AWKWARD[0]])  # It may get the number of the one that was killed.
    assert ("au chien" in translator.translate("The bird answers the dog.")) == is_saved


def test_a_full_disk_during_an_import_changes_nothing(translator, tmp_path, monkeypatch):
    learn(translator, tmp_path, [NIGHT])
    studied = study(translator, tmp_path, [ANSWER, ("long " * 9000, "long " * 9000)])
    connect = Memory._connect

    def cramped(memory):
        database = connect(memory)
        database.execute("PRAGMA max_page_count = 1")
        return database

    monkeypatch.setattr(Memory, "_connect", cramped)
    with pytest.raises(TwintreeError, match="full"):
        teaching.accept(translator, studied)
    assert translator.translate(ANSWER[0]) != ANSWER[1]
    monkeypatch.setattr(Memory, "_connect", connect)
    teaching.accept(translator, studied)
    assert translator.translate(ANSWER[0]) == ANSWER[1]


def test_two_imports_at_once_are_both_kept(grammar, tmp_path):
    command = [sys.executable, "-m", "twintree_workbench.cli", "learn", "-g", grammar]
    files = [write_pairs(tmp_path / f"{n}.tsv", [pair]) for n, pair in enumerate((NIGHT, ANSWER))]
    assert [one.wait() for one in [subprocess.Popen([*command, file]) for file in files]] == [0, 0]
    translator = open_grammar(grammar)
    assert [translator.translate(source) for source, _ in (NIGHT, ANSWER)] == [NIGHT[1], ANSWER[1]]


def test_a_damaged_cache_is_rebuilt(translator, grammar, tmp_path, monkeypatch):
    monkeypatch.setenv("TWINTREE_CACHE", str(tmp_path / "cache"))
    learn(translator, tmp_path, [("Take 3 of them.", "Prenez-en 3.")])
    [table] = (tmp_path / "cache").glob("wording*")
    table.write_bytes(table.read_bytes()[:100])
    assert open_grammar(grammar).translate("Take 4 of them.") == "Prenez-en 4."


def test_a_damaged_memory_is_reported_and_left_alone(translator, grammar, tmp_path, home):
    learn(translator, tmp_path, [NIGHT])
    (home / "pairs/tiny/memory.sqlite").write_bytes(b"damaged " * 200)
    translator = open_grammar(grammar)
    assert translator.translate("cat") == "chat"
    assert "backups" in str(translator.diagnostics[0])
    with pytest.raises(TwintreeError):
        corrections.remember(translator, *ANSWER)
    assert (home / "pairs/tiny/memory.sqlite").read_bytes() == b"damaged " * 200
