"""Seeded slips of the kind that editing and copying make in real files."""

import re

_PIECE = re.compile(r"\w+|\s+|.", re.DOTALL)
_ODD = [
    *"()[]{}<>\"'*:=,.|/\\#%@$^+-!?&;_~0\n\t\0",
    *("", "->", "<-", "=>", "-1", "1e999", "nan", "9" * 5000, "²", "٣", "İ", "😀", "\u2028"),
]


def damaged(text, random):
    """The text with one to three slips, on lines that are not comments."""
    lines = text.split("\n")
    for _ in range(random.choice((1, 1, 2, 3))):
        written = [n for n, line in enumerate(lines) if line.strip() and line[0] != "#"] or [0]
        at = random.choice(written)
        pieces = _PIECE.findall(lines[at]) or [""]
        others = _PIECE.findall(lines[random.choice(written)]) or [""]
        where = random.randrange(len(pieces))
        match random.randrange(9):
            case 0:
                del pieces[where : where + random.choice((1, 1, 2, 4))]
            case 1:
                pieces.insert(where, random.choice(_ODD))
            case 2:
                pieces[where] = random.choice(_ODD)
            case 3:
                pieces[where:] = others[random.randrange(len(others)) :]
            case 4:
                pieces[where:where] = pieces[where : where + random.randint(1, 6)]
            case 5:
                pieces = random.choice(([], [*pieces, "\n", *pieces], pieces[:where]))
            case _:
                # A name for a name, or a number for a number, gets past the reader to the engine.
                names = [n for n, piece in enumerate(pieces) if piece.isalnum()] or [where]
                where = random.choice(names)
                alike = [p for p in (*pieces, *others) if _kind(p) == _kind(pieces[where])]
                pieces[where] = random.choice(alike)
        lines[at] = "".join(pieces)
    return "\n".join(lines)


def _kind(piece):
    return piece.isalnum(), piece.isdigit(), piece.isupper()
