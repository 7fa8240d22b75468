"""The studies that a model file holds. A model keeps them as they were written; they are read when run."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from sojourn.model import limits
from sojourn.model.errors import ModelError, did_you_mean

KINDS = {
    "sweep": (("measure", "vary"), ("series", "target")),
    "map": (("measure", "vary"), ("target",)),
    "sensitivity": (("measure",), ()),
    "optimum": (("measure", "goal", "vary"), ()),
    "comparison": (("measure", "vary", "alternatives"), ()),
    "uncertainty": (("measure",), ("target", "samples", "seed")),
    "time": (("curve",), ("measure", "to")),
}
"""The fields that each kind needs, and those that it may have besides "kind" and "parameters"."""
AXES = {"sweep": 1, "comparison": 1, "map": 2}
GOALS = ("maximize", "minimize")
CURVES = ("reliability", "availability", "unavailability", "states", "cumulative")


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


_SPAN_KEYS = ("parameter", "from", "to", "log", "points")


def study_data(study: Study) -> dict[str, Any]:
    """The study as the file holds it."""

    def given(keys: Collection[str], values: Collection[Any]) -> dict[str, Any]:
        return {key: _plain(v) for key, v in zip(keys, values, strict=True) if v not in (None, (), [], {})}

    data = {entry.name: getattr(study, entry.name) for entry in fields(study)} | {
        "vary": [given(_SPAN_KEYS, span) for span in study.vary],
        "series": study.series and given(Series._fields, study.series),
        "alternatives": [given(Alternative._fields, other) for other in study.alternatives],
    }
    return given(data, data.values())


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def read_study(data: Any) -> Study:
    """Checks the form alone, not the names. Raises `ModelError`."""
    kind = _Fields(data, "it", ("kind",), data if isinstance(data, Mapping) else ()).choice("kind", KINDS)
    assert kind is not None
    needed, optional = KINDS[kind]
    given = _Fields(data, "it", needed, ("kind", "parameters", *optional))
    study = Study(
        kind=kind,
        curve=given.choice("curve", CURVES),
        measure=given.text("measure"),
        goal=given.choice("goal", GOALS),
        vary=tuple(map(_span, given.items("vary"))),
        series=_series(data["series"]) if "series" in data else None,
        target=given.number("target"),
        alternatives=tuple(map(_alternative, given.items("alternatives"))),
        samples=given.whole("samples", 1, limits.SWEEP_POINTS),
        seed=given.whole("seed", 0, 2**53),
        to=given.number("to"),
        parameters=given.settings(),
    )
    if kind in AXES and len(study.vary) != AXES[kind]:
        raise ModelError(f"'vary' must list {'two parameters' if kind == 'map' else 'one parameter'}.")
    if study.curve == "cumulative" and study.measure is None:
        raise ModelError("a cumulative curve needs 'measure'.")
    return study


def _span(data: Any) -> Span:
    given = _Fields(data, "an entry of 'vary'", ("parameter",), _SPAN_KEYS)
    log, points = given.typed("log", bool, "true or false"), given.whole("points", 2, limits.SWEEP_POINTS)
    return Span(given.text("parameter") or "", given.number("from"), given.number("to"), log, points)


def _series(data: Any) -> Series:
    given = _Fields(data, "'series'", Series._fields, ())
    return Series(
        given.text("parameter") or "", tuple(_number(v, "each of 'values'") for v in given.items("values"))
    )


def _alternative(data: Any) -> Alternative:
    pair = ("activity", "distribution")
    changes = isinstance(data, Mapping) and any(key in data for key in (*pair, "cv"))
    given = _Fields(data, "an alternative", pair if changes else (), Alternative._fields)
    model = given.typed("model", Mapping, "an object in { }")
    activity, distribution = map(given.text, pair)
    return Alternative(
        given.text("label"), given.settings() or None, activity, distribution, given.number("cv"), model
    )


def _number(value: Any, what: str) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or not abs(value) < math.inf
        or abs(value) > 1e308
    ):
        raise ModelError(f"{what} must be a finite number.")
    return float(value)


class _Fields:
    """An object's fields. One that is absent reads as None."""

    def __init__(self, data: Any, subject: str, needed: Collection[str], optional: Collection[str]) -> None:
        if not isinstance(data, Mapping):
            raise ModelError(f"{subject} must be an object in {{ }}.")
        self.data, known = data, [*needed, *optional]
        for key in data:
            if key not in known:
                raise ModelError(f"{subject} has an unknown field '{key}'.{did_you_mean(key, known)}")
        for key in needed:
            if key not in data:
                raise ModelError(f"{subject} needs '{key}'.")

    def typed(self, key: str, kind: Any, wording: str) -> Any:
        if key in self.data and not isinstance(self.data[key], kind):
            raise ModelError(f"'{key}' must be {wording}.")
        return self.data.get(key)

    def text(self, key: str) -> str | None:
        text: str | None = self.typed(key, str, "text in quotes")
        return text

    def choice(self, key: str, choices: Collection[str]) -> str | None:
        if (text := self.text(key)) is not None and text not in choices:
            raise ModelError(f"'{key}' must be one of {', '.join(choices)}.{did_you_mean(text, choices)}")
        return text

    def number(self, key: str) -> float | None:
        return _number(self.data[key], f"'{key}'") if key in self.data else None

    def whole(self, key: str, least: int, most: int) -> int | None:
        if (number := self.number(key)) is not None and not (number.is_integer() and least <= number <= most):
            raise ModelError(f"'{key}' must be a whole number from {least} to {most:,}.")
        return None if number is None else int(number)

    def items(self, key: str) -> list[Any]:
        items = self.typed(key, list | tuple, "a list in [ ]")
        if items is not None and not items:
            raise ModelError(f"'{key}' is empty.")
        return list(items or ())

    def settings(self) -> dict[str, float]:
        given = self.typed("parameters", Mapping, "an object in { }") or {}
        return {name: _number(value, f"the value of {name}") for name, value in given.items()}
