"""The source text's comings and goings: examples, files, the clipboard, and the next start."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog

from twintree.text.files import HTML_SUFFIXES
from twintree_workbench.drafts import Draft
from twintree_workbench.open_files import exact_text
from twintree_workbench.pages.translate import jobs
from twintree_workbench.pages.translate.live_text import LiveText
from twintree_workbench.pages.translate.portable import portable_html

_DRAFT = "source text"
_KEEPING_PAUSE = 700
_FILTERS = {"Text (*.txt)": ".txt", "Web page (*.html)": ".html"}


class TextFiles(QObject):
    """`opened` is the file on show, and whether it is HTML, until its text is edited."""

    def __init__(self, live: LiveText) -> None:
        super().__init__(live)
        self.live = live
        self.session = live.session
        self.source, self.target = live.source, live.mirror.target
        self.opened: tuple[Path, bool] | None = None
        self.shows_examples = True
        self._saving: Path | None = None
        self._language: str | None = None
        self._keeping = QTimer(self, singleShot=True, interval=_KEEPING_PAUSE)
        self._keeping.timeout.connect(self.keep)
        self.source.document().contentsChange.connect(self._note_edit)
        live.updated.connect(self._save_when_finished)

    def suit_language(self, language: str, *, swapped: bool) -> None:
        """Each source language has a text of its own. A swap takes the translation as the text."""
        untouched = self.shows_examples or self.source.document().isEmpty()
        another = self._language not in (None, language)
        if another:
            self.keep()
        self._language = language
        # A grammar read backwards has no examples in what is now its source language.
        info = self.session.grammar
        if swapped and (not untouched or (info and info.reversed)):
            rich = self.source.is_rich()
            self.source.replace_text(
                self.target.toHtml() if rich else self.plain_translation(), html=rich
            )
            self.shows_examples = untouched
        elif another or untouched:
            if draft := self.session.drafts.find(f"{_DRAFT} {language}"):
                self.source.replace_text(draft.text, html=draft.base == "html")
            else:
                self.show_examples()

    def show_examples(self) -> None:
        if info := self.session.grammar:
            self.source.replace_text("\n".join(info.manifest.examples))
            self.source.setTextCursor(self.source.cursor_over(0, 0))
            self.shows_examples = True

    def open(self, path: Path) -> None:
        self.session.run(
            jobs.read, path, done=partial(self._show, path), key="read", title="Reading"
        )

    def keep(self) -> None:
        if self._language is None:
            return
        name = f"{_DRAFT} {self._language}"
        if self.shows_examples or self.source.document().isEmpty():
            self.session.drafts.drop(name)
        elif self.source.is_rich():
            self.session.drafts.keep(Draft(name, self.source.toHtml(), "html"))
        else:
            self.session.drafts.keep(Draft(name, exact_text(self.source.document())))

    def copy(self) -> None:
        data = QMimeData()
        data.setText(self.plain_translation())
        if self.source.is_rich():
            data.setHtml(portable_html(self.target.document()))
        QApplication.clipboard().setMimeData(data)
        unfinished = "" if self.live.finished else ", as far as it has got"
        self.session.announce(f"Copied the translation{unfinished}.")

    def plain_translation(self) -> str:
        return exact_text(self.target.document()).replace("\ufdd0", "\n").replace("\ufdd1", "\n")

    def save_as(self) -> None:
        info = self.session.grammar
        language = (info.target_language if info else "") or "translated"
        original, html = self.opened or (Path("translation"), self.source.is_rich())
        kinds = list(_FILTERS)[:: -1 if html else 1]
        suggested = original.with_name(f"{original.stem}.{language}{_FILTERS[kinds[0]]}")
        name, kind = QFileDialog.getSaveFileName(
            self.source, "Save the translation", str(suggested), ";;".join(kinds)
        )
        if name:
            self._saving = Path(name if Path(name).suffix else name + _FILTERS.get(kind, ".txt"))
            self._save_when_finished()

    def _save_when_finished(self) -> None:
        if self._saving is None or not self.live.finished:
            return
        path, self._saving = self._saving, None
        html = path.suffix.lower() in HTML_SUFFIXES

        def done(_: object) -> None:
            self.session.announce(f"Saved {path}")

        if self.opened and self.opened[1] == html and self.opened[0].is_file():
            shown = {text: self.live.results[text] for text in self.live.fresh} | self.live.chosen
            self.session.run(jobs.translate_file, self.opened[0], path, html, shown, done=done)
        else:
            text = portable_html(self.target.document()) if html else self.plain_translation()
            self.session.run(jobs.write, path, text, done=done)

    def _show(self, path: Path, content: tuple[str, bool]) -> None:
        self.source.replace_text(content[0], html=content[1])
        self.opened = (path, content[1])
        self.session.remember("files", str(path))

    def _note_edit(self) -> None:
        self.opened, self.shows_examples = None, False
        self._keeping.start()
