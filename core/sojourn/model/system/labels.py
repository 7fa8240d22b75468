"""The labels of a system's states, as the papers write them: `F_r, O, Cs`."""

from collections.abc import Collection, Iterator

from sojourn.model.system.fleet import SERVING, STANDING_BY, UNATTENDED, Fleet, Fleets, Slot
from sojourn.model.system.queues import Unit, merged

Signs = dict[str, str]
"""The meaning of each sign that has been used."""

_CONTINUED = ", going on from the state before"


def fleet_label(fleets: Fleets, fleet: Fleet, continued: Collection[Slot], key: Signs) -> str:
    """Units that are out come first. Work on a `continued` clock gets a capital subscript."""
    runs: list[tuple[str, int]] = []
    for place in (*range(UNATTENDED, len(fleet.places)), SERVING, STANDING_BY):
        for unit, number in fleet.places[place]:
            sign, meaning = _sign(fleets, place, unit)
            is_worked_on = place >= UNATTENDED and not _waits(place)
            if is_worked_on and continued and any(slot in continued for slot in _work(fleets, unit)):
                stem, _, subscript = sign.rpartition("_")
                capital = f"{stem}_{subscript.upper()}" if stem else sign.upper()
                sign, meaning = capital if capital != sign else f"{sign}′", meaning + _CONTINUED
            key.setdefault(sign, meaning)
            runs.append((sign, number))
    counted: tuple[tuple[str, int], ...] = merged(runs)  # type: ignore[arg-type,assignment]
    return ", ".join(
        f"{number}×{sign}" if number > 2 else ", ".join([sign] * number) for sign, number in counted
    )


def _waits(place: int) -> bool:
    return place > UNATTENDED and place % 2 == 0


def _work(fleets: Fleets, unit: Unit) -> Iterator[Slot]:
    slots = dict(zip(fleets.ageing, unit.slots, strict=True))
    return (Slot(fleets.kind.name, name, slots.get(name, 0)) for name in fleets.working[unit.state] if name)


def _sign(fleets: Fleets, place: int, unit: Unit) -> tuple[str, str]:
    state, standby = fleets.kind.states[unit.state], fleets.kind.standby
    name = state.label or state.id
    if place == STANDING_BY:
        warmth = "cold" if standby == 0 else "hot" if standby == 1 else "warm"
        if unit.state:
            return _lowered(name, "s"), f"{state.id}, in {warmth} standby"
        return f"{warmth[0].upper()}s", f"in {warmth} standby"
    if _waits(place):
        begun = any(slot.number for slot in _work(fleets, unit))
        if fleets.is_simple:
            return (
                ("F_i", "failed, its repair interrupted") if begun else ("F_w", "failed, waiting for repair")
            )
        verb = "left by" if begun else "waiting for"
        return _lowered(name, "i" if begun else "w"), f"{state.id}, {verb} {state.crew}"
    if fleets.is_simple:
        return name, {"O": "operating", "F": "failed for good", "F_r": "failed, under repair"}[name]
    where = ", in service" if place == SERVING else f", attended by {state.crew}" if state.crew else ""
    return name, state.id + where


def _lowered(name: str, letter: str) -> str:
    """`F_d` that waits is `F_wd`."""
    stem, _, subscript = name.partition("_")
    return f"{stem}_{letter}{subscript}" if len(stem) == 1 else f"{name}_{letter}"
