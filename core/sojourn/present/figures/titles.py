"""What the kinds of study are called, and names for studies and their files."""

import re
from collections.abc import Container
from dataclasses import replace
from itertools import chain, count
from typing import Any

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.names import listed
from sojourn.present.figures.kinds import KINDS
from sojourn.present.figures.over_time import curve_key, curve_title
from sojourn.present.figures.saved import read_study
from sojourn.present.figures.wording import opening, symbol
from sojourn.study.specification import Study

_LONGEST_NAME = 80
_NUMBERING = re.compile(r" \(\d+\)$")
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')


def study_title(study: Study) -> str:
    measure, varied = study.measure or "", listed([symbol(span.parameter) for span in study.vary] or [""])
    words = {"measure": symbol(measure), "Measure": opening(measure), "varied": varied}
    series = f", by {symbol(study.series.parameter)}" if study.series else ""
    curve = curve_title(curve_key(study)) if study.curve else ""
    return KINDS[study.kind].name.format(series=series, curve=curve, **words)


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
