"""Small models whose measures have closed forms."""

from sojourn.files.model_reader import model_from_data


def build(states, transitions, parameters, **rest):
    """`states` maps ids to kinds; a transition is (from, to, its other fields)."""
    return model_from_data(
        {
            "format": 1,
            "parameters": parameters,
            "states": [{"id": name, "kind": kind} for name, kind in states.items()],
            "transitions": [{"from": a, "to": b, **entry} for a, b, entry in transitions],
            **rest,
        }
    )


def unit(measures=None, failure="lam", repair=None, **parameters):
    """One unit: availability is mu / (lam + mu) for any repair time of mean 1 / mu, and MTSF is 1 / lam."""
    return build(
        {"up": "up", "down": "failed"},
        [("up", "down", {"rate": failure, "tags": ["visit"]}), ("down", "up", {"activity": "repair"})],
        {"lam": 0.1, "mu": 1, **parameters},
        activities={"repair": repair or {"distribution": "exponential", "rate": "mu"}},
        measures=measures or {},
    )


def formula(text, **parameters):
    """A model whose measure `f` is a plain function of the parameters."""
    return unit({"f": text}, **{"x": 1, **parameters})


def standby(repair=None, measures=None, **parameters):
    """Two units in cold standby. With g the repair time's transform at lam and m its mean,
    MTSF is (2 - g) / (lam (1 - g)) and availability is 1 / (g + lam m)."""
    return build(
        {"S0": "up", "S1": "up", "S2": "failed"},
        [
            ("S0", "S1", {"rate": "lam", "tags": ["visit"]}),
            ("S1", "S0", {"activity": "repair"}),
            ("S1", "S2", {"rate": "lam"}),
            ("S2", "S1", {"activity": "repair"}),
        ],
        {"lam": 0.1, "mu": 1, **parameters},
        activities={"repair": repair or {"distribution": "exponential", "rate": "mu"}},
        measures=measures or {},
    )


def staggered(measures=None, **parameters):
    """Two independent units that both age. Each is down a share d / (life + d) of the time."""
    moves = [("00", "10", "a"), ("01", "11", "a"), ("00", "01", "b"), ("10", "11", "b")]
    return build(
        {"00": "up", "10": "up", "01": "up", "11": "failed"},
        [(x, y, {"activity": f"life_{u}"}) for x, y, u in moves]
        + [(y, x, {"activity": f"repair_{u}"}) for x, y, u in moves],
        {"life": 1, "d": 1, **parameters},
        activities={
            f"{kind}_{u}": {"distribution": "uniform", "low": 0, "high": f"2*{mean}"}
            for kind, mean in (("life", "life"), ("repair", "d"))
            for u in "ab"
        },
        measures=measures or {},
    )


def simulate_briefly(monkeypatch):
    """Simulate clocks of different ages, and to 3% only, so that a study of many points is quick."""
    from dataclasses import dataclass

    from sojourn.solver import batch, methods

    @dataclass(frozen=True)
    class Rough(batch.Effort):
        precision: float = 0.03

    monkeypatch.setattr(batch, "Effort", Rough)
    monkeypatch.setattr(methods, "METHODS", methods.METHODS[:2])


def replacement(lives, priority=1, measures=None, **parameters):
    """Replacement at age T of a unit whose life is one of `lives`. Either renewal takes a mean time of 1."""
    return build(
        {"working": "up", "planned": "down", "broken": "failed"},
        [
            ("working", "broken", {"activity": "life", "tags": ["failure"]}),
            ("working", "planned", {"activity": "age", "tags": ["plan"]}),
            ("planned", "working", {"rate": 1}),
            ("broken", "working", {"rate": 1}),
        ],
        {"T": 500, **parameters},
        activities={
            "life": {"distribution": "empirical", "samples": lives},
            "age": {"distribution": "deterministic", "value": "T", "priority": priority},
        },
        measures=measures or {"cost": "5000*count(failure) + 1000*count(plan)"},
    )
