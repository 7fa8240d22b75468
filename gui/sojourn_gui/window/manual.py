"""The manual, read from the pages that come with the program."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImageReader,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from sojourn_gui import theme
from sojourn_gui.widgets.controls import button, row
from sojourn_resources import manual_folder

_INDEX = "README.md"
_WIDEST_PICTURE = 700


def pages() -> dict[str, str]:
    """Each page's text by its file name, in the order in which the index links to them."""
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(manual_folder().glob("*.md"))}
    linked = re.findall(r"\]\(([\w-]+\.md)", texts.get(_INDEX, ""))
    return {name: texts[name] for name in (_INDEX, *linked, *texts) if name in texts}


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).strip().replace(" ", "-")


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Sojourn manual")
        self.resize(1000, 660)
        self._texts, self._history = pages(), list[str]()
        self.page = ""
        self.contents, self.text = QListWidget(), QTextBrowser(openLinks=False)
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.contents.setFixedWidth(210)
        self.text.setSearchPaths([str(manual_folder())])
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.back = button("", self._go_back, icon="back", tip="Back")
        self.contents.currentRowChanged.connect(self._choose_page)
        self.text.anchorClicked.connect(self.follow)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        side, whole = QVBoxLayout(), QHBoxLayout(self)
        side.addLayout(row(self.back, self.search))
        side.addWidget(self.contents)
        whole.addLayout(side)
        whole.addWidget(self.text, 1)

    def show_page(self, name: str, anchor: str = "") -> None:
        """The first page stands in for one that is not there."""
        name = name if name in self._texts else next(iter(self._texts), "")
        if name != self.page:
            self._history += [self.page] if self.page else []
            self.page = name
            self.contents.setCurrentRow(list(self._texts).index(name))
            self.text.setMarkdown(re.sub(r"^(```\w+) .*$", r"\1", self._texts[name], flags=re.MULTILINE))
            self._typeset()
        self.back.setEnabled(bool(self._history))
        for block in self._blocks() if anchor else ():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == anchor:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top))

    def follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.show_page(Path(link.path()).name or self.page, link.fragment())

    def _choose_page(self, at: int) -> None:
        self.show_page(list(self._texts)[at])

    def _go_back(self) -> None:
        self.page = ""
        self.show_page(self._history.pop())

    def _find_next(self) -> None:
        """On in this page, then through the others."""
        wanted, names = self.search.text().strip(), list(self._texts)
        if not wanted or not names or self.text.find(wanted):
            return
        after = names.index(self.page) + 1
        for name in (*names[after:], *names[:after]):
            if wanted.casefold() in self._texts[name].casefold():
                self.show_page(name)
                self.text.moveCursor(QTextCursor.MoveOperation.Start)
                if self.text.find(wanted):
                    return

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.text.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _typeset(self) -> None:
        """Qt's Markdown leaves tables cramped, pictures at full size and code like prose."""
        document, colours = self.text.document(), theme.colours()
        document.setDocumentMargin(18)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                form = frame.format()
                form.setCellPadding(4)
                form.setBorderCollapse(True)
                form.setBorder(1)
                form.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                form.setBorderBrush(QColor(colours.grid))
                form.setBottomMargin(8)
                frame.setFormat(form)
        for block in self._blocks():
            cursor, shape = QTextCursor(block), block.blockFormat()
            if shape.headingLevel():
                shape.setTopMargin(16)
                shape.setBottomMargin(6)
            elif shape.hasProperty(QTextFormat.Property.BlockCodeFence):
                shape.setBackground(self.palette().alternateBase())
                shape.setNonBreakableLines(False)
            cursor.setBlockFormat(shape)
            self._fit_pictures(document, block)

    def _fit_pictures(self, document: QTextDocument, block: QTextBlock) -> None:
        for run in block.textFormats():
            if run.format.isImageFormat():
                picture, cursor = run.format.toImageFormat(), QTextCursor(document)
                width = QImageReader(str(manual_folder() / picture.name())).size().width()
                picture.setWidth(min(max(width, 1), _WIDEST_PICTURE))
                cursor.setPosition(block.position() + run.start)
                cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
                cursor.setCharFormat(picture)
