"""What the kinds of study are called, and names for studies and their files."""

import re
from collections.abc import Container
from dataclasses import replace
from itertools import chain, count
from typing import Any

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.names import listed
from sojourn.present.figures.over_time import curve_key, curve_title
from sojourn.present.figures.wording import opening, symbol
from sojourn.study.specification import Study, read_study

KIND_TITLES = {
    "sweep": "Curves and break-even",
    "map": "Heat map of two parameters",
    "sensitivity": "Sensitivity",
    "optimum": "Optimum",
    "comparison": "Comparison",
    "uncertainty": "Uncertainty",
    "time": "Over time",
}

_LONGEST_NAME = 80
_NUMBERING = re.compile(r" \(\d+\)$")
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')


def study_title(study: Study) -> str:
    if study.kind == "time":
        return f"{curve_title(curve_key(study))} over time"
    measure = study.measure or ""
    varied = listed([symbol(span.parameter) for span in study.vary] or [""])
    series = f", by {symbol(study.series.parameter)}" if study.series else ""
    return {
        "sweep": f"{opening(measure)} against {varied}{series}",
        "map": f"{opening(measure)} over {varied}",
        "sensitivity": f"Sensitivity of {symbol(measure)}",
        "optimum": f"Best {varied} for {symbol(measure)}",
        "comparison": f"Comparison of {symbol(measure)} against {varied}",
        "uncertainty": f"Uncertainty of {symbol(measure)}",
    }[study.kind]


def unused_title(title: str, taken: Container[str]) -> str:
    stem = _NUMBERING.sub("", title)
    return next(name for name in chain([title], (f"{stem} ({n})" for n in count(2))) if name not in taken)


def with_current_titles(before: Model, model: Model) -> Model:
    """Studies that were named after their settings in `before` are named after those in `model`."""
    names = list(model.studies)
    for place, (name, data) in enumerate(model.studies.items()):
        old, new = _title_of(before.studies.get(name)), _title_of(data)
        if new and new != old and old == _NUMBERING.sub("", name):
            names[place] = unused_title(new, {*names, *before.studies})
    return replace(model, studies=dict(zip(names, model.studies.values(), strict=True)))


def _title_of(data: Any) -> str | None:
    try:
        return study_title(read_study(data))
    except ModelError:
        return None


def file_stem(name: str) -> str:
    """A name that every system takes for a file."""
    return " ".join(_FORBIDDEN.sub(" ", name).split())[:_LONGEST_NAME].strip(". ") or "study"
