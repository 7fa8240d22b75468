"""The units of a system as ranked bars."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sojourn.present.figures import style
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.wording import figure_text, symbol
from sojourn.present.table import Cell, Table
from sojourn.study.importance import Importance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 15


def importance_outcome(measure: str, ranking: Importance) -> Outcome:
    gains = {"twice the life": ranking.longer_life, "half the repair time": ranking.faster_repair}
    rows: list[list[Cell]] = [
        [name, share, *(gain[name] for gain in gains.values())] for name, share in ranking.down_time.items()
    ]
    table = Table(["unit", "share of down time", *(f"change of {measure} with {how}" for how in gains)], rows)
    first, names = next(iter(ranking.down_time)), list(ranking.down_time)[:_MOST_DRAWN]
    _, how, unit = max((abs(gain[name]), how, name) for how, gain in gains.items() for name in gain)
    sentences = [
        f"Without failures of {first}, {figure_text(100 * ranking.down_time[first], 3)}% of the down "
        "time would vanish.",
        f"{how.capitalize()} for {unit} changes {symbol(measure)} most: by "
        f"{figure_text(gains[how][unit], 3)} from {figure_text(ranking.value)}.",
    ]

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2, sharey=True)
        left.barh(
            range(len(names)), [100 * ranking.down_time[name] for name in names], 0.6, color=style.MUTED
        )
        left.set_yticks(range(len(names)), list(map(style.literal, names)))
        left.set(xlabel="Share of down time (%)", ylim=(len(names) - 0.4, -0.6))
        right.set_xlabel(f"Change in {style.typeset(measure)}")
        entries = []
        for number, (label, gain) in enumerate(gains.items()):
            places = [at - 0.16 + 0.32 * number for at in range(len(names))]
            bars = right.barh(
                places,
                [gain[name] for name in names],
                0.3,
                color=style.CURVES[number],
                hatch="///" * number,
                edgecolor=style.PAPER,
            )
            entries.append((bars, label))
        for axes in (left, right):
            style.tidy(axes, numbers="x", spare=0.8)
            axes.tick_params(axis="y", length=0)
        style.add_legend(figure, entries)

    return Outcome(draw, table, sentences, ranking.notes)
