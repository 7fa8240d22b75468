"""Small models for the solver's tests, and references that share no code with the solver."""

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy import linalg, stats

from sojourn.files.model_reader import model_from_data


def build(kinds, moves, activities=None, **rest):
    """`kinds` lists the kinds of S0, S1, ...; a move is (from, to, rate or activity[, other fields])."""
    activities = activities or {}
    transitions = [
        {"from": f"S{a}", "to": f"S{b}", "activity" if by in activities else "rate": by, **dict(*more)}
        for a, b, by, *more in moves
    ]
    states = [{"id": f"S{number}", "kind": kind} for number, kind in enumerate(kinds.split())]
    return model_from_data(
        {"format": 1, "states": states, "transitions": transitions, "activities": activities, **rest}
    )


def law(distribution, **fields):
    return {"distribution": distribution, **fields}


def fixed(value, **more):
    return law("deterministic", value=value, **more)


def standby(repair, rate=0.05):
    """Two units in cold standby with one repairman."""
    moves = [(0, 1, "lambda", {"tags": ["visit"]}), (1, 0, "repair"), (1, 2, "lambda"), (2, 1, "repair")]
    measures = {"V": "count(visit)", "idle": "time(S0)"}
    return build("up up failed", moves, {"repair": repair}, parameters={"lambda": rate}, measures=measures)


def single_unit(life, repair, **rest):
    moves = [(0, 1, "life", {"tags": ["failure"]}), (1, 0, "repair")]
    return build(
        "up failed", moves, {"life": life, "repair": repair}, measures={"F": "count(failure)"}, **rest
    )


def parallel(life_a, repair_a, life_b, repair_b):
    """Two independent units, whose clocks are staggered."""
    moves = [(0, 1, "la"), (0, 2, "lb"), (1, 0, "ra"), (1, 3, "lb")]
    moves += [(2, 0, "rb"), (2, 3, "la"), (3, 2, "ra"), (3, 1, "rb")]
    return build("up up up failed", moves, {"la": life_a, "ra": repair_a, "lb": life_b, "rb": repair_b})


def birth_death(size, up, down):
    moves = [(k, k + 1, up) for k in range(size - 1)] + [(k + 1, k, down) for k in range(size - 1)]
    return build("up " * (size - 1) + "failed", moves)


def grid(side, up=0.9, down=1.0):
    """Two independent birth-death units; the system has failed when both are at their end."""
    moves = []
    for a, b in itertools.product(range(side), repeat=2):
        here = a * side + b
        for level, step in ((a, side), (b, 1)):
            moves += [(here, here + step, up), (here + step, here, down)] if level < side - 1 else []
    return build("up " * (side * side - 1) + "failed", moves)


def scipy_law(activity):
    """The parts of a continuous distribution as (weight, SciPy distribution)."""
    entry = activity
    match entry["distribution"]:
        case "exponential":
            return [(1, stats.expon(scale=1 / entry["rate"]))]
        case "erlang" | "gamma":
            return [(1, stats.gamma(entry["shape"], scale=1 / entry["rate"]))]
        case "weibull":
            return [(1, stats.weibull_min(entry["shape"], scale=entry["scale"]))]
        case "rayleigh":
            return [(1, stats.rayleigh(scale=entry["sigma"]))]
        case "lognormal":
            return [(1, stats.lognorm(entry["sigma"], scale=math.exp(entry["mu"])))]
        case "uniform":
            return [(1, stats.uniform(entry["low"], entry["high"] - entry["low"]))]
        case "loglogistic":
            return [(1, stats.fisk(entry["shape"], scale=entry["scale"]))]
        case "normal":
            return [
                (1, stats.truncnorm(-entry["mean"] / entry["sigma"], np.inf, entry["mean"], entry["sigma"]))
            ]
        case "gompertz":
            return [(1, stats.gompertz(entry["rate"] / entry["growth"], scale=1 / entry["growth"]))]
        case "triangular":
            width = entry["high"] - entry["low"]
            return [(1, stats.triang((entry["mode"] - entry["low"]) / width, entry["low"], width))]
        case "inverse_gaussian":
            return [(1, stats.invgauss(entry["mean"] / entry["shape"], scale=entry["shape"]))]
        case "lindley":
            theta = entry["theta"]
            return [(w / (1 + theta), stats.gamma(k, scale=1 / theta)) for w, k in ((theta, 1), (1, 2))]
    return [
        (p, stats.expon(scale=1 / r)) for p, r in zip(entry["probabilities"], entry["rates"], strict=True)
    ]


