"""The user's patterns, and the grammar's: search, edit, switch off, weight, delete, undo."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox

from twintree.core.diagnostics import Place, TwintreeError
from twintree.core.rules import Rule
from twintree.store.pattern_lines import PatternLine
from twintree_workbench.pages.base import Page
from twintree_workbench.pages.patterns import jobs
from twintree_workbench.pages.translate.pattern_line import PatternLine as AddLine
from twintree_workbench.session import Session
from twintree_workbench.widgets.parts import Notice, button, column, counted
from twintree_workbench.widgets.table import Column, SearchTable
from twintree_workbench.work.rows import Row

_ON, _TEXT, _ABOUT, _WEIGHT = range(4)
_COLUMNS = (
    Column("On", 46, editable=True),
    Column("Pattern", editable=True),
    Column("About", 300),
    Column("Weight", 84, editable=True),
)
_SCOPES: dict[jobs.Scope, tuple[str, str]] = {
    "own": (
        "Your patterns",
        "You have no patterns yet.\nType one above: words, an equals sign, and their translation."
        "\nHelp ▸ Pattern guide has examples.",
    ),
    "weighted": ("Rules you reweighted", "You have not changed the weight of any rule."),
    "all": ("The grammar’s rules", "Reading the grammar’s rules…"),
}


class PatternsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.add_line = AddLine(session)
        self.notice = Notice()
        self.table = SearchTable("Patterns", _COLUMNS)
        self.scope = QComboBox()
        self.scope.setAccessibleName("Which patterns to show")
        for scope, (name, _) in _SCOPES.items():
            self.scope.addItem(name, scope)
        self.edit_button = button("Edit", self._start_editing, icon="edit")
        self.delete_button = button("Delete", self.delete, icon="delete")
        self.undo_button = button("Undo", session.undo_stack.undo)
        self.table.tools.insertWidget(0, self.scope)
        for each in (self.edit_button, self.delete_button, self.undo_button):
            self.table.tools.addWidget(each)
        self.setLayout(column(self.add_line, self.notice, self.table, spacing=10))
        self.setFocusProxy(self.add_line)
        self._wanted_line = 0
        self._arrived = False
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.table.view, self.delete)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.scope.currentIndexChanged.connect(self._change_scope)
        self.table.edited.connect(self._edit)
        self.table.activated.connect(self._open)
        self.table.current_changed.connect(self._enable)
        session.undo_stack.canUndoChanged.connect(self._enable)
        self._enable()

    def refresh(self) -> None:
        assert self.session.grammar is not None
        scope, self._arrived = self.scope.currentData(), False
        self.add_line.setVisible(self.session.grammar.takes_patterns)
        self.table.empty = _SCOPES[scope][1]
        if scope == "own" and not self.session.grammar.takes_patterns:
            self.table.empty = (
                "This grammar takes no one-line patterns; English–French, for one, does.\n"
                "Its own rules can be switched off and weighted: choose them in the list above."
            )
        self.session.run(
            jobs.rows, scope, partial=self._take, done=self._finish, key="patterns", title="Listing"
        )

    def reveal(self, what: object) -> None:
        if isinstance(what, Place):
            self._wanted_line = what.line
            self.scope.setCurrentIndex(0)
            self.invalidate()

    def start_search(self) -> None:
        self.table.start_search()

    def delete(self) -> None:
        rows = self.table.selected()
        if lines := [row.payload for row in rows if isinstance(row.payload, PatternLine)]:
            what = f"“{lines[0].text}”" if len(lines) == 1 else counted(len(lines), "pattern")
            self._change(f"deleting {what}", jobs.remove, lines)

    def _change_scope(self) -> None:
        self.table.set_rows([])
        self.invalidate()

    def _take(self, rows: list[Row]) -> None:
        (self.table.add_rows if self._arrived else self.table.set_rows)(rows)
        self._arrived = True

    def _finish(self, _: object) -> None:
        if not self._arrived:
            self.table.set_rows([])
        rows = self.table.model.rows
        for row in rows if self._wanted_line else ():
            if isinstance(row.payload, PatternLine) and row.payload.number == self._wanted_line:
                self.table.select(row)
                self.table.view.setFocus()
        self._wanted_line = 0
        off = sum(not row.cells[_ON] for row in rows)
        hint = ". Double-click to edit. A weight above 1 favours a pattern." if rows else ""
        self.set_status(counted(len(rows), "pattern") + (f", {off:,} off" if off else "") + hint)

    def _enable(self) -> None:
        row = self.table.current()
        self.edit_button.setEnabled(row is not None)
        self.delete_button.setEnabled(row is not None and isinstance(row.payload, PatternLine))
        self.undo_button.setEnabled(self.session.undo_stack.canUndo())

    def _start_editing(self) -> None:
        if (row := self.table.current()) and isinstance(row.payload, Rule):
            self.session.open_rule(row.payload)
        elif row:
            self.table.view.edit(self.table.view.currentIndex().siblingAtColumn(_TEXT))

    def _open(self, row: Row) -> None:
        if self.table.view.currentIndex().column() in (_TEXT, _ABOUT) and row.locked:
            self.session.open_rule(row.payload)

    def _edit(self, row: Row, at: int, value: Any) -> None:
        name = f"“{row.cells[_TEXT]}”"
        if at == _ON:
            title = f"switching {'on' if value else 'off'} {name}"
            self._change(title, jobs.switch, [row.payload], value)
        elif at == _WEIGHT:
            self._change(f"weighting {name}", jobs.weigh, row.payload, value)
        else:
            refused = partial(self._refused, value)
            self.notice.hide()
            self.session.edit(f"editing {name}", jobs.rewrite, row.payload, value, failed=refused)

    def _change(self, title: str, *call: Any) -> None:
        self.notice.hide()
        self.session.edit(title, *call, failed=lambda error: self.notice.say(str(error)))

    def _refused(self, typed: str, error: TwintreeError) -> None:
        def retry() -> None:
            self.add_line.line.setText(typed)
            self.add_line.setFocus()

        self.notice.say(f"“{typed}” was not saved: {error}", ("Mend it above", retry))
