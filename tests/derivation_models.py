"""Models for the tests of the derivation and the report."""

import random
from pathlib import Path

import sojourn
from sojourn.files.model_reader import model_from_data

CASES = Path(__file__).parent / "cases"
SOURCES = {f"example:{name}": f"example:{name}" for name in sojourn.examples()} | {
    f"{path.parent.name}/{path.stem}": path
    for folder in ("general", "numerics", "papers", "published")
    for path in sorted((CASES / folder).glob("*.json"))
    if "expected" not in path.name
}

_GENERAL = [
    {"distribution": "weibull", "shape": 2, "scale": 1.3},
    {"distribution": "gamma", "shape": 2, "rate": 1.7},
    {"distribution": "uniform", "low": 0.3, "high": 1.9},
    {"distribution": "deterministic", "value": 0.8},
    {"distribution": "deterministic", "value": 0},
    {"distribution": "empirical", "samples": [0.2, 0.8, 1.5]},
    {"distribution": "exponential", "rate": 1.1},
]
_RATES = [
    "lambda",
    "2*lambda",
    "λ1",
    "gamma",
    "E + I",
    "1/S",
    "in*p",
    "in*(1 - p)",
    "q*E",
    "sqrt(I)",
    0.25,
    0,
]


def build(states, transitions, **rest):
    """States are "id" or "id:kind:tag"; transitions are (from, to, rate or activity, other fields)."""
    activities = rest.get("activities", {})

    def state(text):
        name, kind, *tags = [*text.split(":"), "up"] if ":" not in text else text.split(":")
        return {"id": name, "kind": kind, "tags": tags}

    def transition(source, target, timing, fields=None):
        return {"from": source, "to": target, "activity" if timing in activities else "rate": timing} | (
            fields or {}
        )

    return model_from_data(
        {"format": 1, "states": list(map(state, states.split())), **rest}
        | {"transitions": [transition(*entry) for entry in transitions]}
    )


def random_model(seed, *, exponential):
    """Up to five states, with loops, parallel arrows, zero rates, branches and restarts."""
    draw = random.Random(seed)
    names = [f"S{number}" for number in range(draw.randint(2, 5))]
    activities = {
        name: {"distribution": "exponential", "rate": draw.choice(_RATES[:7])}
        if exponential
        else draw.choice(_GENERAL) | {"priority": priority}
        for priority, name in enumerate(["a", "b", "c"][: draw.randint(1, 3)])
    }

    def extras():
        restart = [name for name in activities if draw.random() < 0.25]
        return {"tags": ["counted"] * (draw.random() < 0.3), "restart": restart}

    transitions = [("S0", "S1", "lambda", {"tags": ["counted"]})]
    for source in names:
        for _ in range(draw.choice([0, 1, 1, 2, 2])):
            transitions.append((source, draw.choice(names), draw.choice(_RATES), extras()))
        for name in activities:
            if draw.random() < 0.5:
                for chance in draw.choice([[1], [1], ["p", "q"], ["1 - p", "p"], [0.3, 0.7]]):
                    transitions.append((source, draw.choice(names), name, extras() | {"probability": chance}))
    kinds = [draw.choice(["up"] * 7 + ["failed"]), *draw.choices(["up", "degraded", "down", "failed"], k=4)]
    tags = [":busy" * (name == "S1" or draw.random() < 0.4) for name in names]
    return build(
        " ".join(f"{name}:{kind}{tag}" for name, kind, tag in zip(names, kinds, tags, strict=False)),
        transitions,
        activities=activities,
        parameters={
            name: round(draw.uniform(0.2, 2), 3) for name in ("lambda", "λ1", "gamma", "E", "I", "S", "in")
        }
        | {"p": 0.35, "q": "1 - p", "C": 40},
        measures={
            "B": "time(busy)",
            "V": "count(counted)",
            "U": "1 - availability",
            "cost": "C*U + 3*B + V/2 + gamma*time(S0)",
            "odd": "sqrt(1 + B) + max(V, 0.1) + 1/(1 + mtsf)",
        },
    )


def awkward_model():
    """Every sign that means something to LaTeX or HTML, in each place where a name can stand."""
    mark = r"a_b%c&d<e>$f#{g}\h^~Ωλ"
    return model_from_data(
        {
            "format": 1,
            "title": f"Title {mark} <b>bold</b>",
            "description": f"About {mark}\n[second] line -- *starred*",
            "time_unit": "h&%",
            "parameters": {"λ_in": 0.1, "mu1": 2, "p1": 0.4, "t": 3, "a_rather_long_name_" * 5 + "x": 0.5},
            "details": {"mu1": {"description": f"Meaning {mark}", "unit": "$/h"}},
            "activities": {f"fix {mark}": {"distribution": "exponential", "rate": "mu1"}},
            "states": [
                {"id": f"up {mark}", "label": f"label {mark}"},
                {"id": "*worn*", "kind": "degraded", "tags": [f"busy {mark}"]},
                {"id": "[out]", "kind": "failed", "label": "άΣ é ж", "tags": [f"busy {mark}"]},
            ],
            "transitions": [
                {"from": f"up {mark}", "to": "*worn*", "rate": "λ_in*t", "tags": ["50% <x>"]},
                {"from": "*worn*", "to": "[out]", "rate": "p1*" + "a_rather_long_name_" * 5 + "x"},
                {"from": "*worn*", "to": f"up {mark}", "activity": f"fix {mark}"},
                {"from": "[out]", "to": "*worn*", "activity": f"fix {mark}"},
            ],
            "measures": {"cost $ & %": f"time(busy {mark}) + 2*count(50% <x>)", "B_x": "time(*worn*)"},
        }
    )
