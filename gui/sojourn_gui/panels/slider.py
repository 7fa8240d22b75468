"""A parameter's slider."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from sojourn.model.model import Point

_STEPS = 1000
_LOGARITHMIC_FROM = 100


class Slider(QSlider):
    """It is logarithmic over two decades or more, and gives round numbers."""

    moved = Signal(float)

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(_STEPS)
        self.setSingleStep(10)
        self.setPageStep(100)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.ends: Point = (0, 1)
        self.whole = False
        self.drag = object()
        """A new token for each drag, so that each is one undo step."""
        self.sliderPressed.connect(self._begin_drag)
        self.sliderReleased.connect(self._begin_drag)
        self.valueChanged.connect(self._announce)

    @property
    def _logarithmic(self) -> bool:
        return self.ends[0] > 0 and self.ends[1] >= _LOGARITHMIC_FROM * self.ends[0]

    def show_number(self, number: float, ends: Point, *, whole: bool) -> None:
        self.ends, self.whole = ends, whole
        if self.isSliderDown() or self._number(self.value()) == number:
            return
        low, high, number = (
            math.log(x) if self._logarithmic else x for x in (*ends, min(max(number, ends[0]), ends[1]))
        )
        self.blockSignals(True)
        self.setValue(round(_STEPS * (number - low) / (high - low)))
        self.blockSignals(False)

    def _number(self, step: int) -> float:
        (low, high), share = self.ends, step / _STEPS
        number = low ** (1 - share) * high**share if self._logarithmic else low + share * (high - low)
        scale = number if self._logarithmic else high - low
        digits = 0 if self.whole else 2 - math.floor(math.log10(scale))
        return float(min(max(round(number, digits), low), high)) if 0 < step < _STEPS else self.ends[step > 0]

    def _begin_drag(self) -> None:
        self.drag = object()

    def _announce(self, step: int) -> None:
        self.moved.emit(self._number(step))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
