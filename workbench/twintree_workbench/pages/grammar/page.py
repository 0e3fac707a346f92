"""A grammar's files in the editor, with its problems and live results."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QInputDialog

from twintree.core.diagnostics import Diagnostic, Place, TwintreeError
from twintree.core.folders import shipped
from twintree_workbench.export import Drawn
from twintree_workbench.open_files import is_shipped
from twintree_workbench.pages.base import LazyTabs, Page
from twintree_workbench.pages.grammar import folders, jobs
from twintree_workbench.pages.grammar.copying import CopyOnEdit
from twintree_workbench.pages.grammar.file_list import FileList
from twintree_workbench.pages.grammar.new_dialog import NewGrammarDialog
from twintree_workbench.pages.grammar.problems_tab import ProblemsTab
from twintree_workbench.pages.grammar.results_tab import ResultsTab
from twintree_workbench.pages.grammar.tabs import TABS
from twintree_workbench.pages.tests.verdict_bar import VerdictBar
from twintree_workbench.session import Session
from twintree_workbench.widgets import parts
from twintree_workbench.widgets.file_editor import FileEditor
from twintree_workbench.widgets.parts import button, column, counted, framed, row, set_role
from twintree_workbench.widgets.tab_room import TabRoom
from twintree_workbench.work.describing import GrammarInfo


class GrammarPage(Page):
    """`footer` is the row under the editor, for further verdicts on an edit."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.files = FileList()
        self.editor = FileEditor("Grammar file")
        self.tabs = LazyTabs(session, TABS, "About the grammar")
        self.health = parts.ElidedLabel()
        self.save_button = button("Save", self._save_file, "chip")
        self.verdict = VerdictBar(session, self._show_changes)
        self.footer = row(self.health, self.verdict, self.save_button)
        self.problems: list[Diagnostic] = []
        self.dialog: NewGrammarDialog | None = None
        self._pinned: Path | None = None
        self._copier = CopyOnEdit(session, self.editor)
        self.new_file = parts.tool("add", "Add a file", self._add_file)
        new = button("New grammar…", self.new_grammar)
        side = framed(column(self.files, row(new, self.new_file, spacing=4), spacing=6))
        main = framed(column(self.editor, self.footer, spacing=6))
        upper = parts.splitter("grammar files", (side, 2), (main, 8))
        halves = parts.splitter("grammar", (upper, 57), (self.tabs, 43), vertical=True)
        self.room = TabRoom(halves, self.tabs)
        self.setLayout(column(halves))
        self.setFocusProxy(self.editor)
        self.commands = {"new": self.new_grammar, "save as": self.save_as}
        self.files.chosen.connect(self.show_file)
        self.editor.code.definition_requested.connect(self._find_definition)
        session.changed.disconnect(self.invalidate)
        session.described.connect(self.invalidate)
        session.opened.connect(self._unpin)
        session.files.state_changed.connect(self._show_state)

    def is_ready(self) -> bool:
        return self.session.grammar is not None

    def refresh(self) -> None:
        info = self.session.grammar
        assert info is not None
        self.files.show_files(_groups(info))
        self.new_file.setEnabled(bool(info.manifest.files) and not is_shipped(info.manifest.folder))
        shown = self.editor.file.path if self.editor.file else None
        if shown in self.files.entries or (shown and shown == self._pinned):
            self.show_file(shown)
        elif info.files:
            faulty = [_path(fault.place) for fault in info.errors if fault.place.file]
            own = [p for p in info.files[1:] if p.is_relative_to(info.manifest.folder.resolve())]
            self.show_file(next(iter([*faulty, *own]), info.files[0]))
        if info.errors:
            self.session.worker.cancel_key("problems")
            self._take_problems(list(info.errors))
            return
        self._take_problems([fault for fault in self.problems if fault.severity != "error"])
        self.session.run(jobs.names, done=self.editor.code.set_names, key="names")
        self.session.run(jobs.problems, done=self._take_problems, key="problems", title="Checking")

    def show_file(self, path: Path) -> bool:
        try:
            file = self.session.files.open(path)
        except TwintreeError as error:
            self.session.complain(error)
            return False
        if file is not self.editor.file:
            self.editor.show_file(file)
            self._underline()
        self.files.select(file.path)
        self._show_state()
        return True

    def reveal(self, what: object) -> None:
        if isinstance(what, Place) and self.show_file(_path(what)):
            self._pinned = _path(what)
            self.room.show_upper()
            self.editor.code.go_to(what.line, what.column)

    def start_search(self) -> None:
        self.room.show_upper()
        self.editor.find_bar.start()

    def drawing(self) -> Drawn | None:
        results = self.tabs.tab("Results")
        assert isinstance(results, ResultsTab)
        return results.view.canvas.drawn()

    def new_grammar(self) -> None:
        self.dialog = NewGrammarDialog(self.session, self)
        self.dialog.open()

    def save_as(self) -> None:
        name = self.session.grammar.manifest.name if self.session.grammar else ""
        chosen, _ = QFileDialog.getSaveFileName(self, "Save the grammar as a new folder", name)
        if chosen:
            self.session.run(folders.save_as, Path(chosen), done=self._saved_as, title="Saving")

    def _show_changes(self) -> None:
        self.room.unfold()
        self.tabs.show_tab("Changes")

    def _saved_as(self, folder: Path) -> None:
        for file in self.session.files.unsaved():
            if file.path in self.files.entries and (folder / file.path.name).exists():
                file.revert()
        self.session.open(str(folder))
        self.session.announce(f"Saved the grammar as {folder}")

    def _add_file(self) -> None:
        info = self.session.grammar
        suffix = info.files[-1].suffix if info else ""
        name, accepted = QInputDialog.getText(self, "Add a file", "Name", text=f"more{suffix}")
        if accepted:
            self.session.run(folders.add_file, name.strip(), done=self._show_new_file)

    def _show_new_file(self, path: Path) -> None:
        self.reveal(Place(str(path)))
        self.session.reload()

    def _save_file(self) -> None:
        try:
            if self.editor.file:
                self.editor.file.save()
        except TwintreeError as error:
            self.session.complain(error)

    def _unpin(self) -> None:
        self._pinned, self.problems = None, []

    def _take_problems(self, problems: list[Diagnostic]) -> None:
        self.problems = problems
        tab = self.tabs.tab("Problems")
        assert isinstance(tab, ProblemsTab)
        tab.show_problems(problems)
        self.tabs.set_title("Problems", f"Problems ({len(problems):,})" if problems else "Problems")
        errors = sum(fault.severity == "error" for fault in problems)
        counts = ((errors, "error"), (len(problems) - errors, "warning"))
        summary = ", ".join(counted(*count) for count in counts if count[0]) or "No problems"
        info = self.session.grammar
        stale = (
            ". The last good grammar is translating."
            if info and info.errors and info.usable
            else ""
        )
        self.set_status(summary + stale)
        self._underline()
        self._show_state()

    def _underline(self) -> None:
        shown = self.editor.file.path if self.editor.file else None
        here = {
            name for name in {f.place.file for f in self.problems} if Path(name).resolve() == shown
        }
        self.editor.code.set_faults(fault for fault in self.problems if fault.place.file in here)

    def _show_state(self) -> None:
        file = self.editor.file
        errors = [fault for fault in self.problems if fault.severity == "error"]
        unsaved = {each.path for each in self.session.files.unsaved()}
        self.files.mark(unsaved, {_path(fault.place) for fault in errors})
        self.save_button.setEnabled(file is not None and file.path in unsaved)
        self.verdict.setHidden(bool(errors))  # It would speak of the last good grammar.
        set_role(self.health, "error" if errors else "muted")
        if errors:
            place = errors[0].place
            self.health.setText(
                f"{Path(place.file).name}, line {place.line or 1}: {errors[0].message}"
            )
        elif file and is_shipped(file.path):
            self.health.setText("A shipped file. If you edit it, you get a copy of your own.")
        else:
            self.health.setText(str(file.path) if file else "")
        self.health.setToolTip(parts.plain_tip(self.health.text()))

    def _find_definition(self, name: str) -> None:
        """Asked again, it goes on to the next one."""
        file, line = self.editor.file, self.editor.code.textCursor().blockNumber() + 1
        here = (str(file.path) if file else "", line)

        def go(places: list[Place]) -> None:
            if not places:
                self.session.announce(f"'{name}' is defined nowhere.")
                return
            lines = [(place.file, place.line) for place in places]
            number = (lines.index(here) + 1) % len(places) if here in lines else 0
            self.reveal(places[number])
            self.session.announce(f"{name}: {number + 1} of {len(places)}")

        self.session.run(jobs.definitions, name, done=go, key="definition")


def _path(place: Place) -> Path:
    return Path(place.file).resolve()


def _groups(info: GrammarInfo) -> dict[str, list[Path]]:
    folder = info.manifest.folder.resolve()
    suites = sorted(folder.glob("*.tests")) if info.manifest.files else []
    groups: dict[str, list[Path]] = {"": []}
    for path in [*info.files, *suites]:
        roots = (folder / "copied", folder, shipped("grammars").resolve(), path.parent)
        within = next(path.parent.relative_to(r) for r in roots if path.is_relative_to(r))
        groups.setdefault("/".join(within.parts), []).append(path)
    own = (path.resolve() for path in sorted(info.additions.glob("[!.]*")))
    if additions := [path for path in own if path.suffix in (".patterns", ".trees")]:
        groups["your additions"] = additions
    return groups
