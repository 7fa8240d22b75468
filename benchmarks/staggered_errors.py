"""Whether the stated error holds for clocks of different ages, on seeded random models.

    python benchmarks/staggered_errors.py [MODELS_OF_EACH_KIND]

Independent units are drawn as one diagram and held against the product form. Units with one repairman and
Erlang times are solved as ages, and held against their stages. With other times they are held against a
long simulation, whose 95% interval they should meet nineteen times in twenty.
"""

import math
import sys
import time
from unittest.mock import patch

import numpy as np

import sojourn
from random_models import in_parallel, law, smooth_law
from sojourn.model.system.diagram import diagram_of
from sojourn.solver import methods
from timing import duration, heading, row


def rough_law(random, mean):
    half = mean * random.uniform(0.2, 0.9)
    return [
        law("deterministic", value=mean),
        law("uniform", low=mean - half, high=mean + half),
        law("empirical", samples=[mean - half, mean - half / 3, mean + half / 3, mean + half]),
    ][random.integers(3)]


def erlang_law(random, mean):
    shape = int(random.integers(2, 5))
    return law("erlang", shape=shape, rate=shape / mean)


def units(random, count, life, repair, crew=False, decades=4):
    """The diagram, and the product form of its unavailability."""
    lives, repairs = (
        10 ** random.uniform(0.5, decades) * random.uniform(0.7, 1.5, count),
        random.uniform(0.5, 2, count),
    )
    activities = {f"life{n}": life(random, mean) for n, mean in enumerate(lives)}
    activities |= {f"fix{n}": repair(random, mean) for n, mean in enumerate(repairs)}
    return diagram_of(in_parallel(activities, count, crew)), math.prod(repairs / (lives + repairs))


def timed(model):
    start = time.perf_counter()
    return sojourn.solve(model), time.perf_counter() - start


def product_form(count, repair):
    def trial(random):
        model, exact = units(random, count, smooth_law, repair)
        solution, seconds = timed(model)
        return solution, abs(solution.unavailability / exact - 1), seconds

    return trial


def stages(random):
    model, _ = units(random, int(random.integers(2, 4)), erlang_law, erlang_law, crew=True)
    exact = sojourn.solve(model)
    with patch.object(methods, "METHODS", methods.METHODS[-1:]):
        solution, seconds = timed(model)
    return (
        solution,
        max(abs(solution[name] / exact[name] - 1) for name in ("unavailability", "mtsf", "mtbf")),
        seconds,
    )


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    heading(
        "models",
        "number",
        "simulated",
        "stated error holds",
        "median error",
        "worst error",
        "worst stated",
        "median time",
    )
    for title, trial, number in (
        ("two smooth units", product_form(2, smooth_law), count),
        ("three smooth units", product_form(3, smooth_law), count),
        ("four smooth units", product_form(4, smooth_law), count // 4),
        ("two units, fixed, uniform or empirical repairs", product_form(2, rough_law), count),
        ("two or three Erlang units, one repairman", stages, count),
    ):
        results = [trial(np.random.default_rng(seed)) for seed in range(number)]
        stated, errors, seconds = np.transpose([(s.error, *rest) for s, *rest in results if not s.intervals])
        cells = (f"{value:.0e}" for value in (np.median(errors), errors.max(), stated.max()))
        row(
            title,
            number,
            number - len(errors),
            (errors <= stated).sum(),
            *cells,
            duration(np.median(seconds)),
        )
    met = 0
    for seed in range(count):
        random = np.random.default_rng(seed)
        model, _ = units(random, 2, smooth_law, [smooth_law, rough_law][seed % 2], crew=True, decades=0.8)
        low, high = sojourn.simulate(model, seed=seed, precision=0.003).intervals["unavailability"]
        met += low <= sojourn.solve(model).unavailability <= high
    print(f"\nTwo units with one repairman lie within a simulation's ±0.3% in {met} of {count} models.")


if __name__ == "__main__":
    main()
