import errno
import os
import subprocess
import sys
import time

import pytest

from twintree.core.diagnostics import TwintreeError
from twintree.store import pattern_lines
from twintree.store.folder import UserFolder
from twintree.store.weights import read_weights, with_weights

PRELUDE = "import sys\nfrom twintree.store.folder import UserFolder\nfolder = UserFolder()\n"


def start(program, *arguments):
    command = [sys.executable, "-c", PRELUDE + program, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


def test_reading_creates_nothing(home):
    assert UserFolder().read("a") == ""
    assert not home.exists()


def test_ten_backups_are_kept():
    folder = UserFolder()
    for version in range(15):
        folder.write("a/b.txt", str(version))
    assert [int(path.read_text()) for path in folder.backups("a/b.txt")] == list(range(4, 14))


def test_a_newer_folder_is_refused_untouched(home):
    opened_earlier = UserFolder()
    home.mkdir()
    (home / "format").write_text("2\n")
    for attempt in (UserFolder, lambda: opened_earlier.write("a", "b")):
        with pytest.raises(TwintreeError, match="newer Twintree"):
            attempt()
    assert [path.name for path in home.iterdir()] == ["format"]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
@pytest.mark.parametrize("writes_that_succeed", [0, 2])
def test_a_failing_disk_keeps_the_old_file(home, monkeypatch, code, writes_that_succeed):
    folder = UserFolder()
    folder.write("a", "old")
    allowed = iter(range(writes_that_succeed))

    def flush(_):
        if next(allowed, None) is None:
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", flush)
    with pytest.raises(TwintreeError, match=os.strerror(code)):
        folder.write("a", "new")
    assert folder.read("a") == "old"
    assert not list(home.rglob("*.partial"))


def test_a_read_only_folder_is_read_and_not_written(home):
    UserFolder().write("a", "old")
    home.chmod(0o555)
    try:
        if os.access(home, os.W_OK):
            pytest.skip("this user may write anywhere")
        with pytest.raises(TwintreeError, match="Cannot save"):
            UserFolder().write("a", "new")
        assert UserFolder().read("a") == "old"
    finally:
        home.chmod(0o755)


@pytest.mark.parametrize("delay", [0, 0.007, 0.03])
def test_a_killed_writer_leaves_a_whole_file_and_no_lock(delay):
    program = "while True:\n for c in 'xy': folder.write('a', c * 500_000); print(flush=True)"
    with start(program) as writer:
        writer.stdout.readline()
        time.sleep(delay)
        writer.kill()
    assert UserFolder().read("a") in ("x" * 500_000, "y" * 500_000)
    UserFolder().write("a", "after")


def test_two_writers_lose_nothing():
    program = "for _ in range(25): folder.update('a', lambda text: text + sys.argv[1])"
    with start(program, "x"), start(program, "y"):
        pass
    assert sorted(UserFolder().read("a")) == ["x"] * 25 + ["y"] * 25


def test_edits_keep_comments_order_and_faulty_lines():
    text = "# mine\na = b {adj}\nnonsense\n\n#off c = d"
    text = pattern_lines.with_added(text, "e = f")
    text = pattern_lines.with_added(text, "c=d")
    text = pattern_lines.with_changed(
        text, "a = b {adj}", lambda line: pattern_lines.with_weight(line.text, 2.5)
    )
    assert text == "# mine\na = b {adj weight 2.5}\nnonsense\n\nc=d\ne = f\n"
    assert [line.weight for line in pattern_lines.read_lines(text)] == [2.5, 1, 1, 1]


def test_weights_keep_other_lines():
    text = with_weights("# mine\n2\ta\n3\tb\nnonsense\n", {"a": 1, "b": 0, "c": 0.5})
    assert text == "# mine\n0\tb\nnonsense\n0.5\tc\n"
    assert read_weights(text) == {"b": 0, "c": 0.5}
