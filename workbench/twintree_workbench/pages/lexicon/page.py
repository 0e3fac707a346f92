"""The bilingual lexicon of any grammar: search, add, edit, rank and switch off, with undo."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from twintree.core.diagnostics import Place
from twintree.shake_and_bake.matrices import Port
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.lexicon import jobs
from twintree_workbench.pages.lexicon.entry_card import EntryCard
from twintree_workbench.pages.lexicon.entry_form import EntryForm
from twintree_workbench.pages.lexicon.entry_table import EntryRows
from twintree_workbench.pages.lexicon.imports import ImportTools
from twintree_workbench.pages.lexicon.listing import CLASS, ON, SOURCE, TARGET, WEIGHT, weight_of
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import Notice, button, column, language_name, splitter, tool
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_COLUMNS = (
    Column("On", 42, editable=True),
    Column("Word", editable=True),
    Column("Translation", editable=True),
    Column("Class", 116),
    Column("From", 96),
    Column("Weight", 70, editable=True),
)
_NO_LEXICON = (
    "This grammar has no bilingual lexicon.\nEnglish–French and English–Spanish, for two, have one."
)
_LAYOUT = "layout/lexicon"
_ADVANTAGE = 8


class LexiconPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = EntryForm(session)
        self.notice = Notice()
        self.imports = ImportTools(session, self.notice)
        self.table = SearchTable("Entries", _COLUMNS, "Reading the lexicon…")
        self.card = EntryCard()
        self.prefer_button = button("Prefer", self.prefer, icon="up")
        self.prefer_button.setToolTip("Rank this translation above the word’s others")
        self.delete_button = tool("delete", "Delete your entry", self.delete)
        self.undo_button = button("Undo", session.undo_stack.undo)
        for each in (self.prefer_button, self.delete_button, self.undo_button):
            self.table.tools.addWidget(each)
        panes = self._panes = splitter("lexicon", (self.table, 1), (self.card, 1))
        self.setLayout(column(self.form, self.notice, panes, self.imports, spacing=8))
        self.setFocusProxy(self.form)
        self._rows = EntryRows(session, self.table)
        self._engine = ""
        self._wanted: str | Place | None = None
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.table.view, self.delete)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        self._rows.settled.connect(self._settle)
        self.form.added.connect(self.reveal)
        self.table.edited.connect(self._edit)
        self.table.current_changed.connect(self._choose)
        self.card.rewritten.connect(self._rewrite)
        self.card.tied.connect(self._tie)
        self.card.created.connect(self._create)
        self.card.opened.connect(self._open)
        session.undo_stack.canUndoChanged.connect(self.undo_button.setEnabled)
        self.undo_button.setEnabled(session.undo_stack.canUndo())
        self._choose(None)

    def refresh(self) -> None:
        grammar = self.session.grammar
        assert grammar is not None
        self.form.setVisible(grammar.takes_patterns)
        languages = map(language_name, (grammar.source_language, grammar.target_language))
        source, target = languages
        self.form.set_languages(source, target)
        self.card.set_languages(source, target)
        if grammar.manifest.engine != self._engine and not self.session.remembered(_LAYOUT):
            self._engine = grammar.manifest.engine
            # Two matrices side by side need half the page; a list of forms does not.
            share = 2 if self._engine == "shake_and_bake" else 5
            self._panes.setSizes([share * 1000, 2000])
        self._rows.refresh()
        self.imports.refresh()

    def take_file(self, path: Path) -> bool:
        self.imports.take(path)
        return True

    def reveal(self, what: object) -> None:
        """Choose the entry at a place, or the user's entry with this line."""
        if isinstance(what, str | Place):
            self._wanted = what
            self.invalidate()

    def start_search(self) -> None:
        self.table.start_search()

    def prefer(self) -> None:
        if chosen := self.table.current():
            word = chosen.cells[SOURCE]
            rivals = (r for r in self.table.model.rows if r.cells[SOURCE] == word and r != chosen)
            weight = _ADVANTAGE * max([1.0, *map(weight_of, rivals)])
            self._change(f"preferring {_name(chosen)}", jobs.weigh, chosen.payload, str(weight))

    def delete(self) -> None:
        if own := [row for row in self.table.selected() if row.payload.own]:
            what = _name(own[0]) if len(own) == 1 else f"{len(own)} entries"
            self._change(f"deleting {what}", jobs.remove, [row.payload for row in own])

    def _settle(self) -> None:
        rows = self.table.model.rows
        self.table.empty = _NO_LEXICON
        self.table.add_rows([])
        wanted, self._wanted = self._wanted, None
        if found := wanted and next((row for row in rows if _is(row, wanted)), None):
            self.table.select(found)
        elif self.table.current() is None and self.table.model.matching:
            self.table.select(self.table.model.matching[0])
        self._choose(self.table.current())
        hint = ". Double-click to edit. A weight above 1 favours an entry." if rows else ""
        self.set_status(f"{len(rows):,} {'entry' if len(rows) == 1 else 'entries'}{hint}")

    def _choose(self, row: Row | None) -> None:
        self.prefer_button.setEnabled(row is not None and bool(row.cells[ON]))
        self.delete_button.setEnabled(row is not None and row.payload.own)
        self.card.show_entry(row.payload if row else None)

        def show(details: jobs.Details) -> None:
            if self.table.current() == row:
                self.card.show_details(details)

        if row:
            self.session.run(jobs.details, row.payload, _words(row), done=show, key="entry")

    def _edit(self, row: Row, at: int, value: Any) -> None:
        if at == ON:
            title = f"switching {'on' if value else 'off'} {_name(row)}"
            self._change(title, jobs.switch, [row.payload], value)
        elif at == WEIGHT:
            self._change(f"weighting {_name(row)}", jobs.weigh, row.payload, value)
        else:
            old = _words(row)
            new = old._replace(source=value) if at == SOURCE else old._replace(target=value)
            self._change(f"editing {_name(row)}", jobs.reword, row.payload, old, new)

    def _rewrite(self, line: str) -> None:
        if row := self.table.current():
            self._change(f"editing {_name(row)}", jobs.rewrite, row.payload, line)

    def _tie(self, first: Port, second: Port | None) -> None:
        if row := self.table.current():
            self._change(f"tying indices of {_name(row)}", jobs.tie, row.payload, first, second)

    def _create(self, line: str) -> None:
        row = self.table.current()
        self._wanted = row.payload.rule.place if row else None
        self.session.edit(f"creating “{line}”", jobs.add_line, line, failed=self._refuse)

    def _open(self) -> None:
        if row := self.table.current():
            self.session.open_rule(row.payload.rule)

    def _change(self, title: str, *call: Any) -> None:
        self.notice.hide()
        self.session.edit(title, *call, done=self.reveal, failed=self._refuse)

    def _refuse(self, error: Exception) -> None:
        self.notice.say(f"Nothing was changed: {error}")


def _words(row: Row) -> jobs.Draft:
    return jobs.Draft(*map(str, row.cells[SOURCE : CLASS + 1]))


def _name(row: Row) -> str:
    return f"“{row.cells[SOURCE]} = {row.cells[TARGET]}”"


def _is(row: Row, wanted: str | Place) -> bool:
    entry = row.payload
    if isinstance(wanted, Place):
        return (entry.file, entry.line) == (wanted.file, wanted.line)
    return bool(entry.own and entry.text == wanted)
