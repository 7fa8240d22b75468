"""How well a parameter is known: a range or a distribution, and its correlations."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from sojourn.editing.definition_text import read_value
from sojourn.editing.uncertainty_edits import correlations_of, suggested_entry, with_uncertainty
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value
from sojourn.model.model import Model
from sojourn.model.spreads import SPREADS
from sojourn.model.uncertainty import family_of, uncertain_parameters, uncertainty_errors
from sojourn.present.spread_figure import spread_figure, spread_sentence
from sojourn_gui import dialogs
from sojourn_gui.data.parts import Messages, scroll_area
from sojourn_gui.document import Document
from sojourn_gui.widgets import FormulaField
from sojourn_gui.widgets.controls import Choice
from sojourn_gui.widgets.plot_view import PlotView

_FAMILIES = {
    "uniform": "A range, every value alike",
    "log_uniform": "A range over orders of magnitude",
    "triangular": "A range with a likeliest value",
    "normal": "Normal",
    "lognormal": "Lognormal",
    "gamma": "Gamma",
    "beta": "Beta, for a probability",
}
_LABELS = {
    "low": "Lowest",
    "mode": "Likeliest",
    "high": "Highest",
    "mu": "Mean of the logarithm",
    "sigma": "Standard deviation",
    "a": "a (successes)",
    "b": "b (misses)",
}


def edit_uncertainty(parent: QWidget | None, document: Document, parameter: str) -> None:
    dialog = UncertaintyDialog(parent, document, parameter)
    dialog.exec()
    dialog.deleteLater()


class UncertaintyDialog(QDialog):
    def __init__(self, parent: QWidget | None, document: Document, parameter: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Uncertainty of {parameter}")
        self._document, self._name = document, parameter
        self._edited: Model | None = None
        model = document.model
        given = model.uncertainty.get(parameter)
        self._typed = {family_of(given): given} if given else {}
        self._family = ""
        self.family_box = Choice(_FAMILIES, family_of(given or {}))
        self.fields: dict[str, QLineEdit] = {}
        self.correlations: dict[str, QLineEdit] = {}
        self.plot, self.messages, self._form = PlotView(), Messages(3), QFormLayout()
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.addRow("Known as", self.family_box)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.ok_button = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.remove_button = buttons.addButton("&Remove", QDialogButtonBox.ButtonRole.ResetRole)
        self.remove_button.setEnabled(given is not None)
        column = QVBoxLayout(self)
        intro = f"{parameter} = {model.parameters[parameter]}. Formulas such as 2*{parameter} follow it."
        column.addWidget(dialogs.plain_label(intro))
        column.addLayout(self._form)
        column.addWidget(self.plot, 1)
        column.addWidget(self.messages)
        if others := [name for name in uncertain_parameters(model) if name != parameter]:
            column.addWidget(self._correlation_fields(others))
        column.addWidget(buttons)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        self.remove_button.clicked.connect(self._remove)
        self.family_box.activated.connect(self._show_fields)
        self._show_fields()
        self.resize(480, 540 if others else 460)

    def _field(self, value: object) -> QLineEdit:
        field = FormulaField(str(value))
        field.set_names(self._document.model.parameters)
        field.textChanged.connect(self._preview)
        return field

    def _correlation_fields(self, others: list[str]) -> QWidget:
        page, given = QWidget(), correlations_of(self._document.model, self._name)
        form = QFormLayout(page)
        form.setContentsMargins(0, 0, 0, 0)
        for name in sorted(others, key=lambda name: name not in given):
            self.correlations[name] = self._field(given.get(name, ""))
            self.correlations[name].setPlaceholderText("None; or from -1 to 1")
            label = dialogs.plain_label(f"Correlation with {name}")
            label.setWordWrap(False)
            form.addRow(label, self.correlations[name])
        area = scroll_area()
        area.setWidget(page)
        area.setFixedHeight(page.sizeHint().height() * min(len(others), 3) // len(others) + 2)
        return area

    def _show_fields(self) -> None:
        self._typed[self._family] = {name: field.text() for name, field in self.fields.items()}
        family = self._family = self.family_box.currentData()
        entry = self._typed.get(family) or suggested_entry(self._document.model, self._name, family)
        while self._form.rowCount() > 1:
            self._form.removeRow(1)
        self.fields = {name: self._field(entry.get(name, "")) for name in SPREADS[family].fields}
        previous: QWidget = self.family_box
        for name, field in self.fields.items():
            label = _LABELS.get(name, name.capitalize())
            self._form.addRow(
                "Its standard deviation" if (family, name) == ("lognormal", "sigma") else label, field
            )
            self.setTabOrder(previous, field)
            previous = field
        self._preview()

    def _read(self) -> Model:
        def value(label: str, field: QLineEdit) -> Value:
            try:
                return read_value(field.text())
            except ModelError as error:
                raise ModelError(f"{label}: {error}") from error

        fields = {
            name: value(_LABELS.get(name, name.capitalize()), entry) for name, entry in self.fields.items()
        }
        links = {
            n: value(f"Correlation with {n}", entry)
            for n, entry in self.correlations.items()
            if entry.text().strip()
        }
        model = with_uncertainty(
            self._document.model, self._name, {"distribution": self._family, **fields}, links
        )
        if errors := [error for error in uncertainty_errors(model) if error.key in (self._name, None)]:
            raise ModelError(errors)
        return model

    def _preview(self) -> None:
        try:
            self._edited = self._read()
        except ModelError as error:
            self._edited = None
            self.messages.say([str(error)], error=True)
        else:
            self.messages.say([spread_sentence(self._edited, self._name)])
        self.plot.show_figure(spread_figure(self._edited, self._name) if self._edited else None)
        self.ok_button.setEnabled(self._edited is not None)

    def _apply(self) -> None:
        if self._edited:
            self._document.edit(self._edited, f"Set the uncertainty of {self._name}")
            self.accept()

    def _remove(self) -> None:
        model = with_uncertainty(self._document.model, self._name, None)
        self._document.edit(model, f"Remove the uncertainty of {self._name}")
        self.accept()
