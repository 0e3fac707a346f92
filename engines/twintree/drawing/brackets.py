"""Trees as bracketed text, which NLTK's `Tree.fromstring` reads."""

from twintree.core.derivation import Derivation, Tree
from twintree.drawing.outline import Shown, in_word_order, is_word, marked_label, outline


def dumps(derivation: Derivation, *, technical: bool = False) -> str:
    """Each view on a line of its own."""
    return "".join(bracketed(view.tree, technical=technical) + "\n" for view in derivation.views)


def bracketed(tree: Tree, *, technical: bool = False) -> str:
    """Where branches cross, each word is written `position=word`, as disco-dop does."""
    root = outline(tree, technical=technical, features=False, folded=frozenset())
    crossing = in_word_order(root.leaves()) != root.leaves()
    parts = []
    stack: list[Shown | None] = [root]
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
        elif is_word(node.tree) and node is not root:
            position = f"{node.position}=" if crossing and node.position is not None else ""
            parts.append(f" {position}{_label(node.tree)}")
        else:
            parts.append(f" ({_label(node.tree)}")
            stack += [None, *reversed(node.children)]
    return "".join(parts).lstrip()


def _label(tree: Tree) -> str:
    label = "_".join(marked_label(tree).split()).replace("(", "-LRB-").replace(")", "-RRB-")
    # NLTK would read a final backslash as escaping the bracket after it.
    return label.replace("\\", "-BSL-") if label.endswith("\\") else label or "-NONE-"
