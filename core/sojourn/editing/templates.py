"""The usual beginnings of a described system."""

from dataclasses import replace
from typing import NamedTuple

from sojourn.model.model import Activity, Details, Model, State, Transition
from sojourn.model.system.description import Crew, System, UnitKind


class Template(NamedTuple):
    title: str
    meaning: str
    model: Model


_TIMES = {
    "life": Activity("exponential", {"rate": "lambda"}),
    "repair": Activity("exponential", {"rate": "mu"}),
}
_WORDS = {
    "n": "Units installed",
    "k": "Units needed",
    "lambda": "Failure rate",
    "mu": "Repair rate",
    "T": "Time between proof tests",
}


def _model(units: list[UnitKind], works: str, **parameters: float) -> Model:
    parameters |= {"lambda": 0.001, "mu": 0.1}
    return Model(
        parameters=parameters,
        activities=_TIMES,
        details={name: Details(_WORDS[name]) for name in parameters},
        time_unit="h",
        system=System(tuple(units), (Crew("fitter"),), works=works),
    )


def _unit(name: str = "unit") -> UnitKind:
    return UnitKind(name, life="life", repair="repair", crew="fitter")


def _series() -> Model:
    model = _model(
        [_unit("motor"), _unit("pump")._replace(life="life2", repair="repair2")], "motor >= 1 and pump >= 1"
    )
    others = {
        "life2": Activity("exponential", {"rate": 0.002}),
        "repair2": Activity("exponential", {"rate": 0.2}),
    }
    return replace(model, activities={**_TIMES, **others})


def _safety_function() -> Model:
    states = (
        State("ready", position=(0, 0)),
        State("hidden", "failed", position=(240, 0)),
        State("found", "failed", position=(120, 180), crew="fitter"),
    )
    transitions = (
        Transition("ready", "hidden", "lambda"),
        Transition("ready", "ready", activity="test"),
        Transition("hidden", "found", activity="test"),
        Transition("found", "ready", activity="repair"),
    )
    model = _model([UnitKind("channel", states=states, transitions=transitions)], "channel >= 1", T=8760)
    activities = {"test": Activity("deterministic", {"value": "T"}), "repair": _TIMES["repair"]}
    measures = {"PFDavg": "average(unavailability, 10*8766)"}
    return replace(model.with_parameters({"lambda": 1e-6}), activities=activities, measures=measures)


TEMPLATES = {
    "standby": Template(
        "Standby",
        "One unit runs, and cold spares wait.",
        _model([_unit()._replace(count="n", running=1)], "unit >= 1", n=2),
    ),
    "parallel": Template(
        "Parallel",
        "All units run, and one is enough.",
        _model([_unit()._replace(count="n")], "unit >= 1", n=2),
    ),
    "k_of_n": Template(
        "k out of n",
        "k units must run, and the rest are spares.",
        _model([_unit()._replace(count="n", running="k")], "unit >= k", n=3, k=2),
    ),
    "series": Template("Series", "Different units, all of them needed.", _series()),
    "safety": Template("Safety function", "Failures stay hidden until a proof test.", _safety_function()),
    "empty": Template("From nothing", "Add the units yourself.", Model(system=System())),
}
