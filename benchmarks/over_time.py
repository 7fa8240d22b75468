"""A(t) at 200 times for a two-unit standby with uniform repair, beside the trapezoid rule.

The baseline solves the renewal equations with the coarsest step that is within 1e-6 everywhere.
Errors are absolute, against Richardson's extrapolation of two much finer trapezoid solutions.
"""

from dataclasses import replace

import numpy as np

import sojourn
from sojourn.model.model import Activity
from sojourn.model.progress import quietly
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import subject_of
from timing import CASES, duel, race, race_heading

RATE, LOW, HIGH, SPACING, POINTS = 0.05, 2, 10, 0.5, 200
TIMES = SPACING * np.arange(1, POINTS + 1)


def trapezoid(parts):
    """A0 = e + q01 * A1 and A1 = e·survival + q10 * A0 + q11 * A1, with `parts` steps between two times."""
    step = SPACING / parts
    t = step * np.arange(POINTS * parts + 1)
    unfailed = np.exp(-RATE * t)
    # At a jump of the density, the rule needs the mean of both sides.
    density = (np.sign(np.round(t - LOW, 9)) - np.sign(np.round(t - HIGH, 9))) / (2 * (HIGH - LOW))
    q01, q10, q11 = step * RATE * unfailed, step * density * unfailed, step * density * (1 - unfailed)
    r01, r10, r11 = (entry[::-1].copy() for entry in (q01, q10, q11))
    a0, a1 = unfailed - q01 / 2, unfailed * np.clip((HIGH - t) / (HIGH - LOW), 0, 1) - (q10 + q11) / 2
    a0[0] = a1[0] = 1
    for n in range(1, len(t)):
        a1[n] += r10[-n - 1 : -1] @ a0[:n] + r11[-n - 1 : -1] @ a1[:n]
        a0[n] += r01[-n - 1 : -1] @ a1[:n] + q01[0] / 2 * a1[n]
    return a0[parts::parts]


def availability_alone(model):
    now, _ = subject_of(model, ["availability"], Effort()).process.over_time(np.r_[0, TIMES], quietly)
    return now.values["availability"][1:]


def main():
    model = sojourn.load(CASES / "general" / "standby-transient.json")
    model = replace(model, activities={"repair": Activity("uniform", {"low": LOW, "high": HIGH})})
    exact = (4 * trapezoid(200) - trapezoid(100)) / 3
    parts = next(parts for parts in range(1, 200) if abs(trapezoid(parts) - exact).max() <= 1e-6)
    race_heading()
    for work, solve in (
        ("A(t) at 200 points, uniform repair", lambda: availability_alone(model)),
        ("the same with R(t) and cumulative measures", lambda: sojourn.transient(model, TIMES).availability),
    ):
        (ours, result), (theirs, plain) = duel(solve, lambda: trapezoid(parts), 30)
        race(work, ours, theirs, abs(result - exact).max(), abs(plain - exact).max())
    print(f"\nThe baseline takes {POINTS * parts:,} steps.")


if __name__ == "__main__":
    main()
