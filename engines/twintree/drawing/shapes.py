"""What a drawing is made of. Lengths are pixels at 100%, and y grows downwards."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

Point = tuple[float, float]
TextStyle = Literal["category", "technical", "word", "unknown", "feature", "index", "title"]
StrokeStyle = Literal["branch", "fragment", "translation", "dominance", "arrowhead"]
Measure = Callable[[str, TextStyle], float]

FONT_SIZES: dict[TextStyle, int] = {
    "category": 13,
    "technical": 11,
    "word": 14,
    "unknown": 14,
    "feature": 10,
    "index": 9,
    "title": 11,
}
BOLD: frozenset[TextStyle] = frozenset({"category", "title"})
LINE_SPACING = 1.3


def estimate_width(text: str, style: TextStyle) -> float:
    """A width that the widest usual sans-serif font stays within, for exports that name no font."""
    ems = sum(map(_ems, text))
    return ems * FONT_SIZES[style] * (1.12 if style in BOLD else 1.0)


def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF" or character in "mwMW@%…—→↔":
        return 1.0
    if character in "fijlrtI.,:;!'’ ()[]|-/":
        return 0.38
    return 0.64 if character.islower() or character.isdigit() else 0.8


@dataclass(frozen=True, slots=True)
class Text:
    """One line, centred on `x` and `y`. It stands for the derivation's `nodes`."""

    text: str
    style: TextStyle
    x: float
    y: float
    width: float
    nodes: tuple[int, ...] = ()

    @property
    def height(self) -> float:
        return FONT_SIZES[self.style] * LINE_SPACING


@dataclass(frozen=True, slots=True)
class Stroke:
    """Straight segments, or one cubic curve. A `latent` link shows only while it is pointed at."""

    points: tuple[Point, ...]
    style: StrokeStyle
    nodes: tuple[int, ...] = ()
    curved: bool = False
    latent: bool = False


@dataclass(frozen=True, slots=True)
class Box:
    """A field's band, a bag's outline, a sign's card, or the dot where a branch joins a bar."""

    left: float
    top: float
    width: float
    height: float
    style: Literal["field", "bag", "sign", "joint"]
    tint: int = 0
    """Indexes a palette's `fields`."""


@dataclass
class Drawing:
    """Boxes lie under strokes, and strokes under texts. The main views end at `lead_width`."""

    width: float = 0.0
    height: float = 0.0
    boxes: list[Box] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    lead_width: float = 0.0

    def place(self, part: "Drawing", left: float, top: float, *, flipped: bool = False) -> None:
        """Copy `part` in, upside down if `flipped`, and grow to hold it."""

        def at(y: float) -> float:
            return top + (part.height - y if flipped else y)

        for box in part.boxes:
            box_top = at(box.top + box.height if flipped else box.top)
            self.boxes.append(replace(box, left=box.left + left, top=box_top))
        for stroke in part.strokes:
            points = tuple((x + left, at(y)) for x, y in stroke.points)
            self.strokes.append(replace(stroke, points=points))
        self.texts += [replace(text, x=text.x + left, y=at(text.y)) for text in part.texts]
        self.width = max(self.width, left + part.width)
        self.height = max(self.height, top + part.height)

    def stretched(self, factor: float) -> "Drawing":
        """Wider apart, with labels and boxes at their own sizes."""
        boxes = [replace(b, left=(b.left + b.width / 2) * factor - b.width / 2) for b in self.boxes]
        strokes = [
            replace(stroke, points=tuple((x * factor, y) for x, y in stroke.points))
            for stroke in self.strokes
        ]
        texts = [replace(text, x=text.x * factor) for text in self.texts]
        return Drawing(self.width * factor, self.height, boxes, strokes, texts)


@dataclass(frozen=True)
class Palette:
    """Colours as `#rrggbb`."""

    paper: str
    ink: str
    category: str
    muted: str
    branch: str
    translation: str
    dominance: str
    unknown: str
    card: str
    fields: tuple[str, ...]

    def of_text(self, style: TextStyle) -> str:
        special = {"category": self.category, "word": self.ink, "unknown": self.unknown}
        return self.translation if style == "index" else special.get(style, self.muted)

    def of_stroke(self, style: StrokeStyle) -> str:
        if style in ("dominance", "arrowhead"):
            return self.dominance
        return self.translation if style == "translation" else self.branch

    def of_box(self, box: Box) -> str:
        if box.style == "field":
            return self.fields[box.tint % len(self.fields)]
        return self.branch if box.style == "joint" else self.card


DASHES: dict[StrokeStyle, tuple[float, float]] = {
    "fragment": (2, 3),
    "translation": (4, 3),
    "dominance": (1.5, 2.5),
}
LIGHT = Palette(
    paper="#ffffff",
    ink="#1c2426",
    category="#1f4f8f",
    muted="#667277",
    branch="#8b979c",
    translation="#12857a",
    dominance="#a1449c",
    unknown="#b4420e",
    card="#f1f4f4",
    fields=("#d9e8fb", "#fde3cf", "#daf1dc", "#f9dbe4", "#e7defa", "#fbf1c4", "#d2f0f0", "#e7e9ea"),
)
DARK = Palette(
    paper="#1d2326",
    ink="#e6ebec",
    category="#8fbcf7",
    muted="#97a4a9",
    branch="#69777d",
    translation="#4fcdbd",
    dominance="#e199dc",
    unknown="#ffa36e",
    card="#283034",
    fields=("#263d5c", "#583a22", "#26472e", "#562c3b", "#3d3260", "#4d4520", "#1f4748", "#363e42"),
)
