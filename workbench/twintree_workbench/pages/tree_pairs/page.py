"""The Tree pairs page: the list of pairs, the editor and the try-it line."""

from dataclasses import replace
from itertools import count
from pathlib import Path

from twintree.core.diagnostics import Place, TwintreeError
from twintree.tree_pairs import statements
from twintree.tree_pairs.model import Pair, TreeNode
from twintree.tree_pairs.notation import write_pair
from twintree_workbench.export import Drawn
from twintree_workbench.open_files import is_shipped
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.tree_pairs.editor import PairEditor
from twintree_workbench.pages.tree_pairs.files import Version
from twintree_workbench.pages.tree_pairs.jobs import Address, Listing, list_pairs
from twintree_workbench.pages.tree_pairs.trial import Trial
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import button, column, counted, framed, row, splitter, tool
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_COLUMNS = (Column("Pair", 105), Column("Leaves"), Column("Trees, sections and anchors"))


class TreePairsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = SearchTable("Tree pairs", _COLUMNS, "No pairs yet")
        self.table.view.hideColumn(len(_COLUMNS) - 1)  # It is there to be searched.
        self.editor = PairEditor(session)
        self.trial = Trial(session)
        self.new_button = button("New pair", self.new_pair, "primary")
        self.new_button.setShortcut("Ctrl+Shift+N")
        self.duplicate_button = tool("copy", "Duplicate the pair", self.duplicate_pair)
        self.delete_button = tool("delete", "Delete the pair", self.delete_pair)
        self._listing = False
        buttons = row(self.new_button, None, self.duplicate_button, self.delete_button)
        above = splitter(
            "tree pair list", (framed(column(self.table, buttons)), 1), (self.editor, 3)
        )
        self.setLayout(column(splitter("tree pairs", (above, 3), (self.trial, 2), vertical=True)))
        self.setFocusProxy(self.editor)
        self.table.current_changed.connect(self._choose)
        self.table.activated.connect(lambda _: self.editor.setFocus())
        self.editor.moved.connect(self._mark_current)
        self.trial.enlarge.toggled.connect(above.setHidden)
        session.opened.connect(self._start)
        session.described.connect(self._list_if_broken)
        self._start()

    def refresh(self) -> None:
        self.session.run(list_pairs, done=self._take, key="tree pairs")
        self.trial.run()

    def start_search(self) -> None:
        if self.editor.text.code.hasFocus():
            self.editor.text.find_bar.start()
        else:
            self.table.start_search()

    def reveal(self, what: object) -> None:
        """Takes the `Place` of a pair or of a listed word."""
        if not isinstance(what, Place):
            return
        path = Path(what.file).resolve()
        try:
            text = self.editor.files.open(path).text
        except TwintreeError as error:
            self.session.complain(error)
            return
        found = statements.at_line(text, what.line) or statements.anchored_at(text, what.line)
        self.trial.enlarge.setChecked(False)
        self.editor.show_pair(Address(path, found.name if found else ""))
        if not found or not found.line <= what.line <= found.line + found.text.count("\n"):
            self.editor.text.code.go_to(what.line, what.column)

    def drawing(self) -> Drawn | None:
        return self.trial.derived.drawn()

    def closing(self) -> None:
        # Qt crashes if an editor loses the focus after its document has gone with the session.
        self.editor.text.code.clearFocus()

    def new_pair(self) -> None:
        root = (TreeNode("S"),)
        self._add("add a pair", Pair("pair", (root, root)))

    def duplicate_pair(self) -> None:
        if self.editor.canvas.pair:
            self._add("duplicate a pair", self.editor.canvas.pair)

    def delete_pair(self) -> None:
        address = self.editor.address
        if address and not is_shipped(address.path):
            self.editor.files.change("delete a pair", address, Version(address.name, ""))

    def _add(self, title: str, pair: Pair) -> None:
        if not self.is_ready():
            return
        files, current = self.editor.files, self.editor.address
        path = files.home_for_new(current.path if current else None)
        try:
            text = files.open(path).text
        except TwintreeError as error:
            self.session.complain(error)
            return
        names = (f"{pair.name}-{number}" for number in count(1))
        taken = self.editor.listing.names
        name = next(n for n in names if n not in taken and not statements.named(text, n))
        files.change(
            title, Address(path, name), Version(name, write_pair(replace(pair, name=name)))
        )
        self.editor.setFocus()

    def _start(self) -> None:
        if info := self.session.grammar:
            manifest = info.manifest
            languages = manifest.source, manifest.target
            backward = bool(manifest.reverse) and manifest.pair == manifest.reverse
            source, target = (f" ({code})" * bool(code) for code in languages[:: 1 - 2 * backward])
            self.editor.canvas.titles = ("Source" + source, "Target" + target)
            self.editor.show_pair(None)
            self.trial.sentence.setText(next(iter(manifest.examples), ""))

    def _list_if_broken(self) -> None:
        """A broken text changes no translation, so `changed` does not tell of it."""
        info = self.session.grammar
        if (
            info
            and (info.errors or self.editor.listing.faults)
            and info.usable
            and self.isVisible()
        ):
            self.session.run(list_pairs, done=self._take, key="tree pairs")

    def _take(self, listing: Listing) -> None:
        self._listing = True
        self.table.set_rows(listing.rows)
        self._listing = False
        self.editor.take_listing(listing)
        if self.editor.canvas.pair is None and not self.editor.text.code.hasFocus():
            address = self.editor.address
            named = [r.payload for r in listing.rows if address and r.payload.name == address.name]
            if named or (listing.rows and address is None):
                self.editor.show_pair(named[0] if named else listing.rows[0].payload)
        self._mark_current()
        own = sum(each.payload.path == self.editor.files.personal for each in listing.rows)
        status = counted(len(listing.rows), "tree pair") + f", {own} of them yours" * bool(own)
        errors = self.session.grammar.errors if self.session.grammar else ()
        for fault in errors[:1]:
            status += f". {Path(fault.place.file).name}, line {fault.place.line}: {fault.message}"
        self.set_status(status)

    def _choose(self, chosen: Row | None) -> None:
        if chosen and not self._listing and chosen.payload != self.editor.address:
            self.editor.show_pair(chosen.payload)

    def _mark_current(self) -> None:
        address = self.editor.address
        shown = self.editor.canvas.pair is not None
        self.duplicate_button.setEnabled(shown)
        self.delete_button.setEnabled(bool(shown and address and not is_shipped(address.path)))
        self._listing = True
        listed = [each for each in self.table.model.matching if each.payload == address]
        if listed:
            self.table.select(listed[0])
        else:
            self.table.view.selectionModel().clear()
        self._listing = False
