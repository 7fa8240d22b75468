"""Docks that show a title only where no tab names them, and panels that are made when first seen."""

from collections.abc import Callable
from importlib import import_module

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QDockWidget, QScrollArea, QWidget

from sojourn_gui.document import Document
from sojourn_gui.widgets.controls import row


class Dock(QDockWidget):
    def __init__(self, name: str, panel: QWidget) -> None:
        super().__init__(name.capitalize())
        self.setObjectName(name)
        self.panel, holder = panel, QWidget()
        policy = panel.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        panel.setSizePolicy(policy)
        holder.setLayout(row(panel))
        self.setWidget(holder)
        self._no_title = QWidget(self)
        self._no_title.setLayout(row())
        self._no_title.hide()
        self.visibilityChanged.connect(self._note_visibility)

    def show_title(self, shown: bool) -> None:
        if shown != (self.titleBarWidget() is None):
            self.setTitleBarWidget(None if shown else self._no_title)  # type: ignore[arg-type]

    def _note_visibility(self, visible: bool) -> None:
        # Behind another tab, a dock is merely moved out of sight. Hiding its panel stops the panel's work.
        self.panel.setVisible(visible)


class LatePanel(QScrollArea):
    """The panel's libraries load only after the window has been painted with this in view."""

    def __init__(self, make: Callable[[], QWidget]) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._make: Callable[[], QWidget] | None = make

    @property
    def panel(self) -> QWidget | None:
        if make := self._make:
            self._make = None
            self.setWidget(make())
        return self.widget()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._make:
            QTimer.singleShot(0, self, lambda: self.panel)


def late_panel(module: str, name: str, document: Document) -> LatePanel:
    return LatePanel(lambda: getattr(import_module(f"sojourn_gui.{module}"), name)(document))
