"""A 10,000-point sweep of satellite-link, beside a NumPy script that calls `linalg.solve` at each point.

Errors are relative, against the same equations solved with 50 digits at every 500th point.
"""

import mpmath
import numpy as np

import sojourn
from timing import best, race, race_heading, worst

NAMES = "mtsf", "availability", "AD", "SP", "B", "V", "AT", "profit"
ALIVE = [0, 1, 2, 3, 4, 5, 7, 9]


def by_hand(rate, solve=np.linalg.solve, kind=float):
    rates = np.zeros((10, 10), kind)
    rates[0, 1], rates[1, 2], rates[3, 5], rates[4, 0] = 2, 1, 0.01, 6
    rates[2, 3] = rates[5, 6] = rate
    rates[2, 4] = rates[5, 7] = rates[6, 8] = 0.5
    rates[5, 2] = rates[6, 5] = rates[7, 4] = rates[8, 9] = rates[9, 4] = 1
    rates -= np.diag(rates.sum(axis=1))
    mtsf = solve(-rates[ALIVE][:, ALIVE], np.ones(8))[0]
    rates[:, -1] = 1
    p = solve(rates.T, np.eye(10)[-1])
    up, handling, busy, visits = p[2] + p[5], p[1] + p[4], p[5:].sum(), p[2] * rate
    profit = 1000 * up - 500 * handling - 100 * (p[0] + busy + visits + p[3])
    return mtsf, up, handling, p[0], busy, visits, p[3], profit


def solve_with_digits(matrix, right):
    return np.array(list(mpmath.lu_solve(matrix.tolist(), right.tolist())))


def main():
    mpmath.mp.dps = 50
    model, rates = sojourn.load("example:satellite-link"), np.geomspace(1e-5, 0.01, 10_000)
    ours, result = best(lambda: sojourn.sweep(model, {"lambda": rates}))
    theirs, plain = best(lambda: [by_hand(rate) for rate in rates])
    exact = np.ravel([by_hand(mpmath.mpf(rate), solve_with_digits, object) for rate in rates[::500]])
    result = np.transpose([result[name] for name in NAMES])
    errors = (worst(np.ravel(entry[::500]), exact) for entry in (result, plain))
    race_heading()
    race("10,000-point sweep of satellite-link", ours, theirs, *errors)


if __name__ == "__main__":
    main()
