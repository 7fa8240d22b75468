"""What a window shows before it has a model: ways to begin, the recent files and the examples."""

from functools import cache
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from sojourn.files.models import EXAMPLE_PREFIX, examples, load
from sojourn.model.model import Model
from sojourn_gui import dialogs, icons, settings, theme
from sojourn_gui.canvas.thumbnail import thumbnail
from sojourn_gui.widgets.controls import Note, OnKeys

_PICTURE = QSize(272, 136)
_BUTTONS = (
    ("home", "back", "Back to your model"),
    ("new", "new", "New model"),
    ("system", "layout", "Describe a system"),
    ("open", "open", "Open…"),
    ("import", "table", "Import a table…"),
    ("help", "help", "Manual"),
)
"""The name of a command of the window, an icon and a caption."""
_AMONG_DRAWN = 7
"""A described system is listed as if it had so many arrows."""
_KEY = Qt.ItemDataRole.UserRole


@cache
def example_models() -> dict[str, Model]:
    """The simplest first."""
    models = {name: load(EXAMPLE_PREFIX + name) for name in examples()}
    return dict(sorted(models.items(), key=lambda item: len(item[1].transitions) or _AMONG_DRAWN))


def _heading(text: str, scale: float) -> QLabel:
    label = QLabel(text)
    font = label.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(True)
    label.setFont(font)
    return label


def _list(name: str) -> QListWidget:
    view = QListWidget()
    view.setAccessibleName(name)
    view.setFrameShape(QListWidget.Shape.NoFrame)
    view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    view.viewport().setAutoFillBackground(False)
    view.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
    return view


class StartPage(QWidget):
    example_chosen = Signal(str)
    file_chosen = Signal(Path)

    def __init__(self) -> None:
        super().__init__()
        self.buttons = {name: QPushButton(icons.icon(icon), f" {text}") for name, icon, text in _BUTTONS}
        self.recent, self.examples = _list("Recent files"), _list("Examples")
        self._recent_heading = _heading("Recent", 1.15)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setSpacing(2)
        self.examples.setViewMode(QListWidget.ViewMode.IconMode)
        self.examples.setMovement(QListWidget.Movement.Static)
        self.examples.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.examples.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.examples.setIconSize(_PICTURE)
        self.examples.setWordWrap(True)
        self.examples.setGridSize(_PICTURE + QSize(28, 2 * self.fontMetrics().height() + 24))
        for view in (self.recent, self.examples):
            view.itemClicked.connect(self._choose)
            OnKeys(view, (Qt.Key.Key_Return, Qt.Key.Key_Enter), self._choose_current)
        self._lay_out()
        self._undrawn: list[int] = []
        self._drawer = QTimer(self, interval=1)
        self._drawer.timeout.connect(self._draw_next)

    def _lay_out(self) -> None:
        side = QWidget()
        side.setFixedWidth(250)
        left, right, page = QVBoxLayout(side), QVBoxLayout(), QHBoxLayout(self)
        left.setContentsMargins(0, 0, 0, 0)
        left.addWidget(_heading("Sojourn", 2.2))
        left.addWidget(
            Note(
                "Draw a state diagram or describe your units, and read MTSF, availability and profit at once."
            )
        )
        left.addSpacing(10)
        for button in self.buttons.values():
            button.setMinimumHeight(34)
            left.addWidget(button)
        left.addSpacing(14)
        left.addWidget(self._recent_heading)
        left.addWidget(self.recent, 1)
        title = _heading("Examples", 1.15)
        title.setIndent(14)
        right.addWidget(title)
        right.addWidget(self.examples, 1)
        page.setContentsMargins(32, 20, 12, 0)
        page.setSpacing(36)
        right.setSpacing(6)
        page.addWidget(side)
        page.addLayout(right, 1)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in settings.recent_files():
            self.recent.addItem(item := QListWidgetItem(path.name))
            item.setData(_KEY, str(path))
            item.setToolTip(dialogs.plain_tip(str(path)))
        self._recent_heading.setVisible(self.recent.count() > 0)
        self.examples.clearSelection()
        if not self.examples.count():
            for name, model in example_models().items():
                self.examples.addItem(item := QListWidgetItem(model.title))
                item.setData(_KEY, name)
                item.setToolTip(dialogs.plain_tip(model.description.partition("\n")[0]))
                item.setSizeHint(self.examples.gridSize() - QSize(12, 8))
            self._redraw()
        self._drawer.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_drawer"):
            self._redraw()

    def _redraw(self) -> None:
        self._undrawn = list(range(self.examples.count()))
        self._drawer.start()

    def _draw_next(self) -> None:
        """One picture at a time, so that the window is there at once."""
        if not (self._undrawn and self.isVisible()):
            self._drawer.stop()
        elif (handle := self.window().windowHandle()) and handle.isExposed():
            item = self.examples.item(self._undrawn.pop(0))
            item.setIcon(QIcon(thumbnail(example_models()[item.data(_KEY)], _PICTURE, theme.is_dark())))

    def _choose_current(self) -> None:
        if item := (self.recent if self.recent.hasFocus() else self.examples).currentItem():
            self._choose(item)

    def _choose(self, item: QListWidgetItem) -> None:
        if item.listWidget() is self.examples:
            self.example_chosen.emit(item.data(_KEY))
        else:
            self.file_chosen.emit(Path(item.data(_KEY)))
