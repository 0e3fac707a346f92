import shutil

import pytest

from tests.workbench.actions import type_after, underlined
from twintree.core.folders import shipped


@pytest.mark.parametrize(
    ("engine", "anchor", "addition", "expected", "fault_anchor"),
    [
        ("topological", "show mf as MF", "X", "[MFX der Hund]", "SUBJ: np[nom"),
        ("vectors", "F -> sleep", "y", "sleepy(x)", "NP:1 sees NP:2"),
    ],
)
def test_a_starter_grammar_is_edited_with_live_results(
    open_window, settle, tmp_path, engine, anchor, addition, expected, fault_anchor
):
    folder = shutil.copytree(shipped("resources") / "starters" / engine, tmp_path / "mine")
    window = open_window(folder, page="Grammar")
    page = window.pages.page("Grammar")

    def shown():
        return " ".join(result.text for result in page.tabs.tab("Results").results.values())

    assert expected not in shown()
    type_after(page.editor.code, anchor, addition)
    settle(window)
    assert expected in shown()
    type_after(page.editor.code, fault_anchor, "7")
    settle(window)
    assert underlined(page.editor.code)
    assert expected in shown()
