"""What the dialogs of this package share."""

import re
from collections.abc import Iterable

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QPlainTextEdit, QScrollArea

from sojourn_gui import theme

SHEET_FILES = {"Tables": ".csv .tsv .txt .xlsx .xlsm"}

CONTROLS = {
    "censored": "Status",
    "count": "Number of units",
    "dates": "Dates",
    "decimal": "Decimal mark",
    "encoding": "Letters",
    "ended": "Yes or 1 means",
    "entry": "Age at entry",
    "lower": "Ended after",
    "set": "Parameters",
    "sheet": "Sheet",
    "until": "Log closed on",
}
"""The label of the control that does what each option of the command line does."""

_ADVICE = re.compile(rf"\b([Gg])ive --({'|'.join(CONTROLS)})\b.*?\.(?=\s|$)")


def scroll_area() -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    return area


class Messages(QPlainTextEdit):
    """A few lines of notes or an error, in the editor's words. More lines scroll."""

    def __init__(self, lines: int) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.document().setDocumentMargin(0)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 2)

    def say(self, lines: Iterable[str], *, error: bool = False) -> None:
        def reworded(advice: re.Match[str]) -> str:
            return f"{'Set' if advice[1] == 'G' else 'set'} it under “{CONTROLS[advice[2]]}”."

        palette = QPalette()
        if error:
            palette.setColor(QPalette.ColorRole.Text, QColor(theme.colours().error))
        self.setPalette(palette)
        self.setPlainText("\n".join(_ADVICE.sub(reworded, line) for line in lines))
