"""Shows a page of the manual."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from twintree.core.folders import shipped
from twintree_workbench.widgets.parts import column


class Guide(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.browser = QTextBrowser()
        self.browser.setAccessibleName("Manual")
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        self.setLayout(column(self.browser, margin=10))
        self.resize(820, 640)

    def show_page(self, name: str) -> None:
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
                table = frame.format()
                table.setCellPadding(5)
                table.setBorder(1)
                table.setBorderCollapse(True)
                table.setBorderBrush(self.palette().mid())
                table.setTopMargin(8)
                table.setBottomMargin(8)
                frame.setFormat(table)
