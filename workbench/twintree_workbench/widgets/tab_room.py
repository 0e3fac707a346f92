"""Shares a page's height between its upper part and the tabs below it."""

from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from twintree_workbench.widgets.parts import row, tool

FOLDED, SHARED, WHOLE = range(3)
_UNBOUNDED = (1 << 24) - 1


class TabRoom(QWidget):
    """The two arrows beside the tabs: they fold the tabs away, or give them the whole page."""

    def __init__(self, halves: QSplitter, tabs: QTabWidget) -> None:
        super().__init__()
        self.state = SHARED
        self.halves = halves
        self.less = tool("down", "Less room for these tabs", lambda: self.give(self.state - 1))
        self.more = tool("up", "More room for these tabs", lambda: self.give(self.state + 1))
        for arrow, keys in ((self.less, "Alt+Down"), (self.more, "Alt+Up")):
            arrow.setShortcut(keys)
            arrow.setToolTip(f"{arrow.toolTip()} ({keys})")
        self._tabs = tabs
        self._shared_sizes: list[int] = []
        self.setLayout(row(self.less, self.more, spacing=0))
        tabs.setCornerWidget(self)
        tabs.tabBarClicked.connect(self.unfold)

    def give(self, state: int) -> None:
        if state == self.state:
            return
        if self.state == SHARED:
            self._shared_sizes = self.halves.sizes()
        self.state, folded = state, state == FOLDED
        upper, contents = self.halves.widget(0), self._tabs.findChild(QStackedWidget)
        assert upper is not None and contents is not None
        upper.setVisible(state != WHOLE)
        contents.setVisible(not folded)
        self._tabs.setMaximumHeight(self._tabs.tabBar().height() if folded else _UNBOUNDED)
        self.halves.handle(1).setEnabled(not folded)
        self.halves.setSizes([self.halves.height(), 1] if folded else self._shared_sizes)
        self.less.setEnabled(not folded)
        self.more.setEnabled(state != WHOLE)

    def unfold(self) -> None:
        self.give(max(self.state, SHARED))

    def show_upper(self) -> None:
        self.give(min(self.state, SHARED))
