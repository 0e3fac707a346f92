import gzip

import pytest
from openpyxl import Workbook

from twintree.core.diagnostics import TwintreeError
from twintree.exchange.reading import Reading
from twintree.exchange.terms.files import read_terms, write_terms
from twintree.exchange.terms.model import Labels, Side, Term

WORDS = [("summer", "été"), ("beach", "grève")]
TBX = """<tbx xmlns="urn:iso:std:iso:30042:ed-2"><text><body>
<conceptEntry><langSec xml:lang="en-GB"><termSec><term>beach</term></termSec></langSec>
<langSec xml:lang="fr">
<termSec><term>playa</term>
<termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></termSec>
<termSec><term>plage</term></termSec>
<termSec><term>grève</term><termNote type="administrativeStatus">preferredTerm-admn-sts</termNote>
<termNote type="grammaticalGender">feminine</termNote></termSec></langSec></conceptEntry>
<conceptEntry><langSec xml:lang="en"><termSec><term>alone</term></termSec></langSec></conceptEntry>
</body></text></tbx>"""


def read(path, target="fr", **options):
    reading = Reading(path, "en", target, **options)
    return list(read_terms(reading)[1]), reading


def texts(terms):
    return [(term.source.text, term.target.text) for term in terms]


def write_dictd(folder, title, entries):
    digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
    data, index = b"", ""
    for word, text in {"00databaseshort": title + "\n", **entries}.items():
        numbers = (digits[n // 64] + digits[n % 64] for n in (len(data), len(text.encode())))
        index += "\t".join([word, *numbers]) + "\n"
        data += text.encode()
    (folder / "words.dict.dz").write_bytes(gzip.compress(data))
    (folder / "words.index").write_text(index, "utf-8")
    return folder / "words.index"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("summer,été\nbeach,grève\n", "utf-8"),
        ("My words\n\nFRANÇAIS;Note;English\r\nété;hot;summer\r\n;;\r\ngrève;;beach\r\n", "cp1252"),
        ("Term\tTranslation\nsummer\tété\nbeach\tgrève\n", "utf-16"),
        ("été\tsummer\ngrève\tbeach\n", "utf-8-sig"),
        ("1,summer,été\n2,beach,grève\n", "mac_roman"),
        ("# Glossary -*- coding: utf-8 -*-\nsummer\tété\tthe season\nbeach\tgrève\n", "utf-8"),
        ("summer,été,EN,FR\nbeach,Strand,EN,DE\ngrève,beach,FR,EN\n", "utf-8"),
        ("summer (season),&eacute;t&eacute;\nbeach,grève\n", "utf-8"),
    ],
)
def test_a_table_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "words.csv").write_bytes(text.encode(encoding))
    terms, reading = read(tmp_path / "words.csv")
    assert (texts(terms), reading.faults) == (WORDS, [])


def test_labels_in_columns_and_in_brackets(tmp_path):
    book = Workbook()
    for row in (
        ["en", "fr", "Part of speech", "Gender"],
        ["beach", "grève", "n.", "F"],
        ["spy", "épier (vt)"],
    ):
        book.active.append(row)
    book.save(tmp_path / "words.xlsx")
    beach, spy = read(tmp_path / "words.xlsx")[0]
    assert (beach.source.labels.tags, beach.target.labels) == ((), Labels("noun", "", ("fem",)))
    assert spy.target == Side("épier", Labels("verb", "transitive"))


def test_bad_rows_have_their_place(tmp_path):
    (tmp_path / "words.csv").write_text("en,fr\nsummer,été\nalone,\na,b,c\nbeach,grève\n", "utf-8")
    terms, reading = read(tmp_path / "words.csv")
    assert texts(terms) == WORDS
    assert [fault.place.line for fault in reading.faults] == [3, 4]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"summer\nbeach\n", "only one column"),
        (b"English,German\nbeach,Strand\n", "No column is headed fr"),
        (b"French,Class,Gender\nplage,noun,f\n", "No column is headed en"),
        (b"<?xml version='1.0'?><tmx/>", "not TBX"),
        (b"<martif><termEntry></martif>", "not well formed"),
        ("犬 [いぬ] /(n) dog/\n".encode(), "in ja and en, not en and fr"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, content, cause):
    (tmp_path / "words").write_bytes(content)
    with pytest.raises(TwintreeError, match=cause):
        read(tmp_path / "words")


def test_tbx_puts_the_preferred_term_first(tmp_path):
    (tmp_path / "words.tbx").write_text(TBX, "utf-8")
    terms, reading = read(tmp_path / "words.tbx")
    assert texts(terms) == [("beach", "grève"), ("beach", "plage")]
    assert terms[0].target.labels.tags == ("fem",)
    assert [fault.place.line for fault in reading.faults] == [9]


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.tbx"])
def test_what_is_written_reads_back(tmp_path, name):
    noun, verb = Labels("noun"), Labels("verb", "transitive")
    terms = [
        Term(Side('-R&D, "x" <', noun), Side("@grève", Labels("noun", "", ("fem",)))),
        Term(Side("spy", verb), Side("épier", verb)),
    ]
    write_terms(tmp_path / name, terms, "en", "fr")
    assert [term[:2] for term in read(tmp_path / name)[0]] == [term[:2] for term in terms]
    assert ",@" not in (tmp_path / name).read_text("utf-8")


def test_dictd_in_the_other_direction(tmp_path):
    entry = 'grève /gʀɛv/ <n, fem>\n1. strike, walkout (US, informal)\n   "en grève"\n2. beach\n'
    path = write_dictd(tmp_path, "French-English FreeDict Dictionary", {"grève": entry})
    terms = read(tmp_path / "words.dict.dz")[0]
    assert texts(terms) == [("strike", "grève"), ("walkout", "grève"), ("beach", "grève")]
    assert terms[0].target.labels == Labels("noun", "", ("fem",))
    (tmp_path / "words.dict.dz").write_bytes((tmp_path / "words.dict.dz").read_bytes()[:-12])
    with pytest.raises(TwintreeError, match="damaged"):
        read(path)
    (tmp_path / "words.dict.dz").unlink()
    with pytest.raises(TwintreeError, match=r"words\.dict\.dz is missing"):
        read(path)


@pytest.mark.parametrize("encoding", ["euc_jp", "utf-8", "cp932"])
def test_edict(tmp_path, encoding):
    lines = [
        "耽る [ふける] /(v5r,vi) (uk) to wallow/",
        "broken",
        "粗野(P);疎野 [そや] /(adj-na) boorish/(P)/EntL1/",
    ]
    (tmp_path / "edict").write_bytes("\n".join(lines).encode(encoding))
    terms, reading = read(tmp_path / "edict", "ja")
    assert texts(terms)[:2] == [("wallow", "ふける"), ("boorish", "粗野な")]
    assert terms[0].target.labels == Labels("verb", "intransitive", ("godan",))
    assert terms[1].rank < terms[0].rank
    assert [fault.place.line for fault in reading.faults] == [2]
