"""The window's pages, in order. Each is imported and built when it is first shown."""

from typing import NamedTuple


class PageEntry(NamedTuple):
    """`builder` is `module:class` within this package. With no `engines`, it serves them all.

    Rules in files with its `suffixes` open in this page rather than in the Grammar page. A file
    with one of its `imports` comes to it, wherever in the window it is opened or dropped.
    """

    title: str
    icon: str
    builder: str
    engines: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()
    imports: tuple[str, ...] = ()


PAGES = (
    PageEntry("Translate", "translate", "translate.page:TranslatePage"),
    PageEntry("Patterns", "patterns", "patterns.page:PatternsPage"),
    PageEntry(
        "Lexicon",
        "lexicon",
        "lexicon.page:LexiconPage",
        engines=("patterns", "shake_and_bake", "tree_pairs", "vectors"),
        imports=(".tbx",),
    ),
    PageEntry(
        "Tree pairs",
        "tree-pairs",
        "tree_pairs.page:TreePairsPage",
        engines=("tree_pairs", "patterns"),
        suffixes=(".trees",),
    ),
    PageEntry(
        "Learn",
        "learn",
        "learn.page:LearnPage",
        imports=(".tmx", ".xlf", ".xliff", ".sdlxliff", ".po", ".xlsx"),
    ),
    PageEntry("Grammar", "grammar", "grammar.page:GrammarPage"),
    PageEntry("Tests", "tests", "tests.page:TestsPage"),
)
