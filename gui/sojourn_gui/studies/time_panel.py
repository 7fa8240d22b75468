"""The Time panel: reliability, availability, state probabilities and cumulative measures."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.over_time import curve_key, time_outcome
from sojourn.present.figures.titles import study_title
from sojourn.solver.results import Transient
from sojourn.study.specification import Study
from sojourn.study.suggestion import fits
from sojourn_gui.document import Document
from sojourn_gui.jobs import Work
from sojourn_gui.studies import saving
from sojourn_gui.studies.fields import plain_button
from sojourn_gui.studies.frame import PlotFrame
from sojourn_gui.studies.live import essence

_FIRST = Study("time", curve="reliability")


class _Course:
    """The last course that was computed: most curves share one, and a simulated one takes a while."""

    def __init__(self) -> None:
        self._last: tuple[object, Transient] | None = None

    def outcome(self, model: Model, study: Study, progress: Progress) -> Outcome:
        from sojourn.study.horizon import follow, horizon_for

        curve = curve_key(study)
        until = horizon_for(model, curve, study.to)
        key = essence(model), until
        if self._last is None or self._last[0] != key:
            self._last = key, follow(model, until, progress)
        return time_outcome(model, self._last[1], curve)


class TimePanel(PlotFrame):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, self._request, lambda: study_title(self.study), parent)
        self.study, self._course = _FIRST, _Course()
        self.save_button = plain_button(
            "Save as study…", "Keep this plot in the model, with the other studies"
        )
        self.buttons.insertWidget(self.buttons.indexOf(self.table_button), self.save_button)
        self.save_button.clicked.connect(self._save)
        self.form.edited.connect(self._edit)
        document.changed.connect(self.live.refresh)
        document.replaced.connect(self._start_afresh)

    def _request(self) -> tuple[object, Work] | None:
        model = self.document.model
        if not fits(model, self.study):
            self.study = replace(_FIRST, to=self.study.to)
        self.form.show_study(model, self.study)
        if not model.states:
            self.show_message("Plots appear here once there is a diagram.")
            return None
        return (essence(model), self.study), partial(self._course.outcome, model, self.study)

    def _edit(self, study: Study) -> None:
        self.study = study
        self.form.show_study(self.document.model, study)
        self.live.refresh()

    def _start_afresh(self) -> None:
        self.refuse("")
        self._edit(_FIRST)

    def _save(self) -> None:
        if name := saving.ask_name(self, "Save study", self.document.model, study_title(self.study)):
            saving.store(self, self.document, name, self.study)
