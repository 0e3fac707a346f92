"""Highlighting for pattern and realisation files."""

from pygments.lexer import RegexLexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

_SHARED = [
    (r"^\s*#.*|\s#(\s.*|$)", Comment.Single),
    (r"^%\w+", Keyword.Declaration),
    (r'"[^"\n]*"', String),
    (r"<=>|->|<-|=>|<=|[=→←]", Operator),
    (r"@[\w|]+(/\w+)?", Name.Label),
    (r"[A-Z][A-Z0-9_]*\b", Name.Class),
]
_REST = [(r"[^\W\d][\w'’]*(-[^\W\d]\w*)*", Text), (r"\s", Text), (r".", Punctuation)]


class PatternLexer(RegexLexer):
    name = "Twintree patterns"
    aliases = ["twintree-patterns"]  # noqa: RUF012
    filenames = ["*.patterns", "*.cfg"]  # noqa: RUF012
    tokens = {  # noqa: RUF012
        "root": [
            *_SHARED,
            (r"^[a-z][\w-]*(?=:\s)", Name.Function),
            (r"\{[^{}\n]*\}", Name.Decorator),
            (r"\[[^\]\s]*\]|\*\d*(?![^\W\d])", Name.Variable),
            (r"(?<=\S)[-+*^][\w|]+", Name.Attribute),
            (r"(?<=:)\d+", Number),
            *_REST,
        ]
    }


class RealisationLexer(RegexLexer):
    name = "Twintree realisation rules"
    aliases = ["twintree-realisation"]  # noqa: RUF012
    filenames = ["*.realisation"]  # noqa: RUF012
    tokens = {  # noqa: RUF012
        "root": [
            *_SHARED,
            (r"(not|add|drop|move|takes|fills|heads|stands|from|to)\b", Keyword),
            (r"([\w|]+|\*\*?):", Name.Label),
            (r"[-+][\w|]+", Name.Attribute),
            *_REST,
        ]
    }
