"""What the editor adds to the printed picture: selection, the lit activity and the signs of problems."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sojourn.editing.edits import parameters_used
from sojourn.model.errors import Diagnostic
from sojourn.model.model import Model
from sojourn.present.diagram.curves import Bezier, straight
from sojourn.present.diagram.geometry import Arrow
from sojourn.present.diagram.legend import Entry, entry
from sojourn.present.diagram.marks import Mark, Outline, Text, arrow_marks, curve_marks, node_marks
from sojourn.present.diagram.palette import Palette, Scale, mixed
from sojourn.present.diagram.shapes import StateShape, circle
from sojourn.present.diagram.text import Run, line, tidy

BADGE_RADIUS = 8

_HEAVY = 2.4


class NodeLook(NamedTuple):
    state_class: str | None = None
    shading: tuple[float, Scale] | None = None
    selected: bool = False
    clock_runs: bool = False
    severity: str | None = None


class ArrowLook(NamedTuple):
    selected: bool = False
    clock_ends: bool = False
    clock_carries: bool = False
    severity: str | None = None


def emphasised_node(node: StateShape, look: NodeLook, palette: Palette) -> list[Mark]:
    marks: list[Mark] = []
    if look.clock_runs:
        marks.append(Outline(node.outline(8), None, _glow(palette)))
    if look.selected:
        marks.append(Outline(node.outline(4.5), palette.accent, None, _HEAVY))
    marks += node_marks(node, palette, look.state_class, look.shading)
    return marks + _badge(node.rim((1 - 1j) / abs(1 - 1j)), look.severity, palette)


def emphasised_arrow(arrow: Arrow, look: ArrowLook, palette: Palette) -> list[Mark]:
    marks = _band(arrow.curve, palette) if look.clock_carries else []
    if look.selected or look.clock_ends:
        marks += arrow_marks(arrow, palette.accent if look.selected else palette.clock, _HEAVY)
    else:
        marks += arrow_marks(arrow, palette.error if look.severity == "error" else palette.ink)
    return marks + _badge(arrow.label + arrow.text.width / 2 + BADGE_RADIUS + 3, look.severity, palette)


def clock_entries(activity: str, palette: Palette) -> Iterator[Entry]:
    """The legend of a lit activity."""
    name = tidy(activity, 24)
    yield entry(lambda at: [Outline(circle(at, 8), None, _glow(palette))], 16, f"{name} runs")
    yield entry(lambda at: curve_marks(straight(at - 12, at + 12), palette.clock, _HEAVY), 24, "ends")
    yield entry(lambda at: _band(straight(at - 10, at + 18), palette), 24, "keeps its age")


def _glow(palette: Palette) -> str:
    return mixed(palette.paper, palette.clock, 0.4)


def _band(curve: Bezier, palette: Palette) -> list[Mark]:
    return [Outline(curve.drawn()[0], _glow(palette), None, 9, closed=False)]


def _badge(centre: complex, severity: str | None, palette: Palette) -> list[Mark]:
    """Errors are round and warnings pointed, so that colour is not the only difference."""
    if severity is None:
        return []
    if severity == "error":
        shape = Outline(circle(centre, BADGE_RADIUS), palette.paper, palette.error)
    else:
        corners = tuple((centre + corner,) for corner in (-11.5j, 10 + 7j, -10 + 7j))
        shape = Outline(corners, palette.paper, palette.warning)
    return [shape, Text(line([Run("!")], 12, bold=True), centre, palette.paper)]


def problems_by_place(model: Model, diagnostics: Iterable[Diagnostic]) -> dict[str | int, list[Diagnostic]]:
    """By state id and by transition index, errors first. A faulty definition marks the arrows that use it."""
    places: defaultdict[str | int, list[Diagnostic]] = defaultdict(list)
    uses: list[list[str]] = []
    for problem in sorted(diagnostics, key=lambda entry: entry.severity != "error"):
        marked: list[str | int] = []
        if problem.part in ("state", "transition") and problem.key is not None:
            marked = [problem.key]
        elif problem.part == "activity":
            marked = [at for at, arrow in enumerate(model.transitions) if arrow.activity == problem.key]
        elif problem.part == "parameter":
            uses = uses or [parameters_used(model, [arrow]) for arrow in model.transitions]
            marked = [at for at, names in enumerate(uses) if problem.key in names]
        for place in marked:
            places[place].append(problem)
    return dict(places)
