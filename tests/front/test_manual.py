import doctest

from twintree.core.folders import shipped


def test_the_examples_of_the_python_page():
    page = str(shipped("docs") / "python.md")
    outcome = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert outcome.attempted > 5
    assert not outcome.failed
