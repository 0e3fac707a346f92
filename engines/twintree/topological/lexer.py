"""Highlighting for `.fields` files."""

from typing import Any, ClassVar

from pygments.lexer import RegexLexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

_END = r"(?![\w-])"


class TopologicalLexer(RegexLexer):
    name = "Twintree topological grammars"
    aliases: ClassVar[list[str]] = ["twintree-topological"]
    filenames: ClassVar[list[str]] = ["*.fields"]

    tokens: ClassVar[dict[str, Any]] = {
        "root": [
            (r"#.*", Comment.Single),
            (r"^(word|tag|refine|mark)" + _END, Keyword, "words"),
            (r"^(fallback[ \t]+)?(pheno|link|tecto|above)" + _END, Keyword),
            (r"^(start|feature|let|show|tecto|pause|fragment)" + _END, Keyword),
            (
                r"(covers|matches|covered_by|matched_by|implies|else|never|as|fallback)" + _END,
                Operator.Word,
            ),
            (r"\+[0-9.]+", Number),
            (r"@[\w-]+", Name.Constant),
            (r"\[[^\]\n#]*\]?", Name.Attribute),
            (r"[A-Z][\w-]*", Name.Label),
            (r"\w+(-\w+)*", Name.Class),
            (r"<=>|<->|<-|<<|->|=>|[<>=|*+/]", Operator),
            (r"\"[^\"\s]+\"|'\"'", String),
            (r"\s+", Text),
            (r".", Punctuation),
        ],
        "words": [
            (r"#.*", Comment.Single),
            (r"=", Operator, "#pop"),
            (r"\n(?=[^\s#])", Text, "#pop"),
            (
                r"(as|and|lemma|ending|inflection|like|changed|separable|separated)" + _END,
                Operator.Word,
            ),
            (r"\+[0-9.]+", Number),
            (r"\"[^\"\s]+\"|[^\s=]+", String),
            (r"\s", Text),
        ],
    }
