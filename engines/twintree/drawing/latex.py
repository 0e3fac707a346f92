"""A drawing as a LaTeX document that needs only TikZ, on a page cut to its size."""

import unicodedata

from twintree.drawing.shapes import BOLD, DASHES, FONT_SIZES, LIGHT, Box, Drawing, Stroke, Text

_POINTS_PER_PIXEL = 0.75
_LONGEST_SIDE = 14_000  # In points: neither TeX nor PDF goes much further.
_COMMANDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "-{}",
    "…": r"\dots{}",
    **{character: "\\" + character for character in "#$%&_{}"},
}
_MATHEMATICS = dict(
    zip(
        "↓↑→←↔⇒∀∃∧∨¬αβγε∅⟨⟩≠≤≥∈λ",
        [
            *("downarrow", "uparrow", "to", "gets", "leftrightarrow", "Rightarrow", "forall"),
            *(
                "exists",
                "wedge",
                "vee",
                "neg",
                "alpha",
                "beta",
                "gamma",
                "varepsilon",
                "emptyset",
                "langle",
            ),
            *("rangle", "neq", "leq", "geq", "in", "lambda"),
        ],
        strict=True,
    )
)
_KNOWN_PUNCTUATION = "‘’“”„–—€"
_MISSING_FROM_T1 = "ĦħĸĿŀŉŦŧſ"
_PREAMBLE = r"""\documentclass{article}
\usepackage{iftex,tikz}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\else
  \usepackage{fontspec}
\fi"""
_OTHER_SCRIPTS = r"""% pdfLaTeX shows other scripts as code points: use LuaLaTeX.
\ifPDFTeX
  \newcommand\other[2]{\scalebox{0.4}[1]{#1}}
\else
  \IfFontExistsTF{IPAexGothic}{\newfontfamily\otherfont{IPAexGothic}}{\let\otherfont\relax}
  \newcommand\other[2]{{\otherfont#2}}
\fi"""
_SHIP_OUT = r"""\end{tikzpicture}\end{lrbox}
\ifLuaTeX\pagewidth=\wd\drawing\pageheight=\ht\drawing
\else\pdfpagewidth=\wd\drawing\pdfpageheight=\ht\drawing\fi
\hoffset=-1in\voffset=-1in\shipout\box\drawing
\end{document}
"""


def dumps(drawing: Drawing) -> str:
    unit = min(_POINTS_PER_PIXEL, _LONGEST_SIDE / max(drawing.width, drawing.height, 1))
    colours: dict[str, str] = {}
    body = [
        rf"\useasboundingbox (0,0) rectangle ({drawing.width:.1f},{drawing.height:.1f});",
        *(_box(box, colours) for box in drawing.boxes),
        *(_stroke(stroke, colours) for stroke in drawing.strokes if not stroke.latent),
        *(_text(text, unit, colours) for text in drawing.texts),
    ]
    lines = [
        _PREAMBLE,
        *([_OTHER_SCRIPTS] if any(r"\other{" in line for line in body) else []),
        *(rf"\definecolor{{{name}}}{{HTML}}{{{rgb[1:].upper()}}}" for name, rgb in colours.items()),
        r"\newsavebox\drawing",
        r"\begin{document}",
        rf"\begin{{lrbox}}\drawing\begin{{tikzpicture}}[x={unit:.4f}pt, y=-{unit:.4f}pt,",
        r"  every node/.style={inner sep=0, anchor=mid}]",
        *body,
        _SHIP_OUT,
    ]
    return "\n".join(lines)


def escape(text: str) -> str:
    return "".join(map(_character, filter(str.isprintable, unicodedata.normalize("NFC", text))))


def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character in _MATHEMATICS:
        return f"$\\{_MATHEMATICS[character]}$"
    if "₀" <= character <= "₉":
        return rf"\textsubscript{{{unicodedata.digit(character)}}}"
    if (character < "ƀ" and character not in _MISSING_FROM_T1) or character in _KNOWN_PUNCTUATION:
        return character
    return rf"\other{{{ord(character):04X}}}{{{character}}}"


def _colour(name: str, rgb: str, colours: dict[str, str]) -> str:
    colours[f"tree-{name}"] = rgb
    return f"tree-{name}"


def _box(box: Box, colours: dict[str, str]) -> str:
    if box.style == "bag":
        paint = "dashed, draw=" + _colour("branch", LIGHT.branch, colours)
    else:
        paint = "fill=" + _colour(f"{box.style}{box.tint}", LIGHT.of_box(box), colours)
    corners = f"({box.left:.1f},{box.top:.1f}) rectangle +({box.width:.1f},{box.height:.1f})"
    return rf"\path[rounded corners={min(3.0, box.width / 3):.1f}pt, {paint}] {corners};"


def _stroke(stroke: Stroke, colours: dict[str, str]) -> str:
    points = [f"({x:.1f},{y:.1f})" for x, y in stroke.points]
    path = "{} .. controls {} and {} .. {}".format(*points) if stroke.curved else "--".join(points)
    options = _colour(stroke.style, LIGHT.of_stroke(stroke.style), colours)
    if dashes := DASHES.get(stroke.style):
        options += f", dash pattern=on {dashes[0]}pt off {dashes[1]}pt"
    return rf"\draw[{options}] {path};"


def _text(text: Text, unit: float, colours: dict[str, str]) -> str:
    content = escape(text.text)
    if text.style == "unknown":
        content = rf"\underline{{{content}}}"
    colour = _colour(text.style, LIGHT.of_text(text.style), colours)
    scale = FONT_SIZES[text.style] * unit / 10
    font = r", font=\bfseries" if text.style in BOLD else ""
    at = f"({text.x:.1f},{text.y:.1f})"
    return rf"\node[{colour}, scale={scale:.2f}{font}] at {at} {{{content}}};"
