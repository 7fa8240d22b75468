"""Described systems, each from its description: no listing of states is kept between runs.

Errors are relative, against the birth-and-death formula in mpmath and against the product form.
"""

import math
from dataclasses import replace

import mpmath
import numpy as np

import peer
import sojourn
from random_models import law
from sojourn.model.progress import quietly
from sojourn.model.system import diagram
from sojourn.solver.long_run import solve_for
from sojourn.solver.simulation.engine import Effort
from timing import CASES, best, duel, duration, race, race_heading

TIMES = {"life": law("exponential", rate=0.01), "fix": law("exponential", rate=0.07)}


def afresh(work, *arguments):
    diagram._kept.clear()
    return work(*arguments)


def fleet(count=500, crew=70, needed=400):
    system = {
        "units": {"unit": {"count": count, "life": "life", "repair": "fix", "crew": "crew"}},
        "crews": {"crew": {"size": crew}},
        "works": f"unit >= {needed}",
        "while_failed": "run",
    }
    model = sojourn.build(format=2, activities=TIMES, system=system)
    up, down = 0.01 * np.arange(count, 0, -1), 0.07 * np.minimum(np.arange(1, count + 1), crew)

    def dense():
        rates = np.diag(up, 1) + np.diag(down, -1)
        balance = (rates - np.diag(rates.sum(axis=1))).T
        balance[-1] = 1
        return np.linalg.solve(balance, np.eye(count + 1)[-1])[count - needed + 1 :].sum()

    weights = np.cumprod([mpmath.mpf(1), *(mpmath.mpf(a) / b for a, b in zip(up, down, strict=True))])
    exact = float(sum(weights[count - needed + 1 :]) / sum(weights))
    (ours, solution), (theirs, plain) = duel(lambda: afresh(sojourn.solve, model), dense)
    race(
        "500 units, 70 repairmen; dense NumPy solve",
        ours,
        theirs,
        abs(solution.unavailability / exact - 1),
        abs(plain / exact - 1),
    )


def twelve_pairs():
    model = replace(sojourn.load(CASES / "systems/twelve-pairs.json"), measures={})
    groups = [
        [(model.activities[kind.life], model.activities[kind.repair])] * 2 for kind in model.system.units
    ]
    exact = -math.expm1(sum(math.log1p(-((1 + peer.mean(a) / peer.mean(b)) ** -2)) for (a, b), _ in groups))

    def repyability():
        blocks = peer.block_diagram(groups)
        return 1 - blocks.mean_availability(), blocks.system_failure_frequency()

    names = ["unavailability", "failure_frequency"]
    (ours, solution), (theirs, (down, _)) = duel(
        lambda: afresh(solve_for, model, names, Effort(), quietly), repyability
    )
    race(
        "twelve-pairs, shares and frequency; RePyability",
        ours,
        theirs,
        abs(solution.unavailability / exact - 1),
        abs(down / exact - 1),
    )


def listing(kinds=5):
    units = {f"u{n}": {"count": 9, "life": "life", "repair": "fix", "crew": "crew"} for n in range(kinds)}
    system = {
        "units": units,
        "crews": {"crew": {"order": "resume"}},
        "works": " and ".join(units),
        "while_failed": "run",
    }
    seconds, made = best(
        lambda: afresh(diagram.diagram_of, sojourn.build(format=2, activities=TIMES, system=system)), 2
    )
    return len(made.states), len(made.transitions), seconds


def main():
    race_heading()
    fleet()
    twelve_pairs()
    (few, _, short), (states, transitions, long) = listing(4), listing(5)
    print(
        f"\n{states:,} states and {transitions:,} transitions are made in {duration(long)}: "
        f"{long / short:.0f} times as long as {few:,} states."
    )


if __name__ == "__main__":
    main()
