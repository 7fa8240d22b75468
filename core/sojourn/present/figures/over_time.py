"""Results over time as a figure."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from sojourn.model.compiled import Floats, number_of, parameter_values
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.model import Model
from sojourn.present.figures import style
from sojourn.present.figures.lines import Curve, Lines
from sojourn.present.figures.outcome import Draw, Outcome
from sojourn.present.figures.wording import figure_text, symbol
from sojourn.present.over_time import transient_table
from sojourn.solver.results import Transient
from sojourn.study.specification import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CUMULATIVE = "cumulative."
_MOST_PHASES_MARKED = 60
CURVE_TITLES = {
    "reliability": "Reliability R(t)",
    "availability": "Availability A(t)",
    "unavailability": "Unavailability 1 − A(t)",
    "unreliability": "Unreliability 1 − R(t)",
    "failure_frequency": "Failure frequency w(t)",
    "hazard": "Hazard rate h(t)",
    "states": "State probabilities",
}


def curve_key(study: Study) -> str:
    return f"{CUMULATIVE}{study.measure}" if study.curve == "cumulative" else study.curve or ""


def curve_title(curve: str, ratios: Collection[str] = ()) -> str:
    if (name := curve.removeprefix(CUMULATIVE)) in ratios:
        return f"{symbol(name)} over (0, t]"
    return CURVE_TITLES.get(curve) or f"Cumulative {symbol(curve.removeprefix(CUMULATIVE))}"


def transient_figure(model: Model, transient: Transient, curve: str = "availability") -> Draw:
    """`curve` is a key of `CURVE_TITLES`, or "cumulative.NAME" for a measure."""
    lines = Lines("t", _curves(transient, curve), may_log_y=curve == "unreliability")

    def draw(figure: Figure) -> None:
        axes = figure.add_subplot()
        style.add_legend(figure, lines.plot(axes))
        axes.set_xlabel(style.literal(f"Time, t ({model.time_unit})" if model.time_unit else "Time, t"))
        axes.set_ylabel(
            style.literal("Probability" if curve == "states" else curve_title(curve, transient.ratios))
        )
        _mark_phases(axes, model, float(transient.times.max()))
        style.tidy(axes)

    return draw


def _mark_phases(axes: Axes, model: Model, end: float) -> None:
    """Every second phase is shaded, and those of the first cycle that have room are named."""
    parameters = parameter_values(model)
    durations = [float(number_of(phase.duration, parameters)) for phase in model.phases]
    if len(durations) < 2 or end / sum(durations) * len(durations) > _MOST_PHASES_MARKED:
        return
    begin, number, limits = 0.0, 0, axes.get_xlim()
    while begin < end:
        stop = min(begin + durations[number % len(durations)], end)
        if number % 2:
            axes.axvspan(begin, stop, color="0.5", alpha=0.13, linewidth=0)
        if number < len(durations) and stop - begin > 0.011 * end * len(name := model.phases[number].name):
            place = axes.get_xaxis_transform()
            axes.text(
                (begin + stop) / 2,
                1.01,
                style.literal(name),
                transform=place,
                ha="center",
                va="bottom",
                size="small",
            )
        begin, number = stop, number + 1
    axes.set_xlim(limits)


def time_outcome(model: Model, transient: Transient, curve: str) -> Outcome:
    draw, sentences, notes = transient_figure(model, transient, curve), [], list(transient.notes)
    if curve != "states":
        (line,) = _curves(transient, curve)
        band = f" ({' to '.join(figure_text(edge[-1], 4) for edge in line.band)})" if line.band else ""
        value = figure_text(line.y[-1], 4 if line.band else 6)
        end = f"{figure_text(line.x[-1])} {model.time_unit}".rstrip()
        sentences.append(f"{curve_title(curve, transient.ratios)} is {value}{band} at t = {end}.")
    elif len(transient.probabilities) > style.MOST_IN_LEGEND:
        notes.append(f"The figure shows the {style.MOST_IN_LEGEND} likeliest states; the table has them all.")
    error = 10 ** np.ceil(np.log10(max(transient.error, 1e-14)))
    accuracy = "Bands are at 95%" if transient.intervals else f"Probabilities are within {figure_text(error)}"
    sentences.append(f"Method: {transient.method}. {accuracy}.")
    return Outcome(draw, transient_table(transient), sentences, notes)


def _curves(transient: Transient, curve: str) -> list[Curve]:
    order, bands = np.argsort(transient.times), dict(transient.intervals)
    if "availability" in bands:
        bands.setdefault("unavailability", (1 - bands["availability"][1], 1 - bands["availability"][0]))

    def one(label: str, key: str, values: Floats) -> Curve:
        band = (bands[key][0][order], bands[key][1][order]) if key in bands else None
        return Curve(label, transient.times[order], values[order], band)

    if curve == "states":
        if not (shares := transient.probabilities):
            raise ModelError("This system is solved in independent groups, so its states are never listed.")
        likeliest = set(sorted(shares, key=lambda name: -shares[name].max())[: style.MOST_IN_LEGEND])
        return [one(name, f"states.{name}", line) for name, line in shares.items() if name in likeliest]
    known = {name: getattr(transient, name) for name in CURVE_TITLES if name != "states"}
    known |= {CUMULATIVE + name: values for name, values in transient.cumulative.items()}
    if curve not in known:
        hint = did_you_mean(curve, known) or f" Choose from {', '.join(['states', *known])}."
        raise ModelError(f"There is no curve '{curve}'.{hint}")
    return [one(curve_title(curve, transient.ratios), curve, known[curve])]
