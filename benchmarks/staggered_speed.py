"""Weibull units in parallel with lognormal repairs, drawn as one diagram.

Errors are relative, in the unavailability, against the product form. "First" includes fitting each
distribution, which is kept for later edits. Simulation gets ten seconds at most, for 1%. RePyability uses
the product form itself, and has no answer with one repairman; there the error is the one that Sojourn states.
"""

import math
import tracemalloc
from functools import partial

import peer
import sojourn
from random_models import in_parallel, law
from sojourn.model.system.diagram import diagram_of
from timing import CASES, best, duration, heading, row


def units(count, crew):
    activities = {}
    for n in range(count):
        activities[f"life{n}"] = law(
            "weibull", shape=2 + 0.1 * n + 0.01 * count + 0.001 * crew, scale=400 - 50 * n
        )
        activities[f"fix{n}"] = law("lognormal", mu=3.5, sigma=0.5 + 0.02 * n + 0.001 * count + 0.0001 * crew)
    model = in_parallel(activities, count, crew)
    return diagram_of(model), [
        (model.activities[f"life{n}"], model.activities[f"fix{n}"]) for n in range(count)
    ]


def compare(count, crew):
    model, times = units(count, crew)
    first, _ = best(partial(sojourn.solve, model), 1)
    again, solution = best(partial(sojourn.solve, model), 2)
    tracemalloc.start()
    sojourn.solve(model)
    memory = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    exact = (
        solution.unavailability
        if crew
        else math.prod(1 / (1 + peer.mean(a) / peer.mean(b)) for a, b in times)
    )
    simulating, simulated = best(partial(sojourn.simulate, model, precision=0.01, seconds=10), 1)
    theirs, availability = best(lambda: peer.block_diagram([times]).mean_availability(), 3)

    def error(value):
        return f"{abs(value / exact - 1):.0e}"

    row(
        f"{count}{', one repairman' * crew}",
        *(duration(first), duration(again), f"{memory / 1e6:.0f} MB"),
        f"below {solution.error:.0e}" if crew else error(solution.unavailability),
        f"{duration(simulating)}, {error(simulated.unavailability)}",
        "none" if crew else f"{duration(theirs)}, {error(1 - availability)}",
    )


def main():
    pumps, storm = (
        sojourn.load("example:parallel-pumps"),
        sojourn.load(CASES / "general/snow-storm-weibull.json"),
    )
    ours, theirs = (best(partial(sojourn.solve, model), 20)[0] for model in (pumps, storm))
    print(f"parallel-pumps takes {duration(ours)}: {ours / theirs:.1f} times snow-storm-weibull.\n")
    heading(
        "units", "first", "again", "memory", "error", "simulation: time, error", "RePyability: time, error"
    )
    for crew in (False, True):
        for count in (2, 3, 4):
            compare(count, crew)


if __name__ == "__main__":
    main()
