"""Described systems, against a plain simulator, closed forms and their own whole diagrams."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import plain_simulator
import sojourn
from sojourn.editing.templates import TEMPLATES
from sojourn.files.model_reader import model_from_data
from sojourn.model.system.description import Shock
from sojourn.model.system.diagram import diagram_of
from solver_models import fixed, law


def system(units, works, activities, crews=None, measures=(), parameters=None, **rest):
    data = {
        "format": 2,
        "activities": activities,
        "measures": {f"m{n}": text for n, text in enumerate(measures)},
    }
    return data | {
        "parameters": parameters or {},
        "system": {"units": units, "crews": crews or {}, "works": works, **rest},
    }


def random_system(seed):
    draw = random.Random(seed)

    def time(mean):
        laws = [law("exponential", rate=1 / mean)] * 2 + [
            law("weibull", shape=2, scale=mean),
            law("erlang", shape=2, rate=2 / mean),
        ]
        return draw.choice(laws)

    units = {
        "a": {
            "count": 2,
            "running": draw.choice([1, 2]),
            "standby": draw.choice([0, 0.5]),
            "load": draw.choice([1, "3 - a"]),
        }
    }
    units["b"] = {"count": 1, "running": draw.choice([1, "2 - a"])}
    for name, kind in units.items():
        kind |= {"life": f"life_{name}", "repair": f"fix_{name}"} | (
            {"crew": "c"} if name == "a" or seed % 3 else {}
        )
    laws = {
        f"{what}_{name}": time(draw.uniform(*means))
        for name in units
        for what, means in (("life", (2, 4)), ("fix", (1, 2)))
    }
    crews = {
        "c": {"size": draw.choice([1, 1, 2]), "order": ["arrival", "priority", "resume", "restart"][seed % 4]}
    }
    measures = ["mean(a)", "count(a)", "count(b)", "time(b)", "time(c)", "mean(c)", "count(c)"]
    works = draw.choice(["a or b", "a >= 1", "a + b >= 2"])
    return system(units, works, laws, crews, measures, while_failed=draw.choice(["stop", "run"]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_random_systems_agree_with_a_plain_simulator(seed):
    data = random_system(seed)
    solution, runs = (
        sojourn.solve(model_from_data(data)),
        [plain_simulator.run(data, 700, run) for run in range(10)],
    )
    assert not solution.intervals
    for name, term in {"availability": "availability", **data["measures"]}.items():
        sample = [run[term] for run in runs]
        # Five standard errors, and as much as the new start can shift a run of this length.
        assert solution[name] == approx(
            np.mean(sample), abs=5 * np.std(sample, ddof=1) / 10**0.5 + 3 / 700
        ), term


LAWS = {
    "life": law("weibull", shape=2, scale=9),
    "fix": law("lognormal", mu=0, sigma=0.5),
    "wear": law("exponential", rate=0.2),
}


@pytest.mark.slow
def test_independent_groups_give_what_their_whole_diagram_gives():
    units = {
        "a": {"count": 2, "life": "life", "repair": "fix"},
        "b": {"count": 2, "running": 1, "life": "wear", "repair": "fix", "crew": "c"},
    }
    measures = [
        "mean(a)",
        "1 - time(a)",
        "count(a) + count(c)",
        "time(c)",
        "at(availability, 6)",
        "average(unavailability, 6)",
    ]
    measures += ["discounted(availability - failure_frequency, 0.1)", "reliability(5)"]
    model = model_from_data(system(units, "a + b >= 2", LAWS, {"c": {}}, measures, while_failed="run"))
    apart, whole = sojourn.solve(model), sojourn.solve(diagram_of(model))
    assert "independent" in apart.method and not apart.probabilities
    for name in ("mtsf", "unavailability", "failure_frequency", *model.measures):
        assert apart[name] == approx(whole[name], rel=2e-5), name
    curves, expected = sojourn.transient(model, [1, 7]), sojourn.transient(diagram_of(model), [1, 7])
    assert curves.availability == approx(expected.availability, abs=1e-6)
    assert curves.cumulative["m2"] == approx(expected.cumulative["m2"], rel=1e-5)


@pytest.mark.slow
def test_many_groups_are_never_listed_and_their_lifetime_is_simulated():
    units = {f"u{n}": {"count": 2, "life": "life"} for n in range(10)}
    model = model_from_data(
        system(units, " and ".join(units), LAWS, measures=["reliability(4)"], while_failed="run")
    )
    solution, times = sojourn.solve(model), np.linspace(0, 30, 30001)
    reliability = (1 - np.expm1(-((times / 9) ** 2)) ** 2) ** 10
    for name, value in {"mtsf": np.trapezoid(reliability, times), "m0": reliability[4000]}.items():
        low, high = solution.intervals[name]
        assert solution[name] == approx(value, abs=high - low) and high - low < 0.03 * value


def test_fixed_cycles_are_not_taken_for_independent():
    units = {"a": {"count": 2, "life": "up", "repair": "down"}}
    model = model_from_data(system(units, "a", {"up": fixed(3), "down": fixed(1)}, while_failed="run"))
    assert sojourn.solve(model).unavailability == approx(0.25)


def spares(**parameters):
    units = {"pump": {"count": "n", "running": 1, "life": "wear", "repair": "mend", "crew": "c"}}
    laws = {"wear": law("exponential", rate="a"), "mend": law("exponential", rate=1)}
    return model_from_data(
        system(units, "pump", laws, {"c": {}}, ["100*unavailability + n"], {"n": 2, "a": 0.5, **parameters})
    )


def down(n, a=0.5):
    return a**n * (1 - a) / (1 - a ** (n + 1))


def test_counts_are_parameters():
    swept = sojourn.sweep(spares(), {"n": [1, 2.5, 4], "a": [0.5, 0.1]})
    assert swept["unavailability"] == approx(
        [down(1), math.nan, down(4), down(1, 0.1), math.nan, down(4, 0.1)], nan_ok=True
    )
    assert "whole number" in swept.faults[1]
    slopes = sojourn.sensitivity(spares(), "unavailability").derivatives
    assert slopes == approx({"n": down(3) - down(2), "a": (down(2, 0.5 + 1e-6) - down(2, 0.5 - 1e-6)) / 2e-6})
    assert sojourn.optimize(spares(), {"n": (1, 12)}, minimize="m0").parameters == {"n": 5}


@pytest.mark.parametrize(
    ("extra", "kind", "crew", "expected"),
    [
        # A spare that never starts leaves the failure of the first unit; a shock fails both at once.
        ({}, {"start_failure": 1}, {}, 2),
        ({"shocks": {"flood": {"rate": 1, "units": ["pump"]}}}, {}, {}, 12 / 13),
        ({}, {}, {"travel": "mend"}, (2 + 2 / 3 + 4 / 9) / (1 - 4 / 9)),
    ],
)
def test_start_failures_shocks_and_travel(extra, kind, crew, expected):
    units = {"pump": {"count": 2, "running": 1, "life": "wear", "repair": "mend", "crew": "c", **kind}}
    laws = {"wear": law("exponential", rate=0.5), "mend": law("exponential", rate=1)}
    assert sojourn.solve(model_from_data(system(units, "pump", laws, {"c": crew}, **extra))).mtsf == approx(
        expected
    )


def test_a_system_too_large_is_refused_at_once_with_advice():
    units = {f"u{n}": {"count": 2, "life": "life", "repair": "fix", "crew": "c"} for n in range(12)}
    with pytest.raises(sojourn.ModelError, match=r"too many to list\. To shrink it"):
        sojourn.solve(model_from_data(system(units, " and ".join(units), LAWS, {"c": {}})))


def test_too_many_failures_at_one_instant_are_refused():
    model = TEMPLATES["standby"].model
    (kind,) = model.system.units
    spares = model.system._replace(units=(kind._replace(start_failure=0.01),))
    struck = model.system._replace(shocks=(Shock("storm", rate=0.1, units=(kind.name,), probability=0.01),))
    for system in (spares, struck):
        with pytest.raises(sojourn.ModelError, match="at one instant"):
            diagram_of(replace(model, system=system).with_parameters(n=1100))


def test_long_integrals_of_independent_groups_see_a_short_start():
    states = [{"id": "O"}, {"id": "M", "kind": "down"}, {"id": "F", "kind": "failed"}]
    arrows = [{"from": "O", "to": to, "rate": rate} for to, rate in (("M", 0.1), ("F", 0.01))]
    arrows += [{"from": source, "to": "O", "activity": "back"} for source in "MF"]
    unit = {"states": states, "transitions": arrows}
    model = sojourn.build(
        format=2,
        activities={"back": {"distribution": "erlang", "shape": 2, "rate": 1}},
        system={"units": {"A": unit, "B": unit}, "works": "A + B >= 1", "while_failed": "run"},
        measures={"pv": "discounted(unavailability, 1e-3)", "share": "average(unavailability, 5e4)"},
    )
    assert sojourn.solve(model).measures == pytest.approx(sojourn.solve(diagram_of(model)).measures, rel=1e-7)
