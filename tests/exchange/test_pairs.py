import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.pairs import read_pairs, write_pairs
from twintree.exchange.reading import Pair, Reading

PAIRS = [
    ("The door is open, he said.", "La porte est ouverte, a-t-il dit."),
    ('"Yes" is a word; so is this.', "« Oui » est un mot ; celui-ci aussi."),
    ("I am at the school.", "Je suis à l’école."),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pairs")


def read(folder, name, content, source="en", target="fr", **options):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    reading = Reading(folder / name, source, target, **options)
    return list(read_pairs(reading)), reading


def table(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def tmx(body, prologue=""):
    return f'{prologue}<tmx version="1.4"><header/><body>\n{body}</body></tmx>'


def unit(**texts):
    variants = (f'<tuv xml:lang="{tag}"><seg>{text}</seg></tuv>' for tag, text in texts.items())
    return f"<tu>{''.join(variants)}</tu>\n"


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
@pytest.mark.parametrize(
    "rows",
    [
        PAIRS,
        [["My memory"], [], ["English", "French"], PAIRS[0], ["", ""], *PAIRS[1:]],
        [["ID", "FR-ca", "Note", "en_US"], *([n, t, "ok", s] for n, (s, t) in enumerate(PAIRS))],
        [["Source text", "Translation"], *PAIRS],
        [[n, t, s] for n, (s, t) in enumerate(PAIRS)],
    ],
)
def test_any_ordinary_table_reads_like_a_clean_one(folder, rows, separator, encoding):
    pairs, reading = read(folder, "a.csv", table(rows, separator).encode(encoding))
    assert (pairs, reading.faults) == (PAIRS, [])


def test_a_scripts_tsv_keeps_its_quotes(folder):
    rows = [('"Go home."', '"Rentre."'), ('"It is late', "« Il est tard"), *PAIRS]
    assert read(folder, "a.tsv", "".join(f"{s}\t{t}\n" for s, t in rows))[0] == rows


def test_bad_rows_are_reported_and_the_rest_is_read(folder):
    text = 'en,fr\none,un\ntwo\n"three\nfour,quatre\nfive, six,cinq\n"se\nven",sept\n'
    pairs, reading = read(folder, "a.csv", text)
    assert pairs == [("one", "un"), ("four", "quatre"), ("se\nven", "sept")]
    assert [fault.place.line for fault in reading.faults] == [3, 4, 6]


def test_one_column_is_not_split_at_a_stray_comma(folder):
    with pytest.raises(TwintreeError, match="only one column"):
        read(folder, "a.tsv", "Yes, I do.\n" + "No.\n" * 9)


def test_unclear_columns_are_refused_until_named(folder):
    text = "cat,chat,gato\ndog,chien,perro\n"
    with pytest.raises(TwintreeError, match="--columns"):
        read(folder, "a.csv", text)
    assert read(folder, "a.csv", text, columns=(0, 1))[0] == [("cat", "chat"), ("dog", "chien")]


def test_a_workbook_with_a_cover_sheet(folder):
    book = Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Pairs")
    for row in [["Anglais", "Français"], *PAIRS]:
        sheet.append(row)
    book.save(data := io.BytesIO())
    assert read(folder, "a.xlsx", data.getvalue())[0] == PAIRS
    with pytest.raises(TwintreeError, match="xlsx"):
        read(folder, "a.xlsx", data.getvalue()[:200])


def test_tmx_regions_and_inline_codes(folder):
    source = "<bpt>&lt;b></bpt>Open<ept>&lt;/b></ept> <ph>&lt;img></ph> <hi><ph>%s</ph></hi>"
    text = tmx(unit(**{"EN-us": source, "fr-FR": "Ouvrir %s", "fr-CA": "Ouvre %s", "de": "x"}))
    assert read(folder, "a.tmx", text)[0] == [("Open %s", "Ouvrir %s")]
    assert read(folder, "a.tmx", text, target="fr_CA")[0] == [("Open %s", "Ouvre %s")]
    with pytest.raises(TwintreeError, match="It has: en-us, fr-fr, fr-ca, de"):
        read(folder, "a.tmx", text, target="ja")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tmx(unit(en="&a;", fr="b"), '<!DOCTYPE tmx [<!ENTITY a "aaaa">]>'), "never expanded"),
        (tmx(unit(en="<hi>" * 600 + "</hi>" * 600, fr="b")), "500"),
        (tmx(unit(en="a & b", fr="b")), "a.tmx:2:"),
    ],
    ids=["entity", "nesting", "malformed"],
)
def test_bad_xml_is_refused_with_its_cause(folder, text, cause):
    with pytest.raises(TwintreeError, match=cause):
        read(folder, "a.tmx", text)


