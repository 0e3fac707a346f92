import pytest
from hypothesis import given
from hypothesis import strategies as st

from twintree.core.sources import SourceFile, read_file
from twintree.debugging.suite import Case, Setup, escaped, read_suite, with_case, with_replaced

TEXT = """# A comment
It is é. => {C'est|Il est {très |}}é.

[--reverse --section b --section a --set you=tu]
  non != oui
[]
a b ## 12
"""


def read(text):
    return read_suite(SourceFile("s.tests", text))


def test_cases_take_the_options_above_them():
    first, second, third = read(TEXT).cases
    assert first.wordings == ["C'esté.", "Il est très é.", "Il est é."]
    assert second == Case("non", "!=", "oui", Setup(True, ("a", "b"), (("you", "tu"),)))
    assert (third.count, third.setup, third.place.line) == (12, Setup(), 7)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_and_line_ends_read_alike(tmp_path, encoding):
    path = tmp_path / "s.tests"
    path.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert read_suite(read_file(path)) == read(TEXT)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("no sign", "Expected 'sentence => translation'"),
        ("=> b", "Expected a sentence"),
        ("a =>", "Expected a translation"),
        ("a ## many", "Expected a number"),
        ("a => {b|c", "never closed"),
        ("a => b}", "closes nothing"),
        ("a => " + "{b|c}" * 40, "at most 4096"),
        ("[--revers]\na => b", "Did you mean '--reverse'"),
        ("[--set you]\na => b", "NAME=VALUE"),
    ],
)
def test_a_fault_has_its_line_and_spares_the_rest(line, message):
    suite = read(f"x => y\n{line}")
    [fault] = suite.faults
    assert message in fault.message
    assert (fault.place.line, len(suite.cases)) == (2, 1)


AWKWARD = st.text("a #[]-=>!{|}\\⇒é", min_size=1).map(str.strip).filter(bool)


@given(AWKWARD, AWKWARD)
def test_any_text_comes_back_as_it_was_added(source, target):
    case = Case(source, "=>", escaped(target), Setup(sections=("a b",)))
    text = with_case(TEXT, case)
    assert text.startswith(TEXT)
    suite = read(text)
    assert not suite.faults
    assert (suite.cases[-1], suite.cases[-1].wordings) == (case, [target])


def test_changes_leave_other_lines_alone():
    assert with_case(TEXT, Case("a b", "##", "3")) == TEXT.replace("## 12", "## 3")
    assert with_replaced(TEXT, read(TEXT).cases[1], None) == TEXT.replace("  non != oui\n", "")
