"""Does what docs/tutorial.md says, and expects the output that it shows."""

import re
import shlex
import shutil
from pathlib import Path

from twintree.core.folders import shipped
from twintree_workbench.cli.commands import dispatch


def test_the_tutorial_works_as_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = (shipped("docs") / "tutorial.md").read_text("utf-8")
    commands = 0
    for prose, language, block in re.findall(r"(?s)(.*?)```(\w+)\n(.*?)```", text):
        if language == "console":
            command, _, shown = block.partition("\n")
            program, *arguments = shlex.split(command.removeprefix("$ "))
            if program == "cp":
                shutil.copytree(*arguments[1:])
                continue
            assert dispatch(arguments) == 0
            assert capsys.readouterr().out.replace("\\", "/") == shown
            commands += 1
            continue
        path = Path(re.findall(r"`(pets/[\w.]+)`", prose)[-1])
        if language == "diff":
            old, new = (line[1:] for line in block.splitlines())
            block = path.read_text("utf-8").replace(old, new)
        path.parent.mkdir(exist_ok=True)
        path.write_text(block, "utf-8")
    assert commands == 6
    assert "=> Le chien chasse les chats." in Path("pets/suite.tests").read_text("utf-8")