def random_model(seed, families, clocks=2):
    """Up to six states with random rates, branches, loops, restarts and tags."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, 7))
    kinds = ["up", *random.choice(["up", "degraded", "down", "failed"], size - 2), "failed"]
    activities = {f"c{n}": _random_law(random, random.choice(families), n) for n in range(clocks)}
    moves = [(k, (k + 1) % size, float(random.uniform(0.1, 1))) for k in range(size)]
    moves += [(*random.integers(size, size=2), float(random.uniform(0.1, 1))) for _ in range(size // 2)]
    moves = [(*move, {}) for move in moves]
    for state, name in itertools.product(range(size), activities):
        if random.random() < 0.5:
            for chance in [1.0] if random.random() < 0.6 else [0.25, 0.75]:
                moves.append((state, random.integers(size), name, {"probability": chance}))
    for *_, more in moves:
        more["restart"] = [name for name in activities if random.random() < 0.25]
        more["tags"] = ["x"] if random.random() < 0.3 else []
    moves[0][-1]["tags"] = ["x"]
    return build(" ".join(kinds), moves, activities, measures={"X": "count(x)"})


def _random_law(random, family, priority):
    a, b = random.uniform(0.5, 2.5, 2).round(2).tolist()
    fields = {
        "exponential": {"rate": a},
        "deterministic": {"value": a},
        "erlang": {"shape": int(random.integers(2, 4)), "rate": a},
        "gamma": {"shape": a, "rate": b},
        "weibull": {"shape": a, "scale": b},
        "rayleigh": {"sigma": a},
        "lognormal": {"mu": a - 1.5, "sigma": b / 3},
        "uniform": {"low": a - 0.5, "high": a + b},
        "inverse_gaussian": {"mean": a, "shape": b},
        "loglogistic": {"shape": 3 + a, "scale": b},
        "normal": {"mean": a, "sigma": b},
        "gompertz": {"rate": a / 3, "growth": b},
        "triangular": {"low": a - 0.5, "mode": a, "high": a + b},
        "lindley": {"theta": a},
        "hyperexponential": {"probabilities": [0.3, 0.7], "rates": [a / 2, 3 * b]},
        "empirical": {"samples": [a, b, a + b]},
    }[family]
    return law(str(family), priority=priority, **fields)


class PhaseChain:
    """A model whose clocks are all of phase type, as a plain Markov chain over states and phases."""

    def __init__(self, model):
        self.model = model
        self.phases = {name: _phases(entry) for name, entry in model.activities.items()}
        self.running = {
            state.id: sorted({t.activity for t in model.transitions if t.source == state.id and t.activity})
            for state in model.states
        }
        self.nodes = [
            (state.id, combination)
            for state in model.states
            for combination in itertools.product(
                *(range(len(self.phases[c][0])) for c in self.running[state.id])
            )
        ]
        self.rates = np.zeros((len(self.nodes),) * 2)
        self.tagged = np.zeros(len(self.nodes))
        for row, (state, combination) in enumerate(self.nodes):
            self._fill(row, state, dict(zip(self.running[state], combination, strict=True)))
        self.rates -= np.diag(self.rates.sum(axis=1))
        self.start = self._entering(model.initial_state, {})
        kinds = {state.id: state.kind for state in model.states}
        self.up = np.array([kinds[state] in ("up", "degraded") for state, _ in self.nodes])
        self.alive = np.array([kinds[state] != "failed" for state, _ in self.nodes])

    def _entering(self, state, kept):
        def chance(combination):
            return math.prod(
                phase == kept[clock] if clock in kept else self.phases[clock][0][phase]
                for clock, phase in zip(self.running[state], combination, strict=True)
            )

        return np.array([chance(combination) if entry == state else 0.0 for entry, combination in self.nodes])

    def _fill(self, row, state, now):
        for clock, phase in now.items():
            if going_on := self.phases[clock][2][phase]:
                self.rates[row] += going_on * self._entering(state, now | {clock: phase + 1})
        for move in self.model.transitions:
            if move.source == state:
                rate = self.phases[move.activity][1][now[move.activity]] if move.activity else move.rate
                rate *= 1 if move.probability is None else move.probability
                kept = {c: p for c, p in now.items() if c != move.activity and c not in move.restart}
                self.rates[row] += rate * self._entering(move.target, kept)
                self.tagged[row] += rate * bool(move.tags)

    def at(self, time):
        """The probabilities at a time, and their integrals up to it."""
        size = len(self.nodes)
        both = linalg.expm(time * np.block([[self.rates, np.eye(size)], [np.zeros((size, 2 * size))]]))
        return np.split(self.start @ both[:size], 2)

    def long_run(self):
        return self.start @ linalg.expm(5000 * self.rates)

    def reliability(self, time):
        # Not SciPy's expm, which can lose ten digits on a triangular matrix.
        step = time / 2**16 * self.rates[self.alive][:, self.alive]
        series = sum(np.linalg.matrix_power(step, k) / math.factorial(k) for k in range(14))
        return (self.start[self.alive] @ np.linalg.matrix_power(series, 2**16)).sum()

    def mtsf(self):
        return np.linalg.solve(-self.rates[self.alive][:, self.alive].T, self.start[self.alive]).sum()


def _phases(activity):
    """The chances of beginning in each phase, and the rates of ending in it and of going on."""
    entry = activity.fields
    match activity.distribution:
        case "exponential":
            return [1], [entry["rate"]], [0]
        case "erlang":
            rest = int(entry["shape"]) - 1
            return [1] + [0] * rest, [0] * rest + [entry["rate"]], [entry["rate"]] * rest + [0]
        case "lindley":
            theta = entry["theta"]
            return [1 / (1 + theta), theta / (1 + theta)], [0, theta], [theta, 0]
    return entry["probabilities"], entry["rates"], [0] * len(entry["rates"])


PHASE_TYPES = ["exponential", "erlang", "lindley", "hyperexponential"]
CONTINUOUS_LAWS = [
    law("exponential", rate=0.2),
    law("erlang", shape=3, rate=0.4),
    law("gamma", shape=0.5, rate=0.1),
    law("weibull", shape=0.6, scale=5),
    law("weibull", shape=12, scale=5),
    law("rayleigh", sigma=4),
    law("lognormal", mu=1, sigma=1.2),
    law("uniform", low=2, high=10),
    law("inverse_gaussian", mean=6, shape=9),
    law("loglogistic", shape=3.5, scale=8),
    law("normal", mean=8, sigma=5),
    law("gompertz", rate=0.02, growth=0.05),
    law("triangular", low=2, mode=5, high=20),
    law("lindley", theta=0.3),
    law("hyperexponential", probabilities=[0.9, 0.1], rates=[2, 0.02]),
]


def with_speeds(model, seed):
    """Some clocks slowed, hurried or paused in some states, and a start that is not certain."""
    random, states = np.random.default_rng(seed), []
    for state in model.states:
        running = {move.activity for move in model.transitions if move.source == state.id}
        speeds = {
            name: float(random.choice([0, 0.3, 1.8])) if name in running else 0 for name in model.activities
        }
        states.append(state._replace(speed=tuple(entry for entry in speeds.items() if random.random() < 0.3)))
    return replace(model, states=tuple(states), initial={"S0": 0.7, "S1": 0.3})


SMOOTH = ["gamma", "weibull", "lognormal", "rayleigh", "inverse_gaussian", "gompertz", "normal"]
