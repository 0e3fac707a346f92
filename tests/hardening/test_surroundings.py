"""The command in a real process: locales, pipes, signals, hash seeds, unwritable folders."""

import os
import signal
import subprocess
import sys

import pytest

from twintree import open_grammar
from twintree_workbench.cli import main

TEXT = "The cat sees the dogs. The dogs miss the café.\n"


def start(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "twintree_workbench.cli", *map(str, arguments)],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )


def test_a_c_locale_with_accents_in_text_and_in_new_files(starter, tmp_path):
    drawing = tmp_path / "un été.svg"
    arguments = ("draw", "-g", starter(), "Ærø", "-o", drawing)
    process = start(*arguments, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert process.communicate() == (b"", b"")
    assert "Ærø" in drawing.read_text("utf-8")


def test_the_same_output_with_any_jobs_and_hash_seed(starter, tmp_path):
    (tmp_path / "text").write_text(TEXT * 40, "utf-8")
    arguments = ("translate", "-g", starter(), tmp_path / "text", "-n", 3, "--json", "--jobs")
    first, second = (start(*arguments, n, PYTHONHASHSEED=n).communicate() for n in "12")
    assert first == second
    assert first[0].count(b"\n") == 80


@pytest.mark.skipif(os.name != "posix", reason="signals and process groups")
@pytest.mark.parametrize("status", [130, 141])
def test_ctrl_c_and_a_closed_pipe_end_all_processes_quietly(starter, tmp_path, status):
    (tmp_path / "text").write_text(TEXT * 50_000, "utf-8")
    # A test run in the background would hand on an ignored Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start("translate", "-g", starter(), tmp_path / "text", "--jobs", 2)
    signal.signal(signal.SIGINT, before)
    with process:
        process.stdout.readline()
        if status == 130:
            os.killpg(process.pid, signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)


def test_no_output_stream(starter, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["explain", "-g", str(starter()), "the cat"]) == 0


def test_folders_that_cannot_be_made(starter, tmp_path, monkeypatch, capsys):
    (tmp_path / "file").write_text("Anna sees the cat.", "utf-8")
    monkeypatch.setenv("TWINTREE_HOME", str(tmp_path / "file" / "home"))
    monkeypatch.setenv("TWINTREE_CACHE", str(tmp_path / "file" / "cache"))
    grammar = str(starter("tree_pairs"))
    assert main(["translate", "-g", grammar, str(tmp_path / "file")]) == 0
    assert main(["pattern", "add", "-g", grammar, "dog = chien"]) == 2
    output, errors = capsys.readouterr()
    assert output == "Anna voit le chat.\n"
    assert "Nothing was changed" in errors


def test_a_section_of_a_grammar_that_has_none(starter, capsys):
    assert main(["explain", "-g", str(starter()), "--section", "dates", "the cat"]) == 2
    assert "has no sections" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
def test_a_grammar_folder_from_other_systems(starter, encoding):
    folder = starter()
    (folder / "MORE.PATTERNS").write_text("mouse -> N+sg <- ねずみ\n", encoding)
    (folder / "._grammar.patterns").write_bytes(b"\0\5\26\7Mac OS X")
    assert open_grammar(folder).translate("the mouse") == "le ねずみ"
