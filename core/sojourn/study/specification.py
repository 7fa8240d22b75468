"""The studies that a model file holds. A model keeps them as they were written; they are read when run."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple

from sojourn.model import limits
from sojourn.model.errors import ModelError, did_you_mean

GOALS = ("maximize", "minimize")
CURVES = (
    "reliability",
    "availability",
    "unavailability",
    "unreliability",
    "failure_frequency",
    "hazard",
    "states",
    "cumulative",
)


class Span(NamedTuple):
    """An axis as it is saved: what is None is chosen when the study runs."""

    parameter: str
    low: float | None = None
    high: float | None = None
    log: bool | None = None
    points: int | None = None


class Series(NamedTuple):
    parameter: str
    values: tuple[float, ...]


class Alternative(NamedTuple):
    """The study's model, or the embedded `model`, with other values or another distribution."""

    label: str | None = None
    parameters: Mapping[str, float] | None = None
    activity: str | None = None
    distribution: str | None = None
    cv: float | None = None
    model: Mapping[str, Any] | None = None


class FigureSettings(NamedTuple):
    """What is None is chosen automatically. Sizes are in centimetres, and hold for exports."""

    title: str | None = None
    x_label: str | None = None
    y_label: str | None = None
    x_from: float | None = None
    x_to: float | None = None
    y_from: float | None = None
    y_to: float | None = None
    legend: bool | None = None
    width: float | None = None
    height: float | None = None
    black_and_white: bool | None = None
    current_value: bool | None = None
    mark_labels: bool | None = None


@dataclass(frozen=True)
class Study:
    kind: str
    curve: str | None = None
    measure: str | None = None
    goal: str | None = None
    vary: tuple[Span, ...] = ()
    series: Series | None = None
    target: float | None = None
    alternatives: tuple[Alternative, ...] = ()
    samples: int | None = None
    seed: int | None = None
    to: float | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    subject_to: tuple[str, ...] = ()
    figure: FigureSettings = field(default_factory=FigureSettings)


def study_data(study: Study) -> dict[str, Any]:
    """The study as the file holds it."""

    def given(keys: Collection[str], values: Collection[Any]) -> dict[str, Any]:
        return {key: _plain(v) for key, v in zip(keys, values, strict=True) if v not in (None, (), [], {})}

    data = {entry.name: getattr(study, entry.name) for entry in fields(study)} | {
        "vary": [given(_SPAN, span) for span in study.vary],
        "series": study.series and given(Series._fields, study.series),
        "figure": given(FigureSettings._fields, study.figure),
        "alternatives": [given(Alternative._fields, other) for other in study.alternatives],
    }
    return given(data, data.values())


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


_Reader = Callable[[Any, str], Any]
"""Takes a value and its key, and returns the value checked."""


def read_fields(data: Any, needed: Collection[str], optional: Collection[str]) -> Study:
    """Checks the form alone, not the names. Raises `ModelError`."""
    readers = {key: _STUDY[key] for key in (*needed, "kind", "parameters", "figure", *optional)}
    return Study(**_object(data, "it", readers, needed))


def read_kind(data: Any, kinds: Collection[str]) -> str:
    alone = {key: data[key] for key in data if key == "kind"} if isinstance(data, Mapping) else data
    return str(_object(alone, "it", {"kind": partial(_choice, kinds)}, ["kind"])["kind"])


def _object(data: Any, what: str, readers: Mapping[str, _Reader], needed: Collection[str]) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise ModelError(f"{what} must be an object in {{ }}.")
    for key in data:
        if key not in readers:
            raise ModelError(f"{what} has an unknown field '{key}'.{did_you_mean(key, readers)}")
    for key in needed:
        if key not in data:
            raise ModelError(f"{what} needs '{key}'.")
    return {key: readers[key](value, f"'{key}'") for key, value in data.items()}


def _typed(kind: Any, wording: str, value: Any, what: str) -> Any:
    if not isinstance(value, kind):
        raise ModelError(f"{what} must be {wording}.")
    return value


def _choice(choices: Collection[str], value: Any, what: str) -> Any:
    if _text(value, what) not in choices:
        raise ModelError(f"{what} must be one of {', '.join(choices)}.{did_you_mean(value, choices)}")
    return value


def _number(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= 1e308:
        raise ModelError(f"{what} must be a finite number.")
    return float(value)


def _size(value: Any, what: str) -> float:
    if not 4 <= _number(value, what) <= 60:
        raise ModelError(f"{what} must be from 4 to 60 centimetres.")
    return float(value)


def _whole(least: int, most: int, value: Any, what: str) -> int:
    if not (_number(value, what).is_integer() and least <= value <= most):
        raise ModelError(f"{what} must be a whole number from {least} to {most:,}.")
    return int(value)


def _list(read: Callable[[Any], Any], value: Any, what: str) -> tuple[Any, ...]:
    if not _typed(list | tuple, "a list in [ ]", value, what):
        raise ModelError(f"{what} is empty.")
    return tuple(map(read, value))


def _settings(value: Any, what: str) -> dict[str, float]:
    return {name: _number(number, f"the value of {name}") for name, number in _mapping(value, what).items()}


def _span(data: Any) -> Span:
    given = _object(data, "an entry of 'vary'", _SPAN, ["parameter"])
    return Span._make(map(given.get, _SPAN))


def _alternative(data: Any) -> Alternative:
    pair = ("activity", "distribution")
    changes = isinstance(data, Mapping) and any(key in data for key in (*pair, "cv"))
    return Alternative(**_object(data, "an alternative", _ALTERNATIVE, pair if changes else ()))


_text, _mapping = partial(_typed, str, "text in quotes"), partial(_typed, Mapping, "an object in { }")
_SPAN: dict[str, _Reader] = {"parameter": _text, "from": _number, "to": _number}
_SPAN |= {"log": partial(_typed, bool, "true or false"), "points": partial(_whole, 2, limits.SWEEP_POINTS)}
_SERIES: dict[str, _Reader] = {
    "parameter": _text,
    "values": partial(_list, partial(_number, what="each of 'values'")),
}
_ALTERNATIVE: dict[str, _Reader] = dict.fromkeys(["label", "activity", "distribution"], _text)
_ALTERNATIVE |= {"parameters": _settings, "cv": _number, "model": _mapping}
_FIGURE: dict[str, _Reader] = dict.fromkeys(["title", "x_label", "y_label"], _text)
_FIGURE |= dict.fromkeys(["x_from", "x_to", "y_from", "y_to"], _number) | dict.fromkeys(
    ["width", "height"], _size
)
_FIGURE |= dict.fromkeys(["legend", "black_and_white", "current_value", "mark_labels"], _SPAN["log"])
_STUDY: dict[str, _Reader] = {
    "kind": _text,
    "curve": partial(_choice, CURVES),
    "measure": _text,
    "goal": partial(_choice, GOALS),
    "vary": partial(_list, _span),
    "series": lambda value, what: Series(**_object(value, what, _SERIES, _SERIES)),
    "target": _number,
    "alternatives": partial(_list, _alternative),
    "samples": partial(_whole, 1, limits.SWEEP_POINTS),
    "seed": partial(_whole, 0, 2**53),
    "to": _number,
    "parameters": _settings,
    "subject_to": partial(_list, partial(_text, what="each condition")),
    "figure": lambda value, what: FigureSettings(**_object(value, what, _FIGURE, ())),
}
"""The reader of each field of `Study`."""
