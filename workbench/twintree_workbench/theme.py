"""The light and dark looks, and icons in their colours."""

from dataclasses import dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from twintree.core.folders import shipped
from twintree.drawing import shapes

CHOICES = ("system", "light", "dark")
_ICON_PIXELS = 60


@dataclass(frozen=True)
class Theme:
    """Colours as `#rrggbb`. `glow` lies behind whatever is pointed at."""

    window: str
    sidebar: str
    surface: str
    hover: str
    border: str
    outline: str
    text: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    selection: str
    current: str
    glow: str
    notice: str
    error: str
    warning: str
    good: str
    drawing: shapes.Palette


LIGHT = Theme(
    window="#f5f7f7",
    sidebar="#ecf0f0",
    surface=shapes.LIGHT.paper,
    hover="#e3e9e9",
    border="#dde3e4",
    outline="#c3cccf",
    text=shapes.LIGHT.ink,
    muted="#5b686d",
    faint="#919da1",
    accent="#0f766e",
    on_accent="#ffffff",
    selection="#c9e8e3",
    current="#eef7f5",
    glow="#ffe9a8",
    notice="#fff6dc",
    error="#bb2d25",
    warning="#a35f00",
    good="#1d7a3b",
    drawing=shapes.LIGHT,
)
DARK = Theme(
    window="#161b1d",
    sidebar="#111517",
    surface=shapes.DARK.paper,
    hover="#293134",
    border="#2b3337",
    outline="#434e53",
    text=shapes.DARK.ink,
    muted="#9ba8ad",
    faint="#68757a",
    accent="#45c4b4",
    on_accent="#06211e",
    selection="#1f4a46",
    current="#222e30",
    glow="#5f5019",
    notice="#352e17",
    error="#ff8a80",
    warning="#f0b957",
    good="#72d18f",
    drawing=shapes.DARK,
)


def current() -> Theme:
    return DARK if QApplication.palette().window().color().name() == DARK.window else LIGHT


def is_change(event: QEvent) -> bool:
    """For `changeEvent` in a widget that keeps colours: whether the theme may be another now."""
    return event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange)


def apply(choice: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    if not application.styleSheet():
        application.setStyle("Fusion")
        application.setFont(_interface_font())
    elif theme is current():
        return
    application.setPalette(_palette(theme))
    sheet = (shipped("resources") / "styles" / "workbench.qss").read_text("utf-8")
    icons = (shipped("resources") / "icons").as_posix()
    application.setStyleSheet(Template(sheet).substitute(vars(theme), icons=icons))


def code_font() -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setFamilies([font.family(), "DejaVu Sans Mono", "Menlo", "Consolas"])
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(QApplication.font().pointSizeF())
    return font


@cache
def icon(name: str, colour: str = "#7a878c") -> QIcon:
    """A file of `resources/icons`. The usual grey reads on both themes."""
    source = (shipped("resources") / "icons" / f"{name}.svg").read_text("utf-8")
    size = _ICON_PIXELS * (4 if name == "twintree" else 1)
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(source.replace("currentColor", colour).encode())).render(painter)
    result = QIcon(pixmap)
    result.addPixmap(pixmap, QIcon.Mode.Selected)
    faded = QPixmap(pixmap.size())
    faded.fill(Qt.GlobalColor.transparent)
    with QPainter(faded) as painter:
        painter.setOpacity(0.4)
        painter.drawPixmap(0, 0, pixmap)
    result.addPixmap(faded, QIcon.Mode.Disabled)
    return result


def _interface_font() -> QFont:
    """The system's font, unless that is only the fallback of a desktop that chose none."""
    font = QApplication.font()
    if font.family() in ("Sans Serif", "DejaVu Sans"):
        installed = QFontDatabase.families()
        better = [name for name in ("Inter", "Noto Sans", "Cantarell") if name in installed]
        font.setFamilies([*better, font.family()])
        font.setPointSizeF(max(10.0, font.pointSizeF()))
    return font


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.surface), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText)
    for roles, colour in (
        ((*texts, role.HighlightedText, role.ToolTipText), theme.text),
        ((role.Base, role.Button, role.ToolTipBase), theme.surface),
        ((role.Window, role.AlternateBase), theme.window),
        ((role.Link, role.LinkVisited, role.Accent), theme.accent),
        ((role.Highlight,), theme.selection),
        ((role.PlaceholderText,), theme.faint),
        ((role.Mid, role.Dark), theme.outline),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return palette