def test_xliff_1(folder):
    text = """<xliff><file source-language="fr" target-language="en"><body>
    <trans-unit><source>Le <g>chat</g> <x equiv-text="{0}"/></source><target>The
       cat <x equiv-text="{0}"/></target><alt-trans><target>no</target></alt-trans></trans-unit>
    <group translate="no"><trans-unit><source>a</source><target>b</target></trans-unit></group>
    <trans-unit><source>c</source><target state="needs-translation">c</target></trans-unit>
    </body></file></xliff>"""
    assert read(folder, "a.xlf", text)[0] == [("The cat {0}", "Le chat {0}")]


def test_xliff_2(folder):
    text = """<xliff srcLang="en" trgLang="fr"><file><unit>
    <originalData><data id="d">%s</data></originalData>
    <segment><source><pc>Open</pc> <ph dataRef="d"/></source>
    <target>Ouvrir <ph dataRef="d"/></target></segment>
    <ignorable><source>-</source><target>-</target></ignorable></unit></file></xliff>"""
    assert read(folder, "a.xlf", text)[0] == [("Open %s", "Ouvrir %s")]


PO = r"""msgid ""
msgstr "Language: fr\n"

#, c-format, fuzzy
msgid "guess"
msgstr "devine"

msgid "broken
msgstr "cassé"

msgctxt "menu"
msgid "%d \"file\""
msgid_plural "%d files"
msgstr[0] "%d "
"fichier"
msgstr[1] "%d fichiers"
#~ msgid "old"
#~ msgstr "vieux"
msgid "untranslated"
msgstr ""
"""


def test_po(folder):
    pairs, reading = read(folder, "a.po", PO)
    assert pairs == [('%d "file"', "%d fichier"), ("%d files", "%d fichiers")]
    assert [fault.place.line for fault in reading.faults] == [8]
    assert read(folder, "a.po", PO, "fr", "en")[0][1] == ("%d fichiers", "%d files")


def test_parallel_files(folder):
    second = folder / "b.txt"
    second.write_text("un\n\ndeux\n\n", encoding="utf-16")
    assert read(folder, "a.txt", "one\n\ntwo", second=second)[0] == [("one", "un"), ("two", "deux")]
    with pytest.raises(TwintreeError, match=r"has 1 lines and .* has 3"):
        read(folder, "a.txt", "one", second=second)


CELLS = st.text("=+-@'\"x,;\t\n é<&", min_size=1, max_size=8).map(str.strip).filter(bool)


@given(st.lists(st.builds(Pair, CELLS, CELLS), min_size=1), st.sampled_from(["csv", "tsv", "tmx"]))
def test_exports_read_back_unchanged_and_hold_no_formula(folder, pairs, suffix):
    path = folder / f"out.{suffix}"
    write_pairs(path, pairs, "en", "fr")
    assert list(read_pairs(Reading(path, "en", "fr"))) == pairs
    if suffix != "tmx":
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.reader(file, delimiter="," if suffix == "csv" else "\t"))
        assert not any(cell[0] in "=+-@" for row in rows for cell in row)


@given(
    st.sampled_from([PO, tmx(unit(en="a", fr="b")), table(PAIRS)]),
    st.integers(0, 300),
    st.binary(max_size=4),
)
def test_a_damaged_file_gives_pairs_or_a_located_error(folder, text, at, noise):
    try:
        assert read(folder, "damaged", text.encode()[:at] + noise + text.encode()[at + 2 :])[0]
    except TwintreeError as error:
        assert error.place.file


def test_the_compliance_kit(shared):
    pairs = list(read_pairs(Reading(shared / "exchange/ImportTest1J_many.tmx", "en-us", "en-gb")))
    assert [("US" in source, "UK" in target) for source, target in pairs] == [(True, True)] * 2
