"""Shows a page of the manual."""

import re
from itertools import product

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from twintree.core.folders import shipped
from twintree_workbench.widgets.parts import button, column, row


class Guide(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.browser = QTextBrowser()
        self.browser.setAccessibleName("Manual")
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        self.back_button = button("Back", self._go_back)
        self.back_button.setShortcut("Alt+Left")
        self.back_button.setAutoDefault(False)
        self._trail: list[str] = []
        self.setLayout(column(self.browser, row(self.back_button, None), margin=10))
        self.resize(820, 640)

    def show_page(self, name: str) -> None:
        self._trail += [name] * (self._trail[-1:] != [name])
        self.back_button.setVisible(len(self._trail) > 1)
        path = shipped("docs") / name
        text = path.read_text("utf-8") if path.is_file() else f"The manual has no page {name}."
        document = self.browser.document()
        document.setBaseUrl(QUrl.fromLocalFile(str(path)))
        document.setMarkdown(text, QTextDocument.MarkdownFeature.MarkdownDialectGitHub)
        document.setDocumentMargin(24)
        self._space_out(document)
        self.setWindowTitle(document.firstBlock().text())
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("", "file") and link.fileName().endswith(".md"):
            self.show_page(link.fileName())
        block = self.browser.document().firstBlock()
        while link.fragment() and block.isValid():
            name = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and name == link.fragment():
                top = self.browser.document().documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(int(top))
            block = block.next()

    def _go_back(self) -> None:
        self._trail.pop()
        self.show_page(self._trail[-1])

    def _space_out(self, document: QTextDocument) -> None:
        block = document.firstBlock().next()
        while block.isValid():
            if (form := block.blockFormat()).headingLevel():
                form.setTopMargin(22)
                form.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(form)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._rule(frame)

    def _rule(self, table: QTextTable) -> None:
        form = table.format()
        form.setCellPadding(5)
        form.setBorder(0)
        form.setBorderCollapse(True)
        form.setTopMargin(8)
        form.setBottomMargin(12)
        table.setFormat(form)
        for at in product(range(table.rows()), range(table.columns())):
            cell = table.cellAt(*at)
            ruled = cell.format().toTableCellFormat()
            ruled.setBottomBorder(1)
            ruled.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            ruled.setBottomBorderBrush(self.palette().mid())
            cell.setFormat(ruled)
