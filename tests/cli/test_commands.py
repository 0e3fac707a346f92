import io
import json
import os
import subprocess
import sys

import pytest

from tests.front.tiny import write_grammar, write_pairs
from twintree_workbench.cli import main

COMMAND = [sys.executable, "-m", "twintree_workbench.cli"]
PAIR = ("The cat sees the dog.", "Le chat voit le chien.")


@pytest.fixture
def grammar(tmp_path):
    return str(write_grammar(tmp_path))


@pytest.fixture
def run(grammar, capsys, monkeypatch):
    def call(*arguments, text=b"", status=0):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))
        chosen = [] if "-g" in arguments or arguments[0] == "pairs" else ["-g", grammar]
        assert main([arguments[0], *chosen, *map(str, arguments[1:])]) == status
        return capsys.readouterr()

    return call


def test_a_line_out_for_each_line_in(run):
    text = "The cat sees\nthe dog\n\n…\n".encode("utf-16")
    assert run("translate", "--lines", text=text).out == "Le chat voit\nle chien\n\n…\n"


def test_json_with_alternatives(run):
    record = json.loads(run("translate", "--json", "-n", "2", text=b"The cat reads the dog.").out)
    assert (record["source"], record["level"]) == ("The cat reads the dog.", "full")
    texts = [translation["text"] for translation in record["translations"]]
    assert texts == ["Le chat lit le chien.", "Le chat lit au chien."]


def test_an_html_file_needs_no_flag(run, tmp_path):
    page = tmp_path / "a café.HTML"
    page.write_bytes("<p>é: the <b>cat</b></p>".encode("cp1252"))
    assert run("translate", page).out == "<p>é\u00a0: le <b>chat</b></p>\n"


def test_count_and_parse_with_a_cfg(run, tmp_path):
    cfg = tmp_path / "sums.cfg"
    cfg.write_text("E -> E '+' E | 'x'\n")
    assert run("count", "-g", cfg, "--tokens", text=b"x + x + x + x\nx x\n").out == "5\n0\n"
    assert "(E (E x) + (E x))" in run("parse", "-g", cfg, "--tokens", text=b"x + x").out


def test_patterns(run):
    run("pattern", "add", "cat -> N <- matou")
    assert run("pattern", "list").out == "cat -> N <- matou\n"
    assert run("translate", text=b"cat").out == "matou\n"
    assert "column" in run("pattern", "add", "cat matou", status=2).err
    run("pattern", "remove", "cat -> N <- matou")
    assert run("pattern", "list").out == ""


def test_check_fails_on_a_broken_grammar(run, tmp_path):
    run("check")
    (tmp_path / "tiny" / "z.patterns").write_text("\na -> -> b")
    assert "z.patterns:2:6" in run("check", status=1).out


def test_score(run, tmp_path):
    scores = json.loads(run("score", "--json", write_pairs(tmp_path / "a.tsv", [PAIR])).out)
    assert (scores["chrf"], scores["levels"]["full"]) == (100, 1)


def test_pairs_converts(run, tmp_path):
    languages = ("--from", "en", "--to", "fr")
    run("pairs", write_pairs(tmp_path / "a.tsv", [PAIR]), *languages, "-o", tmp_path / "a.tmx")
    assert run("pairs", tmp_path / "a.tmx", *languages).out == "\t".join(PAIR) + "\n"


def test_learn_dry_run_twice_and_undo(run, tmp_path, home):
    file = write_pairs(tmp_path / "a.tsv", [("Good night.", "Bonne nuit.")])
    run("learn", file, "--dry-run")
    assert not home.exists()
    run("learn", file)
    assert "nothing was added" in run("learn", file).err
    assert run("translate", text=b"Good night.").out == "Bonne nuit.\n"
    run("learn", "--undo")
    assert run("learn", "--list").out == ""
    assert run("translate", text=b"Good night.").out == "Good night.\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("translate", "-g", "appointmints"), "Did you mean 'appointments'?"),
        (("translate", "absent.txt"), "absent.txt"),
        (("translate", "--jobs", "0"), "above 0"),
        (("translate", "--budget", "nan"), "above 0"),
        (("translate", "--set", "you"), "NAME=VALUE"),
        (("tranlsate",), "Did you mean 'translate'?"),
        (("learn", "--undo"), "no import"),
    ],
)
def test_bad_input_is_one_message(run, arguments, cause):
    captured = run(*arguments, status=2)
    assert cause in captured.err
    assert (captured.out, captured.err.count("\n")) == ("", 1)


def test_jobs_change_nothing_and_neither_does_a_c_locale(run, grammar):
    nouns = ["cat", "dog", "bird", "letter", "é"]
    text = "".join(f"The {a} sees the {b}.\n" for a in nouns for b in nouns * 6).encode()
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [*COMMAND, "translate", "-g", grammar, "--jobs", "2"]
    done = subprocess.run(command, input=text, capture_output=True, env=plain, check=True)
    assert done.stdout.decode() == run("translate", text=text).out


def test_a_closed_pipe_is_quiet(grammar):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "translate", "-g", grammar], **pipes) as process:
        process.stdout.close()
        process.stdin.write(b"cat")
        process.stdin.close()
        assert process.stderr.read() == b""


def test_translating_imports_nothing_heavy(grammar):
    program = "import sys; from twintree_workbench.cli import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", program, "translate", "-g", grammar]
    loaded = subprocess.run(command, input=b"cat", capture_output=True, check=True).stdout.split()
    assert b"chat" in loaded
    assert {b"PySide6", b"numpy", b"sqlite3", b"filelock", b"networkx"}.isdisjoint(loaded)
