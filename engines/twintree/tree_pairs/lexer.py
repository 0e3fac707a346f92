"""Highlighting for `.trees` files."""

from collections.abc import Callable
from typing import Any, ClassVar

from pygments import lexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from twintree.tree_pairs.brackets import NAME
from twintree.tree_pairs.notation import KEYWORDS

_groups: Callable[..., Any] = lexer.bygroups


class TreePairLexer(lexer.RegexLexer):
    name = "Twintree tree pairs"
    aliases = ("twintree-tree-pairs",)
    filenames = ("*.trees",)

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"#.*", Comment.Single),
            (r"\s+", Whitespace),
            (r"^(pair|template)( +)([^\s(]+)", _groups(Keyword, Whitespace, Name.Function)),
            (rf"^({'|'.join(KEYWORDS)})(?!\S)", Keyword),
            (r"(cost)( +)(-?[\d.]+)", _groups(Keyword, Whitespace, Number)),
            (r"open(?= *(\(|$|cost))", Keyword),
            (rf"(\()( *)({NAME})", _groups(Punctuation, Whitespace, Name.Class)),
            (rf"({NAME})([!↓*])([\w-]*)", _groups(Name.Class, Operator, Number)),
            (r"@[\w-]+", Number),
            (r"/[NOS]A(\{[^}\n]*\})?", Keyword.Type),
            (r"\[[^\]\n]*\]", Name.Attribute),
            (r"<>|◇|\{\w+\}", Name.Builtin),
            (r"(<=|=>|=)(?!\S)", Operator),
            (r"[()]", Punctuation),
            (r'"([^"\\\n]|\\.)*"|[^\s()#\[]+|.', String),
        ]
    }
