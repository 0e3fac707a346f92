"""A file's first pairs, with the languages or columns that they were taken from."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from twintree.exchange.reading import Reading, fits
from twintree_workbench.pages.learn import jobs
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import ElidedLabel, button, column, label, row, set_role
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_FAULTS_SHOWN = 3


def remarks(reading: Reading) -> str:
    """What the reader noted, and the first rows that it had to skip."""
    faults = [
        f"Line {f.place.line} is skipped: {f.message}" for f in reading.faults[:_FAULTS_SHOWN]
    ]
    if reading.fault_count > _FAULTS_SHOWN:
        faults.append(f"{reading.fault_count - _FAULTS_SHOWN:,} more rows are skipped.")
    return "\n".join([*reading.notes, *faults])


class FilePreview(QWidget):
    def __init__(
        self, session: Session, start: Callable[[Reading], object], leave: Callable[[], object]
    ) -> None:
        super().__init__()
        self.session = session
        self.title = ElidedLabel(role="heading")
        self.remarks = label(wrap=True)
        self.table = SearchTable("First pairs", (Column("Sentence"), Column("Translation")))
        self.sides = (QComboBox(), QComboBox())
        self.learn_button = button("Learn from it", lambda: start(self._request()), "primary")
        for at, (box, name) in enumerate(
            zip(self.sides, ("Sentences", "Translations"), strict=True)
        ):
            box.setAccessibleName(f"{name} are in")
            box.setMinimumWidth(130)
            box.activated.connect(self._choose_sides)
            self.table.tools.insertWidget(2 * at, label(f"{name}:"))
            self.table.tools.insertWidget(2 * at + 1, box)
        top = row(self.title, button("Cancel", leave), self.learn_button)
        self.setLayout(column(top, self.remarks, self.table, spacing=10))
        self._paths: Sequence[Path] = ()
        self._languages = ("", "")
        self._columns: tuple[int, int] | None = None
        self._is_table = False

    def show_files(self, paths: Sequence[Path]) -> None:
        grammar = self.session.grammar
        assert grammar is not None
        self._paths, self._columns = paths, None
        self._languages = (grammar.source_language, grammar.target_language)
        self.title.setText(" and ".join(path.name for path in paths))
        for box in self.sides:
            box.clear()
        self.table.set_rows([])
        self._read()

    def _request(self) -> Reading:
        second = self._paths[1] if len(self._paths) > 1 else None
        return Reading(self._paths[0], *self._languages, second, self._columns)

    def _read(self) -> None:
        self.learn_button.setEnabled(False)
        self.session.run(jobs.preview, self._request(), done=self._show, key="learn")

    def _show(self, preview: jobs.Preview) -> None:
        reading = preview.reading
        self._is_table = reading.is_table
        for side, box in enumerate(self.sides):
            if not box.count():
                wanted = self._languages[side]
                box.addItems(reading.found if len(reading.found) > 1 else [wanted])
                fitting = (n for n in range(box.count()) if fits(wanted, box.itemText(n)))
                columns = reading.chosen_columns
                box.setCurrentIndex(columns[side] if columns else next(fitting, -1))
                box.setEnabled(box.count() > 1)
        refusal = preview.refusal.replace("with --columns, as in --columns 2,3", "below")
        self.remarks.setText(refusal.replace("with --columns", "below") or remarks(reading))
        self.remarks.setVisible(bool(self.remarks.text()))
        set_role(self.remarks, "error" if preview.refusal else "muted")
        self.table.set_rows(Row(pair) for pair in preview.pairs)
        self.table.count.setText(f"the first {len(preview.pairs)}")
        self.learn_button.setEnabled(bool(preview.pairs))
        if preview.pairs and self.isVisible() and not any(box.hasFocus() for box in self.sides):
            self.learn_button.setFocus()

    def _choose_sides(self) -> None:
        source, target = self.sides
        self.learn_button.setEnabled(False)
        if len({-1, source.currentIndex(), target.currentIndex()}) < 3:
            return
        if self._is_table:
            self._columns = (source.currentIndex(), target.currentIndex())
        else:
            self._languages = (source.currentText(), target.currentText())
        self._read()
