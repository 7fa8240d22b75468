"""How often the simulator's 95% intervals hold the true unavailability and MTSF, on seeded random models.

    python benchmarks/simulation_coverage.py [MODELS_OF_EACH_KIND]

Each run may take two seconds and aims at 2%. The truth is the numerical solution. The width is the median
half-width as a share of the value. The last column is the median half-width over the median error, which
is 2.9 for an ideal interval.
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import sojourn
from random_models import drawn, law, smooth_law
from timing import heading, row


def ordinary(random):
    laws = {"life": smooth_law(random, 10 ** random.uniform(0.3, 1.3)), "repair": smooth_law(random, 1)}
    if random.random() < 0.5:
        return drawn("up failed", [(0, 1, "life"), (1, 0, "repair")], laws)
    rate = random.uniform(0.1, 0.6)
    return drawn("up up failed", [(0, 1, rate), (1, 0, "repair"), (1, 2, rate), (2, 1, "repair")], laws)


def rare_long_outage(random):
    rarity = 10 ** random.uniform(-6, -3)
    laws = {"life": smooth_law(random, 10), "outage": smooth_law(random, random.uniform(0.02, 0.5) / rarity)}
    return drawn("up failed failed", [(0, 1, "life"), (1, 0, 0.5), (0, 2, rarity), (2, 0, "outage")], laws)


def slow_regimes(random):
    there, back = 10 ** random.uniform(-6, -3) * random.uniform(0.5, 2, 2)
    moves = [
        (0, 1, 0.1),
        (1, 0, 1),
        (2, 3, random.uniform(0.11, 0.5)),
        (3, 2, 1),
        (0, 2, there),
        (2, 0, back),
    ]
    return drawn("up failed up failed", moves, {})


def fixed_cycles(random):
    year = 10 ** random.uniform(1, 4)
    laws = {
        "year": law("deterministic", value=year),
        "overhaul": law("deterministic", value=year * random.uniform(0.02, 0.2)),
    }
    moves = [(0, 1, 0.01), (1, 0, 0.5), (0, 2, "year"), (1, 2, "year"), (2, 0, "overhaul")]
    return drawn("up failed down", moves, laws)


def heavy_tails(random):
    heavy = [
        law("lognormal", mu=0, sigma=random.uniform(1.5, 3)),
        law("weibull", shape=random.uniform(0.2, 0.4), scale=1),
        law("loglogistic", shape=random.uniform(1.3, 2.2), scale=5),
    ][random.integers(3)]
    moves = [(0, 1, "heavy"), (1, 0, 0.1)] if random.random() < 0.6 else [(0, 1, 0.02), (1, 0, "heavy")]
    return drawn("up failed", moves, {"heavy": heavy})


def trial(task):
    kind, seed = task
    model = kind(np.random.default_rng(seed))
    truth, simulated = sojourn.solve(model), sojourn.simulate(model, seed=seed, precision=0.02, seconds=2)
    results = []
    for name in ("unavailability", "mtsf"):
        low, high = simulated.intervals[name]
        width = (high - low) / 2 / truth[name] if not math.isnan(low) else math.inf
        results.append(
            (not (truth[name] < low or truth[name] > high), width, abs(simulated[name] / truth[name] - 1))
        )
    return results


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    heading("kind", "measure", "covered", "width", "width over error")
    with ProcessPoolExecutor() as pool:
        for kind in ordinary, rare_long_outage, slow_regimes, fixed_cycles, heavy_tails:
            results = np.array(list(pool.map(trial, [(kind, seed) for seed in range(count)])))
            for name, (covered, width, error) in zip(
                ("unavailability", "MTSF"), results.transpose(1, 2, 0), strict=True
            ):
                ratio = np.median(width) / np.nanmedian(error)
                row(
                    kind.__name__.replace("_", " "),
                    name,
                    f"{covered.mean():.1%}",
                    f"{np.median(width):.2%}",
                    f"{ratio:.1f}",
                )


if __name__ == "__main__":
    main()
