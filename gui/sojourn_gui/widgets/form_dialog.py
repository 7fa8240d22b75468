"""A dialog that stays open, with the reason, until what was entered can be used."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from sojourn.model.errors import ModelError
from sojourn_gui.widgets.controls import Note


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, explanation: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(400)
        self.form, self.message = QFormLayout(), Note(tone="error")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.column = QVBoxLayout(self)
        self.column.addWidget(Note(explanation))
        self.column.addLayout(self.form)
        self.column.addWidget(self.message)
        self.column.addWidget(buttons)

    def apply(self) -> None:
        """Carry out what was entered, or raise `ModelError`."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            self.apply()
        except ModelError as error:
            self.message.say(str(error))
            self.resize(self.size().expandedTo(self.sizeHint()))
        else:
            super().accept()
