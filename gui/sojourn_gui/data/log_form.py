"""The choices that say which columns of a log hold what."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from sojourn.files.failure_log import Layout, Log, read_log
from sojourn.files.log_columns import date_columns, duration_columns, status_columns
from sojourn.files.sheets.records import Records, find_records
from sojourn.files.sheets.sheet import shortened
from sojourn.files.sheets.words import asks_if_running, time_unit, unit_in
from sojourn.model.errors import ModelError
from sojourn_gui.data.parts import CONTROLS
from sojourn_gui.data.source import Source
from sojourn_gui.widgets.controls import Choice

_UNITS = {
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "d": "days",
    "week": "weeks",
    "month": "months",
    "year": "years",
}
_DATES = {
    None: "Automatic",
    "day-first": "Day first: 31/03/2025",
    "month-first": "Month first: 03/31/2025",
    "year-first": "Year first: 25-03-31",
    "serial": "Spreadsheet numbers: 45747",
    "numbers": "Not dates: plain numbers",
}


class LogForm(QObject):
    """Adds its rows to the source's form, and fills them with a guess whenever the cells are replaced."""

    changed = Signal()

    def __init__(self, source: Source, model_unit: str) -> None:
        super().__init__(source)
        self._source, self._model_unit = source, time_unit(model_unit)
        self._records: Records | ModelError | None = None
        self.kind = Choice({False: "Durations", True: "Start and end times"})
        self.column, self.start, self.end, self.status = Choice(), Choice(), Choice(), Choice()
        self.meaning = Choice({True: "had not ended (censored)", False: "had ended"})
        self.until = QLineEdit(placeholderText="For rows with no end")
        self.dates, self.unit = Choice(_DATES), Choice(_UNITS, self._model_unit or "h")
        self.column.activated.connect(self._guess_unit)
        self._rows = {
            "The log holds": self.kind,
            "Durations": self.column,
            "Start": self.start,
            "End": self.end,
            CONTROLS["until"]: self.until,
            CONTROLS["censored"]: self.status,
            "Yes or 1 means": self.meaning,
            "Numbers are in" if self._model_unit else "Model's times are in": self.unit,
            CONTROLS["dates"]: self.dates,
        }
        for place, (label, widget) in enumerate(self._rows.items(), source.form.rowCount() - 1):
            source.form.insertRow(place, label, widget)
            if isinstance(widget, Choice):
                widget.activated.connect(self._chosen)
        self.until.editingFinished.connect(self._chosen)
        source.replaced.connect(self._guess)
        source.changed.connect(self.changed)
        self._show_rows()

    def reader(self) -> Callable[[], Log] | None:
        """Reads the log as chosen now, in the model's unit, and touches no widget. None without cells."""
        if (records := self._records) is None:
            return None
        spans, given, wanted = self.kind.currentData(), self.unit.currentData(), self._model_unit
        columns = {"start": self.start, "end": self.end} if spans else {"column": self.column}
        columns["censored" if self.meaning.currentData() else "ended"] = self.status
        options = {name: box.currentData() for name, box in columns.items()}
        options |= {"decimal": self._source.decimal_box.currentData(), "unit": wanted or given}
        if spans:
            options |= {"until": self.until.text().strip() or None, "dates": self.dates.currentData()}

        def read() -> Log:
            if isinstance(records, ModelError):
                raise records
            log = read_log(records, Layout(**options))
            return log.converted(given, wanted) if wanted and not log.unit else log

        return read

    def _guess(self) -> None:
        try:
            self._records = find_records(self._source.sheets[0]) if self._source.sheets else None
        except ModelError as error:
            self._records = error
        if isinstance(records := self._records, Records):
            items = dict(enumerate(map(shortened, records.headings), 1))
            numbers, dates = duration_columns(records), date_columns(records)
            asked = {at: asks_if_running(records.headings[at]) for at in status_columns(records)}
            status = next((at for at, meaning in asked.items() if meaning is not None), -1)
            self.kind.setCurrentIndex(len(dates) > 1)
            self.column.offer(items, [*numbers, 0][0] + 1)
            for box, column in zip((self.start, self.end), [*(dates or numbers), 0, 1], strict=False):
                box.offer(items, column + 1)
            self.status.offer({None: "None: all had ended"} | items, status + 1)
            self.meaning.setCurrentIndex(asked.get(status) is False)
            self.dates.setCurrentIndex(0)
            self._guess_unit()
        self._chosen()

    def _guess_unit(self) -> None:
        if self._model_unit:
            self.unit.offer(_UNITS, unit_in(self.column.currentText()) or self._model_unit)

    def _chosen(self) -> None:
        self._show_rows()
        self.changed.emit()

    def _show_rows(self) -> None:
        spans: list[QWidget] = [self.start, self.end, self.until, self.dates]
        hidden: list[QWidget] = [self.column] if self.kind.currentData() else spans
        if self.status.currentData() is None:
            hidden.append(self.meaning)
        if self._model_unit and self.kind.currentData():
            hidden += [self.unit] * (self.dates.currentData() != "numbers")
        elif not self._model_unit and not self.kind.currentData():
            hidden.append(self.unit)
        for widget in self._rows.values():
            self._source.form.setRowVisible(
                widget, isinstance(self._records, Records) and widget not in hidden
            )
