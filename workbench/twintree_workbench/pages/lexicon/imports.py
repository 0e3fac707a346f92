"""The row under the lexicon: import a glossary or a dictionary, remove one, and export."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QMenu, QPushButton, QWidget

from twintree.exchange.terms.files import READABLE, WRITABLE, Kind
from twintree.front.lexicons import Imported
from twintree.store.dictionaries import Import
from twintree_workbench.pages.lexicon import import_jobs
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import Notice, button, counted, label, row

_FAULTS_SHOWN = 5
_EFFECTS = {
    "glossary": "A glossary outranks the grammar’s own entries.",
    "dictionary": "A dictionary serves where the grammar has no entry.",
}
_EXPORT_KINDS = "Spreadsheet (*.csv);;TermBase eXchange (*.tbx);;Tab-separated (*.tsv)"


class ImportTools(QWidget):
    def __init__(self, session: Session, notice: Notice) -> None:
        super().__init__()
        self._session = session
        self._notice = notice
        self._imports: list[Import] = []
        self.import_button = button("Import…", self._choose, icon="open")
        self.import_button.setToolTip(
            "A glossary (CSV, TSV, xlsx, TBX) or a dictionary (dictd, EDICT)"
        )
        self.export_button = QPushButton("Export")
        menu = QMenu(self.export_button)
        menu.addAction("All entries…", partial(self._export, False))
        menu.addAction("Your patterns and glossaries…", partial(self._export, True))
        self.export_button.setMenu(menu)
        self.made = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.made.setAccessibleName("Imported files")
        self.remove_button = button("Remove", self._remove_chosen)
        self.remove_button.setToolTip("Undo this import as a whole")
        self._listing = (label("Imported:", role="muted"), self.made, self.remove_button)
        self.setLayout(row(self.import_button, self.export_button, None, *self._listing))
        self._show([])

    def refresh(self) -> None:
        self._session.run(import_jobs.listed, done=self._show, key="imports")

    def take(self, path: Path, kind: Kind | None = None) -> None:
        self._notice.hide()
        self._session.run(
            import_jobs.take,
            path,
            kind,
            done=partial(self._report, path),
            failed=self._refuse,
            title=f"Importing {path.name}",
        )

    def _choose(self) -> None:
        patterns = " ".join("*" + suffix for suffix in READABLE)
        kinds = f"Glossaries and dictionaries ({patterns} edict*);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self, "Import a glossary or a dictionary", "", kinds)
        if name:
            self.take(Path(name))

    def _show(self, imports: list[Import]) -> None:
        self._imports = imports[::-1]
        self.made.clear()
        self.made.addItems([f"{one.title} ({one.kind})" for one in self._imports])
        for widget in self._listing:
            widget.setVisible(bool(imports))

    def _report(self, path: Path, imported: Imported) -> None:
        made, reading = imported.made, imported.reading
        if made is None:
            self._notice.say(f"{path.name} has been imported already. Nothing was changed.")
            return
        undo, redo = (import_jobs.remove, made), (import_jobs.restore, made)
        self._session.push(f"importing {path.name}", undo=undo, redo=redo)
        entries = "1 entry" if imported.entries == 1 else f"{imported.entries:,} entries"
        lines = [f"Imported {entries} from {path.name}. {_EFFECTS[imported.kind]}", *reading.notes]
        if reading.faults:
            lines.append(f"{counted(reading.fault_count, 'row')} could not be read:")
            shown = reading.faults[:_FAULTS_SHOWN]
            lines += [f"Line {fault.place.line}: {fault.message}" for fault in shown]
        other: Kind = "dictionary" if imported.kind == "glossary" else "glossary"

        def take_otherwise() -> None:
            self._remove(made)
            self.take(path, other)

        choice = "Only fill gaps" if other == "dictionary" else "Use as a glossary"
        self._notice.say("\n".join(lines), (choice, take_otherwise))

    def _remove_chosen(self) -> None:
        self._notice.hide()
        self._remove(self._imports[self.made.currentIndex()])

    def _remove(self, made: Import) -> None:
        def note(_: object) -> None:
            undo, redo = (import_jobs.restore, made), (import_jobs.remove, made)
            self._session.push(f"removing {made.title}", undo=undo, redo=redo)

        self._session.run(import_jobs.remove, made, done=note, failed=self._refuse)

    def _export(self, own: bool) -> None:
        name, kind = QFileDialog.getSaveFileName(self, "Export the lexicon", "", _EXPORT_KINDS)
        if not name:
            return
        if Path(name).suffix.lower() not in WRITABLE:
            name += next((suffix for suffix in WRITABLE if suffix in kind), WRITABLE[0])

        def announce(number: int) -> None:
            self._session.announce(f"Exported {number:,} to {Path(name).name}.")

        job = import_jobs.export
        self._session.run(
            job, Path(name), own, done=announce, failed=self._refuse, title="Exporting"
        )

    def _refuse(self, error: Exception) -> None:
        self._notice.say(f"Nothing was changed: {error}")
