"""Asks which kind of grammar to start, and under what name."""

from itertools import chain, count
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QWidget

from twintree.core.folders import shipped
from twintree.core.sources import MANIFEST
from twintree_workbench.pages.grammar import folders
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import button, column, label, row

_ENGINES = {
    "patterns": "Patterns\nPaired context-free rules with heads, links and features",
    "tree_pairs": "Tree pairs\nSynchronous tree adjoining grammar",
    "shake_and_bake": "Shake and bake\nTwo lexicalist grammars and a bilingual lexicon",
    "topological": "Topological fields\nFree word order, with a pheno tree and a tecto tree",
    "vectors": "Vectors\nSynchronous vectors of rules with dominance links, for scope",
}


class NewGrammarDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.session = session
        self.engines = QListWidget()
        self.engines.setSpacing(2)
        self.engines.setAccessibleName("Kind of grammar")
        found = {path.parent.name for path in shipped("resources").glob(f"starters/*/{MANIFEST}")}
        for engine in dict.fromkeys([*filter(found.__contains__, _ENGINES), *sorted(found)]):
            item = QListWidgetItem(_ENGINES.get(engine, engine), self.engines)
            item.setData(Qt.ItemDataRole.UserRole, engine)
            item.setSizeHint(QSize(0, 2 * self.fontMetrics().height() + 18))
        self.engines.setCurrentRow(0)
        self.name = QLineEdit(_free_name(session.folder.path / "grammars"))
        self.name.setAccessibleName("Name")
        self.fault = label(role="error", wrap=True)
        self.create_button = button("Create", self._create, "primary")
        self.create_button.setDefault(True)
        self.setLayout(
            column(
                label("New grammar", "title"),
                label("It starts small and working, with a few tests.", "muted"),
                self.engines,
                row(label("Name"), self.name),
                self.fault,
                row(None, button("Cancel", self.reject), self.create_button),
                margin=16,
            )
        )
        self.engines.itemDoubleClicked.connect(self._create)
        self.setWindowTitle("New grammar")
        self.resize(480, 470)

    def _create(self) -> None:
        engine = self.engines.currentItem().data(Qt.ItemDataRole.UserRole)
        self.session.run(
            folders.create,
            engine,
            self.name.text().strip(),
            done=self._open,
            failed=lambda error: self.fault.setText(str(error)),
        )

    def _open(self, folder: Path) -> None:
        self.session.open(str(folder))
        self.accept()


def _free_name(folder: Path) -> str:
    names = chain(["my-grammar"], (f"my-grammar-{number}" for number in count(2)))
    return next(name for name in names if not (folder / name).exists())
