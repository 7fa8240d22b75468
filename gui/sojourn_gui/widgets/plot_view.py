"""An embedded matplotlib figure that follows the theme and reads out values under the pointer."""

from __future__ import annotations

import textwrap
import warnings
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from sojourn.present.figures.outcome import Draw
from sojourn.present.figures.style import ON_SCREEN
from sojourn.present.plain_matplotlib import import_matplotlib
from sojourn_gui import dialogs, theme

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCREEN_DPI = 100
_SETTLE_MILLISECONDS = 60
_READOUT_LETTERS = 48
_READOUT_GAP = 14


class PlotView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas: Any = None
        """Made with the first figure, so that a window without one opens without matplotlib."""
        self._draw: Draw | None = None
        self._dark = False
        self.readout = dialogs.plain_label()
        self.readout.setParent(self)
        self.readout.setWordWrap(False)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.setStyleSheet("background: palette(base); border: 1px solid palette(mid); padding: 3px")
        self.readout.hide()
        self._later = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._later.timeout.connect(self._redraw)
        self.setMinimumSize(240, 170)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def figure(self) -> Figure | None:
        return self.canvas.figure if self.canvas else None

    def show_figure(self, draw: Draw | None) -> None:
        self._draw = draw
        self._redraw()

    def sizeHint(self) -> QSize:
        return QSize(480, 320)

    def showEvent(self, event: QShowEvent) -> None:
        self._later.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Legends, labels and ticks are chosen for the size, so the figure is drawn afresh.
        self._later.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and theme.is_dark() != self._dark:
            self._later.start()
        super().changeEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.readout.hide()

    def _make_canvas(self) -> None:
        import_matplotlib().rcdefaults()
        from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
        from matplotlib.figure import Figure

        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        self.canvas = FigureCanvasQTAgg(Figure(dpi=_SCREEN_DPI, layout="constrained"))  # type: ignore[no-untyped-call]
        # matplotlib's own deferred drawing can run after the widget is gone.
        self.canvas.draw_idle = lambda: None
        self.canvas.setParent(self)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.mpl_connect("motion_notify_event", self._hover)

    def _redraw(self) -> None:
        self._later.stop()
        self.readout.hide()
        if self._draw is None:
            if self.canvas:
                self.canvas.hide()
            return
        if self.canvas is None:
            self._make_canvas()
        self.canvas.setGeometry(self.rect())
        self.canvas.show()
        figure, ratio = self.canvas.figure, self.canvas.device_pixel_ratio
        figure.clear()
        figure.set_label(ON_SCREEN)
        figure.set_size_inches(self.width() * ratio / figure.dpi, self.height() * ratio / figure.dpi, False)
        figure.set_facecolor("white")
        self._draw(figure)
        self._dark = theme.is_dark()
        if self._dark:
            from sojourn.present.figures.dark import darken

            darken(figure)
        self.canvas.draw()

    def _hover(self, event: Any) -> None:
        text = event.inaxes.format_coord(event.xdata, event.ydata) if event.inaxes else ""
        self.readout.setVisible(bool(text))
        if not text:
            return
        self.readout.setText("\n".join(textwrap.fill(line, _READOUT_LETTERS) for line in text.splitlines()))
        self.readout.adjustSize()
        ratio, size = self.canvas.device_pixel_ratio, self.readout.size()
        x, y = int(event.x / ratio), self.height() - int(event.y / ratio)
        fits = x + _READOUT_GAP + size.width() <= self.width()
        left = x + _READOUT_GAP if fits else x - _READOUT_GAP - size.width()
        self.readout.move(max(0, left), max(0, min(y + _READOUT_GAP, self.height() - size.height())))
        self.readout.raise_()
