"""The Time panel: the model's studies over time, with reliability as the first suggestion."""

from collections.abc import Mapping
from dataclasses import replace

from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.over_time import curve_key, time_outcome
from sojourn.present.figures.settings import Styled
from sojourn.solver.results import Transient
from sojourn.study.specification import Study
from sojourn_gui.analysis import Essence
from sojourn_gui.studies.panel import StudiesPanel


class TimePanel(StudiesPanel):
    kinds = ("time",)
    _last: tuple[object, Transient] | None = None
    """Most curves share one solution, and a simulated one takes a while."""

    def names(self, model: Model) -> list[str]:
        studies = model.studies.items()
        return [name for name, data in studies if isinstance(data, Mapping) and data.get("kind") == "time"]

    def suggest(self, kind: str, like: Study | None = None) -> Study:
        return Study(kind, curve="reliability")

    def run(self, model: Model, study: Study, progress: Progress) -> Outcome:
        from sojourn.study.horizon import follow, horizon_for

        if study.parameters or study.measure not in (None, *model.measures):
            return super().run(model, study, progress)
        curve = curve_key(study)
        until = horizon_for(model, curve, study.to)
        key = Essence(model), until
        if self._last is None or self._last[0] != key:
            self._last = key, follow(model, until, progress)
        outcome = time_outcome(model, self._last[1], curve)
        return replace(outcome, draw=Styled(outcome.draw, study.figure))
