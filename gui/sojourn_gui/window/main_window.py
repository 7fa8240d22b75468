"""One document's window."""

from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from PySide6.QtCore import QByteArray, QEvent, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from sojourn_gui import settings
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner
from sojourn_gui.window.bars import Bars
from sojourn_gui.window.commands import Commands
from sojourn_gui.window.files import Files
from sojourn_gui.window.middle import DIAGRAM
from sojourn_gui.window.start_page import StartPage
from sojourn_gui.window.workspace import Workspace

if TYPE_CHECKING:
    from sojourn_gui.window.manual import Manual

_USUAL_SIZE = QSize(1500, 900)
_MESSAGE_MILLISECONDS = 8000


class MainWindow(QMainWindow):
    _others: ClassVar[list["MainWindow"]] = []

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(parent=self)
        self.start_page, self.workspace = StartPage(), Workspace(self.document)
        self.manual: Manual | None = None
        self._has_model = False
        self._pages = QStackedWidget()
        self.files = Files(self, self.document)
        self._lay_out()
        self.commands = commands = Commands(self, self.workspace, self.files)
        commands.add("home", "S&tart Page", self.toggle_start_page).setCheckable(True)
        commands["home"].setIconVisibleInMenu(False)
        commands.add("new_window", "New &Window", self.open_another, "Ctrl+Shift+N")
        commands.add("help", "&Manual", lambda: self.show_manual("README.md"), "F1")
        commands.add("help_drawing", "&Drawing and Shortcuts", lambda: self.show_manual("drawing.md"))
        self.bars = Bars(self, commands, self.workspace, self.files)
        self.setAcceptDrops(True)
        self._tie()
        self._restore_geometry()
        self._show_page(self.start_page)
        self.files.offer_recovery()

    @property
    def is_editing(self) -> bool:
        return self._pages.currentWidget() is self.workspace

    def tell(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def toggle_start_page(self) -> None:
        self._show_page(self.workspace if self._has_model and not self.is_editing else self.start_page)

    def open_another(self) -> "MainWindow":
        window = MainWindow()
        self._others.append(window)
        window.move(self.x() + 30, self.y() + 30)
        window.show()
        return window

    def show_manual(self, page: str) -> None:
        from sojourn_gui.window.manual import Manual

        self.manual = self.manual or Manual(self)
        self.manual.show()
        self.manual.show_page(page)
        self.manual.raise_()
        self.manual.activateWindow()

    def _lay_out(self) -> None:
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.files.recovery_banner)
        column.addWidget(self.files.disk_banner)
        column.addWidget(self._pages, 1)
        self.setCentralWidget(centre)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.statusBar().setSizeGripEnabled(False)

    def _tie(self) -> None:
        page, stack = self.start_page, self.document.undo_stack
        for name, button in page.buttons.items():
            if name == "system":
                button.setMenu(self.commands.templates)
            else:
                button.clicked.connect(self.commands[name].trigger)
        self.files.settling.connect(self.workspace.settle)
        self.files.saved.connect(self.tell)
        page.example_chosen.connect(self.files.open_example)
        page.file_chosen.connect(self.files.open)
        for signal in (self.document.changed, self.files.renamed, stack.cleanChanged, stack.indexChanged):
            signal.connect(self._show_standing)
        self.document.replaced.connect(self._begin_editing)
        self.workspace.canvas.hint.connect(self.statusBar().showMessage)
        self.files.recovery.failed.connect(self.statusBar().showMessage)
        self.files.loader.busy_changed.connect(self._show_loading)

    def _restore_geometry(self) -> None:
        stored, room = settings.stored().value("geometry"), self.screen().availableSize()
        if not (isinstance(stored, QByteArray) and self.restoreGeometry(stored)):
            self.resize(_USUAL_SIZE.boundedTo(room))
            if self.size() != _USUAL_SIZE and QApplication.platformName() != "offscreen":
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _show_page(self, page: QWidget) -> None:
        self.start_page.buttons["home"].setVisible(self._has_model)
        self._pages.setCurrentWidget(page)
        self.bars.set_editing(self.is_editing)
        self.commands["home"].setChecked(not self.is_editing)
        self._show_standing()
        (self.workspace.canvas if self.is_editing else self.start_page.buttons["new"]).setFocus()

    def _begin_editing(self) -> None:
        self._has_model = True
        self._show_page(self.workspace)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # The docks need their room now.
        self.workspace.arrange_once()
        self.workspace.reveal("results")
        beside = self.workspace.middle.side_by_side and self.document.model.studies
        self.workspace.reveal("studies" if beside else DIAGRAM)
        self.workspace.canvas.setFocus()
        QTimer.singleShot(0, self, self.workspace.canvas.fit)

    def _show_standing(self) -> None:
        name = self.files.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Sojourn" if self._has_model else "Sojourn[*]")
        self.setWindowModified(not self.document.undo_stack.isClean())
        self.commands.show_history(self.is_editing)

    def _show_loading(self, loading: bool) -> None:
        self.statusBar().showMessage("Opening…" if loading else "")
        self.setCursor(Qt.CursorShape.BusyCursor) if loading else self.unsetCursor()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            # Asking now would hold up the program that the file was dragged from.
            QTimer.singleShot(0, self, lambda: self.files.open(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        settings.stored().setValue("geometry", self.saveGeometry())
        self.workspace.remember_layout()
        self.document.undo_stack.setClean()
        self.document.undo_stack.blockSignals(True)  # It clears itself as it dies, when the rest is gone.
        self.files.close()
        for runner in self.findChildren(Runner):
            runner.cancel()
        for timer in self.workspace.analysis.findChildren(
            QTimer, options=Qt.FindChildOption.FindDirectChildrenOnly
        ):
            timer.stop()
        if self.manual:
            self.manual.close()
        if self in self._others:
            self._others.remove(self)
            self.deleteLater()


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
