"""A grammar's files, by folder."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from twintree_workbench import theme
from twintree_workbench.widgets.parts import plain_tip

_MOST_FILES_UNFOLDED = 12


class FileList(QTreeWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The grammar's files")
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.entries: dict[Path, QTreeWidgetItem] = {}
        self.currentItemChanged.connect(self._announce)

    def show_files(self, groups: dict[str, list[Path]]) -> None:
        """The files of the group with no name stand at the top level."""
        if [path for paths in groups.values() for path in paths] == list(self.entries):
            return
        self.blockSignals(True)
        self.clear()
        self.entries = {}
        self.setRootIsDecorated(any(groups))
        for name, paths in groups.items():
            parent = QTreeWidgetItem(self, [name]) if name else self.invisibleRootItem()
            for path in paths:
                item = self.entries[path] = QTreeWidgetItem(parent, [path.name])
                item.setData(0, Qt.ItemDataRole.UserRole, str(path))
                item.setToolTip(0, plain_tip(str(path)))
            parent.setExpanded(len(paths) <= _MOST_FILES_UNFOLDED)
        self.blockSignals(False)

    def select(self, path: Path) -> None:
        self.blockSignals(True)
        self.clearSelection()
        if item := self.entries.get(path):
            self.setCurrentItem(item)
            self.scrollToItem(item)
        self.blockSignals(False)

    def mark(self, unsaved: set[Path], broken: set[Path]) -> None:
        for path, item in self.entries.items():
            item.setText(0, path.name + (" •" if path in unsaved else ""))
            item.setIcon(
                0, theme.icon("error", theme.current().error) if path in broken else QIcon()
            )

    def _announce(self, item: QTreeWidgetItem | None) -> None:
        if item and (path := item.data(0, Qt.ItemDataRole.UserRole)):
            self.chosen.emit(Path(path))
