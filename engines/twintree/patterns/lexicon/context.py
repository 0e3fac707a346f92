"""What a reading costs where it stands: its category in context, and its translation's company."""

from collections.abc import Iterator, Sequence

from twintree.core.words import Token
from twintree.patterns.lexicon.vocabulary import Form
from twintree.patterns.lexicon.weights import COMPANY, Weights

_COMPANY_REACH = 3
_EDGE = "<>"


class Context:
    """A neighbour counts as itself, and as its class: `<N+V>`, or `<^>` if it is capitalised."""

    def __init__(
        self,
        tokens: Sequence[Token],
        forms: Sequence[Form],
        inner: Sequence[bool],
        weights: Weights,
    ) -> None:
        self._weights = weights
        self.capitals = {n for n, token in enumerate(tokens) if inner[n] and token.text.istitle()}
        """The tokens whose capital letter is not owed to their place."""
        self._norms = [_EDGE, *(t.norm if t.kind != "number" else "0" for t in tokens), _EDGE]
        classes = (
            "^" if capital and token.text[:1].isupper() else form.categories or token.kind
            for token, form, capital in zip(tokens, forms, inner, strict=True)
        )
        self._classes = ["", *(f"<{name}>" for name in classes), ""]
        self._likeliest = [form.likeliest for form in forms]
        self._costs: dict[tuple[int, int, str], float] = {}
        self._tables: dict[tuple[int, int], list[dict[str, float]]] = {}

    def groups(self, start: int, end: int) -> list[str]:
        norms, classes = self._norms, self._classes
        groups = ["after " + norms[start], "before " + norms[end + 1]]
        groups += ["after " + classes[start], "before " + classes[end + 1]]
        if end == start + 1:
            groups += ["is " + norms[end], "as " + classes[end]]
        return groups

    def company(self, start: int, end: int) -> Iterator[str]:
        """The likeliest translations of the words around; the nearest two also with their side."""
        likeliest = self._likeliest
        yield from likeliest[max(start - _COMPANY_REACH, 0) : start]
        yield from likeliest[end : end + _COMPANY_REACH]
        yield (likeliest[start - 1] if start else "") + " _"
        yield "_ " + (likeliest[end] if end < len(likeliest) else "")

    def category_cost(self, start: int, end: int, tag: str) -> float:
        cost = self._costs.get((start, end, tag))
        if cost is None:
            tables = self._tables.get((start, end))
            if tables is None:
                found = map(self._weights.group, self.groups(start, end))
                tables = self._tables[start, end] = [table for table in found if table]
            cost = self._costs[start, end, tag] = sum([table.get(tag, 0.0) for table in tables])
        return cost

    def company_cost(self, start: int, end: int, word: str) -> float:
        table = self._weights.group(f"{COMPANY} {word}")
        return sum([table.get(other, 0.0) for other in self.company(start, end)]) if table else 0.0
