"""The values of break-evens and optima, written clear of the curves. Lengths are in points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.present.figures import style
from sojourn.present.figures.wording import figure_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARK_LABEL = "mark label"
_GAP = 5
_MOST_LABELLED = 10
# The eye cannot tell which label belongs to which of two marks that are nearer than this.
_APART = 8
# The axes are not laid out yet: this much goes to their ticks and titles, and to the legend.
_MARGINS = 55, 75
_SIDES = (1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1)


def label_marks(
    axes: Axes,
    marks: Sequence[tuple[float, float]],
    curves: Sequence[tuple[Floats, Floats]],
    now: float | None,
    target: float | None,
) -> None:
    """A label with no room beside its mark stands further off, with a line to it, or else is left out."""
    axes.autoscale_view(scalex=False)
    to_share = axes.transScale + axes.transLimits
    if len(places := to_share.transform(marks)) > _MOST_LABELLED:
        return
    fine = np.linspace(0, 1, 400)
    shares = [to_share.transform(np.c_[x, y]) for x, y in curves]
    drawn = [np.c_[fine, np.interp(fine, *curve.T)] for curve in shares]
    # A steep curve needs points along its height too.
    drawn += [curve[:-1] + step * np.diff(curve, axis=0) for curve in shares for step in (0.2, 0.4, 0.6, 0.8)]
    if now is not None:
        drawn.append(np.c_[np.full_like(fine, to_share.transform((now, marks[0][1]))[0]), fine])
    if target is not None:
        drawn.append(np.c_[fine, np.full_like(fine, places[0][1])])
    size = np.maximum(np.multiply(axes.figure.bbox.size, 72 / axes.figure.dpi) - _MARGINS, 30)
    obstacles, order = np.vstack([*drawn, places]) * size, np.argsort(places[:, 0])
    written = np.zeros((0, 2))
    for group in np.split(order, 1 + np.flatnonzero(np.diff(places[order, 0]) * size[0] > _APART)):
        middle, ends = group[len(group) // 2], (figure_text(marks[at][0], 4) for at in group[[0, -1]])
        text = (", " if len(group) == 2 else " to ").join(dict.fromkeys(ends))
        half, place = np.array([0.29 * len(text), 0.5]) * style.FONT_SIZE, places[middle] * size
        rivals = np.delete(places, group, axis=0) * size
        if (found := _clear_place(half, place, obstacles, written, rivals, size)) is None:
            continue
        offset, far = found
        box = np.mgrid[-1:1:17j, -1:1:3j].reshape(2, -1).T * half
        written = np.vstack([written, place + offset + box, place + fine[::10, None] * offset])
        obstacles = np.vstack([obstacles, written])
        leader = {"arrowstyle": "-", "color": style.MUTED, "linewidth": 0.4, "shrinkB": 4} if far else None
        axes.annotate(
            text,
            marks[middle],
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=style.FONT_SIZE - 1,
            color=style.INK,
            arrowprops=leader,
            gid=MARK_LABEL,
        ).set_in_layout(False)


def _clear_place(
    half: Floats, place: Floats, drawn: Floats, written: Floats, rivals: Floats, size: Floats
) -> tuple[Floats, bool] | None:
    """The least offset at which a label lies inside the axes and covers nothing, and whether it is far.

    It must not seem to belong to one of the other marks, `rivals`, nor may its line cross what is `written`.
    """
    gaps = _GAP * np.array([1, 3, 6, 10, 15])
    for across, up in sorted(((x, y) for x in gaps for y in gaps), key=lambda gap: np.hypot(*gap)):
        for side in _SIDES:
            offset = (half + np.array([across, up])) * side
            inside = (abs(place + offset - size / 2) + half <= size / 2).all()
            if not inside or (abs(drawn - place - offset) < half + 2).all(axis=1).any():
                continue
            beside = np.hypot(*np.maximum(abs(np.vstack([place, rivals]) - place - offset) - half, 0).T)
            line = place + np.linspace(0.2, 1, 20)[:, None, None] * offset
            crosses = (abs(line - np.vstack([written, rivals])) < 3).all(axis=2).any()
            if not crosses and (beside[1:] > min(beside[0], 3 * _GAP)).all():
                return offset, max(across, up) > _GAP
    return None
