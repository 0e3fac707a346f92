"""Highlighting for `.vectors` files."""

from collections.abc import Callable
from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups
from pygments.token import Comment, Keyword, Name, Number, Operator, String, Text

_groups: Callable[..., Any] = bygroups  # Pygments' stubs leave it untyped.


class VectorLexer(RegexLexer):
    name = "Twintree vectors"
    aliases: ClassVar[list[str]] = ["twintree-vectors"]
    filenames: ClassVar[list[str]] = ["*.vectors"]

    tokens: ClassVar[dict[str, Any]] = {
        "root": [
            (r"#.*", Comment.Single),
            (r"^(vector|words)([ \t]+)([\w-]+)", _groups(Keyword, Text, Name.Function), "head"),
            (r"^(start|drop|copy|variables|verbatim|vector|words)\b", Keyword),
            (r"^([ \t]+)(source|target)(?=[ \t])", _groups(Text, Keyword)),
            (r"\n|[^\S\n]+", Text),
            (r'"[^"\s]+"', String),
            (r"(->|\*|=)(?!\S)", Operator),
            (r"<[\w-]+>|\$(?![^\s,()])", Name.Variable),
            (r"[\w-]+:(?!\S)", Name.Label),
            (
                r"([A-Z][\w']*)(:\d+|\^)((?:>[\w*-]+)*)",
                _groups(Name.Class, Number, Name.Label),
            ),
            (r"[A-Z][\w']*(?=[ \t]+->)", Name.Class),
            (r"[,()]|[^\s,()]+", String),
        ],
        "head": [
            (r"\n", Text, "#pop"),
            (r"#.*", Comment.Single),
            (r"(commutes|open|as)\b", Keyword),
            (r"\+[\d.]+", Number),
            (r"[^\S\n]+", Text),
            (r"\S+", Name.Attribute),
        ],
    }
