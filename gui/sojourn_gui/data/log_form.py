"""The choices that say which columns of a log hold what."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from sojourn.files.failure_log import Log, read_log
from sojourn.files.log_columns import duration_columns, proposed_layout
from sojourn.files.log_layout import LogLayout
from sojourn.files.sheets.records import Records, find_records
from sojourn.files.sheets.sheet import shortened
from sojourn.files.sheets.status import speaks_for_itself
from sojourn.files.sheets.units import time_unit, unit_in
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


_KINDS = {"column": "Durations", "start": "Start and end times", "lower": "Ages between inspections"}
_TIMES = {"column": ("column",), "start": ("start", "end"), "lower": ("lower", "upper")}
_NONE = {
    "censored": "None: all had ended",
    "count": "None: one unit a row",
    "entry": "None: watched from new",
}


class LogForm(QObject):
    """Adds its rows to the source's form, and fills them with a guess whenever the cells are replaced."""

    changed = Signal()

    def __init__(self, source: Source, model_unit: str) -> None:
        super().__init__(source)
        self._source, self._model_unit = source, time_unit(model_unit)
        self._records: Records | ModelError | None = None
        self.kind = Choice(_KINDS)
        self.columns = {option: Choice() for option in ("column", "start", "end", "lower", "upper", *_NONE)}
        self.meaning = Choice({"censored": "had not ended (censored)", "ended": "had ended"})
        self.until = QLineEdit(placeholderText="For rows with no end")
        self.dates, self.unit = Choice(_DATES), Choice(_UNITS, self._model_unit or "h")
        for box in (self.kind, self.columns["column"], self.columns["lower"]):
            box.activated.connect(self._guess_unit)
        self._rows = {
            "The log holds": self.kind,
            "Durations": self.columns["column"],
            "Start": self.columns["start"],
            "End": self.columns["end"],
            CONTROLS["lower"]: self.columns["lower"],
            "Ended by": self.columns["upper"],
            CONTROLS["until"]: self.until,
            CONTROLS["censored"]: self.columns["censored"],
            CONTROLS["ended"]: self.meaning,
            CONTROLS["count"]: self.columns["count"],
            CONTROLS["entry"]: self.columns["entry"],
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
        kind, given, wanted = self.kind.currentData(), self.unit.currentData(), self._model_unit
        options = {option: self.columns[option].currentData() for option in (*_TIMES[kind], *_NONE)}
        options[self.meaning.currentData()] = options.pop("censored")
        options |= {"decimal": self._source.decimal_box.currentData(), "unit": wanted or given}
        if kind == "start":
            options |= {"until": self.until.text().strip() or None, "dates": self.dates.currentData()}

        def read() -> Log:
            if isinstance(records, ModelError):
                raise records
            log = read_log(records, LogLayout(**options))
            return log.converted(given, wanted) if wanted and not log.unit else log

        return read

    def _guess(self) -> None:
        try:
            self._records = find_records(self._source.sheets[0]) if self._source.sheets else None
        except ModelError as error:
            self._records = error
        if isinstance(records := self._records, Records):
            headings = {at + 1: shortened(heading) for at, heading in enumerate(records.headings)}
            proposed = proposed_layout(records).columns
            self.kind.offer(_KINDS, next(kind for kind in _KINDS if kind in proposed))
            self.meaning.setCurrentIndex("ended" in proposed)
            proposed |= {"censored": proposed["ended"]} if "ended" in proposed else {}
            numbers = [at + 1 for at in duration_columns(records)] + [1, 2]
            for options in _TIMES.values():
                for option, number in zip(options, numbers, strict=False):
                    self.columns[option].offer(headings, proposed.get(option, number))
            for option, none in _NONE.items():
                self.columns[option].offer({None: none, **headings}, proposed.get(option))
            self.dates.setCurrentIndex(0)
            self._guess_unit()
        self._chosen()

    def _guess_unit(self) -> None:
        if self._model_unit:
            heading = self.columns[self.kind.currentData()].currentText()
            self.unit.offer(_UNITS, unit_in(heading) or self._model_unit)

    def _chosen(self) -> None:
        self._show_rows()
        self.changed.emit()

    def _needs_meaning(self) -> bool:
        records, column = self._records, self.columns["censored"].currentData()
        if column is None or not isinstance(records, Records):
            return False
        return not speaks_for_itself(records.cells(column - 1))

    def _show_rows(self) -> None:
        kind = self.kind.currentData()
        hidden: list[QWidget] = [
            self.columns[option] for other in _TIMES if other != kind for option in _TIMES[other]
        ]
        hidden += [self.until, self.dates] * (kind != "start")
        hidden += [self.meaning] * (not self._needs_meaning())
        # Where there is only one column, it can hold nothing else.
        hidden += [self.columns[option] for option in _NONE] * (self.columns["column"].count() < 2)
        if self._model_unit and kind == "start":
            hidden += [self.unit] * (self.dates.currentData() != "numbers")
        elif not self._model_unit and kind != "start":
            hidden.append(self.unit)
        for widget in self._rows.values():
            self._source.form.setRowVisible(
                widget, isinstance(self._records, Records) and widget not in hidden
            )
