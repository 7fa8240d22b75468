"""The end of the status bar that says where the last export went, and opens it."""

import html
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QPalette
from PySide6.QtWidgets import QLabel, QMainWindow

_SHARE_OF_WIDTH = 0.45


class ExportNotice(QLabel):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, indent=8)
        self.path = Path()
        self.setAccessibleName("Last export")
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.linkActivated.connect(self._follow)
        window.statusBar().addPermanentWidget(self)

    def announce(self, path: Path) -> None:
        self.path = path.absolute()
        room = round(_SHARE_OF_WIDTH * self.window().width())
        place = html.escape(self.fontMetrics().elidedText(str(self.path), Qt.TextElideMode.ElideMiddle, room))
        links = {"file": "Open", "folder": "Show folder", "close": "Dismiss"}
        offers = "".join(f' &nbsp; <a href="{link}">{text}</a>' for link, text in links.items())
        self.setText(f"<b>Exported</b> to {place}{offers} &nbsp;")
        self.show()

    def _follow(self, link: str) -> None:
        if link == "close":
            self.hide()
        elif not QDesktopServices.openUrl(
            QUrl.fromLocalFile(self.path if link == "file" else self.path.parent)
        ):
            self.setText(f"{self.text()} No program is set up to open it.")
