from twintree import open_grammar
from twintree_workbench.cli import main

GRAMMAR = """
%start S
A:1 N:2 -> S:2 <- N:2 A:1
bank -> N <- banque
bank -> N <- rivage {0.5}
rich -> A <- riche
muddy -> A <- boueux
"""


def test_tuning_learns_a_sense_from_its_company(tmp_path):
    folder = tmp_path / "banks"
    folder.mkdir()
    (folder / "grammar.toml").write_text(
        'engine = "patterns"\nsource = "en"\ntarget = "fr"\nfiles = ["*.patterns"]'
    )
    (folder / "banks.patterns").write_text(GRAMMAR)
    pairs = tmp_path / "pairs.tsv"
    pairs.write_text("muddy bank\trivage boueux\nrich bank\tbanque riche\n" * 4)
    assert open_grammar(folder).translate("muddy bank") == "banque boueux"
    assert main(["tune", "-g", str(folder), str(pairs)]) == 0
    tuned = open_grammar(folder)
    assert tuned.translate("muddy bank") == "rivage boueux"
    assert tuned.translate("rich bank") == "banque riche"
    best = tuned.translate_sentence("muddy bank", derivations=True).translations[0]
    assert best.derivation.costs()["company"] < 0
