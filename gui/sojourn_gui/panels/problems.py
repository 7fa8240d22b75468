"""The list of what is wrong or doubtful. A click goes to the place."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from sojourn.model.errors import Diagnostic
from sojourn_gui import icons
from sojourn_gui.analysis import Analysis


class ProblemsPanel(QListWidget):
    chosen = Signal(object)
    """With the `Diagnostic`."""

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Problems")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._analysis = analysis
        self._shown: list[Diagnostic] = []
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)
        analysis.diagnosed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        problems = self._analysis.diagnostics
        if problems == self._shown and self.count():
            return
        self._shown = problems
        self.clear()
        for problem in problems:
            self.addItem(QListWidgetItem(icons.icon(problem.severity), problem.message))
        if not problems:
            self.addItem(nothing := QListWidgetItem("No problems."))
            nothing.setFlags(Qt.ItemFlag.NoItemFlags)

    def _go(self, item: QListWidgetItem) -> None:
        if 0 <= self.row(item) < len(self._shown):
            self.chosen.emit(self._shown[self.row(item)])
