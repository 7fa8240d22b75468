"""What the kinds of study are called, and names for studies and their files."""

import re

from sojourn.model.names import listed
from sojourn.present.figures.over_time import curve_key, curve_title
from sojourn.present.figures.wording import opening, symbol
from sojourn.study.specification import Study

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


def file_stem(name: str) -> str:
    """A name that every system takes for a file."""
    return " ".join(_FORBIDDEN.sub(" ", name).split())[:_LONGEST_NAME].strip(". ") or "study"
