import shutil
import subprocess

import pytest
from defusedxml import ElementTree

from tests.drawing.examples import AWKWARD, BAGS, FIELDS, PAIR
from twintree.drawing import brackets, latex, svg
from twintree.drawing.geometry import draw


def test_svg_keeps_words_as_text():
    root = ElementTree.fromstring(svg.dumps(draw(AWKWARD)).encode())
    texts = {element.text for element in root.iter("{http://www.w3.org/2000/svg}text")}
    assert {token.text for token in AWKWARD.tokens} <= texts


def test_latex_escapes_what_tex_would_obey():
    assert latex.escape(r"a_b & 5% \x") == r"a\_b \& 5\% \textbackslash{}x"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles_to_one_page(tmp_path):
    drawing = draw(AWKWARD)
    for example in (PAIR, FIELDS, BAGS):
        drawing.place(draw(example), 0, drawing.height)
    (tmp_path / "tree.tex").write_text(latex.dumps(drawing), "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tree.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=False)
    assert result.returncode == 0, result.stdout
    assert b"(1 page" in result.stdout.replace(b"\n", b"")


def test_nltk_reads_the_brackets():
    from nltk import Tree

    source, target = map(Tree.fromstring, brackets.dumps(PAIR).splitlines())
    assert source == Tree.fromstring("(S (NP he) (VP (V leaves) (NP home)))")
    assert target.leaves() == ["il", "quitte", "Paris"]
    assert len(Tree.fromstring(brackets.dumps(AWKWARD)).leaves()) == len(AWKWARD.tokens)


def test_crossing_branches_keep_their_positions():
    assert brackets.dumps(FIELDS).splitlines()[1].startswith("(S (NP 2=er) 1=hat (VP 0=Gestern")
