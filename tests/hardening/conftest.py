import shutil

import pytest

from twintree.core.folders import shipped


@pytest.fixture
def starter(tmp_path):
    """A copy of an engine's starter grammar, with lines added to one file."""

    def copy(engine="patterns", lines="", file="grammar.patterns"):
        folder = tmp_path / "grammaire d'été"
        shutil.copytree(shipped("resources") / "starters" / engine, folder)
        if lines:
            with (folder / file).open("a", encoding="utf-8") as opened:
                opened.write(f"\n{lines}\n")
        return folder

    return copy
