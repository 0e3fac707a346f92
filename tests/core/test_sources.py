import pytest

from twintree.core.diagnostics import TwintreeError
from twintree.core.sources import read_grammar


def grammar(tmp_path, manifest):
    folder = tmp_path / "toy"
    folder.mkdir()
    (folder / "grammar.toml").write_text(manifest, encoding="utf-8")
    return folder


def test_files_read_alike_in_any_encoding_and_line_end(tmp_path):
    folder = grammar(tmp_path, 'engine = "patterns"\nfiles = ["*.patterns"]')
    (folder / "a.patterns").write_bytes("e\u0301té\r\nb".encode("utf-16"))
    (folder / "b.patterns").write_bytes("été\rb".encode("cp1252"))
    assert [file.text for file in read_grammar(folder).files] == ["été\nb"] * 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('files = ["../other.patterns"]', "leaves the grammar's folder"),
        ('files = ["shipped:../README.md"]', "leaves the grammar's folder"),
        ('files = ["missing.patterns"]', "No file matches"),
        ('file = ["a"]', "Did you mean 'files'"),
        ('files = "a"', "must be a list"),
        ("title = oops", "Invalid value"),
    ],
)
def test_a_bad_manifest_is_refused_with_its_line(tmp_path, line, message):
    (tmp_path / "other.patterns").write_text("")
    with pytest.raises(TwintreeError, match=message) as raised:
        read_grammar(grammar(tmp_path, f'engine = "patterns"\n{line}\n'))
    assert raised.value.place.line == 2
