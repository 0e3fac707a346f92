"""Highlighting for `.signs` and `.bilingual` files."""

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

_STATEMENTS = (
    *("language", "languages", "feature", "index", "case", "value", "category", "let", "start"),
    *("piece", "morpheme", "paradigm", "trait", "template", "sign", "guess", "cue", "contract"),
)
_OPTIONS = ("inflects", "forms", "with", "is", "means", "brings", "governed", "cost", "default")


class SignLexer(RegexLexer):
    name = "Twintree signs"
    aliases: ClassVar[list[str]] = ["twintree-signs"]
    filenames: ClassVar[list[str]] = ["*.signs", "*.bilingual"]

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"#.*", Comment.Single),
            (r'"[^"\n]*"', String),
            (words(_STATEMENTS, prefix="^", suffix=r"(?= +[^=\s])"), Keyword),
            (words(_OPTIONS, prefix="(?<= )", suffix=r"(?![\w.(+'-])"), Keyword),
            (r"\.[a-z]\w*", Name.Class),
            (r"-?\d+(\.\d+)?\b", Number),
            (r"\*\w+|[A-Z]\w*(?=[],):=])|_\b", Name.Variable),
            (r"\w+(?=\[)", Name.Class),
            (r"\w+(?=:)", Name.Attribute),
            (r"@\w+", Name.Builtin),
            (r"\w[\w'’+-]*", Text),
            (r"=>|<=|[=/\\|<>&!+-]", Operator),
            (r"\s+", Text.Whitespace),
            (r".", Punctuation),
        ]
    }
