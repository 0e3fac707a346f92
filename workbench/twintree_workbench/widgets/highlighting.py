"""Colours the lines that are on screen, so that a file of any length opens at once."""

from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

from pygments.lexer import Lexer
from pygments.lexers.configs import TOMLLexer
from pygments.token import Token, _TokenType, is_token_subtype
from PySide6.QtGui import QColor, QTextBlock, QTextCharFormat, QTextLayout

from twintree_workbench import theme
from twintree_workbench.widgets.offsets import qt_length

_LINES_OF_CONTEXT = 40
_LONGEST_LINE = 2000


@cache
def _lexers() -> list[type[Lexer]]:
    ours = [
        point.load()
        for point in entry_points(group="pygments.lexers")
        if point.name.startswith("twintree") and _exists(point.module)
    ]
    return [*ours, TOMLLexer]


def _exists(module: str) -> bool:
    from importlib.util import find_spec

    return find_spec(module) is not None


def lexer_for(path: Path) -> Lexer | None:
    for lexer in _lexers():
        if any(Path(path.name.lower()).match(glob) for glob in lexer.filenames):
            return lexer()
    return None


@cache
def _format(kind: _TokenType, colours: theme.Theme) -> QTextCharFormat | None:
    for family, colour in (
        (Token.Comment, colours.drawing.muted),
        (Token.Keyword, colours.drawing.dominance),
        (Token.Operator, colours.accent),
        (Token.Punctuation, colours.muted),
        (Token.Literal.Number, colours.drawing.unknown),
        (Token.Literal, colours.good),
        (Token.Name.Attribute, colours.warning),
        (Token.Name.Variable, colours.drawing.unknown),
        (Token.Name.Label, colours.drawing.unknown),
        (Token.Generic, colours.drawing.dominance),
        (Token.Name, colours.drawing.category),
    ):
        if is_token_subtype(kind, family) and kind is not Token.Name:
            form = QTextCharFormat()
            form.setForeground(QColor(colour))
            form.setFontItalic(family is Token.Comment)
            return form
    return None


def highlight(lexer: Lexer, first: QTextBlock, count: int) -> None:
    """Lexing starts at the blank line before `first`, where a lexer is in its first state."""
    for _ in range(_LINES_OF_CONTEXT):
        if not first.previous().isValid() or not first.previous().text().strip():
            break
        first, count = first.previous(), count + 1
    blocks: list[QTextBlock] = []
    while first.isValid() and len(blocks) < count:
        blocks.append(first)
        first = first.next()
    text = "".join(block.text()[:_LONGEST_LINE] + "\n" for block in blocks)
    spans: list[list[QTextLayout.FormatRange]] = [[]]
    colours, at = theme.current(), 0
    for _, kind, value in lexer.get_tokens_unprocessed(text):
        for number, piece in enumerate(value.split("\n")):
            if number:
                spans.append([])
                at = 0
            if piece and (form := _format(kind, colours)):
                span = QTextLayout.FormatRange()
                span.start, span.length, span.format = at, qt_length(piece), form
                spans[-1].append(span)
            at += qt_length(piece)
    for block, formats in zip(blocks, spans, strict=False):
        # An input method keeps its unfinished text in the same formats.
        if not block.layout().preeditAreaText():
            block.layout().setFormats(formats)
    if blocks:
        start, end = blocks[0].position(), blocks[-1].position() + blocks[-1].length()
        blocks[0].document().markContentsDirty(start, end - start)
