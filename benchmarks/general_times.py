"""Models with general repair times, beside SciPy's `quad_vec` over `expm`.

Errors are relative, against closed forms evaluated with mpmath. The sweep's baseline is timed on every
25th point and scaled up.
"""

import math

import mpmath
import numpy as np
from scipy.integrate import quad_vec
from scipy.linalg import expm

import sojourn
from timing import CASES, duel, race, race_heading, worst

TOLERANCE = {"epsabs": 1e-10, "epsrel": 1e-10}
END = 100


def period(rates, density, survival):
    """Where a clock ends, and the time spent in each state until then."""
    generator = rates - np.diag(rates.sum(axis=1))
    return quad_vec(
        lambda t: np.multiply.outer([density(t), survival(t)], expm(generator * t)), 0, END, **TOLERANCE
    )[0]


def shares(jumps, spent):
    balance = jumps.T - np.eye(len(jumps))
    balance[-1] = 1
    time = np.linalg.solve(balance, np.eye(len(jumps))[-1]) @ spent
    return time / time.sum()


def snow_storm_baseline(rate):
    def weibull(t):
        return math.exp(-((t / 0.4) ** 0.7))

    def score(t):
        return (math.log(t) + 1.2) / 0.8

    jumps, spent = np.zeros((2, 6, 6))
    jumps[0, 1], spent[0, 0] = 1, 1 / rate
    ends, stays = period(
        np.array([[0, rate], [0, 0]]), lambda t: 0.7 / t * (t / 0.4) ** 0.7 * weibull(t), weibull
    )
    jumps[1, [2, 5]], spent[1, [1, 4]] = ends[0], stays[0]
    ends, stays = period(
        np.array([[0, rate], [0, 0]]),
        lambda t: math.exp(-(score(t) ** 2) / 2) / (t * 0.8 * math.sqrt(math.tau)),
        lambda t: math.erfc(score(t) / math.sqrt(2)) / 2,
    )
    jumps[2, [0, 1]], spent[2, [2, 3]] = ends[0], stays[0]
    jumps[3:, 1], spent[5, 5] = 1, stays[1, 1]
    alive = jumps[:3, :3].copy()
    alive[2, 1] = 0
    return np.linalg.solve(np.eye(3) - alive, spent[:3, :3].sum(axis=1))[0], shares(jumps, spent)[:3].sum()


def snow_storm_exact(rate):
    mp = mpmath.mp
    dug = mp.quad(lambda x: mp.exp(-x - rate * mp.mpf("0.4") * x ** (1 / mp.mpf("0.7"))), [0, 1, 10, 100])
    treated = mp.quad(lambda z: mp.npdf(z) * mp.exp(-rate * mp.exp(0.8 * z - 1.2)), [-12, -2, 2, 12])
    means = 0.4 * mp.gamma(1 + 1 / mp.mpf("0.7")) + mp.exp(-1.2 + 0.32)
    both = dug * treated
    return (2 - both) / (1 - both) / rate, 1 / (both + rate * means)


def repairman_baseline(size=200, rate=0.0045):
    rates = np.diag(rate * np.arange(size - 1, 0, -1), 1)
    generator = rates - np.diag(rates.sum(axis=1))
    jumps, spent = np.zeros((2, size + 1, size + 1))
    jumps[0, 1], spent[0, 0] = 1, 1 / (size * rate)
    jumps[1:, :-1] = expm(generator)
    spent[1:, 1:] = quad_vec(lambda t: expm(generator * t), 0, 1, **TOLERANCE)[0]
    return shares(jumps, spent)


def repairman_exact(size=200, rate=0.0045):
    """The busy share by Takács's formula."""
    terms = np.cumprod([1, *(mpmath.expm1(k * rate) for k in range(1, size))])
    served = sum(mpmath.binomial(size - 1, k) * term for k, term in enumerate(terms))
    return served / (served + 1 / (size * rate))


def main():
    mpmath.mp.dps = 30
    race_heading()
    model = sojourn.load(CASES / "general" / "snow-storm-weibull.json")
    (ours, result), (theirs, plain) = duel(lambda: sojourn.solve(model), lambda: snow_storm_baseline(0.5))
    exact = snow_storm_exact(0.5)
    errors = worst((result.mtsf, result.availability), exact), worst(plain, exact)
    race("solving snow-storm-weibull", ours, theirs, *errors)

    rates = np.linspace(0.01, 1, 1000)
    (ours, result), (theirs, plain) = duel(
        lambda: sojourn.sweep(model, {"lambda": rates}),
        lambda: [snow_storm_baseline(rate) for rate in rates[::25]],
        2,
    )
    exact = np.ravel([snow_storm_exact(rate) for rate in rates[::25]])
    result = np.transpose([result["mtsf"], result["availability"]])[::25]
    errors = worst(result.ravel(), exact), worst(np.ravel(plain), exact)
    race("1,000-point sweep of its failure rate", ours, 25 * theirs, *errors)

    model = sojourn.load(CASES / "numerics" / "repairman-200.json")
    (ours, result), (theirs, plain) = duel(lambda: sojourn.solve(model), repairman_baseline)
    exact = [repairman_exact()]
    race("repairman-200", ours, theirs, worst([result["B"]], exact), worst([plain[1:].sum()], exact))
    negative = sum(share < 0 for share in result.probabilities.values()), (plain < 0).sum()
    print(
        "\nNegative probabilities in repairman-200: {} from Sojourn, {} from the baseline.".format(*negative)
    )


if __name__ == "__main__":
    main()
