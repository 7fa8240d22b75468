"""Several models on shared axes, with the points at which they change places."""

from sojourn.model.model import Model
from sojourn.present.figures.crossing_text import Phrases, crossing_sentence, only_crossing
from sojourn.present.figures.curves import curves_table, lines_figure, with_roots
from sojourn.present.figures.lines import Curve, Lines
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.wording import opening, symbol
from sojourn.study.axis import Axis, current_value
from sojourn.study.comparison import Comparison


def comparison_outcome(model: Model, measure: str, axis: Axis, comparison: Comparison) -> Outcome:
    """`model` is the one whose descriptions and units label the axes."""
    curves = {
        label: Curve(
            label, comparison.points, values, comparison.intervals.get(label), comparison.faults[label]
        )
        for label, values in comparison.values.items()
    }
    marks, sentences = list[tuple[float, float]](), []
    for (first, second), search in comparison.crossings.items():
        marks += zip(search.roots, comparison.levels[first, second], strict=True)
        rival = f"that of “{second}”"
        words = Phrases(
            f"{opening(measure)} of “{first}”", rival, {1: f"above {rival}", -1: f"below {rival}"}
        )
        if only_crossing(search):
            words = Phrases(
                opening(measure), rival, {1: f"higher for “{first}”", -1: f"higher for “{second}”"}
            )
        sentences.append(crossing_sentence(model, axis, search, words))
    now = current_value(model, axis.parameter)
    lines = Lines(symbol(axis.parameter), list(curves.values()), axis.log, None, marks, "crossing", now)
    table = curves_table(axis.parameter, list(curves), list(curves.values()))
    table = with_roots(
        table,
        {
            f"{axis.parameter} at which {a} meets {b}": pair.roots
            for (a, b), pair in comparison.crossings.items()
        },
    )
    return Outcome(lines_figure(model, measure, axis.parameter, lines), table, sentences, comparison.notes)
