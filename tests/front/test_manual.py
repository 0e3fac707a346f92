import doctest
import re

from twintree import open_grammar
from twintree.core.folders import shipped


def test_the_examples_of_the_python_page():
    page = str(shipped("docs") / "python.md")
    outcome = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert outcome.attempted > 5
    assert not outcome.failed


def test_the_pattern_guides_table_and_every_line_in_it():
    translator = open_grammar("en-fr")
    guide = (shipped("docs") / "patterns.md").read_text("utf-8")
    lines = re.findall(r"^\| `([^`]* =>? [^`]*)` \|", guide, re.MULTILINE)
    assert len(lines) > 12
    for line in lines:
        assert translator.patterns.understand(line).examples
    translator.patterns.add("to leave * = de déserter *")
    rows = re.findall(r"^\| ([A-Z][^|`]*\.) \| ([^|`]*\.) \|$", guide, re.MULTILINE)
    assert len(rows) == 4
    assert [(s, translator.translate(s).replace("’", "'")) for s, _ in rows] == rows


def test_every_link_in_the_manual_leads_somewhere():
    docs = shipped("docs")
    for page in [*docs.glob("*.md"), *docs.parent.glob("README.md")]:
        for link in re.findall(r"\]\(([\w./-]+\.(?:md|png))[#)]", page.read_text("utf-8")):
            assert (page.parent / link).is_file(), f"{page.name}: {link}"
