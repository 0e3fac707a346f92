"""An explanation as a page of text, in which every rule is a link to its line."""

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path

from PySide6.QtCore import QEvent, QUrl, Signal
from PySide6.QtWidgets import QTextBrowser

from twintree.core.rules import Rule
from twintree.debugging.findings import Account, Cause, Diagnosis, Mend
from twintree_workbench import theme
from twintree_workbench.pages.explain import jobs
from twintree_workbench.session import Session
from twintree_workbench.widgets import differences
from twintree_workbench.widgets.parts import counted, set_role

_LONGEST_RULE = 160
_MOST_LISTED = 300


class Report(QTextBrowser):
    """`links` has what each link does, by its text."""

    rule_questioned = Signal(object)
    text_questioned = Signal(str)

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self.links: list[tuple[str, Callable[[], object]]] = []
        self._session = session
        self._open: set[str] = set()
        self._shown: tuple[str, Diagnosis | None, Account | None] = ("", None, None)
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(10)
        set_role(self, "flat")
        self.anchorClicked.connect(self._follow)

    def show_report(
        self, opening: str = "", diagnosis: Diagnosis | None = None, account: Account | None = None
    ) -> None:
        """`opening` is rich text."""
        self._shown, self.links = (opening, diagnosis, account), []
        parts = [opening]
        parts += [self._diagnosis(diagnosis)] if diagnosis else []
        parts += [self._account(account)] if account else []
        self.setHtml(f"<style>p {{ margin: 3px 0 }}</style>{'<p></p>'.join(filter(None, parts))}")

    def say(self, message: str) -> None:
        self.show_report(muted(message))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and any(self._shown):
            self.show_report(*self._shown)

    def _diagnosis(self, diagnosis: Diagnosis) -> str:
        parts = [f"<p><b>{escape(diagnosis.summary)}</b></p>"]
        if diagnosis.pieces:
            style = f"background: {theme.current().hover}"
            pieces = " &nbsp; ".join(
                f'<span style="{style}">&nbsp;{escape(p)}&nbsp;</span>' for p in diagnosis.pieces
            )
            parts.append(f"<p>The largest pieces: {pieces}</p>")
        parts += [self._cause(cause) for cause in diagnosis.causes[:1]]
        if others := diagnosis.causes[1:]:
            title = counted(len(others), "other possible cause")
            parts.append(self._folded("causes", title, lambda: "".join(map(self._cause, others))))
        return "".join([*parts, *map(muted, diagnosis.notes)])

    def _cause(self, cause: Cause, mend: bool = True) -> str:
        lines = [self._rule(cause.rule)] if cause.rule else []
        lines += [f"{escape(opening)}: {self._rule(rule)}" for opening, rule in cause.evidence]
        if mend and cause.mend:
            title = cause.mend.title + "…" * cause.mend.draft
            lines.append(f"Mend: <b>{self._link(title, partial(self._mend, cause.mend))}</b>")
        inset = "".join(f'<p style="margin-left: 16px">{line}</p>' for line in lines)
        return f"<p>{escape(cause.message)}</p>{inset}"

    def _account(self, account: Account) -> str:
        parts = [f"<p>{escape(account.summary)}</p>"]
        parts += map(muted, account.notes if self._shown[1] is None else ())
        parts.append(
            self._folded("used", f"Used ({len(account.used)})", lambda: self._used(account))
        )
        if account.matched:
            title = f"Matched, but not used ({len(account.matched)})"
            parts.append(self._folded("matched", title, lambda: self._matched(account)))
        for rival in account.rivals:
            text = differences.marked(account.text, rival.text, removals=False)
            ask = self._link("I wanted this", partial(self.text_questioned.emit, rival.text))
            parts.append(f'<p style="margin-top: 10px">Not: {text} &nbsp; <small>{ask}</small></p>')
            parts.append(
                f'<div style="margin-left: 16px">{self._cause(rival.cause, mend=False)}</div>'
            )
        return "".join(parts)

    def _used(self, account: Account) -> str:
        return _table(
            [
                (
                    escape(words),
                    self._rule(step.rule),
                    escape(", ".join(f"{n} {c:+.2f}" for n, c in step.costs if c)),
                )
                for step, words in account.used[:_MOST_LISTED]
            ]
        )

    def _matched(self, account: Account) -> str:
        rows = []
        for rule, words, margin in account.matched[:_MOST_LISTED]:
            fate = "led nowhere" if margin is None else f"{margin:.2f} behind"
            rows.append(
                (
                    escape(words),
                    self._rule(rule),
                    self._link(f"{fate}: why?", partial(self.rule_questioned.emit, rule)),
                )
            )
        return _table(rows)

    def _folded(self, name: str, title: str, inside: Callable[[], str]) -> str:
        is_open = name in self._open
        link = self._link(f"{'▾' if is_open else '▸'} {title}", partial(self._toggle, name))
        return f"<p>{link}</p>{inside() if is_open else ''}"

    def _rule(self, rule: Rule) -> str:
        text = " ".join(rule.text.split())
        text = text if len(text) <= _LONGEST_RULE else text[:_LONGEST_RULE] + "…"
        if not rule.place.file:
            return escape(text)
        where = escape(f"{Path(rule.place.file).name}, line {rule.place.line}")
        link = self._link(text, partial(self._session.open_rule, rule))
        return f'{link} &nbsp;<small style="color: {theme.current().muted}">{where}</small>'

    def _link(self, text: str, action: Callable[[], object]) -> str:
        self.links.append((text, action))
        style = f"color: {theme.current().accent}; text-decoration: none"
        return f'<a href="link:{len(self.links) - 1}" style="{style}">{escape(text)}</a>'

    def _follow(self, url: QUrl) -> None:
        self.links[int(url.path())][1]()

    def _toggle(self, name: str) -> None:
        self._open ^= {name}
        scrolled = self.verticalScrollBar().value()
        self.show_report(*self._shown)
        self.verticalScrollBar().setValue(scrolled)

    def _mend(self, mend: Mend) -> None:
        if mend.draft:
            self._session.show_page("Translate", mend)
        else:
            self._session.edit(mend.title[0].lower() + mend.title[1:], jobs.mend, mend)


def muted(text: str) -> str:
    return f'<p style="color: {theme.current().muted}">{escape(text)}</p>'


def _table(rows: list[tuple[str, str, str]]) -> str:
    cells = "".join(
        f'<tr><td width="22%">{words}</td><td>{rule}</td><td width="22%">{more}</td></tr>'
        for words, rule, more in rows
    )
    return f'<table width="98%" cellpadding="2" style="margin-left: 14px">{cells}</table>'
