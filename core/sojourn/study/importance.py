"""Which units of a system matter most."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sojourn.model.errors import ModelError
from sojourn.model.model import AVAILABLE_KINDS, Model, require_measure
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.model.system.description import UnitKind
from sojourn.model.system.values import product
from sojourn.solver.batch import solve_many

_DOWN = "1 - availability"


@dataclass(frozen=True)
class Importance(ShownInNotebook):
    """The mappings are by kind of unit, the largest share of down time first.

    `down_time` is the share of the system's down time that would vanish if that kind never failed (the
    Fussell–Vesely importance); the shares may add up to more than 1. `longer_life` and `faster_repair` are
    the changes of the measure from its `value` if the kind lasted twice as long, or were restored in half
    the time. `notes` are warnings that must be shown with the numbers.
    """

    value: float
    down_time: Mapping[str, float]
    longer_life: Mapping[str, float]
    faster_repair: Mapping[str, float]
    notes: tuple[str, ...]


def importance(model: Model, measure: str = "availability", *, progress: Progress = quietly) -> Importance:
    """Rank a system's units by their share of its down time, and say what improving each would gain.

    Args:
        model: A model with a `system`.
        measure: The name of the measure whose gain is wanted.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> list(sojourn.importance(sojourn.load("example:pump-station")).down_time)
        ['valve', 'pump']
    """
    if (system := model.system) is None:
        raise ModelError("Only a described system has units to rank. For a drawing, use the sensitivity.")
    require_measure(model, measure)
    model, notes = replace(model, measures={**model.measures, _DOWN: _DOWN}), dict[str, None]()
    solves = iter(range(1 + 3 * len(system.units)))

    def solved(kind: UnitKind | None, names: list[str], spared: bool = False) -> list[float]:
        units = tuple(kind if kind and kind.name == other.name else other for other in system.units)
        struck = (
            s._replace(units=tuple(u for u in s.units if not (spared and kind and u == kind.name)))
            for s in system.shocks
        )
        changed = system._replace(units=units, shocks=tuple(shock for shock in struck if shock.units))
        done = next(solves) / (1 + 3 * len(system.units))
        # A shock that is gone can no longer be counted.
        measures = {_DOWN: _DOWN} if spared else model.measures
        batch = solve_many(
            replace(model, system=changed, measures=measures),
            {},
            names,
            progress=part_of(progress, done, done),
        )
        if batch.faults:
            raise ModelError(batch.faults[0])
        notes.update(dict.fromkeys(batch.notes))
        return [float(batch.values[name][0]) for name in names]

    value, down = solved(None, [measure, _DOWN])
    shares, longer, faster = {}, {}, {}
    for kind in system.units:
        (without,) = solved(_ageing(kind, 0)._replace(start_failure=0), [_DOWN], spared=True)
        shares[kind.name] = 1 - without / down if down else 0.0
        longer[kind.name] = solved(_ageing(kind, 0.5), [measure])[0] - value
        faster[kind.name] = solved(_restored_faster(kind), [measure])[0] - value
    if any(not kind.is_simple for kind in system.units):
        notes[
            "In a unit's own diagram, every time of the able states is doubled, or of the others "
            "halved: intervals of tests too."
        ] = None
    ranked = sorted(shares, key=lambda name: -shares[name])
    shares, longer, faster = ({name: gains[name] for name in ranked} for gains in (shares, longer, faster))
    return Importance(value, shares, longer, faster, tuple(notes))


def _ageing(kind: UnitKind, speed: float) -> UnitKind:
    return kind._replace(load=product(speed, kind.load), standby=product(speed, kind.standby))


def _restored_faster(kind: UnitKind) -> UnitKind:
    kind = kind.with_diagram()
    unable = {state.id for state in kind.states if state.kind not in AVAILABLE_KINDS}
    states = []
    for state in kind.states:
        speeds = {t.activity: 1 for t in kind.transitions if t.source == state.id and t.activity} | dict(
            state.speed
        )
        doubled = tuple((clock, product(2, speed)) for clock, speed in speeds.items())
        states.append(state._replace(speed=doubled) if state.id in unable else state)
    arrows = (
        t._replace(rate=product(2, t.rate)) if t.source in unable and t.rate is not None else t
        for t in kind.transitions
    )
    return kind._replace(states=tuple(states), transitions=tuple(arrows))
