"""Reading, suggesting and running a study as it is saved."""

from dataclasses import replace
from typing import Any

from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.model import Model, all_measure_names, require_measure
from sojourn.model.progress import Progress, quietly
from sojourn.present.figures.kinds import KINDS
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.settings import Styled
from sojourn.present.figures.wording import setting
from sojourn.solver.measures import Measures
from sojourn.study.axis import require_distinct
from sojourn.study.specification import Span, Study, read_fields, read_kind
from sojourn.study.suggestion import first_alternative, free_parameters, usual_goal, usual_measure


def read_study(data: Any) -> Study:
    """Checks the form alone, not the names. Raises `ModelError`."""
    kind = KINDS[read_kind(data, KINDS)]
    study = read_fields(data, kind.needs.split(), kind.allows.split())
    if kind.axes not in (0, len(study.vary)):
        raise ModelError(f"'vary' must list {'two parameters' if kind.axes > 1 else 'one parameter'}.")
    if study.curve == "cumulative" and study.measure is None:
        raise ModelError("a cumulative curve needs 'measure'.")
    return study


def suggested_study(model: Model, name: str, like: Study | None = None) -> Study:
    """A first study of that kind. It keeps the measure and the ranges of `like` where the model has them."""
    kind, like = KINDS[name], like or Study(name)
    if kind.has("curve"):
        return Study(name, curve="availability")
    measure = (
        like.measure if like.measure and like.measure in all_measure_names(model) else usual_measure(model)
    )
    spans = [span._replace(points=None) for span in like.vary if span.parameter in model.parameters]
    spans += map(Span, free_parameters(model, [span.parameter for span in spans]))
    if len(spans) < (count := kind.axes or int(kind.has("vary"))):
        wanted = "two parameters" if count > 1 else "a parameter"
        raise ModelError(f"This plot needs {wanted} to vary. Write a rate as a name, such as lambda.")
    others = first_alternative(model, spans[0].parameter) if kind.has("alternatives") else ()
    return with_measure(Study(name, vary=tuple(spans[:count]), alternatives=others), measure)


def with_measure(study: Study, measure: str) -> Study:
    """A target and a goal belong to their measure."""
    kind = KINDS[study.kind]
    target = 0.0 if measure == "profit" and kind.has("target") and kind.has("vary") else None
    return replace(
        study, measure=measure, target=target, goal=usual_goal(measure) if kind.has("goal") else None
    )


def run_saved_study(model: Model, name: str, *, progress: Progress = quietly) -> Outcome:
    """Raises `ModelError`, naming the study, if it or the model is faulty."""
    if name not in model.studies:
        raise ModelError(f"There is no study '{name}'.{did_you_mean(name, model.studies)}")
    try:
        return run_study(model, read_study(model.studies[name]), progress)
    except ModelError as error:
        raise ModelError(f"Study '{name}': {error}") from error


def run_study(model: Model, study: Study, progress: Progress = quietly) -> Outcome:
    require_distinct([span.parameter for span in (*study.vary, study.series) if span])
    model = model.with_parameters(study.parameters)
    if study.measure is not None:
        require_measure(model, study.measure)
    if study.curve is None:
        model = _without_other_questions(model, study)
    outcome = KINDS[study.kind].run(model, study, study.measure or "", progress)
    if study.parameters:
        outcome.sentences.insert(0, f"This study sets {setting(study.parameters)}.")
    return replace(outcome, draw=Styled(outcome.draw, study.figure))


def _without_other_questions(model: Model, study: Study) -> Model:
    """A question about time costs far more than the long run, and the figure may not need it."""
    named = [name for name in model.measures if any(name in text for text in study.subject_to)]
    try:
        needed = Measures(model, [study.measure or "", *named]).formulas
        kept = {
            name: value
            for name, value in model.measures.items()
            if name in needed or not Measures(model, [name]).questions
        }
    except ModelError:
        return model  # Running it will say what is wrong.
    return replace(model, measures=kept)
