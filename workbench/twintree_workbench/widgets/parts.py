"""Small pieces in the house style. Their text is never read as markup."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from twintree_workbench import theme

Item = QWidget | QLayout | None
"""What goes into a row or a column. None is a stretch."""


def set_role(widget: QWidget, role: str) -> None:
    """Roles are styled in `workbench.qss`: title, heading, muted, error, good, code, card, flat…"""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    set_role(widget, role)
    return widget


class ElidedLabel(QLabel):
    """One line that ends in an ellipsis rather than widening the window."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        set_role(self, role)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)


def button(text: str, clicked: Callable[[], object], role: str = "", icon: str = "") -> QPushButton:
    widget = QPushButton(text)
    if icon and role != "primary":  # The grey of icons does not read on the accent colour.
        widget.setIcon(theme.icon(icon))
    widget.clicked.connect(lambda: clicked())
    set_role(widget, role)
    return widget


def tool(icon: str, name: str, action: Callable[[], object] | QMenu) -> QToolButton:
    widget = QToolButton()
    widget.setIcon(theme.icon(icon))
    widget.setIconSize(QSize(17, 17))
    widget.setToolTip(name)
    widget.setAccessibleName(name)
    if isinstance(action, QMenu):
        widget.setMenu(action)
        widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        widget.clicked.connect(lambda: action())
    return widget


def row(*items: Item, margin: int = 0, spacing: int = 8) -> QBoxLayout:
    return _fill(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 8) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, margin, spacing)


def framed(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setLayout(layout)
    set_role(frame, role)
    return frame


def splitter(name: str, *parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Widgets with their shares of the room. The window remembers its sizes under `name`."""
    widget = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    widget.setObjectName(name)
    widget.setChildrenCollapsible(False)
    widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
    for part, _ in parts:
        widget.addWidget(part)
    widget.setSizes([share * 1000 for _, share in parts])
    return widget


def plain_tip(text: str) -> str:
    """A tooltip for users' text, which Qt would otherwise guess to be markup."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def menu_text(text: str) -> str:
    """Users' text for a menu or a button, where `&` and tabs mean something."""
    return " ".join(text.split()).replace("&", "&&")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def language_name(code: str) -> str:
    language = QLocale.codeToLanguage(code)
    known = language != QLocale.Language.AnyLanguage
    return QLocale.languageToString(language) if known else code.capitalize()


def _fill(layout: QBoxLayout, items: tuple[Item, ...], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item, 1 if isinstance(item, ElidedLabel) else 0)
    return layout


class Notice(QFrame):
    """A message in place of a dialog, with buttons for what can be done about it."""

    def __init__(self) -> None:
        super().__init__()
        set_role(self, "notice")
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: list[QPushButton] = []
        self._row = row(self.message, tool("close", "Dismiss", self.hide))
        self._row.setContentsMargins(12, 5, 6, 5)
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def say(self, text: str, *choices: tuple[str, Callable[[], object]]) -> None:
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.buttons = []
        for name, chosen in choices:
            choice = button(menu_text(name), self.hide)
            choice.clicked.connect(lambda _=False, chosen=chosen: chosen())
            self.buttons.append(choice)
            self._row.insertWidget(len(self.buttons), choice)
        self.message.setText(text)
        self.setVisible(bool(text))
